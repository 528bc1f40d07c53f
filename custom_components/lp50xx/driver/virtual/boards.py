"""Buses with the virtual chips on them."""

from collections import deque
from collections.abc import Mapping, Sequence
from typing import NamedTuple, override

from ..bus import Bus, BusKind, I2cBus, SpiBus
from ..bus.transaction import Transaction
from ..chips import MODELS
from ..chips.base import ChipConfig, Model
from ..errors import NoAnswerError
from .models import (
    Outputs,
    RegisterDevice,
    VirtualChain,
    VirtualLp50xx,
    VirtualLp5018Vssop,
    VirtualLp55281,
)


class Board(NamedTuple):
    """A virtual board."""

    kind: BusKind
    name: str
    models: Mapping[int, str]
    """The chips that it comes with, by I2C address."""


BOARDS = {
    "virtual": Board(BusKind.I2C, "Virtual board (two LP5024s)", {0x28: "lp5024", 0x29: "lp5024"}),
    "virtual_lp5018_vssop": Board(
        BusKind.I2C, "Virtual board (LP5018 in VSSOP)", {0x28: "lp5018_vssop"}
    ),
    "virtual_lp55281": Board(BusKind.I2C, "Virtual board (LP55281)", {0x4C: "lp55281"}),
    "virtual_spi": Board(BusKind.SPI, "Virtual SPI board (TLC5952 chain or LP55281)", {}),
}


def _device(model: Model, address: int) -> RegisterDevice:
    if model.name == "lp55281":
        return VirtualLp55281(address)
    return VirtualLp5018Vssop(address) if model.pinout else VirtualLp50xx(address, model.modules)


class VirtualBus(Bus):
    """A bus that is always there."""

    def __init__(self, path: str) -> None:
        """Start with an empty log."""
        super().__init__(path)
        self.log: deque[bytes] = deque(maxlen=1024)
        """The latest writes. On I2C, each begins with its address and register."""


class VirtualI2cBus(VirtualBus, I2cBus):
    """Has the chips that its name promises, and any other that is added to it."""

    max_burst = 60

    def __init__(self, path: str, chips: Sequence[ChipConfig]) -> None:
        """Fit the chips."""
        super().__init__(path)
        models = {address: MODELS[name] for address, name in BOARDS[path].models.items()}
        models |= {chip.address: chip.model for chip in chips}
        self.devices = {address: _device(model, address) for address, model in models.items()}

    def leds(self) -> list[Outputs]:
        """Return what every module emits, in the order of the addresses."""
        return [led for _, device in sorted(self.devices.items()) for led in device.leds()]

    @override
    def answers(self, address: int) -> bool:
        return bool(self._hearing(address))

    @override
    def execute(self, transaction: Transaction) -> bytes:
        address, read = transaction.address, transaction.read
        if not (devices := self._hearing(address)):
            raise NoAnswerError(path=self.path)
        for register, values in transaction.writes:
            for device in devices:
                device.receive(bytes([register]) + values)
            self.log.append(bytes([address, register]) + values)
        if not read:
            return b""
        devices[0].receive(bytes([read.register]))
        return devices[0].send(read.size)

    def _hearing(self, address: int) -> list[RegisterDevice]:
        return [each for each in self.devices.values() if address in (each.address, each.broadcast)]


class VirtualSpiBus(VirtualBus, SpiBus):
    """Has whatever it was set up with."""

    def __init__(self, path: str, chips: Sequence[ChipConfig]) -> None:
        """Fit the chips."""
        super().__init__(path)
        length = int(chips[0].options.get("chain_length", 0)) if chips else 0
        self.device = VirtualChain(length) if length else VirtualLp55281()

    def leds(self) -> list[Outputs]:
        """Return what every module emits."""
        return self.device.leds()

    @override
    def transfer(self, data: bytes) -> bytes:
        self.log.append(data)
        return self.device.transfer(data)
