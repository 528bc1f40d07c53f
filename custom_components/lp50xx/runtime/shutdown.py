"""What the LEDs are left showing while nothing draws for them."""

from dataclasses import replace

from ..model.draft import Draft
from ..model.fades import AT_ONCE, Transition, is_long

SHORT_OVERLAY = 120
"""Seconds. An overlay with less than this left would outstay a restart."""


def for_reload(draft: Draft) -> None:
    """End all that will not carry on, and hold the rest, so that the reload is not seen."""
    for led, state in draft.states.items():
        layer = draft.layer_of(led)
        ends = Transition(
            color=None if is_long(layer.color_fade, draft.now) else 0,
            level=None if is_long(layer.level_fade, draft.now) else 0,
        )
        draft.set_state(led, state, ends)
        saved = tuple(each for each in draft.overlays.get(led, ()) if each.carries_on)
        draft.set_overlays(led, saved)


def for_restart(draft: Draft) -> None:
    """Do the same for a longer absence, in which an alert must not stop in a dark phase."""
    for_reload(draft)
    draft.remove(draft.states, lambda each: each.is_over(draft.now + SHORT_OVERLAY))
    for led, (*below, top) in draft.overlays.items():
        if top.effect and top.effect.tinted:
            draft.set_overlays(led, (*below, replace(top, effect=None)))


def for_good(draft: Draft) -> None:
    """Show the states alone, for an entry that is disabled."""
    draft.remove(draft.states, lambda _overlay: True)
    draft.repaint(AT_ONCE)
