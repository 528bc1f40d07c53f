"""Keep states true on a chip whose LEDs cannot each have their own brightness."""

from collections.abc import Mapping, Sequence

from ..driver.chips.base import Drive
from ..driver.color import lightness, perceptual
from ..driver.render.effects import EFFECTS
from ..driver.render.wiring import PART
from .colors import mix, unmix
from .layout import ChipLayout, Led
from .state import LedState

# Blinking switches outputs. The other effects that all LEDs show alike move the brightness itself.
_DIMMING_EFFECTS = {
    name for name, effect in EFFECTS.items() if not (effect.spatial or effect.steps)
}


def states_that_give_way(
    chip: ChipLayout, states: Mapping[Led, LedState], commanded: Sequence[Led]
) -> dict[Led, LedState]:
    """Return the states that have to change, the last LED commanded having the last word."""
    others = [led for led in chip.leds if led not in commanded]
    lit = [led for led in (*reversed(commanded), *others) if states[led].on]
    outcomes = chip.driver.share_levels([(led.outputs, _drive(led, states[led])) for led in lit])
    changes = {}
    for led, shared in zip(lit, outcomes, strict=True):
        state, leader = states[led], states[lit[shared.leader]]
        if shared.duties:
            state = _showing(led, state, shared.duties)
        if leader.effect in _DIMMING_EFFECTS:
            state = state._replace(effect=leader.effect, timing=leader.timing)
        elif state.effect in _DIMMING_EFFECTS:
            state = state._replace(effect=None)
        if state != states[led]:
            changes[led] = state
    return changes


def _drive(led: Led, state: LedState) -> Drive:
    color = mix(led.gamut, state.color, state.kelvin)
    shares = tuple(color[PART[channel]] for channel in led.channels)
    return Drive(shares=shares, gain=perceptual(state.brightness / 255))


def _showing(led: Led, state: LedState, duties: Sequence[float]) -> LedState:
    """Return the state that comes closest to some duties."""
    color, kelvin, gain = unmix(led.gamut, duties)
    if led.has_color and color == state.color:
        kelvin = state.kelvin
    return state._replace(
        color=color, kelvin=kelvin, brightness=max(1, round(255 * lightness(gain)))
    )
