"""A picture that is being edited."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from ..driver.render.animate import pixel_of
from ..driver.render.plan import Fade, Layer, LedPlan, Pixel, Plan
from .fades import AT_ONCE, Transition, fade, is_long, with_fades, without_effect
from .layout import ChipLayout, Led, Ring
from .overlays import Overlay, OverlaysOf
from .picture import Picture
from .plans import overlay_layer, state_layer
from .presets import RingPresets
from .shared_levels import states_that_give_way
from .state import LedState

type Edit = Callable[[Draft], None]


class Draft(Picture):
    """A copy of a picture to edit. It counts only once the chips have shown it."""

    def __init__(self, base: Picture, *, now: float, batch: int = 0) -> None:
        """Copy a picture, for edits that all take effect at one moment."""
        super().__init__(
            layout=base.layout,
            states=base.states.copy(),
            overlays=base.overlays.copy(),
            settings=base.settings.copy(),
            plans=base.plans.copy(),
            presets=base.presets.copy(),
            history=base.history,
        )
        self.now = now
        self.cause: Any = None
        """Who makes the present edit."""
        self.topics: dict[Hashable, Any] = {}
        """What has changed and who did it: LEDs, `OverlaysOf` them, and owners of settings."""
        self.preset_edits = 0
        """How often a preset was saved or deleted, which has to be on disk before it counts."""
        self._batch = batch
        self._transitions: dict[Led, Transition] = {}
        """Of the LEDs with new states, the latest last."""
        self._blends: dict[Led, float] = {}
        """Of the LEDs with new overlays."""
        self._chips: set[str] = set()
        """Those that need new plans."""

    def set_state(self, led: Led, state: LedState, transition: Transition | None = None) -> None:
        """Give an LED a state. With no transition, any fades carry on."""
        transition = transition or Transition()
        earlier = self._transitions.pop(led, None)
        self._transitions[led] = earlier.then(transition) if earlier else transition
        self.states[led] = state
        self._chips.add(led.chip)
        self.topics[led] = self.cause

    def fading(self, led: Led) -> Layer:
        """Return the layer that an LED shows, without the fades that this draft has replaced."""
        layer = self.layer_of(led)
        named = self._transitions.get(led, Transition())
        return layer._replace(
            color_fade=layer.color_fade if named.color is None else None,
            level_fade=layer.level_fade if named.level is None else None,
        )

    def part_way(self, led: Led) -> Pixel:
        """Return how far an LED's colour and level have got."""
        return without_effect(self.fading(led), self.now, self.plans[led.chip].dimming)

    def brightness_part_way(self, led: Led) -> int | None:
        """Return the brightness that a long fade has reached, if an LED is in one."""
        if not is_long(self.fading(led).level_fade, self.now):
            return None
        return max(1, round(255 * self.part_way(led).level))

    def long_fade_of(self, leds: Iterable[Led]) -> Fade[float] | None:
        """Return a long fade of the level, if all that are lit of some LEDs are in one."""
        found = None
        for layer in map(self.layer_of, leds):
            if layer.level and not is_long(found := layer.level_fade, self.now):
                return None
        return found

    def long_fade_around(self, led: Led) -> Fade[float] | None:
        """Return the long fade of any ring that an LED is in."""
        rings = (ring for ring in self.layout.rings.values() if led in ring.positions)
        return next(filter(None, (self.long_fade_of(ring.leds) for ring in rings)), None)

    def set_setting(self, owner: str, key: str, value: object) -> None:
        """Store a setting of a chip or ring."""
        self.settings[owner] = {**self.settings[owner], key: value}
        if owner in self.layout.chips:
            self._chips.add(owner)
        self.topics[owner] = self.cause

    def set_presets(self, ring: Ring, presets: RingPresets) -> None:
        """Give a ring its presets."""
        self.preset_edits += presets.saved != self.presets[ring.key].saved
        self.presets[ring.key] = presets
        self.topics[ring.key] = self.cause

    def show(self, leds: Sequence[Led], overlay: Overlay, *, blend: float = 0) -> None:
        """Lay an overlay over LEDs in order, in place of one with the same id."""
        self.remove(
            leds, lambda old: old.from_action == overlay.from_action and old.has_id(overlay.id)
        )
        for position, led in enumerate(leds):
            own = replace(overlay, started=self.now, position=position, size=len(leds))
            stack = sorted((*self.overlays.get(led, ()), own), key=lambda each: each.priority)
            self.set_overlays(led, tuple(stack), blend=blend)

    def remove(
        self, leds: Iterable[Led], matches: Callable[[Overlay], bool], *, blend: float = 0
    ) -> None:
        """Take some overlays off LEDs."""
        for led in leds:
            stack = self.overlays.get(led, ())
            if len(kept := tuple(each for each in stack if not matches(each))) < len(stack):
                self.set_overlays(led, kept, blend=blend)

    def set_overlays(self, led: Led, stack: tuple[Overlay, ...], *, blend: float = 0) -> None:
        """Give an LED its overlays, of which the last shows."""
        if stack:
            self.overlays[led] = stack
        else:
            self.overlays.pop(led, None)
        self._blends[led] = blend
        self._chips.add(led.chip)
        self.topics[OverlaysOf(led)] = self.cause

    def repaint(self, transition: Transition) -> None:
        """Plan every LED and chip anew."""
        self._transitions = dict.fromkeys(self.states, transition)
        self._chips.update(self.layout.chips)
        self.topics |= dict.fromkeys(self.layout.chips)

    def changes_states_of(self, old: Picture) -> bool:
        """Return whether a finished draft differs in states, fades, settings or presets shown."""
        return (
            self.settings != old.settings
            or self.presets != old.presets
            or any(
                self.states[led] != old.states[led]
                or self.layer_of(led).level_fade != old.layer_of(led).level_fade
                or self.layer_of(led).color_fade != old.layer_of(led).color_fade
                for led in self._transitions
            )
        )

    def changes_alerts_of(self, old: Picture) -> bool:
        """Return whether it differs in notifications or bars, the only overlays that are saved."""

        def alerts(picture: Picture, led: Led) -> list[Overlay]:
            return [each for each in picture.overlays.get(led, ()) if each.from_action]

        return any(alerts(self, led) != alerts(old, led) for led in self._blends)

    def finish(self) -> set[str]:
        """Bring the plans up to date, and return the chips whose plans are new."""
        for key in self._chips:
            chip = self.layout.chips[key]
            if chip.driver.only_switches:
                self._share_levels(chip)
            old, settings = self.plans[key], self.settings[key]
            leds = list(old.leds)
            for led in chip.leds:
                if led in self._transitions or led in self._blends:
                    leds[led.index] = self._plan(led, old)
            self.plans[key] = Plan(
                leds=tuple(leds),
                settings=settings,
                dimming=old.dimming if settings is old.settings else chip.driver.dimming(settings),
            )
        return self._chips

    def _share_levels(self, chip: ChipLayout) -> None:
        commanded = [led for led in self._transitions if led.chip == chip.key]
        latest = self._transitions[commanded[-1]] if commanded else AT_ONCE
        self.cause = self.topics.get(commanded[-1]) if commanded else None
        level = None if latest.level is None else latest.longest
        transition = Transition(color=latest.longest, level=level)
        if level is not None:
            # Giving way ends a long fade, so it starts from what is shown and not from the target.
            for led in states_that_give_way(chip, self.states, commanded):
                if brightness := self.brightness_part_way(led):
                    state = self.states[led]._replace(brightness=brightness)
                    self.set_state(led, state, transition)
        for led, state in states_that_give_way(chip, self.states, commanded).items():
            self.set_state(led, state, transition)

    def _plan(self, led: Led, old_plan: Plan) -> LedPlan:
        old, dimming = old_plan.leds[led.index], old_plan.dimming
        state, base = self.states[led], old.base
        if (transition := self._transitions.get(led)) is not None:
            base = state_layer(self, led, batch=self._batch)
            if any(transition) or old.base.color_fade or old.base.level_fade:
                base = with_fades(base, old.base, transition, self.now, dimming)

        stack = self.overlays.get(led)
        overlay = overlay_layer(led, state, stack[-1], batch=self._batch) if stack else None
        later = tuple(
            (end, overlay_layer(led, state, each, batch=self._batch) if each else None)
            for end, each in _successions(stack or ())
        )
        # An overlay that still shows the same stays among those that it came with.
        shown = old.overlay
        if overlay and shown and overlay._replace(twin_key=shown.twin_key) == shown:
            return old._replace(base=base, later=later)
        blend = old.blend
        if (seconds := self._blends.get(led)) is not None:
            blend = (
                fade(pixel_of(old, self.now, dimming), seconds=seconds, now=self.now)
                if seconds
                else None
            )
        return LedPlan(base=base, overlay=overlay, blend=blend, later=later)


def _successions(stack: Sequence[Overlay]) -> Iterator[tuple[float, Overlay | None]]:
    """Yield each moment at which the overlay that shows ends by itself, and the next to show."""
    while stack and (end := stack[-1].expires) is not None:
        stack = [each for each in stack if not each.is_over(end)]
        yield end, stack[-1] if stack else None
