"""What it takes for a scene to come back exactly, given the parts that reach each light."""

from collections.abc import Mapping, Sequence

from homeassistant.components.light import EFFECT_OFF

from ..calls.intents import Intent
from ..model.colors import converted, kind_of_all
from ..model.draft import Draft
from ..model.history import Memory
from ..model.layout import Led, Ring
from ..model.state import LedState
from .lights import Request, put, restore_speed_and_palette, turn_on


def keep(draft: Draft, before: Mapping[Led, LedState]) -> None:
    """Undo what a ring's part of a scene did to LEDs whose own parts already held."""
    for led, old in before.items():
        if _reported(draft.states[led]) != _reported(old):
            draft.set_state(led, old)


def keep_report(draft: Draft, ring: Ring, report: LedState, before: Mapping[Led, LedState]) -> None:
    """Do the same for a ring whose part held as `mixed`, unless its new picture does so too."""
    if _reported(draft.summary(ring)) != _reported(report):
        keep(draft, {led: before[led] for led in ring.leds})


def bring_back(
    draft: Draft, leds: Sequence[Led], request: Request, ring: Ring | None, intent: Intent
) -> None:
    """Carry out `mixed`, after every other part of the same call."""
    memories = draft.history.of_ring[ring.key] if ring else []
    if ring and (intent.scene_names_leds or not draft.call.named.isdisjoint(leds)):
        _restore_gaps(draft, ring, memories)
        return
    left = [led for led in leds if led not in draft.call.changed]
    if not ring or not memories:
        # A light group helper hands one member's `mixed` to all. Steady at least ends an alert.
        turn_on(draft, left, request._replace(effect=EFFECT_OFF), ring)
        return
    memory = next((each for each in memories if _fits(each, request, ring)), memories[0])
    if left:
        restore_speed_and_palette(draft, ring, memory)
    for led in left:
        if led in memory.states:
            put(draft, led, memory.states[led], seconds=request.transition)


def _reported(state: LedState) -> object:
    return state.on and (state.brightness, state.color, state.kelvin, state.effect)


def _fits(memory: Memory, request: Request, ring: Ring) -> bool:
    if request.brightness not in (None, memory.brightness):
        return False
    if request.kelvin or not request.color:
        return request.kelvin in (None, memory.kelvin)
    kind = kind_of_all({led.kind for led in ring.leds})
    return not memory.kelvin and converted(memory.color, kind) == request.color


def _restore_gaps(draft: Draft, ring: Ring, memories: Sequence[Memory]) -> None:
    """Mark the LEDs that were gaps in this picture, as a scene knows only that they are off."""
    now = {led: _reported(draft.states[led]) for led in ring.leds}
    for memory in memories:
        if now == {led: _reported(state) for led, state in memory.states.items()}:
            for led, state in memory.states.items():
                if state.gap != draft.states[led].gap:
                    draft.set_state(led, draft.states[led]._replace(gap=state.gap))
            return
