"""Join the two halves for one chip, and foresee when its outputs will next change."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from math import ceil, inf

from ..chips.base import Chip, Frame
from ..chips.options import BLACKOUT
from . import animate
from .animate import Movement
from .clock import FRAME_RATE
from .plan import DARK, LedPlan, Plan
from .wiring import Wiring

_DARK = LedPlan()
_LONGEST_SCAN = FRAME_RATE
"""Frames of an effect to look through at a time, so that a command never waits long."""
_LONGEST_REPLAY = 12 * FRAME_RATE
"""Effects that repeat within this many frames are drawn once."""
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
        self._twin_keys, self._priorities, self._peaks = [0] * count, [0] * count, [0.0] * count
        self._moving: set[int] = set()
        self._native: set[int] = set()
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
        self._images: dict[int, object] = {}
        self._replay: range | None = None
        self._forecast: animate.Forecast | None = None
        self._drawn = frame
        self._on_time = False
        self._due: float | None = None
        self._chip.image = self._encode(frame)

    def draw(self, frame: int) -> None:
        """Give the chip a later frame for its next flush."""
        self._chip.image = self._image(frame)
        self._drawn, self._on_time, self._due = frame, frame == self._due, None

    def next_frame(self) -> float:
        """Return the first frame in which an output may differ from the one drawn last."""
        if self._due is None:
            frame = self._drawn
            # On a bus that has to skip frames, looking ahead would be in vain.
            self._due = self._next_change(frame, look_ahead=self._on_time)
            if self._on_time and self._due == frame + 1 and frame % _DRAW_AHEAD == 0:
                for later in range(frame + 2, frame + 2 + _DRAW_AHEAD):
                    self._image(later)
        return self._due

    def _take(self, index: int, led: LedPlan) -> None:
        layer, dimming = led.top, self._plan.dimming
        self._twin_keys[index], self._priorities[index] = layer.twin_key, layer.priority
        self._peaks[index] = animate.peak_gain(layer, dimming)
        self._native.discard(index)
        if layer.native:
            self._native.add(index)
        if layer.animation or layer.color_fade or layer.level_fade or led.blend:
            self._moving.add(index)
        else:
            self._moving.discard(index)
            pixel = animate.pixel_of(led, 0, dimming)
            self._drives[index] = self._wiring.drive(index, pixel, dimming.curve)

    def _find_replay(self) -> range:
        """Return the frames that all later ones repeat, if there are few enough."""
        period = animate.period(self._leds) or 0
        first = ceil(animate.end_of_fades(self._leds) * FRAME_RATE)
        return range(first, first + period) if period <= _LONGEST_REPLAY else range(0)

    def _image(self, frame: int) -> object:
        if self._replay is None:
            self._replay = self._find_replay()
        if (replay := self._replay) and frame > replay.start:
            frame = replay[(frame - replay.start) % len(replay)]
        if frame not in self._images:
            if len(self._images) > len(replay) + _LONGEST_SCAN:
                self._images.clear()
            self._images[frame] = self._encode(frame)
        return self._images[frame]

    def _encode(self, frame: int) -> object:
        now, dimming = frame / FRAME_RATE, self._plan.dimming
        for index in self._moving:
            pixel = animate.pixel_of(self._leds[index], now, dimming)
            self._drives[index] = self._wiring.drive(index, pixel, dimming.curve)
        return self._chip.encode(
            Frame(
                drives=self._drives,
                settings=self._plan.settings,
                twin_keys=self._numbered_twins,
                priorities=self._priorities,
                peaks=self._peaks,
                native=bool(self._native),
            )
        )

    def _next_change(self, frame: int, *, look_ahead: bool) -> float:
        now = frame / FRAME_RATE
        if not self._forecast or now >= self._forecast.until:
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


def _first_of_monotonic(holds: Callable[[int], bool], first: int, last: int) -> int:
    """Return where something begins to hold for good, or else `last`. Near is the likeliest."""
    low, high = first, first
    while high < last and not holds(high):
        low, high = high + 1, min(last, 2 * high - first + 1)
    return low + bisect_left(range(low, high), True, key=holds)
