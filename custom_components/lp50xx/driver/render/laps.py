"""Draw each frame of a lap once."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping
from functools import lru_cache
from math import lcm

from .clock import FRAME_RATE

LONGEST_LAP = 30 * FRAME_RATE
"""The most frames of one lap that are kept."""
_ROOM = 50 * FRAME_RATE
"""The most frames that are kept for all the laps of a chip."""
_RECENT = FRAME_RATE + 1
"""Of frames that do not repeat, enough are kept for looking ahead."""


class Lap:
    """The images of some LEDs, each drawn when it is first asked for."""

    def __init__(self, draw: Callable[[int], object], frames: range) -> None:
        """Take what draws a frame, and the frames that all later ones repeat."""
        self._draw = draw
        self._start, self.length = frames.start, len(frames)
        self._images: list[object] = [None] * self.length
        self._draw_recent = lru_cache(_RECENT)(draw)

    def image(self, frame: int) -> object:
        """Return the image of a frame."""
        if self.length and frame >= self._start:
            place = (frame - self._start) % self.length
            if self._images[place] is None:
                self._images[place] = self._draw(self._start + place)
            return self._images[place]
        return self._draw_recent(frame)


def divide(periods: Mapping[int, int], *, separable: bool) -> list[tuple[Collection[int], int]]:
    """Return sets of LEDs, each with the frames in its lap, or with 0 if that is not kept.

    LEDs whose periods seldom meet get laps of their own, if their images can be joined again.
    """
    if (together := lcm(*periods.values())) <= LONGEST_LAP:
        return [(periods.keys(), together)]
    if not separable:
        return [(periods.keys(), 0)]
    laps: dict[int, int] = {}
    for period in sorted(set(periods.values()), reverse=True):
        if host := next((lap for lap in laps.values() if lap and not lap % period), 0):
            laps[period] = host
        else:
            fits = period <= min(LONGEST_LAP, _ROOM - sum(set(laps.values())))
            laps[period] = period if fits else 0
    parts: defaultdict[int, list[int]] = defaultdict(list)
    for led, period in periods.items():
        parts[laps[period]].append(led)
    return [(leds, lap) for lap, leds in parts.items()]
