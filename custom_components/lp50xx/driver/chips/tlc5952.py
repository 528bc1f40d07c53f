"""A daisy chain of TLC5952s."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple, override

from ..bus import BusKind, SpiBus
from ..color import Dimming, perceptual
from ..errors import OverheatedError
from . import tlc5952_levels
from .base import (
    Chip,
    Drive,
    Frame,
    LedReport,
    Model,
    OutputReport,
    Outputs,
    SharedLevel,
    Steps,
    Verdict,
)
from .options import (
    BLACKOUT,
    BRIGHTNESS_LIMIT,
    CHAIN_LENGTH,
    CLOCK,
    LED_FAULT,
    LED_TEST,
    OVERHEATING,
    READ_BACK,
    RESISTOR,
    Reading,
)
from .tlc5952_chain import BLANK_LINE, LATCH_LINE, OPEN_THRESHOLD, SHORT_THRESHOLD, Chain
from .tlc5952_levels import STEPS, Latches

_PINS = tuple(f"OUT{color}{module}" for module in range(8) for color in "RGB")
_TEST_LEVEL = 64
_IREF_VOLTS, _IREF_GAINS = 1.2, (40, 40, 30)


class _Image(NamedTuple):
    """What the latches should come to."""

    latches: Latches
    blackout: bool


class Tlc5952(Chip[_Image]):
    """One chip of a chain."""

    buses = (BusKind.SPI,)
    options = (RESISTOR,)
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
    def _chain(self) -> Chain:
        first = self.neighbours[0]
        return Chain(self.bus, self.config.options) if first is self else first._chain

    @override
    @classmethod
    def reading_keys(cls, options: Mapping[str, Any]) -> tuple[str, ...]:
        measured = (LED_FAULT, OVERHEATING, LED_TEST) if options[READ_BACK.key] else ()
        return (*super().reading_keys(options), *measured)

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
    def share_levels(cls, leds: Sequence[tuple[Outputs, Drive]]) -> Sequence[SharedLevel]:
        return tlc5952_levels.share_levels(leds)

    @override
    def encode(self, frame: Frame) -> _Image:
        ceiling = perceptual(frame.settings[BRIGHTNESS_LIMIT.key] / 100)
        return _Image(
            latches=tlc5952_levels.encode(self.config.leds, frame, ceiling),
            blackout=frame.settings[BLACKOUT.key],
        )

    @override
    def connect(self) -> Steps:
        if not self._chain.started:
            self._chain.start(self._wanted(), blank=self._all_blacked_out())
        yield from ()

    @override
    def flush(self) -> None:
        self.start()
        if self._chain.shown[self.config.address] != self._latches():
            self._chain.show(self._wanted())
        self._chain.set_blank(self._all_blacked_out())

    @override
    def check(self, now: float) -> Steps:
        yield from self.connect()
        self._chain.check(now)
        self._estimate_current(now)
        self._update_readings()

    @override
    def forget(self) -> None:
        """Do nothing, as the chain itself starts afresh after a failure."""

    @override
    def emitted(self) -> list[float]:
        lit, levels = self._chain.shown[self.config.address]
        return [(lit >> bit & 1) * levels[bit % 3] / STEPS for bit in range(24)]

    @override
    def full_current(self, output: int, resistor: float) -> float:
        return _IREF_GAINS[output % 3] * _IREF_VOLTS / resistor

    @override
    def inspect(self) -> Steps[dict[str, Any]]:
        yield from ()
        lit, levels = self._chain.shown[self.config.address]
        return {"intended": {"on_off": f"{lit:06x}", "levels": levels}, "read_back": None}

    @override
    def test(self) -> Steps[LedReport]:
        yield from ()
        chain, used = self._chain, self.config.outputs
        wanted = self._wanted()
        wanted[self.config.address] = Latches(sum(1 << bit for bit in used), (_TEST_LEVEL,) * 3)
        chain.show(wanted)
        chain.set_blank(False)
        for fault in reversed(chain.detects):
            chain.sense(fault)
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
        if (overheated := self._chain.overheated[self.config.address]) is None:
            self.readings.pop(OVERHEATING, None)
        else:
            self.readings[OVERHEATING] = Reading(overheated)

    def _all_blacked_out(self) -> bool:
        """Return whether BLANK may rise, which the whole chain has in common."""
        return all(chip.image.blackout for chip in self.neighbours)

    def _latches(self) -> Latches:
        """Return the image, with the levels that no output uses left as they are."""
        held = self._chain.shown[self.config.address].levels
        levels = (new or old for new, old in zip(self.image.latches.levels, held, strict=True))
        return Latches(self.image.latches.lit, tuple(levels))

    def _wanted(self) -> list[Latches]:
        """Return the latches of the whole chain, for every chip's latest image."""
        wanted = list(self._chain.shown)
        for chip in self.neighbours:
            wanted[chip.config.address] = chip._latches()
        return wanted


MODELS = (Model("tlc5952", Tlc5952, 8),)
