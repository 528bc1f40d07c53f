"""What a ring has shown, kept under a name."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..driver.color import WHITE
from .colors import as_taken_by
from .errors import refusal
from .layout import Led, Ring
from .names import folded, tidy
from .state import LedState

MAX_PRESETS = 32
MAX_NAME_LENGTH = 64


@dataclass(frozen=True, kw_only=True)
class Preset:
    """A ring's states, in which each effect has a speed and palette of its own."""

    name: str
    states: Mapping[str, LedState]
    """By the key of each LED, in the ring's order. Those that are off are gaps."""

    @classmethod
    def fitted(cls, name: str, pattern: Sequence[LedState], ring: Ring) -> Preset:
        """Return the preset in which a ring's LEDs repeat a pattern, each as far as it can."""
        # A ring that is too short to reach a lit LED starts at the first.
        first = next(place for place, state in enumerate(pattern) if state.on)
        start, states = first if first >= len(ring.leds) else 0, {}
        for place, led in enumerate(ring.leds, start):
            state = pattern[place % len(pattern)]
            if state.on:
                color, kelvin = as_taken_by(led.gamut, state.color, state.kelvin) or (WHITE, None)
                state = state._replace(color=color, kelvin=kelvin)
            if state.effect:
                state = state.playing(state.options._replace(ring=ring.key), state.timing)
            states[led.key] = state
        return cls(name=name, states=states)

    def states_for(self, ring: Ring, brightness: int | None = None) -> dict[Led, LedState]:
        """Return the states for a ring as it is now, with the brightest LED at some brightness.

        An LED has its own state again, and one that is new to the ring repeats the pattern.
        """
        pattern = list(self.states.values())
        states = {
            led: self.states.get(led.key) or pattern[position % len(pattern)]
            for position, led in enumerate(ring.leds)
        }
        peak = max((state.brightness for state in states.values() if state.on), default=None)
        if not brightness or not peak:
            return states
        return {
            led: state._replace(
                brightness=min(255, max(1, round(state.brightness * brightness / peak)))
            )
            for led, state in states.items()
        }


class RingPresets(NamedTuple):
    """A ring's presets."""

    saved: tuple[Preset, ...] = ()
    latest: Preset | None = None
    """The one that was last saved, chosen or recognised, and which the ring may still show."""

    @property
    def names(self) -> list[str]:
        """Their names, as they were typed."""
        return [preset.name for preset in self.saved]

    def find(self, name: object) -> Preset | None:
        """Return the one with a name, however that is spelled, but at best just so."""
        wanted = folded(name)
        alike = [preset for preset in self.saved if folded(preset.name) == wanted]
        return max(alike, key=lambda preset: preset.name == tidy(name), default=None)

    def including(self, new: Preset) -> RingPresets:
        """Return them with one more, or with that in place of the one with its name."""
        old = self.find(new.name)
        if not old and len(self.saved) >= MAX_PRESETS:
            raise refusal("too_many_presets", limit=MAX_PRESETS)
        saved = [new if each is old else each for each in self.saved] if old else [*self.saved, new]
        return RingPresets(saved=tuple(saved), latest=None if self.latest is old else self.latest)
