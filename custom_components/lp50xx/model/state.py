"""What an LED remembers."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from ..driver.color import WHITE, Color
from ..driver.render.effects import EFFECTS
from ..driver.render.plan import Timing

EFFECT_MIXED = "mixed"


@dataclass(frozen=True, kw_only=True, slots=True)
class EffectOptions:
    """How an LED plays an effect."""

    ring: str | None = None
    """The key of the ring that the effect runs over."""
    second_color: Color | None = None
    reverse: bool = False
    speed: float | None = None
    """Set where an LED was given a speed of its own, apart from its ring."""

    @property
    def shared(self) -> EffectOptions:
        """The part that the LEDs of a ring have in common."""
        return replace(self, ring=None, speed=None)


_DEFAULT_OPTIONS = EffectOptions()


@dataclass(frozen=True, kw_only=True, slots=True)
class LedState:
    """An LED's state. Being off forgets the effect and nothing else."""

    on: bool = False
    color: Color = WHITE
    kelvin: int | None = None
    brightness: int = 255
    effect: str | None = None
    timing: Timing = field(default_factory=Timing)
    last_options: Mapping[str, EffectOptions] = field(default_factory=dict)
    """How it last played each effect. A scene holds only the name, and finds the rest here."""

    @property
    def options(self) -> EffectOptions:
        """How it plays its effect."""
        return self.last_options.get(self.effect or "", _DEFAULT_OPTIONS)

    @property
    def hides_color(self) -> bool:
        """Whether its effect has colours of its own."""
        return self.effect in EFFECTS and not EFFECTS[self.effect].tinted

    def playing(self, options: EffectOptions, timing: Timing) -> LedState:
        """Return the state with its effect played another way."""
        assert self.effect
        return replace(
            self, timing=timing, last_options={**self.last_options, self.effect: options}
        )

    def as_dict(self) -> dict[str, Any]:
        """Return the state as it is stored."""
        return {
            "on": self.on,
            "color": self.color,
            "kelvin": self.kelvin,
            "brightness": self.brightness,
            "effect": self.effect,
            "tempo": self.timing._asdict(),
            "tunings": {effect: asdict(each) for effect, each in self.last_options.items()},
        }
