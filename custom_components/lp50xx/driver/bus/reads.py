"""Read registers in the best way that an I2C adapter turns out to have."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from smbus2 import I2cFunc, SMBus, i2c_msg

from ..errors import NoAnswerError, TransferRefusedError

SMBUS_BLOCK = 32
_BRIDGE_READ = 60  # what a USB bridge returns in one report
_CHANCES = 2


class Retry(Protocol):
    """Carries out a transfer, and turns its failure into a `DriverError`."""

    def __call__[*Ts, T](
        self, address: int, transfer: Callable[[*Ts], T], *args: *Ts, attempts: int = ...
    ) -> T:
        """Return what the transfer returns."""


@dataclass
class _Way:
    """A way to read several registers at once, and what is known of it."""

    transfer: Callable[[int, int, int], bytes]
    longest: int
    may_lie: bool = False
    """Whether it can succeed without having read anything."""
    proven: bool = False
    misses: int = 0


class Reader:
    """Drops each way that an adapter refuses, or that fails while single reads work."""

    def __init__(self, smbus: SMBus, retry: Retry) -> None:
        """Start with all that the adapter advertises."""
        self._smbus = smbus
        self._retry = retry
        self._raw = bool(smbus.funcs & I2cFunc.I2C)
        self._single = self._byte
        # Plain I2C comes first: an MCP2221's driver advertises block reads that it never issues.
        self._ways = [_Way(self._together, _BRIDGE_READ)] if self._raw else []
        if smbus.funcs & I2cFunc.SMBUS_READ_I2C_BLOCK:
            self._ways.append(_Way(self._block, SMBUS_BLOCK, may_lie=True))

    def read(self, address: int, register: int, count: int) -> bytes:
        """Read consecutive registers."""
        values = b""
        while (left := count - len(values)) > 0:
            values += self._read_some(address, register + len(values), left)
        return values

    def _read_some(self, address: int, register: int, most: int) -> bytes:
        """Read the first of some registers, or none if the adapter refuses the attempt."""
        if most == 1 or not self._ways:
            return self._read_one(address, register)
        way = self._ways[0]
        size = min(most, way.longest)
        try:
            if way.proven:
                return self._retry(address, way.transfer, address, register, size)
            return self._try_out(way, address, register, size)
        except TransferRefusedError:
            way.longest = (size + 1) // 2
            if way.longest == 1:
                self._ways.remove(way)
            return b""

    def _try_out(self, way: _Way, address: int, register: int, size: int) -> bytes:
        """Give a way one attempt, as its failure may be a time-out of seconds."""
        try:
            values = self._retry(address, way.transfer, address, register, size, attempts=1)
        except NoAnswerError:
            values = None
        if values is not None and not way.may_lie:
            way.proven = True
            return values
        # An absent chip fails here, and so counts against no way.
        truth = b"".join(self._read_one(address, register + step) for step in range(size))
        # Registers that all hold the same prove nothing of a way that makes up its answer.
        way.proven = values == truth and len(set(truth)) > 1
        way.misses += values != truth
        if way.misses == _CHANCES:
            self._ways.remove(way)
        return truth

    def _read_one(self, address: int, register: int) -> bytes:
        try:
            return self._retry(address, self._single, address, register, 1)
        except TransferRefusedError:
            if not self._raw or self._single == self._apart:
                raise
        # The adapter has no repeated start.
        self._single = self._apart
        self._ways.append(_Way(self._apart, _BRIDGE_READ))
        return self._read_one(address, register)

    def _byte(self, address: int, register: int, size: int) -> bytes:
        return bytes([self._smbus.read_byte_data(address, register)])

    def _block(self, address: int, register: int, size: int) -> bytes:
        return bytes(self._smbus.read_i2c_block_data(address, register, size))

    def _together(self, address: int, register: int, size: int) -> bytes:
        answer = i2c_msg.read(address, size)
        self._smbus.i2c_rdwr(i2c_msg.write(address, [register]), answer)
        return bytes(answer)

    def _apart(self, address: int, register: int, size: int) -> bytes:
        self._smbus.i2c_rdwr(i2c_msg.write(address, [register]))
        self._smbus.i2c_rdwr(answer := i2c_msg.read(address, size))
        return bytes(answer)
