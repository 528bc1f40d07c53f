"""The TLC5952's outputs only switch, and all those of one colour share a level."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from .base import Drive, Frame, Outputs, SharedLevel

STEPS = 127
_COLORS = range(3)
"""An output's colour, and so its level, is its number modulo three."""


class Latches(NamedTuple):
    """What one chip shows."""

    lit: int = 0
    """A bit for each output."""
    levels: tuple[int, ...] = (0, 0, 0)


def encode(leds: Sequence[Outputs], frame: Frame, ceiling: float) -> Latches:
    """Return what the chip can make of a frame.

    For each colour, the brightest output of the highest priority sets the level. Its equals are
    lit where that is nearer than dark to what they ask, and lower priorities follow along. To
    stay under the ceiling, the three levels come down together.
    """
    wanted_by_output = {
        output: (priority, duty)
        for outputs, drive, priority in zip(leds, frame.drives, frame.priorities, strict=True)
        for output, duty in zip(outputs, _duties(drive), strict=True)
        if duty
    }
    winners = [
        max(
            (each for output, each in wanted_by_output.items() if output % 3 == color),
            default=(0, 0.0),
        )
        for color in _COLORS
    ]
    lit = 0
    for output, (priority, duty) in wanted_by_output.items():
        top, level = winners[output % 3]
        if priority < top or 2 * round(duty * STEPS) >= round(level * STEPS):
            lit |= 1 << output
    scale = ceiling / max(ceiling, *(level for _, level in winners))
    levels = (max(1, round(level * scale * STEPS)) if level else 0 for _, level in winners)
    return Latches(lit, tuple(levels))


def share_levels(leds: Sequence[tuple[Outputs, Drive]]) -> list[SharedLevel]:
    """Return what each LED shows, when the first that lights a colour sets its level."""
    asked = [
        {output % 3: duty for output, duty in zip(outputs, _duties(drive), strict=True) if duty}
        for outputs, drive in leds
    ]
    levels: dict[int, float] = {}
    for own in reversed(asked):
        levels |= own
    outcomes = []
    for (outputs, _), own, leader in zip(leds, asked, _leaders(asked), strict=True):
        # A colour and brightness in eight bits can miss a level by this much.
        met = all(
            abs(duty - levels[color]) <= 0.5 / STEPS + duty / 100 for color, duty in own.items()
        )
        shown = [levels[output % 3] if output % 3 in own else 0.0 for output in outputs]
        outcomes.append(SharedLevel(duties=None if met else shown, leader=leader))
    return outcomes


def _duties(drive: Drive) -> list[float]:
    """Return what an LED asks of its outputs' levels. Its strongest colour is always lit."""
    peak, gain = max(drive.shares), drive.gain
    asked = [
        max(share * gain, 1 / STEPS) if share == peak and peak * gain else share * gain
        for share in drive.shares
    ]
    return [duty if round(duty * STEPS) else 0.0 for duty in asked]


def _leaders(asked: Sequence[Mapping[int, float]]) -> list[int]:
    """Return, for each LED, the first one that it is tied to through shared levels."""
    leaders = list(range(len(asked)))
    for leader, own in enumerate(asked):
        if leaders[leader] == leader:
            colors = set(own)
            for _ in range(2):  # enough to get from any of three colours to any other
                colors.update(*(other for other in asked if colors & other.keys()))
            for index, other in enumerate(asked):
                if colors & other.keys():
                    leaders[index] = leader
    return leaders
