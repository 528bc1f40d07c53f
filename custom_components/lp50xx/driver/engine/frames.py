"""When the next frame may go out."""

from collections import deque
from collections.abc import Sequence
from math import inf
from time import monotonic

from ..bus import Bus
from ..render import clock
from .runner import ChipRunner

BUS_SHARE = 0.75
"""The most of the bus's time that animation takes."""
_RATE_WINDOW = 2.0


class FrameClock:
    """Lets a frame go when an output would differ, and the bus has had its rest."""

    def __init__(self, bus: Bus, runners: Sequence[ChipRunner]) -> None:
        """Start with the bus rested."""
        self._bus = bus
        self._runners = runners
        self._rested_at = 0.0
        self._last_busy = 0.0
        self._times: deque[float] = deque(maxlen=clock.FRAME_RATE)

    def seconds_left(self) -> float:
        """Return how long it is until the next frame, which is for ever while nothing moves."""
        frame = min([each.next_frame() for each in self._runners], default=inf)
        if frame == inf:
            return inf
        return max(clock.seconds_until(frame), self._rested_at - monotonic(), self._bus.backlog())

    def note_frame(self, *, began: float, busy: float) -> None:
        """Take when a frame began, and for how many seconds it held the bus."""
        # One slow frame is a hiccup of the system's rather than time on the wire.
        self._rested_at = began + min(busy, self._last_busy or busy) / BUS_SHARE
        self._last_busy = busy
        self._times.append(began)

    @property
    def rate(self) -> float:
        """Frames a second of late, and 0 while nothing moves."""
        since = monotonic() - _RATE_WINDOW
        times = [time for time in list(self._times) if time > since]
        return round((len(times) - 1) / (times[-1] - times[0]), 1) if len(times) > 1 else 0
