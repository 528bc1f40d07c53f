"""What every LED on a bus shows."""

from collections.abc import Container, Mapping
from dataclasses import dataclass
from typing import Any

from ..driver.chips.options import Setting
from ..driver.render.effects import EFFECTS
from ..driver.render.palettes import NO_PALETTE
from ..driver.render.plan import Layer, LedPlan, Plan
from .colors import LedKind, as_taken_by, mix
from .history import History, Memory
from .layout import Layout, Led, Ring
from .overlays import Overlay
from .presets import Preset, RingPresets
from .settings import PALETTE, SPEED
from .state import EFFECT_MIXED, LedState


@dataclass(kw_only=True)
class Picture:
    """A moment's states, overlays and settings, and the plans that show them."""

    layout: Layout
    states: dict[Led, LedState]
    overlays: dict[Led, tuple[Overlay, ...]]
    """Of the LEDs that have any. The last is the one that shows."""
    settings: dict[str, Mapping[str, Any]]
    """By the key of a chip or ring."""
    plans: dict[str, Plan]
    presets: dict[str, RingPresets]
    """By the key of a ring."""
    history: History
    """Shared by all of a bus's pictures, and added to only when one has been shown."""

    @classmethod
    def dark(cls, layout: Layout) -> Picture:
        """Return the picture of a bus that is new."""
        settings: dict[str, Mapping[str, Any]] = {
            owner.key: {each.key: each.default for each in owner.settings}
            for owner in layout.owners
        }
        return cls(
            layout=layout,
            states=dict.fromkeys(layout.leds.values(), LedState()),
            overlays={},
            settings=settings,
            plans={
                key: Plan(
                    leds=(LedPlan(),) * len(chip.leds),
                    settings=settings[key],
                    dimming=chip.driver.dimming(settings[key]),
                )
                for key, chip in layout.chips.items()
            },
            presets=dict.fromkeys(layout.rings, RingPresets()),
            history=History(),
        )

    def layer_of(self, led: Led) -> Layer:
        """Return the layer that shows an LED's state."""
        return self.plans[led.chip].leds[led.index].base

    def setting_of(self, ring: Ring | None, setting: Setting) -> Any:
        """Return a ring's setting, or its default where there is no such ring or setting."""
        return (
            self.settings[ring.key].get(setting.key, setting.default) if ring else setting.default
        )

    def palette_of(self, led: Led, state: LedState) -> str:
        """Return the palette that an LED's effect takes its colours from, in some state."""
        if state.effect not in EFFECTS or not led.has_color:
            return NO_PALETTE
        return self._palette_given(led, state)

    def keepsake(self, led: Led) -> LedState:
        """Return an LED's state with its speed and palette written in, to be shown again later."""
        if not (state := self.states[led]).effect:
            return state.bare()
        palette = self._palette_given(led, state)
        options = state.options._replace(speed=state.timing.speed, palette=palette)
        return state.playing(options, state.timing).bare()

    def hides_color(self, led: Led, state: LedState) -> bool:
        """Return whether an LED's effect has colours of its own, in some state."""
        effect = EFFECTS.get(state.effect or "")
        return effect is not None and (
            not effect.tinted or self.palette_of(led, state) != NO_PALETTE
        )

    def summary(self, ring: Ring) -> LedState:
        """Return a ring's state, which is `mixed` unless one command to it could bring it about."""
        lit = {led: state for led in ring.leds if (state := self.states[led]).on}
        if not lit:
            return LedState()
        states = list(lit.values())
        first = lit[leader := min(lit, key=_color_rank)]
        if (
            len(lit) == len(ring.leds)
            and all((s.brightness, s.effect) == (first.brightness, first.effect) for s in states)
            and (self.hides_color(leader, first) or self.shares_color(ring))
            and len({options.shared for options in {state.options for state in states}}) == 1
            and all(self._plays_for(ring, led) for led in lit)
        ):
            return first
        return outline(lit)._replace(effect=EFFECT_MIXED)

    def report(self, ring: Ring) -> LedState:
        """Return a ring's summary, but with a preset that it shows as its effect."""
        summary = self.summary(ring)
        if summary.on and (preset := self.preset_held(ring)):
            return summary._replace(effect=preset.name, brightness=self.peak(ring))
        return summary

    def preset_held(self, ring: Ring) -> Preset | None:
        """Return the preset that a ring shows at any brightness, or has the levels of while off."""
        preset = self.presets[ring.key].latest
        return preset if preset and self._holds(ring, preset) else None

    def recognise_preset(self, ring: Ring) -> None:
        """Have a ring report any of its presets that it shows, however that came about."""
        presets = self.presets[ring.key]
        candidates = filter(None, (presets.latest, *presets.saved))
        if shown := next((each for each in candidates if self._holds(ring, each)), None):
            self.presets[ring.key] = presets._replace(latest=shown)

    def remember(self, changed: Container[object]) -> None:
        """Add each uneven ring that has a changed LED to the history, and look for its preset."""
        for ring in self.layout.rings.values():
            if any(led in changed for led in ring.leds) and (
                (report := self.summary(ring)).effect == EFFECT_MIXED
            ):
                memory = Memory(
                    brightness=report.brightness,
                    color=report.color,
                    kelvin=report.kelvin,
                    states={led: self.keepsake(led) for led in ring.leds},
                    speed=self.setting_of(ring, SPEED),
                    palette=self.setting_of(ring, PALETTE),
                )
                self.history.add(ring.key, memory)
                self.recognise_preset(ring)

    def shares_color(self, ring: Ring) -> bool:
        """Return whether a ring's LEDs have the same colour, as far as each can."""
        first = self.states[leader := min(ring.leds, key=_color_rank)]
        for led in ring.leds:
            wanted = first
            if leader.has_color and (taken := as_taken_by(led.gamut, first.color, first.kelvin)):
                wanted = first._replace(color=taken[0], kelvin=taken[1])
            if not _same_color(led, self.states[led], wanted):
                return False
        return True

    def peak(self, ring: Ring) -> int:
        """Return the brightness of a ring's brightest LED, or of the one that would be."""
        states = [self.states[led] for led in ring.leds]
        counting = [s for s in states if s.on] or [s for s in states if not s.gap]
        return max((state.brightness for state in counting), default=255)

    def _palette_given(self, led: Led, state: LedState) -> str:
        ring = self.layout.ring_of(led, state.options.ring)
        return state.options.palette or self.setting_of(ring, PALETTE)

    def _holds(self, ring: Ring, preset: Preset) -> bool:
        states = {led: self.states[led] for led in ring.leds}
        is_on = any(state.on for state in states.values())
        for led, wanted in preset.states_for(ring).items():
            state = states[led]
            if wanted.on != (state.on if is_on else not state.gap):
                return False
            if wanted.on and not (
                (self.hides_color(led, wanted) or _same_color(led, state, wanted))
                and (not is_on or self._plays_like(led, wanted))
            ):
                return False
        # Scaling is the costly part, so it is left until all else matches.
        dimmed = preset.states_for(ring, self.peak(ring))
        return all(
            each.brightness == states[led].brightness for led, each in dimmed.items() if each.on
        )

    def _plays_like(self, led: Led, wanted: LedState) -> bool:
        state = self.states[led]
        if state.effect != (wanted.effect if wanted.effect in led.effects else None):
            return False
        ways = {
            (
                self.layout.ring_of(led, each.options.ring),
                each.options.second_color,
                each.options.reverse,
                self.palette_of(led, each),
            )
            for each in (state, wanted)
        }
        same_speed = wanted.options.speed in (None, state.timing.speed)
        return not state.effect or (len(ways) == 1 and same_speed)

    def _plays_for(self, ring: Ring, led: Led) -> bool:
        """Return whether an LED's effect looks as it would if this ring had started it."""
        state = self.states[led]
        effect = EFFECTS.get(state.effect or "")
        if not effect or self.layout.ring_of(led, state.options.ring) is ring:
            return True
        return (
            not effect.spatial
            and state.timing.speed == self.setting_of(ring, SPEED)
            and self.palette_of(led, state) == self.setting_of(ring, PALETTE) == NO_PALETTE
        )


def outline(lit: Mapping[Led, LedState]) -> LedState:
    """Return one state for several lit LEDs: the first one's, at their mean brightness."""
    brightness = round(sum(state.brightness for state in lit.values()) / len(lit))
    return lit[min(lit, key=_color_rank)]._replace(brightness=brightness)


_BY_COLOR_RANK = (LedKind.RGB, LedKind.RGBW, LedKind.RGBWW, LedKind.TUNABLE, LedKind.WHITE)


def _color_rank(led: Led) -> int:
    """Sort LEDs by how well their colour stands for a ring's."""
    return _BY_COLOR_RANK.index(led.kind)


def _same_color(led: Led, one: LedState, other: LedState) -> bool:
    if (one.color, one.kelvin) == (other.color, other.kelvin):
        return True
    # Only an LED with colours reports whether it was given a temperature.
    return (not led.has_color or bool(one.kelvin) == bool(other.kelvin)) and (
        mix(led.gamut, one.color, one.kelvin) == mix(led.gamut, other.color, other.kelvin)
    )
