"""What turning lights on and off, and changing their settings, does to their states."""

from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from homeassistant.components.light import EFFECT_OFF

from ..driver.color import BLACK, Color
from ..driver.render.plan import Fade, Timing
from ..model.colors import LedKind
from ..model.draft import Draft
from ..model.fades import Transition
from ..model.history import Memory
from ..model.layout import Led, Ring
from ..model.overlays import OverlayKind
from ..model.presets import Preset
from ..model.settings import KEPT_PALETTES, OWN_PALETTES, PALETTE, RESUME_EFFECT, SPEED
from ..model.state import EFFECT_MIXED, EffectOptions, LedState


class Request(NamedTuple):
    """A command to turn on, or with black or no brightness off. What is None stays as it is."""

    color: Color | None = None
    kelvin: int | None = None
    brightness: int | None = None
    effect: str | None = None
    """An effect's name, or `off`."""
    options: EffectOptions | None = None
    transition: float = 0


def turn_on(draft: Draft, leds: Sequence[Led], request: Request, ring: Ring | None = None) -> None:
    """Turn on LEDs, alone or on behalf of a ring."""
    if request.brightness == 0 or (request.color and not any(request.color)):
        turn_off(draft, leds, transition=request.transition)
        return
    effect = None if request.effect == EFFECT_OFF else request.effect
    options = request.options
    if request.effect and ring and draft.presets[ring.key].latest:
        # The ring reports the effect that it was asked for, even if a preset looks the same.
        draft.set_presets(ring, draft.presets[ring.key]._replace(latest=None))
    if effect and ring and not options:
        # A ring plays as one, so what only some of its LEDs remember does not count.
        known = {draft.states[led].last_options.get(effect, EffectOptions()).shared for led in leds}
        options = known.pop()._replace(palette=None) if len(known) == 1 else EffectOptions()
    gaps = _staying_dark(draft, leds, request, ring)
    joining = None if request.brightness else _fade_to_join(draft, leds, ring)
    for led in leds:
        old = draft.states[led]
        state = _adjusted(led, old, request)
        if led in gaps:
            draft.set_state(led, state)
            continue
        if not old.on:
            state = state._replace(on=True, gap=False, last_effect=None)
        if request.effect:
            state = state._replace(effect=effect)
        elif not old.on:
            state = state._replace(effect=_effect_to_resume(draft, led, ring))
        # Someone who asks a rainbow for red wants to see red.
        if request.color and state.effect and not request.effect and draft.hides_color(led, state):
            state = state._replace(effect=None)
        if effect:
            state = _playing(draft, led, state, ring, options)
        elif state.effect and not old.on:
            state = _playing(draft, led, state, ring=None, options=None)
        # What lights up has no colour or level to carry on from.
        transition = Transition(
            color=request.transition if request.color or not old.on else None,
            level=request.transition if request.brightness or not old.on else None,
            effect=request.transition,
            joining=None if old.on else joining,
        )
        _command(draft, led, state, transition)


def turn_off(draft: Draft, leds: Iterable[Led], *, transition: float = 0) -> None:
    """Turn off LEDs."""
    for led in leds:
        old = draft.states[led]
        state = old._replace(on=False, effect=None, last_effect=old.effect or old.last_effect)
        _command(draft, led, state, Transition(level=transition))


def adjust(draft: Draft, leds: Iterable[Led], request: Request) -> None:
    """Change the LEDs that are on, and have the others remember the change."""
    for led in leds:
        if (state := draft.states[led]).on:
            turn_on(draft, [led], request)
        else:
            draft.set_state(led, _adjusted(led, state, request))


def paint(draft: Draft, led: Led, request: Request) -> None:
    """Give an LED its part of a picture, in which black is a gap."""
    turn_on(draft, [led], request)
    state = _adjusted(led, draft.states[led], request)
    draft.set_state(led, state._replace(gap=request.color == BLACK, last_effect=None))


def put(
    draft: Draft, led: Led, saved: LedState, *, seconds: float, joining: Fade[float] | None = None
) -> None:
    """Give an LED a state that it, or another, had before."""
    old = draft.states[led]
    effect = saved.effect if saved.effect in led.effects else None
    state = saved._replace(effect=effect, timing=old.timing, last_options=old.last_options)
    if effect:
        ring = draft.layout.ring_of(led, saved.options.ring)
        state = _playing(draft, led, state, ring, saved.options)
    transition = Transition(
        color=seconds, level=seconds, effect=seconds, joining=joining if state.on else None
    )
    _command(draft, led, state, transition)


def change_setting(draft: Draft, owner: str, key: str, value: object) -> None:
    """Change a setting of a chip or ring, and what follows from it."""
    if key == SPEED.key:
        assert isinstance(value, int | float)
        _change_speed(draft, draft.layout.rings[owner], value)
    elif key == PALETTE.key:
        assert isinstance(value, str)
        _change_palette(draft, draft.layout.rings[owner], value)
    draft.set_setting(owner, key, value)


def change_direction(draft: Draft, leds: Iterable[Led], *, reverse: bool) -> None:
    """Have the effects that some LEDs play run one way."""
    for led in leds:
        if (state := draft.states[led]).effect:
            options = state.options._replace(reverse=reverse)
            draft.set_state(led, state.playing(options, state.timing))


def restore_speed_and_palette(draft: Draft, ring: Ring, saved: Preset | Memory) -> None:
    """Give a ring the speed and palette that it had, if it played any effect then."""
    if any(state.effect for state in saved.states.values()):
        change_setting(draft, ring.key, SPEED.key, saved.speed)
        if PALETTE in ring.settings:
            change_setting(draft, ring.key, PALETTE.key, saved.palette)


def mark_done(draft: Draft, leds: Iterable[Led], request: Request) -> None:
    """Note that the same request, later in the call, has nothing left to do for some LEDs."""
    draft.call.done |= dict.fromkeys(leds, request._replace(transition=0))


def is_done(draft: Draft, leds: Iterable[Led], request: Request) -> bool:
    """Return whether a request has nothing left to do."""
    done = draft.call.done
    return bool(done) and all(done.get(led) == request._replace(transition=0) for led in leds)


def _adjusted(led: Led, state: LedState, request: Request) -> LedState:
    """Return a state with a request's brightness, and as much of its colour as the LED takes."""
    color, kelvin = state.color, state.kelvin
    if request.color and any(request.color) and led.has_color:
        color, kelvin = request.color, request.kelvin
    elif request.kelvin and led.kind is LedKind.TUNABLE:
        kelvin = request.kelvin
    brightness = request.brightness or state.brightness
    return state._replace(color=color, kelvin=kelvin, brightness=brightness)


def _effect_to_resume(draft: Draft, led: Led, commanded: Ring | None) -> str | None:
    """Return the effect that off ended, if its ring or the commanded one is set to resume."""
    state = draft.states[led]
    if state.last_effect not in led.effects:
        return None
    played_on = draft.layout.ring_of(led, state._replace(effect=state.last_effect).options.ring)
    rings = filter(None, (played_on, commanded))
    return (
        state.last_effect if any(draft.settings[r.key][RESUME_EFFECT.key] for r in rings) else None
    )


def _fade_to_join(draft: Draft, leds: Sequence[Led], ring: Ring | None) -> Fade[float] | None:
    """Return the long fade that is under way where some LEDs light up, lest they outshine it."""
    if ring:
        return draft.long_fade_of(ring.leds)
    return draft.long_fade_around(leds[0]) if leds and draft.states[leds[0]].gap else None


def _staying_dark(
    draft: Draft, leds: Sequence[Led], request: Request, ring: Ring | None
) -> Collection[Led]:
    """Return the gaps that a request does not fill."""
    # A scene has `off` along with a colour or, for LEDs without colours, a brightness.
    if request.color or (request.effect and (request.effect != EFFECT_OFF or request.brightness)):
        return ()
    gaps = [led for led in leds if draft.states[led].gap]
    if not ring or len(gaps) == len(leds):
        return ()
    mark_done(draft, gaps, request)
    return gaps


def _command(draft: Draft, led: Led, state: LedState, transition: Transition) -> None:
    draft.set_state(led, state, transition)
    if led in draft.overlays:
        draft.remove([led], lambda overlay: overlay.kind is OverlayKind.FLASH)


def _playing(
    draft: Draft, led: Led, state: LedState, ring: Ring | None, options: EffectOptions | None
) -> LedState:
    """Return a state whose effect has its options, and is in step with the rest of its ring."""
    running = draft.states[led].effect == state.effect
    # One call can name an LED, its Bank and a group. The widest comes first, and keeps it.
    if running and led in draft.call.started:
        return state
    draft.call.started.add(led)
    ring = ring or draft.layout.ring_of(led, state.options.ring)
    options = (options or state.options)._replace(ring=ring.key if ring else None)
    speed = options.speed or (draft.settings[ring.key][SPEED.key] if ring else 1)
    if options.speed and running:
        return state.playing(options, state.timing.changed(speed, draft.now))
    fellows = (draft.states[each] for each in (ring.leds if ring else ()))
    in_step = (s.timing for s in fellows if s.effect == state.effect and s.timing.speed == speed)
    return state.playing(options, next(in_step, Timing(speed=speed)))


def _change_speed(draft: Draft, ring: Ring, speed: float) -> None:
    for led, state in _playing_for(draft, ring).items():
        options = state.options._replace(speed=None)
        draft.set_state(led, state.playing(options, state.timing.changed(speed, draft.now)))


def _change_palette(draft: Draft, ring: Ring, palette: str) -> None:
    for led, state in _playing_for(draft, ring).items():
        options = state.options._replace(ring=ring.key, palette=None)
        draft.set_state(led, state.playing(options, state.timing))
    if palette not in PALETTE.choices:
        others = [each for each in draft.settings[ring.key][OWN_PALETTES.key] if each != palette]
        draft.set_setting(ring.key, OWN_PALETTES.key, [palette, *others][:KEPT_PALETTES])


def _playing_for(draft: Draft, ring: Ring) -> dict[Led, LedState]:
    """Return the LEDs whose effect a ring reports as its own, or started."""
    whole = draft.summary(ring).effect != EFFECT_MIXED
    return {
        led: state
        for led in ring.leds
        if (state := draft.states[led]).effect
        and (whole or draft.layout.ring_of(led, state.options.ring) is ring)
    }
