"""The LP5009, LP5012, LP5018, LP5024, LP5030 and LP5036."""

from array import array
from collections.abc import Mapping, Sequence
from functools import lru_cache, reduce
from math import ceil
from operator import or_
import time
from typing import Any, NamedTuple, override

from ..bus import Bus, BusKind, I2cBus
from ..bus.transaction import Broadcast, Read, Transaction, Write
from ..color import Dimming, perceptual, straight
from .base import Chip, ChipConfig, Drive, Flush, Frame, Model, Steps
from .lp50xx_registers import (
    AUTO_INCREMENT,
    CHIP_EN,
    CONFIG0,
    CONFIG1,
    DITHERING,
    FULL_DUTY,
    GLOBAL_OFF,
    HIGH_CURRENT,
    LOG_SCALE,
    MASK,
    POWER_SAVE,
    Modules,
    RegisterMap,
    Value,
    arrange,
    bank_candidates,
    blind_writes,
    encode,
    safe_writes,
)
from .lp50xx_sharing import sharers, staged_writes, steadied
from .options import BLACKOUT, BROADCAST, CURVE, ENABLE_LINE, RESISTOR, Amount, Toggle
from .registers import Change, RegisterChip

# By the family's first address.
_REGMAPS = {
    0x14: RegisterMap(broadcast=0x0C, bank=0x03, brightness=0x07, color=0x0B, reset=0x17),
    0x28: RegisterMap(broadcast=0x3C, bank=0x03, brightness=0x07, color=0x0F, reset=0x27),
    0x30: RegisterMap(broadcast=0x1C, bank=0x04, brightness=0x08, color=0x14, reset=0x38),
}

HIGH_RANGE = Toggle("high_current", False)
BUDGET = Amount(
    "current_budget", default=None, minimum=5, maximum=1300, unit="mA", needs=RESISTOR.key
)
DITHER = Toggle("dithering", True, rare=True)
SAVE_POWER = Toggle("power_save", True, rare=True)

_START_TIME = 0.0005
_LEAST_DUTY, _LEAST_DITHERED_DUTY = ceil(FULL_DUTY / 511), ceil(FULL_DUTY / 4095)
_IREF_VOLTS, _IREF_GAIN = 0.7, 105
_ASSUMED_LOG_POWER = 2.2  # the chip's curve is published only as a graph
_FEW_CHIPS, _SHORT_LAP = 4, 200
"""A bus with more chips than that has memory only for the writes of laps of that many frames."""
_SPARE_UPDATES = 32  # for the jumps over late frames, which would push the lap's own out


class _Image(NamedTuple):
    """What the registers should come to. A lap has many, so they are kept packed."""

    config: int
    modules: Modules
    bank_candidates: Sequence[int]

    def packed(self) -> bytes:
        return bytes([self.config]) + b"".join(self.modules) + array("H", self.bank_candidates)

    @classmethod
    def unpacked(cls, packed: bytes, modules: int) -> _Image:
        colors, end = 1 + modules, 1 + 4 * modules
        return cls(
            packed[0], Modules(packed[1:colors], packed[colors:end]), array("H", packed[end:])
        )


class Lp50xx(RegisterChip[bytes]):
    """An LP50xx on I2C."""

    buses = (BusKind.I2C,)
    options = (ENABLE_LINE, HIGH_RANGE, RESISTOR, BUDGET)
    bus_options = {BusKind.I2C: (BROADCAST,)}  # noqa: RUF012
    settings = (*Chip.settings, CURVE, DITHER, SAVE_POWER)
    can_reset = True

    bus: I2cBus

    def __init__(self, config: ChipConfig, bus: Bus, neighbours: Sequence[Chip]) -> None:
        """Start with no idea of what the chip holds."""
        self._regmap = _REGMAPS[config.model.addresses[0]]
        self._whole = Read(CONFIG0, self._regmap.reset)
        # Lights go to and fro between a few states, as a status LED does.
        self._update = self._recent_update = lru_cache(_SPARE_UPDATES)(self._plan_update)
        self._sharers = sharers(config.leds)
        self._shares_registers = any(self._sharers)
        # The chip's curve bends a whole module, so it would skew LEDs that share or span some.
        spans = any(min(outputs) // 3 != max(outputs) // 3 for outputs in config.leds)
        self._can_use_curve = not (self._shares_registers or spans)
        self.separable = not (self._shares_registers or config.options[BUDGET.key])
        super().__init__(config, bus, neighbours)

    @override
    @classmethod
    def dimming(cls, settings: Mapping[str, Any]) -> Dimming:
        dimming = super().dimming(settings)
        return dimming if settings[CURVE.key] == "perceptual" else dimming._replace(curve=straight)

    @override
    @classmethod
    def recognise(cls, bus: I2cBus, address: int) -> bool:
        # A register number is a command to some other devices, so none is sent
        # unless the family's broadcast address answers as well.
        return (
            bus.answers(_REGMAPS[address & ~3].broadcast)
            and not bus.read(address, CONFIG0, 1)[0] & ~CHIP_EN
            and not bus.read(address, CONFIG1, 1)[0] & 0xC0
        )

    @override
    def encode(self, frame: Frame) -> bytes:
        settings, options = frame.settings, self.config.options
        logarithmic = settings[CURVE.key] == "logarithmic"
        config = (
            AUTO_INCREMENT
            | LOG_SCALE * (logarithmic and self._can_use_curve)
            | POWER_SAVE * settings[SAVE_POWER.key]
            | DITHERING * settings[DITHER.key]
            | HIGH_CURRENT * options[HIGH_RANGE.key]
            | GLOBAL_OFF * settings[BLACKOUT.key]
        )
        drives, peaks = frame.drives, frame.peaks
        if logarithmic and not self._can_use_curve:
            drives = [Drive(shares, perceptual(gain)) for shares, gain in drives]
            peaks = [perceptual(peak) for peak in peaks]
        if self._shares_registers and any(peaks):
            drives = list(steadied(drives, peaks, self._sharers))
        return _Image(
            config=config,
            modules=self._within_budget(drives, config),
            bank_candidates=bank_candidates(self.config.leds, frame.twin_keys),
        ).packed()

    @override
    def expect_lap(self, frames: int) -> None:
        self._update = self._recent_update
        if frames and (frames <= _SHORT_LAP or len(self.neighbours) <= _FEW_CHIPS):
            self._update = lru_cache(frames + _SPARE_UPDATES)(self._plan_update)

    @override
    def join(self, images: Sequence[bytes]) -> bytes:
        return reduce(or_, map(int.from_bytes, images)).to_bytes(len(images[0]))

    @override
    def flush(self) -> Flush:
        if not self._registers:
            return self.connect()
        if not self._registers[CONFIG0] & CHIP_EN:
            return self._leave_standby()
        if writes := self._stop_playing(self.image):
            return Transaction(self.config.address, writes)
        transaction, self._registers = self._update(self._registers, self.image)
        return transaction

    @override
    def change(self, old: bytes, image: bytes) -> Change:
        transaction, new = self._update(old, image)
        return transaction.writes if transaction else (), new

    @override
    def overwrite(self, maybe: Sequence[bytes], image: bytes) -> Change:
        wanted = _Image.unpacked(image, self.config.model.modules)
        writes, known = blind_writes(self._regmap, maybe, wanted.modules)
        known = _with_dimmer_config(known, wanted.config)
        rest, new = self.change(known, image)
        return (*_config_writes(maybe[0], known), *writes, *rest), new

    @override
    def check(self, now: float) -> Steps:
        self.bus.claim(self.config.address)  # a kernel driver may have come since
        yield from self._verify(now, vital=Read(CONFIG0, MASK))

    @override
    def emitted(self) -> list[float]:
        registers, modules = self.registers, self.config.model.modules
        if not registers or not registers[CONFIG0] & CHIP_EN or registers[CONFIG1] & GLOBAL_OFF:
            return [0.0] * 3 * modules
        return _duties(self._regmap.shown(registers, modules), registers[CONFIG1])

    @override
    def full_current(self, output: int, resistor: float) -> float:
        most = 35 if self.config.options[HIGH_RANGE.key] else 25.5
        return min(_IREF_GAIN * _IREF_VOLTS / resistor, most)

    @override
    def retire(self) -> Steps:
        yield from super().retire()
        self.forget()
        yield [Transaction(self.config.address, (Write(CONFIG0, b"\x00"),))]

    @override
    def reset(self) -> Steps:
        self.forget()
        yield [Transaction(self.config.address, (Write(self._regmap.reset, b"\xff"),))]
        time.sleep(_START_TIME)

    @override
    def _first_read(self) -> Steps[bytes]:
        (config,) = yield from self._fetch(Read(CONFIG1, 1))
        mend = (
            () if config & AUTO_INCREMENT else (Write(CONFIG1, bytes([config | AUTO_INCREMENT])),)
        )
        return (yield [Transaction(self.config.address, mend, self._whole)])

    def _leave_standby(self) -> Steps:
        """Start the chip with its outputs off, so that a picture left in it never shows."""
        config = _Image.unpacked(self.image, self.config.model.modules).config | GLOBAL_OFF
        writes = (Write(CONFIG1, bytes([config])), Write(CONFIG0, bytes([CHIP_EN])))
        self._registers = bytes([CHIP_EN, config]) + self._registers[MASK:]
        yield [Transaction(self.config.address, writes)]
        time.sleep(_START_TIME)

    def _broadcast(self) -> Broadcast | None:
        family = sum(
            isinstance(chip, Lp50xx) and chip._regmap is self._regmap for chip in self.neighbours
        )
        return Broadcast(self._regmap.broadcast, listeners=family) if family > 1 else None

    def _plan_update(self, old: bytes, image: bytes) -> tuple[Transaction | None, bytes]:
        """Return the writes that show an image, and what the chip holds after them."""
        before, wanted = old, _Image.unpacked(image, self.config.model.modules)
        if reconfigures := wanted.config != old[CONFIG1]:
            before = _with_dimmer_config(old, wanted.config)
        new = arrange(self._regmap, before, wanted.modules, wanted.bank_candidates)
        order = staged_writes if self._shares_registers else safe_writes
        writes, repeatable = order(
            self._regmap, self.config.model.modules, before, new, self.bus.max_burst
        )
        if reconfigures:
            new = _with_config(new, wanted.config)
            writes = [*_config_writes(old, before), *writes, *_config_writes(before, new)]
        if not writes:
            return None, old
        transaction = Transaction(
            self.config.address,
            writes=tuple(writes),
            repeatable=repeatable and not reconfigures,
            broadcast=self._broadcast() if self.config.options[BROADCAST.key] else None,
        )
        return transaction, new

    def _within_budget(self, drives: Sequence[Drive], config: int) -> Modules:
        """Return each module's registers, scaled down to the current budget."""
        least_duty = _LEAST_DITHERED_DUTY if config & DITHERING else _LEAST_DUTY
        leds, count = self.config.leds, self.config.model.modules
        modules = encode(leds, drives, modules=count, least_duty=least_duty)
        if not (budget := self.config.options[BUDGET.key]):
            return modules
        full = self.full_current(0, self.config.options[RESISTOR.key])
        power = _ASSUMED_LOG_POWER if config & LOG_SCALE else 1
        # From the exact current, so that a colour comes out the same however far over it is.
        wanted = sum(sum(shares) * gain**power for shares, gain in drives) * full
        scale = budget / max(wanted, budget)
        current = sum(_duties(modules.values(), config)) * full
        # Registers round up, so the first try can fall a little short.
        while current > budget and scale > 1e-4:
            colors, gains = (scale, 1.0) if config & LOG_SCALE else (1.0, scale)
            dimmed = [drive.dimmed(shares=colors, gain=gains) for drive in drives]
            modules = encode(leds, dimmed, modules=count, least_duty=least_duty)
            current = sum(_duties(modules.values(), config)) * full
            scale *= min(budget / max(current, budget), 0.995)
        return modules


def _with_config(registers: bytes, config: int) -> bytes:
    return registers[:CONFIG1] + bytes([config]) + registers[MASK:]


def _with_dimmer_config(registers: bytes, config: int) -> bytes:
    """While the picture changes, the dimmer of the old and new configurations holds."""
    return _with_config(registers, config | registers[CONFIG1] & (LOG_SCALE | GLOBAL_OFF))


def _config_writes(old: bytes, new: bytes) -> list[Write]:
    return [] if old[CONFIG1] == new[CONFIG1] else [Write(CONFIG1, bytes([new[CONFIG1]]))]


def _duties(values: Sequence[Value], config: int) -> list[float]:
    power = _ASSUMED_LOG_POWER if config & LOG_SCALE else 1
    return [(value[0] / 255) ** power * share / 255 for value in values for share in value[1:]]


_VSSOP_PINOUT = (0, 1, 3, 4, 5, 7, 8, 9, 10, 12, 13, 14, 15, 17, 19, 20, 21, 22)

MODELS = (
    Model("lp5009", Lp50xx, modules=3, addresses=range(0x14, 0x18)),
    Model("lp5012", Lp50xx, modules=4, addresses=range(0x14, 0x18)),
    Model("lp5018", Lp50xx, modules=6, addresses=range(0x28, 0x2C)),
    Model("lp5018_vssop", Lp50xx, modules=8, addresses=range(0x28, 0x2C), pinout=_VSSOP_PINOUT),
    Model("lp5024", Lp50xx, modules=8, addresses=range(0x28, 0x2C)),
    Model("lp5030", Lp50xx, modules=10, addresses=range(0x30, 0x34)),
    Model("lp5036", Lp50xx, modules=12, addresses=range(0x30, 0x34)),
)
