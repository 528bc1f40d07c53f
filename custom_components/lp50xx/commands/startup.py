"""What a chip's lights do when Home Assistant starts."""

from ..const import Startup
from ..model.draft import Draft
from ..model.fades import AT_ONCE
from ..model.state import is_still


def start_up(draft: Draft) -> None:
    """Turn each chip that is not to be restored on or off as a whole."""
    for chip in draft.layout.chips.values():
        if chip.startup is Startup.RESTORE:
            continue
        all_gaps = all(draft.states[led].gap for led in chip.leds)
        for led in chip.leds:
            state = draft.states[led]
            on = chip.startup is Startup.ON and (all_gaps or not state.gap)
            effect = state.effect or state.last_effect
            state = state._replace(
                on=on,
                gap=state.gap and not on,
                effect=effect if on and is_still(effect) and effect in led.effects else None,
                last_effect=None if on else effect,
            )
            draft.set_state(led, state, AT_ONCE)
