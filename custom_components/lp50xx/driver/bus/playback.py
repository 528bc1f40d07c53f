"""What is known of a bus that holds writes and makes them at their time."""

from collections.abc import Mapping
from typing import NamedTuple

from .transaction import Cue

RUN_SIZE = 19
"""The most bytes that a run takes beside its cues."""
LONGEST_RUN = 0xFFFF
"""The most frames from a run's first cue to its last, and in its period."""
BATCH_SIZE = 2000
"""The most bytes of runs that a batch carries."""
HEAD_SIZE = 340
"""The most that fit into each transaction of a batch, behind the writes of a frame."""


class Held(NamedTuple):
    """One chip's runs."""

    size: int
    late: int
    """By how many frames its next cue is overdue."""


class Playback(NamedTuple):
    """The state of such a bus, by its latest answer."""

    memory: int
    """The bytes that it has for runs."""
    held: Mapping[int, Held]
    unsettled: frozenset[int]
    """The addresses whose runs may have changed registers since the last plain write."""
    delay: float
    """The seconds that a quick batch takes to get there."""
    longest_delay: float
    """The most that one may take."""
    jitter: float
    """By how much one may take longer than another."""
    bit_time: float
    """The seconds that a bit usually takes."""
    best_bit_time: float


def size_of(cue: Cue) -> int:
    """Return the bytes that a cue takes."""
    return 3 + sum(2 + len(write.values) for write in cue.writes)
