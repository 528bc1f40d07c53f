"""What an LED remembers, and what can cover it."""

from enum import StrEnum
from typing import NamedTuple

from .driver.render.color import WHITE, Color
from .driver.render.effects import SIGNALS, Effect
from .driver.render.look import Tempo

EFFECT_MIXED = "mixed"
MAX_OVERLAYS = 32
MAX_PRIORITY = 1000


class Tuning(NamedTuple):
    """What `play_effect` said of an effect. A scene holds only the name, and finds this by it."""

    effect: str
    second_color: Color | None = None
    reverse: bool = False
    speed: float | None = None
    """Set where an LED was given a speed of its own, apart from its ring."""


class LedState(NamedTuple):
    """An LED's state. Being off forgets the effect and nothing else."""

    on: bool = False
    color: Color = WHITE
    kelvin: int | None = None
    brightness: int = 255
    effect: str | None = None
    ring: str | None = None
    """The ring that last gave it an effect."""
    tempo: Tempo = Tempo()
    tuning: Tuning | None = None


class Request(NamedTuple):
    """A command to turn on. What is None stays as it is."""

    color: Color | None = None
    kelvin: int | None = None
    brightness: int | None = None
    effect: str | None = None
    """An effect's name, or `off`."""
    tuning: Tuning | None = None
    transition: float = 0


class OverlayKind(StrEnum):
    """Where an overlay comes from."""

    FLASH = "flash"
    NOTIFICATION = "notification"
    PROGRESS = "progress"
    VOICE = "voice"


class Overlay(NamedTuple):
    """Something shown over an LED's state, by default in that colour and brightness."""

    kind: OverlayKind
    priority: int
    id: str | None = None
    color: Color | None = None
    brightness: int | None = None
    effect: Effect | None = None
    percent: float = 100
    duration: float = 0
    """Seconds, or 0 to stay."""
    # Filled in when it is shown.
    started: float = 0
    position: int = 0
    size: int = 1

    @property
    def from_action(self) -> bool:
        """Whether it counts towards the limit, and its id is the user's."""
        return self.kind in (OverlayKind.NOTIFICATION, OverlayKind.PROGRESS)

    @property
    def expires(self) -> float | None:
        """When it ends by itself."""
        return self.started + self.duration if self.duration else None

    def has_id(self, other: str | None) -> bool:
        """Return whether it has an id, in any letter case."""
        return bool(self.id and other and self.id.casefold() == other.casefold())


def flash(seconds: float, color: Color | None = None, brightness: int | None = None) -> Overlay:
    """Return a flash, which shows above all else and takes the place of an earlier one."""
    kind = OverlayKind.FLASH
    return Overlay(
        kind, MAX_PRIORITY + 1, kind, color, brightness, SIGNALS["flash"], duration=seconds
    )
