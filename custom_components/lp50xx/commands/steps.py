"""Make lights brighter or dimmer by a step."""

from collections.abc import Sequence

from ..calls.intents import Intent
from ..driver.color import to_color
from ..driver.render.wiring import PART
from ..model.colors import LedKind, unmix
from ..model.draft import Draft
from ..model.fades import is_long
from ..model.layout import Led, Ring
from .lights import Request, turn_on
from .presets import dim


def take_step(
    draft: Draft, leds: Sequence[Led], request: Request, ring: Ring | None, intent: Intent
) -> None:
    """Move each lit LED from its own level. Only where none is lit does a step light them."""
    step = intent.step
    assert step
    if not (left := step.claim(leds, intent)):
        if ring and ring in draft.call.held:
            peak = max(
                (state.brightness for led in leds if (state := draft.states[led]).on), default=0
            )
            dim(draft, ring, request._replace(brightness=peak))
        return
    if intent.through_helper and not ring and not draft.brightness_part_way(left[0]):
        # A helper evens out its members, so its brightness stands unless that would be a jump.
        if draft.states[left[0]].on or not draft.long_fade_around(left[0]):
            turn_on(draft, left, request)
        return
    levels = {led: level for led in leds if (level := _brightness(draft, led))}
    # A preset keeps the proportions of its levels.
    brightest = request._replace(brightness=step.after(max(levels.values(), default=0)))
    if ring and step.amount and len(left) == len(leds) and dim(draft, ring, brightest):
        return
    if not levels:
        turn_on(draft, left, request._replace(brightness=step.after(0)), ring)
    for led in left:
        if led in levels:
            _call_off_fade_to_off(draft, led)
            own = request if step.amount or request.color else _holding_color(draft, led, request)
            turn_on(draft, [led], own._replace(brightness=step.after(levels[led])), ring)


def _brightness(draft: Draft, led: Led) -> int:
    """Return where a step starts. A short fade counts as done, so that repeated steps add up."""
    state = draft.states[led]
    return draft.brightness_part_way(led) or (state.brightness if state.on else 0)


def _call_off_fade_to_off(draft: Draft, led: Led) -> None:
    """Have an LED that is on its way out carry on as it was, with any effect."""
    if not (state := draft.states[led]).on and state.last_effect in led.effects:
        draft.set_state(
            led, state._replace(on=True, effect=state.last_effect, last_effect=None, gap=False)
        )


def _holding_color(draft: Draft, led: Led, request: Request) -> Request:
    """Return a request that also stops a long fade of the colour where it is."""
    fade = draft.fading(led).color_fade
    if (
        not fade
        or fade.over_effect
        or not is_long(fade, draft.now)
        or draft.hides_color(led, draft.states[led])
    ):
        return request
    shown = draft.part_way(led).color
    shares = tuple(shown[PART[channel]] for channel in led.channels)
    if led.kind is LedKind.TUNABLE:
        color, kelvin, _gain = unmix(led.kind, shares)
        return request._replace(color=color, kelvin=kelvin)
    return request._replace(color=to_color(shares)) if led.has_color else request
