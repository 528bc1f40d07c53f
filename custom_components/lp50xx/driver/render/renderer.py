"""Join the two halves for one chip, and foresee when its outputs will next change."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from functools import lru_cache
from math import ceil, inf

from ..chips.base import Chip, Frame
from ..chips.options import BLACKOUT
from . import animate
from .animate import Movement
from .clock import FRAME_RATE
from .plan import LedPlan, Plan
from .wiring import Wiring

_LONGEST_SCAN = FRAME_RATE
"""Frames of an effect to look through at a time, so that a command never waits long."""
_LONGEST_REPLAY = 12 * FRAME_RATE
"""Effects that repeat within this many frames are drawn once."""
_DRAW_AHEAD = 8
"""Frames to draw in one go. A processor that has just woken takes twice as long over the first."""


class Renderer:
    """Draws the frames of one plan for one chip."""

    def __init__(self, chip: Chip, wiring: Wiring, plan: Plan) -> None:
        """Prepare. Nothing is drawn yet."""
        self._chip = chip
        self._leds = leds = (
            [LedPlan()] * len(plan.leds) if plan.settings[BLACKOUT.key] else plan.leds
        )
        period = animate.period(leds)
        self._period = period if period and period <= _LONGEST_REPLAY else None
        self._repeats_from = ceil(animate.end_of_fades(leds) * FRAME_RATE)
        self._cached = lru_cache((self._period or 0) + _LONGEST_SCAN)(
            _encoder(chip, wiring, plan, leds)
        )
        self._forecast = animate.Forecast(Movement.NONE, until=-inf)
        self._due = -inf

    def draw(self, frame: int) -> float:
        """Give the chip a frame for its next flush, and return the next that may differ."""
        self._chip.image = self._image(frame)
        # Looking ahead would delay a command, and be in vain on a bus that has to skip frames.
        on_time = frame == self._due
        self._due = self._next_change(frame, look_ahead=on_time)
        if on_time and self._due == frame + 1 and frame % _DRAW_AHEAD == 0:
            for later in range(frame + 2, frame + 2 + _DRAW_AHEAD):
                self._image(later)
        return self._due

    def _image(self, frame: int) -> object:
        if self._period and frame > self._repeats_from:
            frame = self._repeats_from + (frame - self._repeats_from) % self._period
        return self._cached(frame)

    def _next_change(self, frame: int, *, look_ahead: bool) -> float:
        if (now := frame / FRAME_RATE) >= self._forecast.until:
            self._forecast = animate.forecast(self._leds, now)
        movement, until = self._forecast
        if movement is Movement.NONE:
            return inf if until == inf else max(frame + 1, ceil(until * FRAME_RATE))

        def differs(later: int) -> bool:
            return bool(self._image(later) != self._chip.image)

        if not look_ahead or differs(frame + 1):
            return frame + 1
        if movement is Movement.ONE_WAY:
            return _first_of_monotonic(differs, frame + 1, max(frame + 1, ceil(until * FRAME_RATE)))
        last = frame + _LONGEST_SCAN
        return next(filter(differs, range(frame + 2, last)), last)


def _encoder(
    chip: Chip, wiring: Wiring, plan: Plan, leds: Sequence[LedPlan]
) -> Callable[[int], object]:
    """Return the function from a frame's number to the chip's image."""
    groups, priorities = animate.groups(leds), animate.priorities(leds)
    native = any(led.top.native for led in leds)

    def encode(frame: int) -> object:
        pixels = [animate.pixel_of(led, frame / FRAME_RATE, plan.dimming) for led in leds]
        return chip.encode(
            Frame(
                drives=wiring.drives(pixels, plan.dimming.curve),
                settings=plan.settings,
                groups=groups,
                priorities=priorities,
                native=native,
            )
        )

    return encode


def _first_of_monotonic(holds: Callable[[int], bool], first: int, last: int) -> int:
    """Return where something begins to hold for good, or else `last`. Near is the likeliest."""
    low, high = first, first
    while high < last and not holds(high):
        low, high = high + 1, min(last, 2 * high - first + 1)
    return low + bisect_left(range(low, high), True, key=holds)
