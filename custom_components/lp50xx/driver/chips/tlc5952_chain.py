"""The shift register that a daisy chain of TLC5952s has in common."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import product
from typing import Any, NamedTuple

from ..bus import Line, SpiBus
from ..errors import ChainLengthError, DriverError, NoAnswerError
from .base import Verdict
from .options import CHAIN_LENGTH, READ_BACK, Choice, LineName
from .tlc5952_levels import Latches

LATCH_LINE = LineName("latch_line")
BLANK_LINE = LineName("blank_line")
OPEN_THRESHOLD = Choice("open_threshold", "0_3", ("0_3", "0_6", "0_9", "1_2"))
SHORT_THRESHOLD = Choice("short_threshold", "90", ("60", "70", "80", "90", "off"))

_WORD = 25
_CONTROL = _THERMAL = 1 << 24
_LONGEST = int(CHAIN_LENGTH.maximum)
_MARKER = 0xB38F0E5A  # unlike any shift of itself, and unlike a line stuck high or low
_COLOR_BITS = tuple(sum(1 << bit for bit in range(color, 24, 3)) for color in range(3))
_ECHO_ATTEMPTS = 3


class _Echo(NamedTuple):
    """What came back from the chain."""

    words: list[int]
    """Each chip's status."""
    early: bool
    """SOUT changes just after the edge that the host samples on, so a slow one reads ahead."""


class Chain:
    """All the chips on a bus. No transfer reaches only one of them."""

    def __init__(self, bus: SpiBus, options: Mapping[str, Any]) -> None:
        """Start with no idea of what the chips hold."""
        self._bus = bus
        self._options = options
        self._latch: Line | None = None
        self._blank: Line | None = None
        self._blanked = False
        self.detects = [Verdict.OPEN]
        """The faults that are looked for."""
        if options[SHORT_THRESHOLD.key] != "off":
            self.detects.append(Verdict.SHORTED)
        self._detecting = Verdict.OPEN
        self._checked_at: float | None = None
        self.length = int(options[CHAIN_LENGTH.key])
        self.started = False
        self.shown = [Latches()] * self.length
        self.faults = [{Verdict.OPEN: 0, Verdict.SHORTED: 0} for _ in self.shown]
        self.overheated: list[bool | None] = [False] * self.length
        """None where the flag cannot be read."""

    def start(self, wanted: list[Latches], *, blank: bool) -> None:
        """Write both latches, whatever they hold, and only then let the outputs light."""
        if name := self._options[LATCH_LINE.key]:
            self._latch = self._bus.line(name, high=False)
        self.shown = wanted
        self._send_control()
        self._exchange()
        if name := self._options[BLANK_LINE.key]:
            self._blank, self._blanked = self._bus.line(name, high=blank), blank
        self.started = True

    def set_blank(self, blank: bool) -> None:
        """Force every output of the chain off, or let them light, where BLANK is on a GPIO."""
        if self._blank and blank != self._blanked:
            self.started = False  # so that after a failure the line is taken again
            self._blank.set(blank)
            self.started, self._blanked = True, blank

    def show(self, wanted: list[Latches]) -> None:
        """Change both latches, in an order that lets no output flash."""
        old, self.shown = self.shown, wanted
        lit, target = [chip.lit for chip in old], [chip.lit for chip in wanted]
        if any(before.levels != after.levels for before, after in zip(old, wanted, strict=True)):
            # An output that goes out must do so before its colour's level rises.
            if any(
                before.lit & ~after.lit & bits and after.levels[color] > before.levels[color]
                for before, after in zip(old, wanted, strict=True)
                for color, bits in enumerate(_COLOR_BITS)
            ):
                lit = [before & after for before, after in zip(lit, target, strict=True)]
                self._send(lit)
            self._send_control()
        if lit != target:
            self._send(target)

    def check(self, now: float) -> None:
        """Refresh the latches once a round, looking for open and shorted LEDs in turn."""
        if now != self._checked_at:
            self._checked_at = now
            self.sense(self.detects[self.detects.index(self._detecting) - 1])

    def sense(self, fault: Verdict) -> None:
        """Write both latches again, and note which lit outputs have a fault."""
        self._detecting = fault
        self._send_control()
        self._send([chip.lit for chip in self.shown])
        if not self._options[READ_BACK.key]:
            return
        words, early = self._exchange()
        for position, status in enumerate(words):
            self.overheated[position] = bool(status & _THERMAL)
            # Only a lit output on a cool chip is judged; the others keep their verdicts.
            judged = 0 if status & _THERMAL else self.shown[position].lit
            faults = self.faults[position]
            faults[fault] = faults[fault] & ~judged | status & judged
        if early:
            self.overheated[-1] = None  # its flag is the first bit out, which was missed

    def _exchange(self) -> _Echo:
        """Write the on/off latches, measure the chain, and return its status words."""
        for _ in range(_ECHO_ATTEMPTS - 1):
            with suppress(ChainLengthError, NoAnswerError):  # noise may have garbled the echo
                return self._exchange_once()
        try:
            return self._exchange_once()
        except DriverError:
            self.started = False
            raise

    def _exchange_once(self) -> _Echo:
        # The zeros after the marker keep a chain that is longer than we think dark.
        tail = _WORD * _LONGEST
        sent = _MARKER << tail | _pack([chip.lit for chip in self.shown])
        bits, received = self._transfer(sent, tail + 32)
        if not self._options[READ_BACK.key]:
            return _Echo(words=[], early=False)
        for early, found in product((False, True), range(1, _LONGEST + 1)):
            echo, echo_bits = received >> early, bits - _WORD * found
            if echo & (1 << echo_bits) - 1 == sent >> _WORD * found:
                if found != self.length:
                    raise ChainLengthError(found=found, expected=self.length)
                words = [echo >> echo_bits + _WORD * n & (1 << _WORD) - 1 for n in range(found)]
                return _Echo(words=words, early=early)
        raise NoAnswerError(path=self._bus.path)

    def _send_control(self) -> None:
        choice = OPEN_THRESHOLD if self._detecting is Verdict.OPEN else SHORT_THRESHOLD
        code = choice.choices.index(self._options[choice.key]) + 4 * (choice is SHORT_THRESHOLD)
        self._send(
            [
                _CONTROL | code << 21 | blue << 14 | green << 7 | red
                for _, (red, green, blue) in self.shown
            ]
        )

    def _send(self, words: Sequence[int]) -> None:
        self._transfer(_pack(words), _WORD * self.length)

    def _transfer(self, sent: int, bits: int) -> tuple[int, int]:
        """Shift and latch. Padding to whole bytes goes in front, and falls out of the far end."""
        size = -(-bits // 8)
        started, self.started = self.started, False
        received = self._bus.transfer(sent.to_bytes(size))
        if self._latch:
            self._latch.set(True)
            self._latch.set(False)
        self.started = started
        return 8 * size, int.from_bytes(received)


def _pack(words: Sequence[int]) -> int:
    return sum(word << _WORD * position for position, word in enumerate(words))
