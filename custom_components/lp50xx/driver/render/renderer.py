"""Join the two halves for one chip, and foresee when its outputs will next change."""

from bisect import bisect_left
from collections.abc import Callable
from functools import cached_property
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

    def __init__(self, chip: Chip, wiring: Wiring, plan: Plan, frame: int) -> None:
        """Give the chip the plan's first frame for its next flush."""
        self._chip = chip
        self._wiring = wiring
        self._plan = plan
        self._leds = [LedPlan()] * len(plan.leds) if plan.settings[BLACKOUT.key] else plan.leds
        layers = [led.overlay or led.base for led in self._leds]
        numbers: dict[int, int] = {}
        self._groups = tuple([numbers.setdefault(each.group, len(numbers)) for each in layers])
        self._priorities = [layer.priority for layer in layers]
        self._peaks = [animate.peak_gain(layer, plan.dimming) for layer in layers]
        self._native = any(layer.native for layer in layers)
        self._images: dict[int, object] = {}
        self._forecast: animate.Forecast | None = None
        self._drawn = frame
        self._on_time = False
        self._due: float | None = None
        chip.image = self._encode(frame)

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

    @cached_property
    def _replay(self) -> range:
        """The frames that all later ones repeat, if there are few enough."""
        period = animate.period(self._leds) or 0
        first = ceil(animate.end_of_fades(self._leds) * FRAME_RATE)
        return range(first, first + period) if period <= _LONGEST_REPLAY else range(0)

    def _image(self, frame: int) -> object:
        if (replay := self._replay) and frame > replay.start:
            frame = replay[(frame - replay.start) % len(replay)]
        if frame not in self._images:
            if len(self._images) > len(replay) + _LONGEST_SCAN:
                self._images.clear()
            self._images[frame] = self._encode(frame)
        return self._images[frame]

    def _encode(self, frame: int) -> object:
        now, dimming = frame / FRAME_RATE, self._plan.dimming
        pixels = [animate.pixel_of(led, now, dimming) for led in self._leds]
        return self._chip.encode(
            Frame(
                drives=self._wiring.drives(pixels, dimming.curve),
                settings=self._plan.settings,
                groups=self._groups,
                priorities=self._priorities,
                peaks=self._peaks,
                native=self._native,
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
