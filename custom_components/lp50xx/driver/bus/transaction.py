"""What chips ask of an I2C bus, in a form that can be sent together and answered later."""

from collections import Counter
from collections.abc import Callable, Sequence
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
