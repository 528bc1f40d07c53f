"""Change a setting of a chip or ring, and what follows from it."""

from typing import Any

from ..model.draft import Draft
from ..model.layout import Led, Ring
from ..model.settings import KEPT_PALETTES, OWN_PALETTES, PALETTE, SPEED
from ..model.state import EFFECT_MIXED, LedState


def change_setting(draft: Draft, owner: str, key: str, value: Any) -> None:
    """Put a value in force, also for the effects that play."""
    if key == SPEED.key:
        for led, state in _playing_for(draft, draft.layout.rings[owner]).items():
            options = state.options._replace(speed=None)
            draft.set_state(led, state.playing(options, state.timing_at(value, draft.now)))
    elif key == PALETTE.key:
        for led, state in _playing_for(draft, draft.layout.rings[owner]).items():
            options = state.options._replace(ring=owner, palette=None)
            draft.set_state(led, state.playing(options, state.timing))
        if value not in PALETTE.choices:
            others = [each for each in draft.settings[owner][OWN_PALETTES.key] if each != value]
            draft.set_setting(owner, OWN_PALETTES.key, [value, *others][:KEPT_PALETTES])
    draft.set_setting(owner, key, value)


def _playing_for(draft: Draft, ring: Ring) -> dict[Led, LedState]:
    """Return the LEDs whose effect a ring reports as its own, or started."""
    whole = draft.summary(ring).effect != EFFECT_MIXED
    return {
        led: state
        for led in ring.leds
        if (state := draft.states[led]).effect
        and (whole or draft.layout.ring_of(led, state.options.ring) is ring)
    }
