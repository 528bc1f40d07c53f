"""Keep a copy of a chip's registers, and notice when something else changes them."""

from abc import abstractmethod
from collections import deque
from collections.abc import Collection, Sequence
from time import monotonic
from typing import Any, Protocol, override

from ..bus import Bus, I2cBus
from ..bus.transaction import Read, Transaction, Write
from .base import Chip, ChipConfig, Steps, wake
from .options import ENABLE_LINE, OVERWRITTEN, Reading

type Change = tuple[tuple[Write, ...], bytes]
"""Some writes, and the registers after them."""

_PARTS = 4
"""Each check compares one part of the registers, so that it fits between two frames."""
OVERWRITES = 3
OVERWRITE_WINDOW = 600
"""That many overwrites within this many seconds are no accident."""


class Playing(Protocol):
    """Runs that a bus plays by itself, so that the chip's registers go by the clock."""

    def now(self) -> bytes:
        """Return what the chip holds. For any thread."""

    def soon(self) -> Sequence[bytes]:
        """Return all that a write which is sent now may find."""

    def lately(self, seconds: float) -> Sequence[bytes]:
        """Return all that a read which was sent some seconds ago may have found."""


class RegisterChip[ImageT = Any](Chip[ImageT]):
    """A chip whose registers can be read back."""

    _whole: Read
    """The read of all the registers in the copy."""

    def __init__(self, config: ChipConfig, bus: Bus, neighbours: Sequence[Chip]) -> None:
        """Start with no idea of what the chip holds."""
        super().__init__(config, bus, neighbours)
        self._registers = b""
        """What the chip holds, or nothing while that is not known."""
        self.playing: Playing | None = None
        """What has been changing its lights since. The next flush ends that."""
        self._adrift = False
        """Whether they were read while runs that are not known were playing."""
        self._part = 0
        self._overwrites: deque[float] = deque(maxlen=OVERWRITES)

    @property
    def registers(self) -> bytes:
        """What the chip holds by now, or nothing while that is not known."""
        return playing.now() if (playing := self.playing) else self._registers

    @abstractmethod
    def change(self, old: bytes, image: ImageT) -> Change:
        """Return the change from some registers to an image."""

    @abstractmethod
    def overwrite(self, maybe: Sequence[bytes], image: ImageT) -> Change:
        """Return the same for a chip that holds any of several, and differs only in its lights.

        Even if it holds none of them, the registers are as returned.
        """

    def settle(self, registers: bytes) -> None:
        """Take what the chip holds, with nothing playing."""
        self._registers, self.playing, self._adrift = registers, None, False

    @override
    def connect(self) -> Steps:
        address = self.config.address
        self.forget()
        wake(self.bus, self.config.options[ENABLE_LINE.key])
        if isinstance(self.bus, I2cBus):
            self.bus.claim(address)
        self.settle((yield from self._first_read()))
        playback = self.bus.playback
        self._adrift = bool(playback and address in playback.unsettled)

    @override
    def forget(self) -> None:
        self.settle(b"")

    @override
    def inspect(self) -> Steps[dict[str, Any]]:
        intended = self.registers
        found = yield from self._fetch(self._whole)
        return {"intended": intended.hex(" "), "read_back": found.hex(" ")}

    @abstractmethod
    def _first_read(self) -> Steps[bytes]:
        """Return all the registers of a chip of which nothing is known."""

    def _stop_playing(self, image: ImageT) -> tuple[Write, ...]:
        """Return the writes that show an image on a chip that plays, or none if it does not."""
        if not (self.playing or self._adrift):
            return ()
        maybe = self.playing.soon() if self.playing else [self._registers]
        writes, registers = self.overwrite(maybe, image)
        self.settle(registers)
        return writes

    def _fetch(self, *reads: Read) -> Steps[bytes]:
        return (yield [Transaction(self.config.address, read=read) for read in reads])

    def _holds(self, reads: Sequence[Read], ignore: Collection[int]) -> Steps[bool]:
        """Return whether some registers are as they should be."""
        # Taken now, as later frames may go out before the answer.
        playing, expected, began = self.playing, self._registers, monotonic()
        is_known = expected and not self._adrift
        found = yield from self._fetch(*reads)
        maybe = playing.lately(monotonic() - began) if playing else [expected]
        registers = (read.register + place for read in reads for place in range(read.size))
        return not is_known or all(
            register in ignore or any(value == each[register] for each in maybe)
            for register, value in zip(registers, found, strict=True)
        )

    def _verify(self, now: float, vital: Read, *, ignore: Collection[int] = ()) -> Steps:
        """Compare the registers that a reset would change, and the next part of all of them."""
        if not self._registers:
            yield from self.connect()
        total = len(self._registers)
        first, end = (total * part // _PARTS for part in (self._part, self._part + 1))
        part = Read(first, end - first)
        # A node gets both in one call.
        for reads in [(vital, part)] if self.bus.is_remote else [(vital,), (part,)]:
            if not (yield from self._holds(reads, ignore)):
                self.forget()
                self._overwrites.append(now)
                break
        else:
            self._part = (self._part + 1) % _PARTS
        if self._registers:
            self._estimate_current(now)

        recent = sum(now - time < OVERWRITE_WINDOW for time in self._overwrites)
        if recent == OVERWRITES:
            self.readings[OVERWRITTEN] = Reading(True)
        elif not recent:
            self.readings.pop(OVERWRITTEN, None)
