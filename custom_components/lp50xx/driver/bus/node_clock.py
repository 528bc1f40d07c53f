"""What time it is on a node."""

from math import ceil, inf

TICK_RATE = 60
"""A node counts in the renderer's frames, of which the nth shows from (n - 1) / 60 s on."""

_WRAP = 2**32 / 1000
_DRIFT = 200e-6  # more than any crystal's
_SLEW = 0.002
"""Seconds by which one answer may move the frames, unless they are known to be further off."""


class NodeClock:
    """Narrows down how far a node's clock is ahead of ours, from when its answers were made."""

    def __init__(self) -> None:
        """Start with no idea."""
        self._least, self._most = -inf, inf
        self._latest: float | None = None
        """The least that it can be, by the latest answer alone."""
        self._offset = 0.0
        self._learnt_at = 0.0

    def learn(self, reading: int, *, after: float, before: float) -> None:
        """Take milliseconds that the node read from its clock between two of our moments."""
        seconds = reading / 1000
        seconds += _WRAP * round((before + self._offset - seconds) / _WRAP)
        least, most = seconds - before, seconds + 0.001 - after
        drift = _DRIFT * abs(before - self._learnt_at)
        self._least, self._most = max(least, self._least - drift), min(most, self._most + drift)
        if self._latest is None or self._least > self._most:  # it has restarted
            self._least, self._most, self._offset = least, most, (least + most) / 2
        step = _within((self._least + self._most) / 2 - self._offset, -_SLEW, _SLEW)
        self._offset = _within(self._offset + step, self._least, self._most)
        self._latest, self._learnt_at = least, before

    def deadline(self, moment: float) -> int | None:
        """Return the node's milliseconds at a moment, erring early, if they are known."""
        return None if self._latest is None else round(1000 * (moment + self._latest))

    def mark(self, moment: float) -> tuple[int, int]:
        """Return a frame near a moment, and the node's milliseconds at which it begins."""
        frame = ceil(moment * TICK_RATE)
        return frame, round(1000 * ((frame - 1) / TICK_RATE + self._offset))


def _within(value: float, least: float, most: float) -> float:
    return min(max(value, least), most)
