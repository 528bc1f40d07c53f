"""Keep states true on a chip that has one level per colour for all of its LEDs."""

from collections.abc import Mapping, Sequence

from ..driver.render import shared
from ..driver.render.color import WHITE
from ..driver.render.effects import EFFECTS
from .layout import ChipLayout, Led
from .state import LedState

# Blinking switches outputs. The other effects that all LEDs show alike move the level itself.
_LEVEL_EFFECTS = {name for name, effect in EFFECTS.items() if not effect.spatial} - {"blink"}


def reconcile(
    chip: ChipLayout, steps: int, states: Mapping[Led, LedState], commanded: Sequence[Led]
) -> dict[Led, LedState]:
    """Return the states that have to give way, the last LED commanded having the last word."""
    others = [led for led in chip.leds if led not in commanded]
    lit = [led for led in (*reversed(commanded), *others) if states[led].on]
    asked = {led: _duties(chip, led, states[led], steps) for led in lit}
    levels: dict[int, float] = {}
    for led in reversed(lit):
        levels |= asked[led]

    changes = {}
    for led, leader in _leaders(lit, asked).items():
        state = states[led]
        # A colour and brightness in eight bits can miss a level by this much.
        if any(
            abs(duty - levels[out]) > 0.5 / steps + duty / 100 for out, duty in asked[led].items()
        ):
            state = _showing(chip, led, state, {out: levels[out] for out in asked[led]})
        if (lead := states[leader]).effect in _LEVEL_EFFECTS:
            state = state._replace(effect=lead.effect, tempo=lead.tempo)
        elif state.effect in _LEVEL_EFFECTS:
            state = state._replace(effect=None)
        if state != states[led]:
            changes[led] = state
    return changes


def _leaders(lit: Sequence[Led], asked: Mapping[Led, Mapping[int, float]]) -> dict[Led, Led]:
    """Return, for each LED, the first one that it is tied to through shared levels."""
    leaders: dict[Led, Led] = {}
    for leader in lit:
        if leader not in leaders:
            outputs = set(asked[leader])
            for _ in range(2):  # enough to get from any of three outputs to any other
                outputs.update(*(asked[led] for led in lit if outputs & asked[led].keys()))
            leaders |= {led: leader for led in lit if outputs & asked[led].keys()}
    return leaders


def _duties(chip: ChipLayout, led: Led, state: LedState, steps: int) -> dict[int, float]:
    """Return the duty that an LED asks of each of the outputs A, B and C that it lights."""
    duties = shared.asked_duties(state.color, state.brightness, steps)
    if (output := led.socket.output) is not None:
        return {output: duties[0]}
    order = chip.wiring.color_order
    return {order.index(color): duty for color, duty in zip("rgb", duties, strict=True) if duty}


def _showing(chip: ChipLayout, led: Led, state: LedState, shown: Mapping[int, float]) -> LedState:
    order = chip.wiring.color_order
    color, brightness = shared.describe([shown.get(order.index(each), 0) for each in "rgb"])
    if not led.is_rgb:
        color = WHITE
    kelvin = state.kelvin if color == state.color else None
    return state._replace(color=color, kelvin=kelvin, brightness=brightness)
