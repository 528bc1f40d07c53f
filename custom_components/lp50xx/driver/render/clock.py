"""The one clock of all fades and effects, which counts in frames."""

from math import ceil
from time import monotonic

FRAME_RATE = 60
FRAME_TIME = 1 / FRAME_RATE


def current_frame() -> int:
    """Return the number of the frame that should be showing."""
    return ceil(monotonic() * FRAME_RATE)


def now() -> float:
    """Return the moment that the current frame is drawn for, which is when it ends."""
    return current_frame() / FRAME_RATE


def frame_from(moment: float) -> int:
    """Return a frame that is drawn for some moment or just after, however that is rounded."""
    frame = ceil(moment * FRAME_RATE)
    return frame + 1 if frame / FRAME_RATE < moment else frame


def seconds_until(frame: float) -> float:
    """Return how long it is until a frame should be showing."""
    return (frame - 1) / FRAME_RATE - monotonic()
