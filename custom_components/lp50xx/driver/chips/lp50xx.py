"""The LP5009, LP5012, LP5018, LP5024, LP5030 and LP5036."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from math import ceil, inf
import time
from typing import Any, NamedTuple, override

from ..bus import Bus, BusKind, I2cBus
from ..bus.transaction import Transaction, Write
from .base import Chip, ChipConfig, Frame, Model, wake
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
    RegisterMap,
    Value,
    choose_bank,
    encode,
    image,
    safe_writes,
)
from .options import BLACKOUT, CURRENT, CURVE, ENABLE_LINE, Amount, Reading, Toggle

# By the family's first address.
_MAPS = {
    0x14: RegisterMap(broadcast=0x0C, bank=0x03, brightness=0x07, color=0x0B, reset=0x17),
    0x28: RegisterMap(broadcast=0x3C, bank=0x03, brightness=0x07, color=0x0F, reset=0x27),
    0x30: RegisterMap(broadcast=0x1C, bank=0x04, brightness=0x08, color=0x14, reset=0x38),
}

BROADCAST = Toggle("broadcast", False)
HIGH_RANGE = Toggle("high_current", False)
RESISTOR = Amount("iref_resistor", None, 1, 1000, step=0.01, unit="kΩ")
BUDGET = Amount("current_budget", None, 5, 1300, unit="mA", needs=RESISTOR.key)
DITHER = Toggle("dithering", True, rare=True)
SAVE_POWER = Toggle("power_save", True, rare=True)

CURRENT_INTERVAL = 10.0
_START_TIME = 0.0005
_IREF_VOLTS, _IREF_GAIN = 0.7, 105
_ASSUMED_LOG_POWER = 2.2  # the chip's curve is published only as a graph
_REMEMBERED_UPDATES = 128  # a lap of an effect


class _Update(NamedTuple):
    """The writes that show a frame, and what the chip holds after them."""

    writes: Sequence[Write]
    registers: bytes
    plain: bool
    """Whether the writes are safe in any order, and so can be repeated as a whole."""


class Lp50xx(Chip):
    """An LP50xx on I2C."""

    buses = (BusKind.I2C,)
    options = (ENABLE_LINE, HIGH_RANGE, RESISTOR, BUDGET)
    bus_options = {BusKind.I2C: (BROADCAST,)}  # noqa: RUF012
    settings = (*Chip.settings, CURVE, DITHER, SAVE_POWER)
    can_reset = True

    bus: I2cBus

    def __init__(self, config: ChipConfig, bus: Bus, neighbours: Sequence[Chip]) -> None:
        """Start with no idea of what the chip holds."""
        super().__init__(config, bus, neighbours)
        self._map = _MAPS[config.model.addresses[0]]
        self._registers = b""
        """What the chip holds, or nothing while that is not known."""
        self._plan = lru_cache(_REMEMBERED_UPDATES)(self._plan_update)
        self._config = 0
        self._configured_for: object = None
        self._broadcasts = config.options[BROADCAST.key]
        self._estimated_at = -inf
        self._full_current = 0.0
        if resistor := config.options[RESISTOR.key]:
            most = 35 if config.options[HIGH_RANGE.key] else 25.5
            self._full_current = min(_IREF_GAIN * _IREF_VOLTS / resistor, most)

    @override
    @classmethod
    def reading_keys(cls, options: Mapping[str, Any]) -> tuple[str, ...]:
        return (CURRENT,) if options[RESISTOR.key] else ()

    @override
    @classmethod
    def recognise(cls, bus: I2cBus, address: int) -> bool:
        # A register number is a command to some other devices, so none is sent
        # unless the family's broadcast address answers as well.
        return (
            bus.answers(_MAPS[address & ~3].broadcast)
            and not bus.read(address, CONFIG0, 1)[0] & ~CHIP_EN
            and not bus.read(address, CONFIG1, 1)[0] & 0xC0
        )

    @override
    def start(self) -> None:
        address = self.config.address
        self._registers = b""
        self._plan.cache_clear()
        wake(self.bus, self.config.options[ENABLE_LINE.key])
        self.bus.claim(address)
        (config,) = self.bus.read(address, CONFIG1, 1)
        if not config & AUTO_INCREMENT:
            self.bus.write(address, CONFIG1, bytes([config | AUTO_INCREMENT]))
        self._registers = self.bus.read(address, CONFIG0, self._map.reset)

    @override
    def prepare(self) -> None:
        if self._registers:
            self._update()

    @override
    def flush(self) -> None:
        update = self._update()
        if not update.writes:
            return
        address, reached = self.config.address, {self: update.registers}
        if self._broadcasts and (family := self._family_wanting(update.writes)):
            address, reached = self._map.broadcast, family
        try:
            if update.plain:
                self.bus.execute(Transaction(address, tuple(update.writes), repeatable=True))
            else:
                for register, values in update.writes:
                    self.bus.write(address, register, values)
                    if register == CONFIG0:
                        time.sleep(_START_TIME)
        except BaseException:
            reached = dict.fromkeys(reached, b"")
            raise
        finally:
            for chip, held in reached.items():
                chip._registers = held

    @override
    def check(self, now: float) -> None:
        if self.bus.read(self.config.address, CONFIG0, 2) != self._registers[:2]:
            self._registers = b""
            self.flush()
        if self._full_current and now - self._estimated_at >= CURRENT_INTERVAL:
            reading = Reading(round(sum(self.emitted()) * self._full_current, 1))
            if reading != self.readings.get(CURRENT):
                self.readings[CURRENT], self._estimated_at = reading, now

    @override
    def emitted(self) -> list[float]:
        registers, modules = self._registers, self.config.model.modules
        if not registers or not registers[CONFIG0] & CHIP_EN or registers[CONFIG1] & GLOBAL_OFF:
            return [0.0] * 3 * modules
        return _duties(self._map.shown(registers, modules), registers[CONFIG1])

    @override
    def inspect(self) -> dict[str, Any]:
        return {
            "intended": self._registers.hex(" "),
            "read_back": self.bus.read(self.config.address, CONFIG0, self._map.reset).hex(" "),
        }

    @override
    def retire(self) -> None:
        super().retire()
        self.bus.write(self.config.address, CONFIG0, b"\x00")
        self._registers = b""

    @override
    def reset(self) -> None:
        self._registers = b""
        self.bus.write(self.config.address, self._map.reset, b"\xff")
        time.sleep(_START_TIME)

    def _update(self) -> _Update:
        if not self._registers:
            self.start()
        if (values := self.values) is not self._configured_for:
            self._configured_for = values
            self._config = (
                AUTO_INCREMENT
                | LOG_SCALE * (values[CURVE.key] == "logarithmic")
                | POWER_SAVE * values[SAVE_POWER.key]
                | DITHERING * values[DITHER.key]
                | HIGH_CURRENT * self.config.options[HIGH_RANGE.key]
                | GLOBAL_OFF * values[BLACKOUT.key]
            )
        return self._plan(self._registers, self.frame, self._config)

    def _family_wanting(self, writes: Sequence[Write]) -> dict[Lp50xx, bytes]:
        """Return the registers after a broadcast, if every chip that hears it needs it."""
        family = {}
        for chip in self.neighbours:
            if isinstance(chip, Lp50xx) and chip._map is self._map:
                if not chip._registers or (update := chip._update()).writes != writes:
                    return {}
                family[chip] = update.registers
        return family if len(family) > 1 else {}

    def _plan_update(self, old: bytes, frame: Frame, config: int) -> _Update:
        if old[CONFIG0] & CHIP_EN and old[CONFIG1] == config:
            return self._plan_picture(old, frame, config)
        # While the picture changes, the dimmer of the old and new configurations holds.
        asleep = not old[CONFIG0] & CHIP_EN
        interim = config | (GLOBAL_OFF if asleep else old[CONFIG1] & (LOG_SCALE | GLOBAL_OFF))
        picture = self._plan_picture(bytes([CHIP_EN, interim]) + old[MASK:], frame, config)
        writes = [Write(CONFIG1, bytes([interim]))] if interim != old[CONFIG1] else []
        if asleep:
            writes.append(Write(CONFIG0, bytes([CHIP_EN])))
        writes += picture.writes
        if config != interim:
            writes.append(Write(CONFIG1, bytes([config])))
        return _Update(writes, bytes([CHIP_EN, config]) + picture.registers[MASK:], plain=False)

    def _plan_picture(self, old: bytes, frame: Frame, config: int) -> _Update:
        layout, modules = self._map, self.config.model.modules
        wanted = self._encode(frame, config)
        if (banked := layout.mask(old)) or frame.cohorts:
            if (shown := layout.shown(old, modules)) == wanted:
                return _Update((), old, plain=True)
            banked = choose_bank(banked, shown, wanted, frame.cohorts)
        new = image(layout, old, wanted, banked)
        writes, plain = safe_writes(layout, modules, old, new, self.bus.max_burst)
        return _Update(writes, new, plain)

    def _encode(self, frame: Frame, config: int) -> list[Value]:
        """Return each module's registers, scaled down to the current budget."""
        least = ceil(FULL_DUTY / (4095 if config & DITHERING else 511))
        values = [encode(pixel, least) for pixel in frame.pixels]
        if not self._full_current or not (budget := self.config.options[BUDGET.key]):
            return values
        scale = 1.0
        # Registers round up, so the first try can fall a little short.
        while (
            current := sum(_duties(values, config)) * self._full_current
        ) > budget and scale > 1e-4:
            scale *= min(budget / current, 0.995)
            shares, gains = (scale, 1.0) if config & LOG_SCALE else (1.0, scale)
            values = [
                encode((a * shares, b * shares, c * shares, gain * gains), least)
                for a, b, c, gain in frame.pixels
            ]
        return values


def _duties(values: Sequence[Value], config: int) -> list[float]:
    power = _ASSUMED_LOG_POWER if config & LOG_SCALE else 1
    return [(value[0] / 255) ** power * share / 255 for value in values for share in value[1:]]


MODELS = tuple(
    Model(name, Lp50xx, modules, range(first, first + 4))
    for name, modules, first in (
        ("lp5009", 3, 0x14),
        ("lp5012", 4, 0x14),
        ("lp5018", 6, 0x28),
        ("lp5024", 8, 0x28),
        ("lp5030", 10, 0x30),
        ("lp5036", 12, 0x30),
    )
)
