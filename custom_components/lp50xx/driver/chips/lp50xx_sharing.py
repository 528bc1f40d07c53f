"""Keep an LED steady while others that share its brightness register change."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from ..bus.transaction import Write
from .base import Drive, Outputs
from .lp50xx_registers import RegisterMap, safe_writes

_VISIBLE_DIP = 0.8
"""A half-written module is left alone if it keeps this much of its light."""


def sharers(leds: Sequence[Outputs]) -> list[set[int]]:
    """Return, for each LED, the others that have an output in one of its modules."""
    modules = [{output // 3 for output in outputs} for outputs in leds]
    return [
        {other for other, theirs in enumerate(modules) if other != led and own & theirs}
        for led, own in enumerate(modules)
    ]


def steadied(
    drives: Sequence[Drive], peaks: Sequence[float], others: Sequence[set[int]]
) -> Iterator[Drive]:
    """Hold an LED's gain at the peak of a brighter effect beside it, and dim it by colour.

    Otherwise it would be rounded to 8 bits and to 12 by turns, and flicker along.
    """
    for drive, own_peak, beside in zip(drives, peaks, others, strict=True):
        peak = max((peaks[other] for other in beside), default=0)
        if peak > max(drive.gain, own_peak):
            yield drive.dimmed(shares=drive.gain / peak)._replace(gain=peak)
        else:
            yield drive


def staged_writes(
    regmap: RegisterMap, modules: int, old: bytes, new: bytes, limit: int
) -> tuple[list[Write], bool]:
    """Return safe writes that go by stages, and whether any order would do."""
    way = pairwise([old, *_stages(regmap, modules, old, new)])
    parts = [safe_writes(regmap, modules, before, after, limit) for before, after in way]
    writes = [write for some, _ in parts for write in some]
    return writes, all(repeatable for _, repeatable in parts)


def _stages(regmap: RegisterMap, modules: int, old: bytes, new: bytes) -> Iterator[bytes]:
    """Yield the registers on a way to some new ones, on which no steady output dips for long.

    Such an output dips from the write of its module's brightness to that of its colour, or the
    other way round. So each of these modules is finished before the next is begun.
    """
    banked, stage = regmap.mask(old) | regmap.mask(new), bytearray(old)
    values = zip(regmap.shown(old, modules), regmap.shown(new, modules), strict=True)
    for module, ((old_gain, *old_colors), (gain, *colors)) in enumerate(values):
        low, high = sorted((old_gain, gain))
        has_steady_output = any(
            before and after and abs(before * old_gain - after * gain) <= high
            for before, after in zip(old_colors, colors, strict=True)
        )
        if has_steady_output and low < _VISIBLE_DIP * high and not banked >> module & 1:
            brightness, color = regmap.source(module, banked=0)
            stage[brightness], stage[color : color + 3] = gain, colors
            yield bytes(stage)
    if stage != new:
        yield new
