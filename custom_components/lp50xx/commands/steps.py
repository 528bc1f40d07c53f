"""Make lights brighter or dimmer by a step."""

from collections.abc import Mapping

from ..driver.color import GAMMA
from ..driver.render.wiring import PART
from ..model.colors import unmix
from ..model.draft import Draft
from ..model.fades import is_long
from ..model.layout import Led
from .change import Change, asked_by
from .presets import dimmed
from .request import Part, Request


def stepped(draft: Draft, part: Part) -> Mapping[Led, Change] | None:
    """Move each lit LED from its own level, or return None where the brightness given stands."""
    request, step, first = part.request, part.request.step, part.leds[0]
    assert step
    if part.via_helper and not part.ring and not draft.brightness_part_way(first):
        # A helper evens out its members, unless that would be a jump.
        return {} if not draft.states[first].on and draft.long_fade_around(first) else None
    levels = {led: level for led in part.leds if (level := _brightness(draft, led))}
    brightest = request._replace(brightness=step.after(max(levels.values(), default=0)))
    if step.amount and (in_proportion := dimmed(draft, part._replace(request=brightest))):
        return in_proportion
    if not levels:
        gaps = {led for led in part.leds if draft.states[led].gap}
        fills = request.color or request.effect or len(gaps) == len(part.leds)
        lit = [led for led in part.leds if fills or led not in gaps]
        return {led: asked_by(draft, led, brightest, part.ring) for led in lit}
    changes = {}
    for led, level in levels.items():
        state = draft.states[led]
        own = request if step.amount or request.color else _holding_color(draft, led, request)
        change = asked_by(draft, led, own._replace(brightness=step.after(level)), part.ring)
        if not state.on and not request.effect and state.last_effect in led.effects:
            change = change._replace(effect=state.last_effect)  # it was only on its way out
        changes[led] = change
    return changes


def _brightness(draft: Draft, led: Led) -> int:
    """Return where a step starts. A short fade counts as done, so that repeated steps add up."""
    state = draft.states[led]
    return draft.brightness_part_way(led) or (state.brightness if state.on else 0)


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
    color, kelvin, gain = unmix(led.gamut, shares)
    if led.has_color:
        color = tuple(round(part * gain ** (1 / GAMMA)) for part in color)
    return request._replace(color=color, kelvin=kelvin)
