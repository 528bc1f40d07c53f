"""What every LED on a bus should show, and the edits that commands make to it."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from homeassistant.components.light import EFFECT_OFF

from ..driver.render.effects import EFFECTS
from ..driver.render.look import Cover, Fade, Look, Plan, Tempo
from ..driver.render.painter import FRAME_RATE
from .errors import refusal
from .layout import SPEED, Layout, Led, Ring
from .looks import look_of, look_over
from .shared_levels import reconcile
from .state import EFFECT_MIXED, MAX_OVERLAYS, LedState, Overlay, OverlayKind, Request, Tuning

_NO_FADE = Fade()


class OverlaysOf(NamedTuple):
    """The topic under which changes to an LED's overlays are announced."""

    led: Led


@dataclass
class Picture:
    """A moment's states, overlays and settings, and the plans that show them."""

    layout: Layout
    states: dict[Led, LedState]
    overlays: dict[Led, tuple[Overlay, ...]]
    """Of the LEDs that have any, the one that shows last."""
    settings: dict[str, Mapping[str, Any]]
    """By the key of a chip or ring."""
    plans: dict[str, Plan]

    def summary(self, ring: Ring) -> LedState:
        """Return a ring's state, which is `mixed` unless one command to it could bring it about."""
        lit = {led: state for led in ring.leds if (state := self.states[led]).on}
        if not lit:
            return LedState()
        states = list(lit.values())
        first = next((state for led, state in lit.items() if led.is_rgb), states[0])
        if (
            len(lit) == len(ring.leds)
            and len({(each.brightness, each.effect, each.tuning.style) for each in states}) == 1
            and (first.hides_color or self.shares_color(ring))
            and all(self._plays_for(ring, led) for led in lit)
        ):
            return first
        brightness = round(sum(state.brightness for state in states) / len(states))
        return first._replace(brightness=brightness, effect=EFFECT_MIXED)

    def shares_color(self, ring: Ring) -> bool:
        """Return whether a ring's RGB LEDs have the same colour."""
        states = (self.states[led] for led in ring.leds if led.is_rgb)
        return len({(state.color, state.kelvin) for state in states}) <= 1

    def check_room(self, leds: Iterable[Led], overlay: Overlay) -> None:
        """Refuse an overlay that would be one too many."""
        for led in leds:
            stack = self.overlays.get(led, ())
            if sum(old.from_action and not old.has_id(overlay.id) for old in stack) >= MAX_OVERLAYS:
                raise refusal("too_many_overlays", limit=MAX_OVERLAYS)

    def _plays_for(self, ring: Ring, led: Led) -> bool:
        """Return whether an LED's effect looks as it would if this ring had started it."""
        state = self.states[led]
        effect = EFFECTS.get(state.effect or "")
        if not effect or self.layout.ring_of(led, state.tuning.ring) is ring:
            return True
        return not effect.spatial and state.tempo.speed == self.settings[ring.key][SPEED.key]


class Draft(Picture):
    """A copy of a picture to edit. It counts only once the chips have shown it."""

    def __init__(self, base: Picture, now: float, batch: int) -> None:
        """Copy a picture."""
        super().__init__(
            base.layout,
            base.states.copy(),
            base.overlays.copy(),
            base.settings.copy(),
            base.plans.copy(),
        )
        self.origin: str | None = None
        """The context of the call that is being applied."""
        self.topics: set[Hashable] = set()
        """What has changed: LEDs, `OverlaysOf` them, and the keys of owners of settings."""
        self._now = now
        self._batch = batch
        self._restated: dict[Led, Fade] = {}
        self._recovered: dict[Led, Fade] = {}
        self._started_by: dict[Led, str | None] = {}

    def turn_on(self, leds: Sequence[Led], ring: Ring | None, request: Request) -> None:
        """Turn on LEDs, alone or on behalf of a ring."""
        if request.brightness == 0 or request.color == (0, 0, 0):
            self.turn_off(leds, request.transition)
            return
        effect = None if request.effect == EFFECT_OFF else request.effect
        if effect and ring and not request.tuning:
            # A ring plays as one, so what only some of its LEDs remember does not count.
            styles = {self.states[led].tunings.get(effect, Tuning()).style for led in leds}
            request = request._replace(tuning=styles.pop() if len(styles) == 1 else Tuning())
        fade = self._fade(request.transition)
        tempos: dict[tuple[Ring | None, float], Tempo] = {}
        for led in leds:
            old = self.states[led]
            color, kelvin = old.color, old.kelvin
            if request.color and led.is_rgb:
                color, kelvin = request.color, request.kelvin
            # Someone who asks a rainbow for red wants to see red.
            carries_on = not request.effect and not (request.color and old.hides_color)
            state = LedState(
                True,
                color,
                kelvin,
                request.brightness or old.brightness,
                old.effect if carries_on else effect,
                old.tempo,
                old.tunings,
            )
            if effect:
                state = self._playing(led, state, ring, request.tuning, tempos)
            self._command(led, state, fade)

    def turn_off(self, leds: Iterable[Led], transition: float = 0) -> None:
        """Turn off LEDs."""
        fade = self._fade(transition)
        for led in leds:
            self._command(led, self.states[led]._replace(on=False, effect=None), fade)

    def set_value(self, owner: str, key: str, value: object) -> None:
        """Change a setting of a chip or ring."""
        if key == SPEED.key:
            assert isinstance(value, int | float)
            self._change_speed(self.layout.rings[owner], value)
        self.settings[owner] = {**self.settings[owner], key: value}
        self.topics.add(owner)

    def show(self, leds: Sequence[Led], overlay: Overlay, blend: float = 0) -> None:
        """Lay an overlay over LEDs in order, in place of one with the same id."""
        self.remove(
            leds, lambda old: old.from_action == overlay.from_action and old.has_id(overlay.id)
        )
        for position, led in enumerate(leds):
            own = overlay._replace(started=self._now, position=position, size=len(leds))
            stack = sorted((*self.overlays.get(led, ()), own), key=lambda each: each.priority)
            self._stack(led, tuple(stack), blend)

    def remove(
        self, leds: Iterable[Led], matches: Callable[[Overlay], bool], blend: float = 0
    ) -> None:
        """Take some overlays off LEDs."""
        for led in leds:
            stack = self.overlays.get(led, ())
            if len(kept := tuple(each for each in stack if not matches(each))) < len(stack):
                self._stack(led, kept, blend)

    def repaint(self) -> None:
        """Plan every LED and chip anew."""
        self._restated = dict.fromkeys(self.states, _NO_FADE)
        self.topics.update(self.layout.chips)

    def finish(self) -> set[str]:
        """Bring the plans up to date, and return the chips whose plans are new."""
        chips = {led.chip for led in (*self._restated, *self._recovered)}
        chips.update(self.layout.chips.keys() & self.topics)
        for key in chips:
            chip = self.layout.chips[key]
            if steps := chip.config.model.driver.shared_steps:
                commanded = [led for led in self._restated if led.chip == key]
                fade = self._restated[commanded[-1]] if commanded else _NO_FADE
                for led, state in reconcile(chip, steps, self.states, commanded).items():
                    self._restate(led, state, fade)
            plan = self.plans.get(key)
            looks = list(plan.looks) if plan else [Look()] * len(chip.leds)
            covers = list(plan.covers) if plan else [Cover()] * len(chip.leds)
            for led in chip.leds:
                if led in self._restated:
                    fade = self._restated[led]
                    looks[led.index] = look_of(
                        self.layout, led, self.states[led], fade, self._batch
                    )
                if led in self._recovered or (led in self._restated and led in self.overlays):
                    covers[led.index] = self._cover(led, covers[led.index])
            self.plans[key] = Plan(tuple(looks), tuple(covers), self.settings[key])
        return chips

    def _cover(self, led: Led, old: Cover) -> Cover:
        look = None
        if stack := self.overlays.get(led):
            look = look_over(led, self.states[led], stack[-1], self._batch)
            # An overlay that still shows the same stays among those that it came with.
            if old.look and look._replace(batch=old.look.batch) == old.look:
                return old
        return Cover(look, self._recovered.get(led, _NO_FADE))

    def _playing(
        self,
        led: Led,
        state: LedState,
        ring: Ring | None,
        tuning: Tuning | None,
        tempos: dict[tuple[Ring | None, float], Tempo],
    ) -> LedState:
        """Return a state whose effect is tuned, and in step with the rest of its ring."""
        running = self.states[led].effect == state.effect
        # One call can name an LED, its Bank and a group. The widest comes first, and keeps it.
        if running and self.origin and self._started_by.get(led) == self.origin:
            return state
        self._started_by[led] = self.origin
        ring = ring or self.layout.ring_of(led, state.tuning.ring)
        tuning = (tuning or state.tuning)._replace(ring=ring.key if ring else None)
        speed = tuning.speed or (self.settings[ring.key][SPEED.key] if ring else 1)
        if tuning.speed and running:
            tempo = state.tempo.changed(speed, self._now)
        elif (ring, speed) in tempos:
            tempo = tempos[ring, speed]
        else:
            fellows = (self.states[each] for each in (ring.leds if ring else ()))
            tempo = tempos[ring, speed] = next(
                (s.tempo for s in fellows if s.effect == state.effect and s.tempo.speed == speed),
                Tempo(speed),
            )
        return state.tuned(tuning)._replace(tempo=tempo)

    def _change_speed(self, ring: Ring, speed: float) -> None:
        whole = self.summary(ring).effect != EFFECT_MIXED
        for led in ring.leds:
            state = self.states[led]
            if state.effect and (whole or self.layout.ring_of(led, state.tuning.ring) is ring):
                tempo = state.tempo.changed(speed, self._now)
                state = state.tuned(state.tuning._replace(speed=None))._replace(tempo=tempo)
                # A fade that is under way carries on from where it is, and ends on time.
                end = self._restated.get(led, self.plans[led.chip].looks[led.index].fade).end
                self._restate(
                    led, state, Fade(end, end - self._now) if end > self._now else _NO_FADE
                )

    def _fade(self, seconds: float) -> Fade:
        # It begins a frame ago, so that the first frame, which the call waits for, is a step.
        return Fade(self._now + seconds - 1 / FRAME_RATE, seconds) if seconds > 0 else _NO_FADE

    def _command(self, led: Led, state: LedState, fade: Fade) -> None:
        self._restated.pop(led, None)  # to the end, as the latest
        self._restate(led, state, fade)
        if led in self.overlays:
            self.remove((led,), lambda overlay: overlay.kind is OverlayKind.FLASH)

    def _restate(self, led: Led, state: LedState, fade: Fade) -> None:
        self.states[led] = state
        self._restated[led] = fade
        self.topics.add(led)

    def _stack(self, led: Led, stack: tuple[Overlay, ...], blend: float) -> None:
        if stack:
            self.overlays[led] = stack
        else:
            del self.overlays[led]
        self._recovered[led] = self._fade(blend)
        self.topics.add(OverlaysOf(led))
