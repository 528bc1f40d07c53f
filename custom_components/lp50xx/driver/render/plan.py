"""What a chip's LEDs should show from now on. A plan and a time determine a frame."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from ..color import BLACK, Dimming, LinearColor, to_linear
from .clock import FRAME_RATE
from .effects import Effect, EffectParams


class Pixel(NamedTuple):
    """An LED's light at one moment."""

    color: LinearColor
    level: float
    """How bright it should look, from 0 to 1."""


DARK = Pixel(to_linear(BLACK), 0.0)


class Timing(NamedTuple):
    """How fast an effect runs, and how many of its own seconds it had done at the time 0."""

    speed: float = 1.0
    offset: float = 0.0

    def frames(self, lap: float) -> int:
        """Return how many frames a lap of some seconds takes. Being whole, they can be replayed."""
        return round(lap * FRAME_RATE / self.speed)

    def laps_done(self, lap: float, now: float) -> float:
        """Return how many laps of some seconds have passed."""
        return self.offset / lap + now * FRAME_RATE / self.frames(lap)

    def changed(self, speed: float, now: float, lap: float) -> Timing:
        """Return a timing of another speed, which for that lap agrees with this one right now."""
        behind = self.laps_done(lap, now) - self._replace(speed=speed).laps_done(lap, now)
        return Timing(speed=speed, offset=self.offset + behind * lap)


class Animation(NamedTuple):
    """An effect as one LED plays it."""

    effect: Effect
    params: EffectParams
    timing: Timing
    has_background: bool = False
    """Whether the second colour shows where the effect would be dark."""
    hard_edges: bool = False
    """Whether the LED is either in the effect's pattern or out of it, never half-way."""


class Fade[T](NamedTuple):
    """A change that is under way, from what was shown when it began."""

    start: T
    end: float
    seconds: float
    over_effect: bool = False
    """Whether it leads to an effect's light, rather than to the colour or level given to that."""
    weight: float = 1.0
    """For a colour that fades along with its level: how much more light the end has.

    Each colour then counts by its light, so that no output passes above both of its ends.
    """

    def progress(self, now: float) -> float:
        """Return how much of it is done, from 0 to 1."""
        part = min(1.0, max(0.0, 1 - (self.end - now) / self.seconds))
        return part * self.weight / (1 - part + part * self.weight)


class Layer(NamedTuple):
    """An LED's state or its overlay, ready to be drawn."""

    color: LinearColor = DARK.color
    level: float = 0.0
    fill: float = 1.0
    """How much of the LED a progress bar reaches."""
    animation: Animation | None = None
    native: bool = False
    """Whether the chip plays its own effect."""
    color_fade: Fade[LinearColor] | None = None
    level_fade: Fade[float] | None = None
    twin_key: int = 0
    """Equal for twins: LEDs that were commanded together to look alike."""
    priority: int = 0
    """Where LEDs cannot all have their way, the highest counts."""


class LedPlan(NamedTuple):
    """One LED's layers."""

    base: Layer = Layer()
    overlay: Layer | None = None
    blend: Fade[Pixel] | None = None
    """The way into, between or out of overlays."""
    later: tuple[tuple[float, Layer | None], ...] = ()
    """Each moment at which the overlay that shows will end, and the one that shows then, if any."""

    def at(self, moment: float) -> LedPlan:
        """Return it without the overlays that have ended by some moment."""
        ended = [overlay for end, overlay in self.later if end <= moment]
        return LedPlan(self.base, ended[-1], later=self.later[len(ended) :]) if ended else self

    @property
    def top(self) -> Layer:
        """The layer that shows."""
        return self.overlay or self.base

    @property
    def fade_ends(self) -> list[float]:
        """When each fade that can be seen ends."""
        fades = (self.top.color_fade, self.top.level_fade, self.blend)
        return [fade.end for fade in fades if fade]


class Plan(NamedTuple):
    """Everything that one chip should show."""

    leds: tuple[LedPlan, ...]
    settings: Mapping[str, Any]
    dimming: Dimming

    @property
    def changes(self) -> set[float]:
        """The moments at which overlays end. A new plan comes for each, unless the link is down."""
        return {end for led in self.leds for end, _ in led.later}

    def at(self, moment: float) -> Plan:
        """Return it without the overlays that have ended by some moment."""
        return self._replace(leds=tuple(led.at(moment) for led in self.leds))
