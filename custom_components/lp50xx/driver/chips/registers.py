"""Keep a copy of a chip's registers, and notice when something else changes them."""

from collections import deque
from collections.abc import Collection, Sequence
from typing import override

from ..bus import Bus
from ..bus.transaction import Read, Transaction
from .base import Chip, ChipConfig, Steps
from .options import OVERWRITTEN, Reading

_PARTS = 4
"""Each check compares one part of the registers, so that it fits between two frames."""
OVERWRITES = 3
OVERWRITE_WINDOW = 600
"""That many overwrites within this many seconds are no accident."""


class RegisterChip[ImageT](Chip[ImageT]):
    """A chip whose registers can be read back."""

    def __init__(self, config: ChipConfig, bus: Bus, neighbours: Sequence[Chip]) -> None:
        """Start with no idea of what the chip holds."""
        super().__init__(config, bus, neighbours)
        self._registers = b""
        """What the chip holds, or nothing while that is not known."""
        self._part = 0
        self._overwrites: deque[float] = deque(maxlen=OVERWRITES)

    @override
    def forget(self) -> None:
        self._registers = b""

    def _fetch(self, read: Read) -> Steps[bytes]:
        return (yield Transaction(self.config.address, read=read))

    def _verify(self, now: float, vital: Read, *, ignore: Collection[int] = ()) -> Steps:
        """Compare the registers that a reset would change, and the next part of all of them."""
        if not self._registers:
            yield from self.connect()
        total = len(self._registers)
        first, end = (total * part // _PARTS for part in (self._part, self._part + 1))
        for read in (vital, Read(first, end - first)):
            expected = self._registers  # taken now, as later frames may go out before the answer
            found = yield from self._fetch(read)
            if expected and any(
                value != expected[register] and register not in ignore
                for register, value in enumerate(found, read.register)
            ):
                self.forget()
                self._overwrites.append(now)
                break
        else:
            self._part = (self._part + 1) % _PARTS

        recent = sum(now - time < OVERWRITE_WINDOW for time in self._overwrites)
        if recent == OVERWRITES:
            self.readings[OVERWRITTEN] = Reading(True)
        elif not recent:
            self.readings.pop(OVERWRITTEN, None)
