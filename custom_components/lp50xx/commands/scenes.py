"""Bring back the picture of a ring that a scene knows only as `mixed`."""

from collections.abc import Mapping, Sequence

from ..model.colors import Gamut, as_reported
from ..model.draft import Draft
from ..model.layout import Led
from ..model.picture import outline
from ..model.state import EFFECT_MIXED, EFFECT_OFF, LedState
from .change import Change, asked_by, back_to
from .request import Part


def is_exception(part: Part, parts: Sequence[Part]) -> bool:
    """Return whether a mixed ring lies in one that is to be even, which no snapshot has."""
    return any(
        other.request.effect in (None, EFFECT_OFF) and set(other.leds) > set(part.leds)
        for other in parts
    )


def bring_back(
    draft: Draft, part: Part, so_far: Mapping[Led, Change], heavier: Sequence[Part]
) -> tuple[Part, dict[Led, Change]]:
    """Return the part with the speed and palette that it had, and the changes to its picture."""
    request, ring = part.request, part.ring
    if not ring or not (memories := draft.history.of_ring.get(ring.key)):
        # A light group helper hands one member's `mixed` to all. Steady at least ends an alert.
        steady = request._replace(effect=EFFECT_OFF)
        return part, {led: asked_by(draft, led, steady, ring) for led in _unnamed(part, heavier)}
    wider = {led: change.saved for led, change in so_far.items() if change.saved}
    if wider.keys() >= ring.positions.keys() and _fits(wider, part):
        return part, {}

    within = [other for other in heavier if ring.positions.keys() >= set(other.leds)]
    memory = max(
        memories,
        key=lambda each: (_fits(each.states, part), sum(_fits(each.states, p) for p in within)),
    )
    # The right picture also has what a scene lacks of each LED: its gap, and how its effect ran.
    is_right = all(_fits(memory.states, each) for each in (part, *within))
    states = {
        led: memory.states[led]
        for led in (ring.leds if is_right else _unnamed(part, heavier))
        if led in memory.states
    }
    if any(state.effect for state in states.values()):
        part = part.asking(speed=memory.speed, palette=memory.palette)
    return part, {
        led: back_to(led, state, transition=request.transition) for led, state in states.items()
    }


def _unnamed(part: Part, heavier: Sequence[Part]) -> list[Led]:
    named = {led for each in heavier if each.request.effect != EFFECT_MIXED for led in each.leds}
    return [led for led in part.leds if led not in named]


def _fits(states: Mapping[Led, LedState], part: Part) -> bool:
    """Return whether a light would report what a part says, if its LEDs had some states."""
    request = part.request
    lit = {led: states[led] for led in part.leds if led in states and states[led].on}
    if request.is_off or not lit:
        return request.is_off and not lit
    state = outline(lit)
    color, kelvin = as_reported(Gamut.of_all({led.gamut for led in part.leds}), state)
    return (
        request.brightness in (None, state.brightness)
        and (request.kelvin == kelvin if request.kelvin else request.color in (None, color))
        and request.effect in (None, EFFECT_MIXED, state.effect or EFFECT_OFF)
    )
