"""The LP55281, on I2C or SPI."""

from bisect import bisect
from collections.abc import Mapping, Sequence
from itertools import batched, pairwise
import time
from typing import Any, NamedTuple, override

from ..bus import BusKind, I2cBus, SpiBus
from ..bus.transaction import MAX_BATCH, Read, Transaction, Write
from ..errors import NoAnswerError
from .base import (
    Auxiliary,
    Chip,
    Flush,
    Frame,
    LedReport,
    Model,
    OutputReport,
    Steps,
    Verdict,
    flush_fully,
)
from .bursts import plain_writes
from .options import CLOCK, ENABLE_LINE, LED_TEST, RESISTOR, Amount, Choice, Toggle
from .registers import Change, RegisterChip

ALED, AUDIO, THRESHOLD, BOOST, FREQUENCIES, ENABLES, TEST, ADC = range(0x0C, 0x14)
RESET = 0x60
NSTBY, EN_BOOST, EN_AUTOLOAD, EN_RGB = 0x80, 0x40, 0x20, 0x0F
EN_SYNC = 0x04
EN_LTEST, MUX_BOOST = 0x10, 0x0F

BOOST_FITTED = Toggle("boost", True)
BOOST_VOLTAGE = Choice(
    "boost_voltage",
    "5_00",
    ("4_00", "4_25", "4_40", "4_55", "4_70", "4_85", "5_00", "5_15", "5_30"),
)
BOOST_FREQUENCY = Choice("boost_frequency", "2_00", ("1_00", "1_67", "2_00"))
ACTIVE_LOAD = Toggle("active_load", False)
LED_SUPPLY = Amount("led_supply", default=5, minimum=2.7, maximum=6, step=0.1, unit="V")
PWM_FREQUENCY = Choice("pwm_frequency", "10", ("10", "20", "40"), rare=True)
GAIN = Choice("audio_gain", "0", ("0", "6", "12", "18", "24", "31", "37", "46"), rare=True)
AUTOMATIC_GAIN = Toggle("automatic_gain", True, rare=True)
AUDIO_THRESHOLD = Amount("audio_threshold", default=0, minimum=0, maximum=15, rare=True)
REFRESH_RATE = Choice("audio_refresh_rate", "15", ("fastest", "15", "7_6", "3_8"), rare=True)
FILTER_CORNER = Choice("audio_filter", "80", ("80", "510"), rare=True)

BOOST_LINGER = 10.0
"""Seconds of darkness before the converter stops, so that blinking does not restart it."""
OPEN_BELOW = 0.15
"""Volts at a pin: with no LED to feed it, the sink pulls it to ground."""
SHORTED_WITHIN = 1.0
"""Volts from the supply: no visible LED drops less."""
_START_TIME = 0.010  # for the chip, and again for the converter
_CONVERSION_TIME = 0.000256  # two periods, as one may have begun on the pin before
_IRGB_VOLTS, _IRGB_GAIN = 1.23, 100
_ALED_CURRENT = 15.0
_ADC_VOLTS = 0.027345
_PINS = (*(f"{color}{module}" for module in range(1, 5) for color in "RGB"), "ALED")


def output_byte(quarters: int, pwm: int) -> int:
    """Return the register for 1 to 4 quarters of full current and a duty in 63rds."""
    return (quarters - 1) << 6 | pwm


# Every mean current there is, in 252nds. Of equals, the lowest pulse wins: it is the calmest.
_BYTES = {
    quarters * pwm: output_byte(quarters, pwm) for quarters in (4, 3, 2, 1) for pwm in range(64)
}
_LEVELS = sorted(_BYTES)
_BOUNDS = [(low + high) / 2 / 252 for low, high in pairwise(_LEVELS)]


class _Image(NamedTuple):
    """What the registers should come to."""

    outputs: Sequence[int]
    audio_sync: bool
    settings: Mapping[str, Any]

    @property
    def is_lit(self) -> bool:
        return self.audio_sync or any(self.outputs)


class Lp55281(RegisterChip[_Image]):
    """Four RGB modules, an audio LED and a boost converter."""

    buses = (BusKind.I2C, BusKind.SPI)
    options = (
        ENABLE_LINE,
        RESISTOR,
        BOOST_FITTED,
        BOOST_VOLTAGE,
        BOOST_FREQUENCY,
        ACTIVE_LOAD,
        LED_SUPPLY,
    )
    bus_options = {BusKind.SPI: (CLOCK,)}  # noqa: RUF012
    settings = (
        *Chip.settings,
        PWM_FREQUENCY,
        GAIN,
        AUTOMATIC_GAIN,
        AUDIO_THRESHOLD,
        REFRESH_RATE,
        FILTER_CORNER,
    )
    pin_names = ", ".join(_PINS[:4])
    auxiliary = Auxiliary("aled", "audio_sync")
    can_reset = True

    bus: I2cBus | SpiBus
    _whole = Read(0, ADC)
    _dark_since: float | None = None

    @override
    @classmethod
    def reading_keys(cls, options: Mapping[str, Any]) -> tuple[str, ...]:
        return (*super().reading_keys(options), LED_TEST)

    @override
    def encode(self, frame: Frame) -> _Image:
        registers = [0] * len(_PINS)
        for outputs, (shares, gain) in zip(self.config.leds, frame.drives, strict=True):
            for output, share in zip(outputs, shares, strict=True):
                # However faint it is, the strongest colour is lit.
                duty, least = share * gain, int(share * gain > 0 and share == max(shares))
                if output == ALED:
                    registers[output] = max(least, round(duty * 255))
                else:
                    registers[output] = _BYTES[_LEVELS[max(least, bisect(_BOUNDS, duty))]]
        return _Image(outputs=registers, audio_sync=frame.native, settings=frame.settings)

    @override
    def flush(self) -> Flush:
        return self._show(self.image)

    @override
    def change(self, old: bytes, image: _Image) -> Change:
        new = self._registers_for(image, boost=image.is_lit or bool(old[ENABLES] & EN_BOOST))
        return self._writes(old, new), new

    @override
    def overwrite(self, maybe: Sequence[bytes], image: _Image) -> Change:
        new = self.change(maybe[-1], image)[1]
        return (Write(0, new),), new

    @override
    def settle(self, registers: bytes) -> None:
        super().settle(registers)
        if registers:  # runs may have lit it meanwhile
            self._dark_since = None

    @override
    def check(self, now: float) -> Steps:
        # While audio drives ALED, the datasheet does not say what its register reads.
        ignore = [ALED] if self.image.audio_sync else []
        yield from self._verify(now, vital=Read(ENABLES, 1), ignore=ignore)

    @override
    def emitted(self) -> list[float]:
        registers = self.registers or bytes(ADC)
        duties = [((value >> 6) + 1) * (value & 0x3F) / 252 for value in registers[:ALED]]
        return [*duties, registers[ALED] / 255]

    @override
    def full_current(self, output: int, resistor: float) -> float:
        return _ALED_CURRENT if output == ALED else _IRGB_GAIN * _IRGB_VOLTS / resistor

    @override
    def retire(self) -> Steps:
        yield from super().retire()
        self.forget()
        yield from self._store(Write(ENABLES, b"\x00"))

    @override
    def reset(self) -> Steps:
        self.forget()
        yield from self._store(Write(RESET, b"\x00"))

    @override
    def test(self) -> Steps[LedReport]:
        used, options = self.config.outputs, self.config.options
        # Full duty, or the converter would sample between pulses; low current, for the eyes.
        levels = [*[output_byte(1, 63)] * ALED, 0x40]
        lit = [level * (pin in used) for pin, level in enumerate(levels)]
        image = self.image._replace(outputs=lit, audio_sync=False)
        try:
            yield from flush_fully(lambda: self._show(image))
        finally:
            self.forget()  # so that the next flush also finds the test register set
        time.sleep(2 * _START_TIME)
        counts = yield from self._measure([MUX_BOOST, *used])
        boost, *measured = (round(count * _ADC_VOLTS, 2) for count in counts)
        supply = boost if options[BOOST_FITTED.key] else options[LED_SUPPLY.key]
        outputs: dict[str, OutputReport] = {}
        for pin, volts in zip(used, measured, strict=True):
            if volts < OPEN_BELOW:
                verdict = Verdict.OPEN
            else:
                verdict = Verdict.SHORTED if supply - volts < SHORTED_WITHIN else Verdict.OK
            outputs[_PINS[pin]] = {"verdict": verdict, "volts": volts}
        return {"outputs": outputs, "boost_volts": boost}

    @override
    def _first_read(self) -> Steps[bytes]:
        registers = yield from self._fetch(self._whole)
        # SPI has no acknowledge, but an absent chip reads as one value throughout.
        if isinstance(self.bus, SpiBus) and len(set(registers)) == 1:
            raise NoAnswerError(path=self.bus.path)
        return registers

    def _measure(self, pins: Sequence[int]) -> Steps[bytes]:
        """Return the converter's count for each of some pins."""
        choices, counts = [Write(TEST, bytes([EN_LTEST | pin])) for pin in pins], b""
        if self.bus.is_remote:
            # A node cannot pause. Reading the registers before ADC takes over 400 µs at 400 kHz.
            read = Read(0, ADC + 1)
            for some in batched(choices, MAX_BATCH, strict=False):
                found = yield [
                    Transaction(self.config.address, (each,), read, repeatable=True)
                    for each in some
                ]
                counts += found[ADC :: read.size]
            return counts
        for choice in choices:
            yield from self._store(choice)
            time.sleep(_CONVERSION_TIME)
            counts += yield from self._fetch(Read(ADC, 1))
        return counts

    def _show(self, image: _Image) -> Flush:
        if not self._registers:
            return self.connect()
        if writes := self._stop_playing(image):
            return Transaction(self.config.address, writes, repeatable=True)
        old, now = self._registers, time.monotonic()
        if image.is_lit:
            self._dark_since, boost = None, True
        else:
            if self._dark_since is None:
                self._dark_since = now
            boost = bool(old[ENABLES] & EN_BOOST) and now - self._dark_since < BOOST_LINGER
        self._registers = new = self._registers_for(image, boost=boost)

        writes = self._writes(old, new)
        starting = (new[ENABLES] & ~old[ENABLES] & (NSTBY | EN_BOOST)).bit_count()
        if starting:
            return self._start_up(writes, seconds=starting * _START_TIME)
        if isinstance(self.bus, SpiBus):
            _write_over_spi(self.bus, writes)
            return None
        return Transaction(self.config.address, writes, repeatable=True) if writes else None

    def _writes(self, old: bytes, new: bytes) -> tuple[Write, ...]:
        limit = self.bus.max_burst if isinstance(self.bus, I2cBus) else 1
        return tuple(plain_writes(old, new, limit))

    def _start_up(self, writes: Sequence[Write], *, seconds: float) -> Steps:
        yield from self._store(*writes)
        time.sleep(seconds)  # the outputs stay off while the chip, and then the converter, starts

    def _registers_for(self, image: _Image, *, boost: bool) -> bytes:
        """Return the outputs, the controls from AUDIO to ENABLES, and TEST switched off."""
        values = {**self.config.options, **image.settings}

        def index(choice: Choice) -> int:
            return choice.choices.index(values[choice.key])

        enables = NSTBY | EN_RGB
        if boost and values[BOOST_FITTED.key]:
            enables |= EN_BOOST | EN_AUTOLOAD * values[ACTIVE_LOAD.key]
        controls = [
            index(GAIN) << 5
            | index(FILTER_CORNER) << 4
            | values[AUTOMATIC_GAIN.key] << 3
            | EN_SYNC * image.audio_sync
            | index(REFRESH_RATE),
            round(values[AUDIO_THRESHOLD.key]),
            (1 << index(BOOST_VOLTAGE)) - 1,
            index(PWM_FREQUENCY) << 4 | (2 << index(BOOST_FREQUENCY)) - 1,
            enables,
        ]
        return bytes([*image.outputs, *controls, 0])

    @override
    def _fetch(self, *reads: Read) -> Steps[bytes]:
        if isinstance(self.bus, I2cBus):
            return (yield from super()._fetch(*reads))
        return bytes(
            self.bus.transfer(bytes([register << 1, 0]))[1]
            for read in reads
            for register in range(read.register, read.register + read.size)
        )

    def _store(self, *writes: Write) -> Steps:
        if isinstance(self.bus, I2cBus):
            yield [Transaction(self.config.address, writes, repeatable=True)]
        else:
            _write_over_spi(self.bus, writes)


def _write_over_spi(bus: SpiBus, writes: Sequence[Write]) -> None:
    for write in writes:
        for register, value in enumerate(write.values, write.register):
            bus.transfer(bytes([register << 1 | 1, value]))


MODELS = (Model("lp55281", Lp55281, 4, range(0x4C, 0x4E)),)
