"""Go round a light's effects and presets."""

from collections.abc import Sequence
from enum import StrEnum

from ..model.draft import Draft
from ..model.layout import Led, Ring, listed_effects
from ..model.state import EFFECT_MIXED
from .request import Part


class Among(StrEnum):
    """What there is to go round."""

    ALL = "all"
    EFFECTS = "effects"
    PRESETS = "presets"


def next_part(draft: Draft, part: Part, *, among: Among, previous: bool) -> Part | None:
    """Return a part that asks for the effect after its light's present one, if it has any."""
    leds, ring = part.leds, part.ring
    effects = listed_effects(leds) if among is not Among.PRESETS else []
    presets = draft.presets[ring.key].names if ring and among is not Among.EFFECTS else []
    if not (names := [*effects, *presets]):
        return None
    if previous:
        names.reverse()
    present = _present(draft, leds, ring)
    place = (names.index(present) + 1) % len(names) if present in names else 0
    part = part.asking(effect=names[place])
    if not ring:  # single LEDs keep their own brightness and colour anyway
        return part
    report = draft.report(ring)
    if report.on and not draft.long_fade_of(leds):
        # A preset's brightness is its peak, also where a chip cannot show it exactly.
        level = draft.peak(ring) if present in draft.presets[ring.key].names else report.brightness
        part = part.asking(brightness=level)
    if not draft.shares_color(ring):
        # One colour for all, or the ring would report `mixed` and not the effect.
        tint = report if report.on else draft.states[leds[0]]
        part = part.asking(color=tint.color, kelvin=tint.kelvin, is_snapshot=True)
    return part


def _present(draft: Draft, leds: Sequence[Led], ring: Ring | None) -> str | None:
    """Return the effect or preset that a light shows, or showed last."""
    latest = draft.presets[ring.key].latest if ring else None
    # A chip that cannot show a preset exactly reports it as `mixed`.
    if ring and latest and (draft.preset_held(ring) or draft.summary(ring).effect == EFFECT_MIXED):
        return latest.name
    states = [draft.states[led] for led in leds]
    effects = {s.effect for s in states if s.on} or {s.last_effect for s in states}
    return effects.pop() if len(effects) == 1 else None
