"""What a call asks of one LED, and the one place where that becomes its state."""

from typing import NamedTuple

from ..driver.color import Color
from ..driver.render.plan import Fade, Timing
from ..model.colors import as_taken_by
from ..model.draft import Draft
from ..model.fades import Transition
from ..model.layout import Led, Ring
from ..model.overlays import OverlayKind
from ..model.settings import PALETTE, RESUME_EFFECT, SPEED
from ..model.state import EFFECT_OFF, EffectOptions, LedState, is_still
from .request import Part, Request


class Change(NamedTuple):
    """What is None stays as it is."""

    on: bool | None = None
    gap: bool | None = None
    color: tuple[Color, int | None] | None = None
    """With the temperature that it stands for, if any."""
    shows_color: bool | None = None
    """Whether the colour ends an effect that would hide it."""
    brightness: int | None = None
    effect: str | None = None
    options: EffectOptions | None = None
    ring: Ring | None = None
    """The one that was commanded."""
    transition: float = 0
    joining: Fade[float] | None = None
    """A long fade that the brightness falls in with."""
    saved: LedState | None = None
    """The state that it brings back whole."""

    def under(self, heavier: Change) -> Change:
        """Return what this and a part of the call that outweighs it come to."""
        if heavier.saved:
            return heavier
        if heavier.effect == self.effect and heavier.options and (options := self.options):
            # An effect runs over the widest ring that the call gives it to.
            speed, palette = heavier.options.speed, heavier.options.palette
            options = options._replace(
                speed=speed or options.speed, palette=palette or options.palette
            )
            heavier = heavier._replace(options=options)
        fields = zip(self, heavier, strict=True)
        merged = Change._make(old if new is None else new for old, new in fields)
        sets_level = self if self.brightness and not heavier.brightness else heavier
        return merged._replace(joining=sets_level.joining)


def asked_by(draft: Draft, led: Led, request: Request, ring: Ring | None = None) -> Change:
    """Return the change that a plain request makes."""
    old = draft.states[led]
    on = True if request.turns_on else None
    if request.is_off:
        return Change(on=False if on or old.on else None, transition=request.transition)
    change = Change(
        on=on,
        brightness=request.brightness,
        effect=request.effect,
        shows_color=False if request.effect else None,
        ring=ring,
        transition=request.transition,
    )
    if request.color:
        color = as_taken_by(led.gamut, request.color, request.kelvin) or (old.color, old.kelvin)
        change = change._replace(color=color, shows_color=not request.effect)
    if on and not old.on and not request.brightness:
        # What lights up during a sunrise must not outshine it.
        if ring:
            change = change._replace(joining=draft.long_fade_of(ring.leds))
        elif old.gap:
            change = change._replace(joining=draft.long_fade_around(led))
    return change


def asked_of_each(draft: Draft, part: Part) -> dict[Led, Change]:
    """Return the changes that a plain part makes. Only a colour or effect fills a ring's gaps."""
    request = part.request
    # A scene has `off` along with a colour or, for LEDs without colours, a brightness.
    has_effect = request.effect and (request.effect != EFFECT_OFF or request.brightness)
    gaps = {led for led in part.leds if draft.states[led].gap} if part.ring else set()
    fills = request.is_off or request.color or has_effect or len(gaps) == len(part.leds)
    dark = dict.fromkeys(gaps, request._replace(turns_on=False)) if gaps and not fills else {}
    return {led: asked_by(draft, led, dark.get(led, request), part.ring) for led in part.leds}


def back_to(led: Led, saved: LedState, *, transition: float) -> Change:
    """Return the change to a state that the LED, or another, had before."""
    return Change(
        on=saved.on,
        gap=saved.gap,
        color=(saved.color, saved.kelvin),
        brightness=saved.brightness,
        effect=saved.effect if saved.effect in led.effects else EFFECT_OFF,
        options=saved.options,
        transition=transition,
        saved=saved,
    )


def apply(draft: Draft, led: Led, change: Change) -> None:
    """Give an LED the state that a change leads to."""
    old, seconds = draft.states[led], change.transition
    color, kelvin = change.color or (old.color, old.kelvin)
    state = old._replace(color=color, kelvin=kelvin, brightness=change.brightness or old.brightness)
    if change.on is None and not old.on:
        if change.shows_color and draft.hides_color(led, state._replace(effect=old.last_effect)):
            state = state._replace(last_effect=None)
        draft.set_state(led, state)
        return
    if change.on is False:
        last_effect = old.effect or old.last_effect
        state = state._replace(on=False, effect=None, last_effect=last_effect)
        if change.gap is not None:  # part of a new picture, so there is nothing to resume
            state = state._replace(gap=change.gap, last_effect=None)
        transition = Transition(level=seconds)
    else:
        state = _lit(draft, led, state, change)
        # What lights up has no colour or level to carry on from.
        transition = Transition(
            color=seconds if change.color or not old.on else None,
            level=seconds if change.brightness or not old.on else None,
            effect=seconds,
            joining=change.joining,
        )
    draft.set_state(led, state, transition)
    draft.remove([led], lambda overlay: overlay.kind is OverlayKind.FLASH)


def _lit(draft: Draft, led: Led, old: LedState, change: Change) -> LedState:
    effect = change.effect or (old.effect if old.on else _to_resume(draft, led, change.ring))
    steady = old._replace(on=True, gap=False, effect=None, last_effect=None)
    if effect in (None, EFFECT_OFF):
        return steady
    state = steady._replace(effect=effect)
    if change.effect or change.options or not old.on:
        state = _playing(draft, led, state, change.options or state.options)
    # Someone who asks a rainbow for red wants to see red.
    return steady if change.shows_color and draft.hides_color(led, state) else state


def _to_resume(draft: Draft, led: Led, commanded: Ring | None) -> str | None:
    """Return the effect that off ended, if it is a still picture or a ring is set to resume."""
    state = draft.states[led]
    if (effect := state.last_effect) not in led.effects:
        return None
    played_on = draft.layout.ring_of(led, state._replace(effect=effect).options.ring)
    rings = filter(None, (played_on, commanded))
    resumes = is_still(effect) or any(draft.settings[ring.key][RESUME_EFFECT.key] for ring in rings)
    return effect if resumes else None


def _playing(draft: Draft, led: Led, state: LedState, options: EffectOptions) -> LedState:
    """Return a state whose effect has its options, and is in step with the rest of its ring."""
    ring = draft.layout.ring_of(led, options.ring)
    rings_speed = draft.setting_of(ring, SPEED)
    speed = options.speed or rings_speed
    # An LED keeps as its own only what its ring does not have anyway.
    options = options._replace(
        ring=ring.key if ring else None,
        speed=None if speed == rings_speed else speed,
        palette=None if options.palette == draft.setting_of(ring, PALETTE) else options.palette,
    )
    fellows = (draft.states[each] for each in (ring.leds if ring else ()))
    in_step = (s.timing for s in fellows if s.effect == state.effect and s.timing.speed == speed)
    if draft.states[led].effect == state.effect:
        return state.playing(options, next(in_step, state.timing_at(speed, draft.now)))
    return state.playing(options, next(in_step, Timing(speed=speed)))
