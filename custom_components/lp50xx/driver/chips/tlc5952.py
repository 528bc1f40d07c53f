"""A daisy chain of TLC5952s."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any, override

from ..bus import BusKind, Line, SpiBus
from ..color import Dimming, perceptual
from ..errors import ChainLengthError, DriverError, NoAnswerError, OverheatedError
from . import tlc5952_levels
from .base import (
    Chip,
    Compromise,
    Drive,
    Frame,
    LedReport,
    Model,
    OutputReport,
    Outputs,
    Steps,
    Verdict,
)
from .options import (
    BRIGHTNESS_LIMIT,
    CHAIN_LENGTH,
    CLOCK,
    LED_FAULT,
    LED_TEST,
    OVERHEATING,
    READ_BACK,
    Choice,
    LineName,
    Reading,
)
from .tlc5952_levels import STEPS, Latches

LATCH_LINE = LineName("latch_line")
BLANK_LINE = LineName("blank_line")
OPEN_THRESHOLD = Choice("open_threshold", "0_3", ("0_3", "0_6", "0_9", "1_2"))
SHORT_THRESHOLD = Choice("short_threshold", "90", ("60", "70", "80", "90"))

_WORD = 25
_CONTROL = _THERMAL = 1 << 24
_LONGEST = int(CHAIN_LENGTH.maximum)
_MARKER = 0xB38F0E5A  # unlike any shift of itself, and unlike a line stuck high or low
_PINS = tuple(f"OUT{color}{module}" for module in range(8) for color in "RGB")
_COLOR_BITS = tuple(sum(1 << bit for bit in range(color, 24, 3)) for color in range(3))
_TEST_LEVEL = 64
_ECHO_ATTEMPTS = 3


class _Chain:
    """The shift register that all the chips share: no transfer reaches only one of them."""

    def __init__(self, bus: SpiBus, options: Mapping[str, Any]) -> None:
        self._bus = bus
        self._options = options
        self._latch: Line | None = None
        self._detecting = Verdict.OPEN
        self._checked_at: float | None = None
        self.length = int(options[CHAIN_LENGTH.key])
        self.started = False
        self.shown = [Latches()] * self.length
        self.faults = [{Verdict.OPEN: 0, Verdict.SHORTED: 0} for _ in self.shown]
        self.overheated = [False] * self.length

    def start(self, wanted: list[Latches]) -> None:
        """Write both latches, whatever they hold, and only then let the outputs light."""
        if name := self._options[LATCH_LINE.key]:
            self._latch = self._bus.line(name, high=False)
        self.shown = wanted
        self._send_control()
        self._exchange()
        if name := self._options[BLANK_LINE.key]:
            self._bus.line(name, high=False)
        self.started = True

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
            self.sense(Verdict.SHORTED if self._detecting is Verdict.OPEN else Verdict.OPEN)

    def sense(self, fault: Verdict) -> None:
        """Write both latches again, and note which lit outputs have a fault."""
        self._detecting = fault
        self._send_control()
        self._send([chip.lit for chip in self.shown])
        if not self._options[READ_BACK.key]:
            return
        for position, status in enumerate(self._exchange()):
            self.overheated[position] = bool(status & _THERMAL)
            # Only a lit output on a cool chip is judged; the others keep their verdicts.
            judged = 0 if status & _THERMAL else self.shown[position].lit
            faults = self.faults[position]
            faults[fault] = faults[fault] & ~judged | status & judged

    def _exchange(self) -> list[int]:
        """Write the on/off latches, measure the chain, and return its status words."""
        for _ in range(_ECHO_ATTEMPTS - 1):
            with suppress(ChainLengthError, NoAnswerError):  # noise may have garbled the echo
                return self._exchange_once()
        try:
            return self._exchange_once()
        except DriverError:
            self.started = False
            raise

    def _exchange_once(self) -> list[int]:
        # The zeros after the marker keep a chain that is longer than we think dark.
        tail = _WORD * _LONGEST
        sent = _MARKER << tail | _pack([chip.lit for chip in self.shown])
        bits, received = self._transfer(sent, tail + 32)
        if not self._options[READ_BACK.key]:
            return []
        for found in range(1, _LONGEST + 1):
            echo_bits = bits - _WORD * found
            if received & (1 << echo_bits) - 1 == sent >> _WORD * found:
                if found == self.length:
                    return [
                        received >> echo_bits + _WORD * position & (1 << _WORD) - 1
                        for position in range(found)
                    ]
                raise ChainLengthError(found=found, expected=self.length)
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


class Tlc5952(Chip[Latches]):
    """One chip of a chain."""

    buses = (BusKind.SPI,)
    bus_options = {  # noqa: RUF012
        BusKind.SPI: (
            CHAIN_LENGTH,
            READ_BACK,
            CLOCK,
            LATCH_LINE,
            BLANK_LINE,
            OPEN_THRESHOLD,
            SHORT_THRESHOLD,
        )
    }
    pin_names = ", ".join(_PINS[:4])
    only_switches = True

    bus: SpiBus
    neighbours: Sequence[Tlc5952]

    @cached_property
    def _chain(self) -> _Chain:
        first = self.neighbours[0]
        return _Chain(self.bus, self.config.options) if first is self else first._chain

    @override
    @classmethod
    def reading_keys(cls, options: Mapping[str, Any]) -> tuple[str, ...]:
        return (LED_FAULT, OVERHEATING, LED_TEST) if options[READ_BACK.key] else ()

    @override
    @classmethod
    def dimming(cls, settings: Mapping[str, Any]) -> Dimming:
        # Capping LEDs one by one would pull apart those that share a level, so `encode` does it.
        return Dimming()

    @override
    @classmethod
    def can_drive(cls, outputs: Sequence[int]) -> bool:
        return len({output % 3 for output in outputs}) == len(outputs)

    @override
    @classmethod
    def compromise(cls, leds: Sequence[tuple[Outputs, Drive]]) -> Sequence[Compromise]:
        return tlc5952_levels.compromise(leds)

    @override
    def encode(self, frame: Frame) -> Latches:
        ceiling = perceptual(frame.settings[BRIGHTNESS_LIMIT.key] / 100)
        return tlc5952_levels.encode(self.config.leds, frame, ceiling)

    @override
    def connect(self) -> Steps:
        if not self._chain.started:
            self._chain.start(self._wanted())
        yield from ()

    @override
    def flush(self) -> None:
        self.start()
        if self._chain.shown[self.config.address] != self._latches():
            self._chain.show(self._wanted())

    @override
    def check(self, now: float) -> Steps:
        yield from self.connect()
        self._chain.check(now)
        self._update_readings()

    @override
    def forget(self) -> None:
        """Do nothing, as the chain itself starts afresh after a failure."""

    @override
    def emitted(self) -> list[float]:
        lit, levels = self._chain.shown[self.config.address]
        return [(lit >> bit & 1) * levels[bit % 3] / STEPS for bit in range(24)]

    @override
    def inspect(self) -> dict[str, Any]:
        lit, levels = self._chain.shown[self.config.address]
        return {"intended": {"on_off": f"{lit:06x}", "levels": levels}, "read_back": None}

    @override
    def test(self) -> LedReport:
        chain, used = self._chain, self.config.outputs
        wanted = self._wanted()
        wanted[self.config.address] = Latches(sum(1 << bit for bit in used), (_TEST_LEVEL,) * 3)
        chain.show(wanted)
        chain.sense(Verdict.SHORTED)
        chain.sense(Verdict.OPEN)
        self._update_readings()
        if chain.overheated[self.config.address]:
            raise OverheatedError
        faults = chain.faults[self.config.address]
        outputs: dict[str, OutputReport] = {
            _PINS[bit]: {
                "verdict": next((fault for fault in faults if faults[fault] >> bit & 1), Verdict.OK)
            }
            for bit in used
        }
        return {"outputs": outputs}

    def _update_readings(self) -> None:
        if not self.config.options[READ_BACK.key]:
            return
        faults = {
            str(fault): [pin for bit, pin in enumerate(_PINS) if bits >> bit & 1]
            for fault, bits in self._chain.faults[self.config.address].items()
        }
        self.readings[LED_FAULT] = Reading(any(faults.values()), faults)
        self.readings[OVERHEATING] = Reading(self._chain.overheated[self.config.address])

    def _latches(self) -> Latches:
        """Return the image, with the levels that no output uses left as they are."""
        held = self._chain.shown[self.config.address].levels
        levels = (new or old for new, old in zip(self.image.levels, held, strict=True))
        return Latches(self.image.lit, tuple(levels))

    def _wanted(self) -> list[Latches]:
        """Return the latches of the whole chain, for every chip's latest image."""
        wanted = list(self._chain.shown)
        for chip in self.neighbours:
            wanted[chip.config.address] = chip._latches()
        return wanted


MODELS = (Model("tlc5952", Tlc5952, 8),)
