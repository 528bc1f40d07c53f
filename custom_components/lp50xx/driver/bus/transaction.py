"""What chips ask of an I2C bus, in a form that can be sent together and answered later."""

from collections import Counter
from collections.abc import Callable, Sequence
from math import inf
from typing import NamedTuple

from ..errors import DriverError

MAX_BATCH = 4
"""The most transactions that every bus takes as one batch."""


class Write(NamedTuple):
    """Values for consecutive registers, which go out as one transfer."""

    register: int
    values: bytes


class Read(NamedTuple):
    """A request for consecutive registers."""

    register: int
    size: int


class Cue(NamedTuple):
    """The writes of one frame."""

    frame: int
    writes: tuple[Write, ...]


class Run(NamedTuple):
    """Cues in the order of time, for a bus that plays them by itself."""

    cues: tuple[Cue, ...]
    until: float = inf
    """The frame from which none of it is played, however late that leaves it."""
    period: int = 0
    """The frames after which it is played again, or 0."""


class Broadcast(NamedTuple):
    """An address that reaches several chips, and how many those are."""

    address: int
    listeners: int


class Transaction(NamedTuple):
    """One chip's writes, in order, and then perhaps a read. It ends at its first failure."""

    address: int
    writes: tuple[Write, ...] = ()
    read: Read | None = None
    repeatable: bool = False
    """Whether the writes are safe in any order, so that a retry may start from the first."""
    broadcast: Broadcast | None = None
    """Where the writes may go instead, if every chip that listens there needs the same."""
    runs: tuple[Run, ...] = ()
    """What to add to the chip's runs. A write drops those that it had."""


type Outcome = bytes | DriverError
"""What a transaction read, which may be nothing, or why it failed."""
type Done = Callable[[Sequence[Outcome]], None]
"""Takes an outcome for each transaction of a batch."""


def with_broadcasts(batch: Sequence[Transaction]) -> list[Transaction]:
    """Return a batch in which the writes that a whole family needs have its broadcast address."""
    wanted = Counter((each.broadcast, each.writes) for each in batch)
    return [
        each._replace(address=each.broadcast.address)
        if each.broadcast and wanted[each.broadcast, each.writes] == each.broadcast.listeners
        else each
        for each in batch
    ]
