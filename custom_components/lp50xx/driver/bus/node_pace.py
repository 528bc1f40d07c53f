"""When a node may have its next frame."""

from collections import deque
from math import inf
from statistics import median

WINDOW = 6
"""No frame starts while this many calls that write are unanswered."""
NODE_SHARE = 0.75
"""The most of a node's time that animation takes. I2C blocks its main loop, and so its audio."""

_OVERHEAD = 0.001  # an allowance for receiving and answering a call, which a node cannot time
_LONGEST_SURPRISE = 0.1  # anything longer was a stall of the node's, and not our work
_LOOK_AGAIN = 0.01
_SAMPLES = 9


class Pace:
    """Learns the speeds of a node's bus and of the link to it, from its answers."""

    def __init__(self) -> None:
        """Assume ESPHome's default of 50 kHz, and no delay."""
        self._bit_times = deque([1 / 50_000], maxlen=_SAMPLES)
        self.best_bit_time = inf
        self.round_trips = deque([0.0], maxlen=_SAMPLES)
        self._rested_at = 0.0
        self._turn_at = 0.0

    @property
    def bit_time(self) -> float:
        """The seconds that a bit usually takes, with all that the node adds."""
        return median(self._bit_times)

    def sent(self, now: float, bits: int, *, writes: bool = True) -> float:
        """Count a call, and return the seconds that it is expected to keep the node busy."""
        expected = bits * self.bit_time
        self._rested_at = max(self._rested_at, now) + (expected + _OVERHEAD) / NODE_SHARE
        if writes:  # a read takes no frame's turn, or each health check would leave a gap
            # Or a slow link would get a window's worth of frames at once, and then none.
            self._turn_at = max(self._turn_at, now) + median(self.round_trips) / (WINDOW - 1)
        return expected

    def answered(self, *, bits: int, expected: float, busy: float, round_trip: float) -> None:
        """Put what a call really took in the place of what was expected."""
        self._rested_at += min(busy - expected, _LONGEST_SURPRISE) / NODE_SHARE
        if bits:
            self._bit_times.append(busy / bits)
            self.best_bit_time = min(self.best_bit_time, busy / bits)
        self.round_trips.append(round_trip)

    def wait(self, now: float, unanswered: int) -> float:
        """Return the seconds until a frame may start."""
        least = _LOOK_AGAIN if unanswered >= WINDOW else 0
        return max(least, self._rested_at - now, self._turn_at - now)
