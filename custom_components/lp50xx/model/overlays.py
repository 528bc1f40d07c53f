"""What can be shown over an LED's state without changing it."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from ..driver.color import Color
from ..driver.render.effects import SIGNALS, Effect
from ..driver.render.plan import Fade
from .layout import Led
from .names import folded

MAX_OVERLAYS = 32
MAX_PRIORITY = 1000


class OverlayKind(StrEnum):
    """Where an overlay comes from."""

    FLASH = "flash"
    INDICATOR = "indicator"
    NOTIFICATION = "notification"
    PROGRESS = "progress"
    VOICE = "voice"


@dataclass(frozen=True, kw_only=True, slots=True)
class Overlay:
    """Something shown over an LED's state, by default in that colour and brightness."""

    kind: OverlayKind
    priority: int
    id: str | None = None
    color: Color | None = None
    kelvin: int | None = None
    """Set where the colour stands for a colour temperature."""
    brightness: int | None = None
    least_brightness: int = 0
    effect: Effect | None = None
    percent: float = 100
    """How much of the ring it fills. Below zero, it fills backwards from the last LED."""
    glide: Fade[float] | None = None
    """The bar's way to `percent`, from another that is not below zero."""
    duration: float = 0
    """Seconds, or 0 to stay."""
    standing: bool = False
    """Whether it follows from an entity's state alone, and so is back at once after a reload."""
    # Filled in when it is shown.
    started: float = 0
    position: int = 0
    size: int = 1

    @property
    def from_action(self) -> bool:
        """Whether it counts towards the limit, and its id is the user's."""
        return self.kind in (OverlayKind.NOTIFICATION, OverlayKind.PROGRESS)

    @property
    def follows_entity(self) -> bool:
        """Whether it comes and goes with an entity, so that no action takes it off."""
        return self.kind in (OverlayKind.INDICATOR, OverlayKind.VOICE)

    @property
    def carries_on(self) -> bool:
        """Whether it shows again after a reload or a restart."""
        return self.from_action or self.standing

    @property
    def expires(self) -> float | None:
        """When it ends by itself."""
        return self.started + self.duration if self.duration else None

    def is_over(self, moment: float) -> bool:
        """Return whether it has ended by itself at some moment."""
        return bool(self.duration) and self.started + self.duration <= moment

    def percent_at(self, moment: float) -> float:
        """Return how far the bar has got at some moment."""
        if not self.glide:
            return self.percent
        return self.glide.start + (self.percent - self.glide.start) * self.glide.progress(moment)

    def has_id(self, other: str | None) -> bool:
        """Return whether it has an id, however that is spelled."""
        return bool(self.id and other and folded(self.id) == folded(other))


class OverlaysOf(NamedTuple):
    """The topic under which changes to an LED's overlays are announced."""

    led: Led


def flash(
    seconds: float,
    *,
    color: Color | None = None,
    kelvin: int | None = None,
    brightness: int | None = None,
) -> Overlay:
    """Return a flash, which shows above all else and takes the place of an earlier one."""
    return Overlay(
        kind=OverlayKind.FLASH,
        priority=MAX_PRIORITY + 1,
        id=OverlayKind.FLASH,
        color=color,
        kelvin=kelvin,
        brightness=brightness,
        effect=SIGNALS["flash"],
        duration=seconds,
    )
