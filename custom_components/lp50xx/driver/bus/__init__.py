"""What a chip needs of a bus, be it Linux's or the virtual board's."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Collection, Sequence
from enum import StrEnum
from typing import ClassVar

from ..errors import DriverError
from .playback import Playback
from .transaction import Done, Outcome, Read, Transaction, Write, with_broadcasts


class BusKind(StrEnum):
    """The kinds of bus."""

    I2C = "i2c"
    SPI = "spi"


class Line:
    """A GPIO output. On a bus without GPIO lines, it leads nowhere."""

    def set(self, high: bool) -> None:
        """Drive the line."""


class Bus:
    """A bus that can be opened again after it went away. Every method may block.

    The defaults suit one that has neither a device node nor GPIO lines.
    """

    kind: ClassVar[BusKind]
    is_remote: ClassVar[bool] = False
    """Whether each call takes a round trip, and so cannot be timed from here."""
    playback: Playback | None = None
    """Set while the bus is known to take runs."""

    def __init__(self, path: str) -> None:
        """Start closed."""
        self.path = path
        self._failures: Counter[int] = Counter()

    def failures_of(self, address: int) -> int:
        """Return how many transfers to a chip failed, retried ones included."""
        return self._failures[address if self.kind is BusKind.I2C else 0]

    def backlog(self) -> float:
        """Return the seconds that animation has to wait, on a bus that answers later."""
        return 0

    def check(self) -> None:
        """Fail if an open bus has gone. It is then closed. Nothing goes on the wire."""

    def open(self) -> None:
        """Open the bus, unless it is open."""

    def close(self) -> None:
        """Close the bus, unless it is closed. Its lines stay driven."""

    def line(self, name: str, *, high: bool) -> Line:
        """Return a GPIO output, driven to the given level."""
        return Line()

    def lower_line(self, name: str, *, keep: Collection[str] = ()) -> None:
        """Drive a line low, unless another bus holds it or a name in `keep` means it too.

        An empty name, and a line that is missing or busy, are passed over.
        """

    def release_lines(self) -> None:
        """Give up every line."""


class I2cBus(Bus, ABC):
    """Registers on addressed devices."""

    kind = BusKind.I2C
    max_burst: int
    """The most register values that one transfer carries. It falls if the adapter refuses some."""
    has_memory_modules = False
    """Whether this is a PC's own SMBus."""
    patience: ClassVar[int] = 1
    """How many times longer than on a local bus a scan may take."""

    def claim(self, address: int) -> None:
        """Fail if a kernel driver owns the address. Nothing goes on the wire."""

    @abstractmethod
    def answers(self, address: int) -> bool:
        """Return whether a plain read, which writes nothing, is acknowledged."""

    @abstractmethod
    def execute(self, transaction: Transaction) -> bytes:
        """Carry out a transaction, and wait for it."""

    def read(self, address: int, register: int, count: int) -> bytes:
        """Read consecutive registers."""
        return self.execute(Transaction(address, read=Read(register, count)))

    def write(self, address: int, register: int, values: bytes) -> None:
        """Write consecutive registers."""
        self.execute(Transaction(address, (Write(register, values),)))

    def submit(self, batch: Sequence[Transaction], done: Done) -> None:
        """Send several chips' transactions. `done` may be called later, and from any thread.

        Batches reach the chips in the order in which they were submitted.
        """
        if len(batch) == 1 or not any(each.broadcast for each in batch):
            self._submit(batch, done)
            return
        addressed = with_broadcasts(batch)
        distinct = list(dict.fromkeys(addressed))
        self._submit(
            distinct, lambda outcomes: done([outcomes[distinct.index(each)] for each in addressed])
        )

    def _submit(self, batch: Sequence[Transaction], done: Done) -> None:
        done([self._outcome_of(each) for each in batch])

    def _outcome_of(self, transaction: Transaction) -> Outcome:
        try:
            return self.execute(transaction)
        except DriverError as error:
            return error


class SpiBus(Bus, ABC):
    """One chip select in SPI mode 0."""

    kind = BusKind.SPI

    @abstractmethod
    def transfer(self, data: bytes) -> bytes:
        """Exchange bytes, then raise chip select."""
