"""Make lights brighter or dimmer by a step."""

from ..driver.color import GAMMA
from ..driver.render.wiring import PART
from ..model.colors import unmix
from ..model.draft import Draft
from ..model.fades import is_long
from ..model.layout import Led
from .change import Change, asked_by, asked_of_each
from .presets import dimmed
from .request import Part, Request, Step


def stepped(draft: Draft, part: Part, step: Step) -> dict[Led, Change]:
    """Move each lit LED from its own level."""
    request, first = part.request, part.leds[0]
    if part.via_helper and not part.ring and not draft.brightness_part_way(first):
        # A helper evens out its members, unless that would be a jump.
        is_jump = not draft.states[first].on and draft.long_fade_around(first)
        return {} if is_jump else asked_of_each(draft, part)
    levels = {led: level for led in part.leds if (level := _brightness(draft, led))}
    as_one = part.asking(brightness=step.after(max(levels.values(), default=0)))
    if step.amount and (in_proportion := dimmed(draft, as_one)):
        return in_proportion
    if not levels:
        return asked_of_each(draft, as_one)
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
