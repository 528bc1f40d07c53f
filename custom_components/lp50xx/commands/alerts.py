"""Show and dismiss notifications and progress bars."""

from collections.abc import Sequence
from dataclasses import replace

from ..model.draft import Draft
from ..model.errors import refusal
from ..model.fades import fade
from ..model.layout import Led
from ..model.overlays import MAX_OVERLAYS, Overlay


def show(draft: Draft, rows: Sequence[Sequence[Led]], overlay: Overlay, transition: float) -> None:
    """Lay an alert over each row of LEDs, unless it is one too many for any."""
    for stack in (draft.overlays.get(led, ()) for row in rows for led in row):
        if sum(old.from_action and not old.has_id(overlay.id) for old in stack) >= MAX_OVERLAYS:
            raise refusal("too_many_overlays", limit=MAX_OVERLAYS)
    for row in rows:
        draft.show(row, _gliding(draft, row, overlay, transition) if transition else overlay)


def _gliding(draft: Draft, row: Sequence[Led], bar: Overlay, seconds: float) -> Overlay:
    """Return a bar that sets out from the one that it replaces.

    A new one fills from empty, or runs down from full if it is to be empty.
    """
    stacks = (draft.overlays.get(led, ()) for led in row)
    earlier = (
        old.percent_at(draft.now)
        for stack in stacks
        for old in stack
        if old.kind is bar.kind and old.has_id(bar.id)
    )
    start = next(earlier, 0.0 if bar.percent else 100.0)
    return replace(bar, glide=fade(start, seconds=seconds, now=draft.now))


def dismiss(draft: Draft, leds: Sequence[Led], alert_id: str | None) -> None:
    """Take off the alert with an id, or else every alert and flash."""

    def matches(overlay: Overlay) -> bool:
        if alert_id:
            return overlay.from_action and overlay.has_id(alert_id)
        return not overlay.follows_entity

    draft.remove(leds, matches)
