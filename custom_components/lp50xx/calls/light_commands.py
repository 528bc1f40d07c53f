"""From what reaches a light, and what its call meant, to the command that is carried out."""

from collections.abc import Sequence

from ..commands import presets as preset_commands
from ..commands.lights import Request, is_done, turn_off, turn_on
from ..commands.scenes import bring_back, keep, keep_report
from ..commands.steps import take_step
from ..model.draft import Draft
from ..model.layout import Led, Ring
from ..model.state import EFFECT_MIXED
from .intents import Intent


def carry_out(
    draft: Draft, leds: Sequence[Led], request: Request, ring: Ring | None, intent: Intent
) -> None:
    """Turn a light on or, with no brightness, off."""
    already_right = {led: draft.states[led] for led in intent.already_right}
    reports = {each: draft.summary(each) for each in intent.already_mixed}
    before = {led: draft.states[led] for each in reports for led in each.leds}
    if intent.darken:
        turn_off(draft, leds, transition=request.transition)
    elif request.effect == EFFECT_MIXED:
        bring_back(draft, leds, request, ring, intent)
    elif ring and request.effect and (preset := draft.presets[ring.key].find(request.effect)):
        preset_commands.recall(draft, ring, preset, request)
    elif intent.step:
        take_step(draft, leds, request, ring, intent)
    # An area names a ring and its LEDs, and means no more by that than the ring.
    elif not (
        is_done(draft, leds, request) or (ring and preset_commands.dim(draft, ring, request))
    ):
        turn_on(draft, leds, request, ring)
    for each, report in reports.items():
        keep_report(draft, each, report, before)
    keep(draft, already_right)
    if not ring and request.effect != EFFECT_MIXED:
        draft.call.named.add(leds[0])
