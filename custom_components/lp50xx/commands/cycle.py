"""Go round a light's effects and presets."""

from collections.abc import Sequence
from enum import StrEnum

from ..model.draft import Draft
from ..model.layout import Led, Ring, listed_effects
from ..model.state import EFFECT_MIXED
from .request import Request


class Among(StrEnum):
    """What there is to go round."""

    ALL = "all"
    EFFECTS = "effects"
    PRESETS = "presets"


def next_request(
    draft: Draft, leds: Sequence[Led], ring: Ring | None, *, among: Among, previous: bool
) -> Request | None:
    """Return the request for the effect after a light's present one, if it has any."""
    effects = listed_effects(leds) if among is not Among.PRESETS else []
    presets = draft.presets[ring.key].names if ring and among is not Among.EFFECTS else []
    if not (names := [*effects, *presets]):
        return None
    if previous:
        names.reverse()
    present = _present(draft, leds, ring)
    request = Request(
        effect=names[(names.index(present) + 1) % len(names) if present in names else 0]
    )
    if not ring:  # single LEDs keep their own brightness and colour anyway
        return request
    report = draft.report(ring)
    if report.on and not draft.long_fade_of(leds):
        # A preset's brightness is its peak, also where a chip cannot show it exactly.
        level = draft.peak(ring) if present in draft.presets[ring.key].names else report.brightness
        request = request._replace(brightness=level)
    if not draft.shares_color(ring):
        # One colour for all, or the ring would report `mixed` and not the effect.
        tint = report if report.on else draft.states[leds[0]]
        request = request._replace(color=tint.color, kelvin=tint.kelvin, is_snapshot=True)
    return request


def _present(draft: Draft, leds: Sequence[Led], ring: Ring | None) -> str | None:
    """Return the effect or preset that a light shows, or showed last."""
    latest = draft.presets[ring.key].latest if ring else None
    # A chip that cannot show a preset exactly reports it as `mixed`.
    if ring and latest and (draft.preset_held(ring) or draft.summary(ring).effect == EFFECT_MIXED):
        return latest.name
    states = [draft.states[led] for led in leds]
    effects = {s.effect for s in states if s.on} or {s.last_effect for s in states}
    return effects.pop() if len(effects) == 1 else None
