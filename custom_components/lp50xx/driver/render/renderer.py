"""Join the two halves for one chip, and foresee when its outputs will next change."""

from bisect import bisect_left
from collections.abc import Callable, Collection, Sequence
from functools import partial
from math import inf, lcm

from ..chips.base import Chip, Frame
from ..chips.options import BLACKOUT
from . import animate
from .animate import Movement
from .clock import FRAME_RATE, frame_from
from .laps import Lap, divide
from .plan import DARK, LedPlan, Plan
from .wiring import Wiring

_DARK = LedPlan()
_LONGEST_SCAN = FRAME_RATE
"""Frames of an effect to look through at a time, so that a command never waits long."""
_DRAW_AHEAD = 8
"""Frames to draw in one go. A processor that has just woken takes twice as long over the first."""


class Renderer:
    """Draws one chip's frames. What an LED that stands still asks for is worked out once."""

    def __init__(self, chip: Chip, wiring: Wiring, plan: Plan, frame: int) -> None:
        """Follow a first plan."""
        self._chip = chip
        self._wiring = wiring
        self._plan = plan
        count = len(plan.leds)
        self._leds: Sequence[LedPlan] = [_DARK] * count
        self._drives = [wiring.drive(index, DARK, plan.dimming.curve) for index in range(count)]
        """What the LEDs that stand still ask for. The others are dark here."""
        self._twin_keys, self._priorities, self._peaks = [0] * count, [0] * count, [0.0] * count
        self._native = [False] * count
        self._moving: set[int] = set()
        self.follow(plan, frame)

    def follow(self, plan: Plan, frame: int) -> None:
        """Give the chip a plan's first frame for its next flush."""
        leds = [_DARK] * len(plan.leds) if plan.settings[BLACKOUT.key] else plan.leds
        old_leds, redim = self._leds, plan.dimming != self._plan.dimming
        self._plan, self._leds = plan, leds
        for index, led in enumerate(leds):
            if redim or led is not old_leds[index]:
                self._take(index, led)
        # Numbered from 0, so that the same twins always compare equal.
        self._numbered_twins = tuple(map(self._twin_keys.index, self._twin_keys))
        self._lap: Lap | None = None
        self._forecast: animate.Forecast | None = None
        self._forecast_at = 0.0
        self._drawn = frame
        self._on_time = False
        self._due: float | None = None
        self._chip.expect_lap(0)
        self._chip.image = self._encode(self._moving, frame)

    def draw(self, frame: int) -> None:
        """Give the chip a later frame for its next flush."""
        self._chip.image = self.image(frame)
        self._drawn, self._on_time, self._due = frame, frame == self._due, None

    def next_frame(self) -> float:
        """Return the first frame in which an output may differ from the one drawn last."""
        if self._due is None:
            frame = self._drawn
            # On a bus that has to skip frames, looking ahead would be in vain.
            self._due = self.next_change(frame, look_ahead=self._on_time)
            if self._on_time and self._due == frame + 1 and frame % _DRAW_AHEAD == 0:
                for later in range(frame + 2, frame + 2 + _DRAW_AHEAD):
                    self.image(later)
        return self._due

    def image(self, frame: int) -> object:
        """Return the image of any frame from the plan's first on, and leave the chip as it is."""
        self._lap = self._lap or self._new_lap()
        return self._lap.image(frame)

    def next_change(self, frame: int, *, look_ahead: bool = True) -> float:
        """Return a later frame before which the image stays the same. That may be never.

        Looking ahead draws frames, to find the very one that differs or one that is far off.
        """
        now = frame / FRAME_RATE
        if not self._forecast or not self._forecast_at <= now < self._forecast.until:
            self._forecast, self._forecast_at = animate.forecast(self._leds, now), now
        movement, until = self._forecast
        if movement is Movement.NONE:
            return inf if until == inf else max(frame + 1, frame_from(until))
        if not look_ahead or (shown := self.image(frame)) != self.image(frame + 1):
            return frame + 1

        def differs(later: int) -> bool:
            return self.image(later) != shown

        if movement is Movement.ONE_WAY:
            return _first_of_monotonic(differs, frame + 1, max(frame + 1, frame_from(until)))
        last = frame + _LONGEST_SCAN
        return next(filter(differs, range(frame + 2, last)), last)

    def repeating(self) -> range:
        """Return the frames that all later ones repeat. They may have passed, and be very many."""
        return self._after_fades(self._moving, lcm(*map(animate.period, self._leds)))

    def _take(self, index: int, led: LedPlan) -> None:
        layer, dimming = led.top, self._plan.dimming
        self._twin_keys[index], self._priorities[index] = layer.twin_key, layer.priority
        self._peaks[index] = animate.peak_gain(layer, dimming)
        self._native[index] = layer.native
        if layer.animation or layer.color_fade or layer.level_fade or led.blend:
            self._moving.add(index)
            pixel = DARK
        else:
            self._moving.discard(index)
            pixel = animate.pixel_of(led, 0, dimming)
        self._drives[index] = self._wiring.drive(index, pixel, dimming.curve)

    def _new_lap(self) -> Lap:
        periods = {index: animate.period(self._leds[index]) for index in self._moving}
        laps = [
            Lap(partial(self._encode, leds), self._after_fades(leds, length))
            for leds, length in divide(periods, separable=self._chip.separable)
        ]
        if len(laps) == 1:
            (whole,) = laps
        else:
            whole = Lap(lambda frame: self._chip.join([lap.image(frame) for lap in laps]), range(0))
        self._chip.expect_lap(whole.length)
        return whole

    def _after_fades(self, leds: Collection[int], length: int) -> range:
        first = frame_from(animate.end_of_fades(self._leds[index] for index in leds))
        return range(first, first + length)

    def _encode(self, moving: Collection[int], frame: int) -> object:
        """Return the image of the LEDs that stand still and some of those that move."""
        now, dimming, drives = frame / FRAME_RATE, self._plan.dimming, self._drives.copy()
        for index in moving:
            pixel = animate.pixel_of(self._leds[index], now, dimming)
            drives[index] = self._wiring.drive(index, pixel, dimming.curve)
        return self._chip.encode(
            Frame(
                drives=drives,
                settings=self._plan.settings,
                twin_keys=self._numbered_twins,
                priorities=self._priorities,
                peaks=self._peaks,
                native=any(self._native),
            )
        )


def _first_of_monotonic(holds: Callable[[int], bool], first: int, last: int) -> int:
    """Return where something begins to hold for good, or else `last`. Near is the likeliest."""
    low, high = first, first
    while high < last and not holds(high):
        low, high = high + 1, min(last, 2 * high - first + 1)
    return low + bisect_left(range(low, high), True, key=holds)
