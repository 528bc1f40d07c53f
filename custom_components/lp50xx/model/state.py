"""What an LED remembers, and what can cover it."""

from collections.abc import Mapping
from enum import StrEnum
from types import MappingProxyType
from typing import Any, NamedTuple

from ..driver.render.color import WHITE, Color
from ..driver.render.effects import EFFECTS, SIGNALS, Effect
from ..driver.render.look import Tempo

EFFECT_MIXED = "mixed"
MAX_OVERLAYS = 32
MAX_PRIORITY = 1000


class Tuning(NamedTuple):
    """How an LED plays an effect."""

    ring: str | None = None
    second_color: Color | None = None
    reverse: bool = False
    speed: float | None = None
    """Set where an LED was given a speed of its own, apart from its ring."""

    @property
    def style(self) -> Tuning:
        """The part that the LEDs of a ring have in common."""
        return Tuning(second_color=self.second_color, reverse=self.reverse)


class LedState(NamedTuple):
    """An LED's state. Being off forgets the effect and nothing else."""

    on: bool = False
    color: Color = WHITE
    kelvin: int | None = None
    brightness: int = 255
    effect: str | None = None
    tempo: Tempo = Tempo()
    tunings: Mapping[str, Tuning] = MappingProxyType({})
    """How it last played each effect. A scene holds only the name, and finds the rest here."""

    @property
    def tuning(self) -> Tuning:
        """How it plays its effect."""
        return self.tunings.get(self.effect or "") or Tuning()

    @property
    def hides_color(self) -> bool:
        """Whether its effect has colours of its own."""
        return self.effect in EFFECTS and not EFFECTS[self.effect].tinted

    def tuned(self, tuning: Tuning) -> LedState:
        """Return the state with its effect played another way."""
        assert self.effect
        return self._replace(tunings={**self.tunings, self.effect: tuning})

    def as_dict(self) -> dict[str, Any]:
        """Return the state as it is stored."""
        tunings = {effect: tuning._asdict() for effect, tuning in self.tunings.items()}
        return self._asdict() | {"tempo": self.tempo._asdict(), "tunings": tunings}


class Request(NamedTuple):
    """A command to turn on, or with black or no brightness off. What is None stays as it is."""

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
