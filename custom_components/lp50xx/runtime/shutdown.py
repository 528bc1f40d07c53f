"""What the LEDs are left showing while nothing draws for them."""

from dataclasses import replace

from ..driver.render import clock
from ..driver.render.plan import Plan
from ..model.draft import Draft
from ..model.fades import AT_ONCE, Transition, is_long
from ..model.overlays import Overlay
from ..model.picture import Picture

SHORT_OVERLAY = 120
"""Seconds. An overlay with less than this left would outstay a restart."""


def plans_for_reload(picture: Picture) -> dict[str, Plan]:
    """Return plans that hold all that will carry on, so that the reload is not seen."""
    draft = _settled(picture)
    draft.finish()
    return draft.plans


def plans_for_restart(picture: Picture) -> dict[str, Plan]:
    """Return the same for a longer absence, in which an alert must not stop in a dark phase."""
    draft = _settled(picture)
    draft.remove(list(draft.overlays), lambda each: each.is_over(draft.now + SHORT_OVERLAY))
    for led, stack in list(draft.overlays.items()):
        draft.set_overlays(led, (*stack[:-1], _standing(stack[-1])))
    draft.finish()
    return draft.plans


def plans_for_good(picture: Picture) -> dict[str, Plan]:
    """Return plans of the states alone, for an entry that is disabled."""
    draft = Draft(picture, now=clock.now())
    draft.remove(list(draft.overlays), lambda _overlay: True)
    draft.repaint(AT_ONCE)
    draft.finish()
    return draft.plans


def _settled(picture: Picture) -> Draft:
    """Return a draft in which whatever will not carry on has ended."""
    draft = Draft(picture, now=clock.now())
    for led, state in picture.states.items():
        layer = picture.layer_of(led)
        ends = Transition(
            color=None if is_long(layer.color_fade, draft.now) else 0,
            level=None if is_long(layer.level_fade, draft.now) else 0,
        )
        draft.set_state(led, state, ends)
        saved = tuple(each for each in picture.overlays.get(led, ()) if each.carries_on)
        draft.set_overlays(led, saved)
    return draft


def _standing(overlay: Overlay) -> Overlay:
    return replace(overlay, effect=None) if overlay.effect and overlay.effect.tinted else overlay
