"""What an LED remembers."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

from ..driver.color import WHITE, Color
from ..driver.render.effects import EFFECTS
from ..driver.render.plan import Timing

EFFECT_OFF, EFFECT_MIXED = "off", "mixed"


def is_still(effect: str | None) -> bool:
    """Return whether an effect is a picture in which nothing moves, and so outlasts being off."""
    return effect in EFFECTS and EFFECTS[effect].still


class EffectOptions(NamedTuple):
    """How an LED plays an effect."""

    ring: str | None = None
    """The key of the ring that the effect runs over."""
    second_color: Color | None = None
    reverse: bool = False
    speed: float | None = None
    palette: str | None = None
    """These two are set where they are not the ring's, as in a preset, until the next effect."""

    @property
    def shared(self) -> EffectOptions:
        """The part that the LEDs of a ring have in common."""
        return self._replace(ring=None, speed=None)


_DEFAULT_OPTIONS = EffectOptions()


class LedState(NamedTuple):
    """An LED's state. Being off ends the effect, and all else is remembered."""

    on: bool = False
    gap: bool = False
    """Whether it is off as part of a picture, and stays so when its ring turns on."""
    color: Color = WHITE
    kelvin: int | None = None
    brightness: int = 255
    effect: str | None = None
    last_effect: str | None = None
    """The effect that it had when it was turned off."""
    timing: Timing = Timing()
    last_options: Mapping[str, EffectOptions] = MappingProxyType({})
    """How it last played each effect. A scene holds only the name, and finds the rest here."""

    @property
    def options(self) -> EffectOptions:
        """How it plays its effect."""
        return self.last_options.get(self.effect or "", _DEFAULT_OPTIONS)

    def playing(self, options: EffectOptions, timing: Timing) -> LedState:
        """Return the state with its effect played another way."""
        assert self.effect
        return self._replace(
            timing=timing, last_options={**self.last_options, self.effect: options}
        )

    def timing_at(self, speed: float, now: float) -> Timing:
        """Return a timing of another speed, with which its effect goes on from where it is."""
        effect = EFFECTS.get(self.effect or "")
        return self.timing.changed(speed, now, lap=effect.lap if effect else 1)

    def bare(self) -> LedState:
        """Return the state without what it remembers of other effects and times."""
        options = {self.effect: self.options} if self.effect else {}
        return self._replace(timing=Timing(), last_options=options, last_effect=None)

    def as_dict(self) -> dict[str, Any]:
        """Return the state as it is stored."""
        return {
            "on": self.on,
            "gap": self.gap,
            "color": self.color,
            "kelvin": self.kelvin,
            "brightness": self.brightness,
            "effect": self.effect,
            "last_effect": self.last_effect,
            "tempo": self.timing._asdict(),
            "tunings": {effect: each._asdict() for effect, each in self.last_options.items()},
        }
