"""Save, delete, recall and dim a ring's presets."""

from ..driver.render.palettes import NO_PALETTE
from ..model.draft import Draft
from ..model.errors import refusal
from ..model.layout import Led, Ring
from ..model.picture import Picture
from ..model.presets import MAX_PRESETS, Preset, RingPresets
from ..model.settings import PALETTE, SPEED
from ..model.state import LedState
from .lights import Request, adjust, mark_done, put, restore_speed_and_palette, turn_off, turn_on


def check_save(picture: Picture, ring: Ring, name: str) -> None:
    """Refuse to save a dark ring, or one preset too many."""
    if not any(picture.states[led].on for led in ring.leds):
        raise refusal("nothing_to_save")
    presets = picture.presets[ring.key]
    if len(presets.saved) >= MAX_PRESETS and not presets.find(name):
        raise refusal("too_many_presets", limit=MAX_PRESETS)


def save(draft: Draft, ring: Ring, name: str) -> None:
    """Keep what a ring shows, in place of any preset with that name."""
    for led in ring.leds:
        if not (state := draft.states[led]).on:
            draft.set_state(led, state._replace(gap=True))
    settings = draft.settings[ring.key]
    new = Preset(
        name=name,
        states={led.key: _kept(draft, ring, led) for led in ring.leds},
        speed=settings[SPEED.key],
        palette=settings.get(PALETTE.key, NO_PALETTE),
    )
    presets = draft.presets[ring.key]
    old = presets.find(name)
    saved = (
        [new if each is old else each for each in presets.saved] if old else [*presets.saved, new]
    )
    draft.set_presets(ring, RingPresets(saved=tuple(saved), latest=new))


def delete(draft: Draft, ring: Ring, preset: Preset) -> None:
    """Forget a preset, and leave the LEDs as they are."""
    saved, latest = draft.presets[ring.key]
    kept = tuple(each for each in saved if each is not preset)
    draft.set_presets(ring, RingPresets(saved=kept, latest=None if latest is preset else latest))
    if latest is preset:
        draft.recognise_preset(ring)


def recall(draft: Draft, ring: Ring, preset: Preset, request: Request) -> None:
    """Show a preset. A colour is ignored, as a scene gives one along with the preset's name."""
    if request.brightness == 0:
        turn_off(draft, ring.leds, transition=request.transition)
        return
    restore_speed_and_palette(draft, ring, preset)
    joining = None if request.brightness else draft.long_fade_of(ring.leds)
    for led, state in preset.states_for(ring, request.brightness).items():
        put(draft, led, state, seconds=request.transition, joining=joining)
    draft.set_presets(ring, draft.presets[ring.key]._replace(latest=preset))


def dim(draft: Draft, ring: Ring, request: Request, *, turning_on: bool = True) -> bool:
    """Carry out a request for a brightness alone, if a ring has a preset's levels to keep."""
    if request.color or request.effect or not request.brightness:
        return False
    if not (preset := draft.preset_held(ring) or draft.call.held.get(ring)):
        # This will even out the levels, which a narrower ring's part of the call then puts back.
        rings = draft.layout.rings.values()
        draft.call.held |= {other: held for other in rings if (held := draft.preset_held(other))}
        return False
    for led, state in preset.states_for(ring, request.brightness).items():
        own = request._replace(brightness=state.brightness)
        if state.on and turning_on:
            turn_on(draft, [led], own, ring)
        else:
            adjust(draft, [led], own)
    mark_done(draft, ring.leds, request)
    return True


def _kept(draft: Draft, ring: Ring, led: Led) -> LedState:
    """Return an LED's state for a preset, which sets no other ring's speed or palette."""
    state = draft.states[led]
    if state.effect and draft.layout.ring_of(led, state.options.ring) is not ring:
        own = state.options._replace(speed=state.timing.speed, palette=draft.palette_of(led, state))
        state = state.playing(own, state.timing)
    return state.bare()
