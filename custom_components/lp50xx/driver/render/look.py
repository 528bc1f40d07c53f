"""What the renderer is asked to show."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from .color import Light
from .effects import Effect, Spot


class Tempo(NamedTuple):
    """An effect's time, as a straight line over the one clock."""

    speed: float = 1.0
    offset: float = 0.0

    def changed(self, speed: float, now: float) -> Tempo:
        """Return a tempo of another speed that agrees with this one right now."""
        return Tempo(speed, self.offset + (self.speed - speed) * now)


class Motion(NamedTuple):
    """An effect on one LED."""

    effect: Effect
    spot: Spot
    tempo: Tempo
    backdrop: bool = False
    """Whether the second colour shows where the effect would be dark."""


class Fade(NamedTuple):
    """When a change should be over, and how long it has to get there."""

    end: float = 0.0
    seconds: float = 0.0


class Look(NamedTuple):
    """One LED's appearance."""

    light: Light = (0.0, 0.0, 0.0)
    level: float = 0.0
    motion: Motion | None = None
    fill: float = 1.0
    """How much of the LED a progress bar reaches."""
    native: bool = False
    """Whether the chip plays its own effect."""
    fade: Fade = Fade()
    batch: int = 0
    """Equal for LEDs that were commanded together."""


class Cover(NamedTuple):
    """The overlay that an LED shows instead of its look, if any, and the blend into that."""

    look: Look | None = None
    fade: Fade = Fade()


class Plan(NamedTuple):
    """Everything that one chip should show."""

    looks: tuple[Look, ...]
    covers: tuple[Cover, ...]
    settings: Mapping[str, Any]


class Socket(NamedTuple):
    """Where an LED is connected."""

    module: int
    output: int | None = None
    """A, B or C as 0 to 2 for a single-colour LED. An RGB LED has all three."""


class Wiring(NamedTuple):
    """A chip's LEDs, in the order of its plan."""

    sockets: tuple[Socket, ...]
    color_order: str = "rgb"
    white_balance: Light = (1.0, 1.0, 1.0)
