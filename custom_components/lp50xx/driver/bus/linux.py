"""I2C through smbus2 and SPI through python-periphery."""

from abc import abstractmethod
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from ctypes import c_char
import errno
import fcntl
import time
from typing import override

from periphery import SPI
from smbus2 import I2cFunc, SMBus, i2c_msg

from ..errors import (
    BusMissingError,
    BusStuckError,
    ChipClaimedError,
    NoAnswerError,
    NoPermissionError,
    NotABusError,
    SlowNoAnswerError,
)
from . import Bus, I2cBus, Line, SpiBus, gpio
from .adapters import Adapter, Identity, locate
from .transaction import Done, Transaction, Write

ATTEMPTS = 3
RETRY_FOR = 1.0
"""Seconds. A transfer that took longer to fail timed out, and a retry would hold up the bus."""

_I2C_SLAVE = 0x0703
_SMBUS_BLOCK = 32
_COMBINED = 42  # the most messages that i2c-dev takes in one call
_BRIDGE_BURST = 60  # a CP2112 takes 61 bytes, the register among them

_driven: set[str] = set()
"""The nodes that are open for driving LEDs, as opposed to a config flow's brief look."""


class LinuxBus(Bus):
    """A device node that is looked up by identity each time it is opened."""

    def __init__(
        self,
        path: str,
        identity: Identity | None,
        taken: Collection[str],
        *,
        exclusive: bool,
    ) -> None:
        """Remember where the bus was last seen."""
        super().__init__(path)
        self._known_path = path
        self._identity = identity
        self._taken = taken
        self._exclusive = exclusive
        self._is_open = False

    @override
    def open(self) -> None:
        if self._is_open:
            return
        others = _driven if self._exclusive else ()
        adapter = locate(self._known_path, self._identity, {*self._taken, *others})
        self.path = adapter.path
        if self.path in others:
            # Its last driver still hangs in a transfer, which could undo our writes.
            raise BusStuckError(path=self.path)
        try:
            self._open(adapter)
        except PermissionError as error:
            raise NoPermissionError(path=self.path) from error
        except OSError as error:
            if error.errno in (errno.ENOENT, errno.ENODEV, errno.ENXIO):
                raise BusMissingError(path=self.path) from error
            raise NotABusError(path=self.path) from error
        self._is_open = True
        if self._exclusive:
            _driven.add(self.path)

    @override
    def close(self) -> None:
        if not self._is_open:
            return
        self._is_open = False
        with suppress(OSError):
            self._close()
        if self._exclusive:
            _driven.discard(self.path)

    @override
    def line(self, name: str, *, high: bool) -> Line:
        return gpio.hold(self, name, high=high)

    @override
    def release_lines(self) -> None:
        gpio.release(self)

    @abstractmethod
    def _open(self, adapter: Adapter) -> None: ...

    @abstractmethod
    def _close(self) -> None: ...

    def _retry[*Ts, T](self, address: int, transfer: Callable[[*Ts], T], *args: *Ts) -> T:
        """Repeat a failed transfer whole, which also mends a torn one."""
        give_up = time.monotonic() + RETRY_FOR
        attempts = 0
        while True:
            try:
                return transfer(*args)
            except OSError as error:
                # Adapters disagree on the errno for no acknowledge, so none is singled out.
                self._failures[address] += 1
                attempts += 1
                if time.monotonic() > give_up:
                    raise SlowNoAnswerError(path=self.path) from error
                if attempts == ATTEMPTS:
                    raise NoAnswerError(path=self.path) from error


class LinuxI2cBus(LinuxBus, I2cBus):
    """An i2c-dev node, used only in ways that every kind of adapter allows."""

    _smbus: SMBus

    @override
    def _open(self, adapter: Adapter) -> None:
        self._smbus = SMBus()
        try:
            self._smbus.open(adapter.path)
        except OSError:
            self._smbus.close()
            raise
        abilities = self._smbus.funcs
        self._raw = self._combines = bool(abilities & I2cFunc.I2C)
        # Making a message takes longer than sending it, so they are made once and refilled.
        self._buffers = [bytearray(1 + _BRIDGE_BURST) for _ in range(_COMBINED)]
        self._messages = [
            i2c_msg(buf=(c_char * len(buffer)).from_buffer(buffer)) for buffer in self._buffers
        ]
        self._block_reads = bool(abilities & I2cFunc.SMBUS_READ_I2C_BLOCK)
        if self._raw:
            self.max_burst = _BRIDGE_BURST
        else:
            self.max_burst = _SMBUS_BLOCK if abilities & I2cFunc.SMBUS_WRITE_I2C_BLOCK else 1
        self.has_memory_modules = adapter.name.startswith("SMBus")

    @override
    def _close(self) -> None:
        self._smbus.close()

    @override
    def claim(self, address: int) -> None:
        assert self._smbus.fd is not None
        # smbus2 remembers the address it selected last, and this selects another.
        self._smbus.address = None
        try:
            fcntl.ioctl(self._smbus.fd, _I2C_SLAVE, address)
        except OSError as error:
            if error.errno == errno.EBUSY:
                raise ChipClaimedError(path=self.path, address=f"0x{address:02X}") from error
            raise NoAnswerError(path=self.path) from error

    @override
    def answers(self, address: int) -> bool:
        try:
            self._retry(address, self._smbus.read_byte, address)
        except NoAnswerError:
            return False
        return True

    @override
    def read(self, address: int, register: int, count: int) -> bytes:
        smbus, end = self._smbus, register + count
        if count == 1 or not self._block_reads:
            return bytes(
                self._retry(address, smbus.read_byte_data, address, single)
                for single in range(register, end)
            )
        values: list[int] = []
        for first in range(register, end, _SMBUS_BLOCK):
            size = min(_SMBUS_BLOCK, end - first)
            values += self._retry(address, smbus.read_i2c_block_data, address, first, size)
        return bytes(values)

    @override
    def write(self, address: int, register: int, values: bytes) -> None:
        smbus = self._smbus
        if self._raw:
            self._retry(address, self._send, [(address, Write(register, values))])
        elif len(values) == 1:
            self._retry(address, smbus.write_byte_data, address, register, values[0])
        else:
            self._retry(address, smbus.write_i2c_block_data, address, register, values)

    @override
    def execute(self, transaction: Transaction) -> bytes:
        if self._can_combine([transaction]) and self._retry(
            transaction.address, self._combine, [transaction]
        ):
            return b""
        return super().execute(transaction)

    @override
    def _submit(self, batch: Sequence[Transaction], done: Done) -> None:
        failed = False
        if len(batch) > 1 and self._can_combine(batch):
            try:
                sent = self._combine(batch)
            except OSError:
                failed = True
            else:
                if sent:
                    done([b""] * len(batch))
                    return
        # The kernel does not say which message failed, so each chip gets a call of its own.
        outcomes = [self._outcome_of(each) for each in batch]
        if failed and all(isinstance(outcome, bytes) for outcome in outcomes):
            self._failures.update(each.address for each in batch)
        done(outcomes)

    def _can_combine(self, batch: Sequence[Transaction]) -> bool:
        return (
            self._combines
            and all(each.repeatable and not each.read for each in batch)
            and sum(len(each.writes) for each in batch) <= _COMBINED
        )

    def _combine(self, batch: Sequence[Transaction]) -> bool:
        """Send writes together, unless the adapter turns out to take one a call, as bridges do."""
        try:
            self._send([(each.address, write) for each in batch for write in each.writes])
        except OSError as error:
            if error.errno not in (errno.EOPNOTSUPP, errno.EINVAL):
                raise
            self._combines = False
        return self._combines

    def _send(self, writes: Sequence[tuple[int, Write]]) -> None:
        """Hand writes to the kernel in one call, which costs far less CPU than a call each."""
        for (address, write), message, buffer in zip(
            writes, self._messages, self._buffers, strict=False
        ):
            message.addr = address
            message.len = size = len(write.values) + 1
            buffer[0], buffer[1:size] = write.register, write.values
        self._smbus.i2c_rdwr(*self._messages[: len(writes)])


class LinuxSpiBus(LinuxBus, SpiBus):
    """A spidev node."""

    clock_hz = 1_000_000
    _spi: SPI

    @override
    def _open(self, adapter: Adapter) -> None:
        try:
            self._spi = SPI(adapter.path, 0, self.clock_hz)
        except OSError as error:
            # python-periphery has one class for all errors; OSError picks the subclass.
            raise OSError(error.errno, error.strerror) from error

    @override
    def _close(self) -> None:
        self._spi.close()

    @override
    def transfer(self, data: bytes) -> bytes:
        return bytes(self._retry(0, self._spi.transfer, data))
