"""I2C through smbus2 and SPI through python-periphery."""

from abc import ABC, abstractmethod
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
    AdapterGoneError,
    BusMissingError,
    BusStuckError,
    ChipClaimedError,
    NoAnswerError,
    NoPermissionError,
    NotABusError,
    SlowNoAnswerError,
    TransferRefusedError,
)
from . import Bus, I2cBus, Line, SpiBus, sysfs
from .adapters import Adapter, Identity, locate
from .gpio import Lines
from .reads import SMBUS_BLOCK, Reader
from .transaction import Done, Transaction, Write

ATTEMPTS = 3
RETRY_FOR = 1.0
"""Seconds. A transfer that took longer to fail timed out, and a retry would hold up the bus."""

_I2C_SLAVE = 0x0703
_REFUSALS = (errno.EOPNOTSUPP, errno.EINVAL)
_COMBINED = 42  # the most messages that i2c-dev takes in one call
_BRIDGE_BURST = 60  # a CP2112 takes 61 bytes, the register among them

_driven: set[str] = set()
"""The nodes that are open for driving LEDs, as opposed to a config flow's brief look."""


class LinuxBus(Bus, ABC):
    """A device node that is looked up by identity each time it is opened."""

    def __init__(
        self,
        path: str,
        identity: Identity | None,
        taken: Collection[str],
        lines: Lines,
        *,
        exclusive: bool,
    ) -> None:
        """Remember where the bus was last seen."""
        super().__init__(path)
        self._identity = identity
        self._taken = taken
        self._exclusive = exclusive
        self._lines = lines
        self._is_open = False
        self._inodes: dict[str, int | None] = {}

    @override
    def open(self) -> None:
        if self._is_open:
            return
        others = _driven if self._exclusive else ()
        adapter = locate(self.path, self._identity, {*self._taken, *others})
        self.path, self._identity = adapter.path, adapter.identity or self._identity
        self._lines.bus_folder = adapter.folder
        if self.path in others:
            # Its last driver still hangs in a transfer, which could undo our writes.
            raise BusStuckError(path=self.path)
        # In a container the node outlives its adapter, but the folder in sysfs does not.
        self._inodes = {
            str(each): sysfs.inode(each) for each in (self.path, adapter.folder) if each
        }
        try:
            self._open(adapter)
        except PermissionError as error:
            raise NoPermissionError(path=self.path) from error
        except OSError as error:
            if error.errno == errno.ENOENT:
                raise BusMissingError(path=self.path) from error
            if error.errno in (errno.ENODEV, errno.ENXIO):
                raise AdapterGoneError(path=self.path) from error
            raise NotABusError(path=self.path) from error
        self._is_open = True
        if self._exclusive:
            _driven.add(self.path)

    @override
    def check(self) -> None:
        self._lines.check()
        if self._is_open and any(sysfs.inode(path) != old for path, old in self._inodes.items()):
            raise AdapterGoneError(path=self.path)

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
        return self._lines.hold(name, high=high)

    @override
    def lower_line(self, name: str, *, keep: Collection[str] = ()) -> None:
        self._lines.lower(name, keep)

    @override
    def release_lines(self) -> None:
        self._lines.release()

    @abstractmethod
    def _open(self, adapter: Adapter) -> None: ...

    @abstractmethod
    def _close(self) -> None: ...

    def _retry[*Ts, T](
        self, address: int, transfer: Callable[[*Ts], T], *args: *Ts, attempts: int = ATTEMPTS
    ) -> T:
        """Repeat a failed transfer whole, which also mends a torn one."""
        give_up = time.monotonic() + RETRY_FOR
        while True:
            try:
                return transfer(*args)
            except OSError as error:
                if error.errno in _REFUSALS:
                    raise TransferRefusedError(path=self.path) from error
                # Adapters disagree on the errno for no acknowledge, so none is singled out.
                self._failures[address] += 1
                attempts -= 1
                if time.monotonic() > give_up:
                    raise SlowNoAnswerError(path=self.path) from error
                if not attempts:
                    raise NoAnswerError(path=self.path) from error


class LinuxI2cBus(LinuxBus, I2cBus):
    """An i2c-dev node, which learns what its adapter can do from what that refuses."""

    _smbus: SMBus
    _combines: bool
    """Whether one call can carry several writes."""
    _mixes_chips: bool
    """Whether those can go to different addresses."""

    @override
    def _open(self, adapter: Adapter) -> None:
        self._smbus = SMBus()
        try:
            self._smbus.open(adapter.path)
        except OSError:
            self._smbus.close()
            raise
        self._reader = Reader(self._smbus, self._retry)
        self._write_as(raw=bool(self._smbus.funcs & I2cFunc.I2C))
        # Making a message takes longer than sending it, so they are made once and refilled.
        self._buffers = [bytearray(1 + _BRIDGE_BURST) for _ in range(_COMBINED)]
        self._messages = [
            i2c_msg(buf=(c_char * len(buffer)).from_buffer(buffer)) for buffer in self._buffers
        ]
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
    def execute(self, transaction: Transaction) -> bytes:
        if not (self._combines and (writes := self._combined([transaction]))):
            return self._execute_apart(transaction)
        try:
            self._retry(transaction.address, self._send, writes)
        except TransferRefusedError:
            limit = self.max_burst
            self._execute_apart(transaction)
            if self.max_burst == limit:  # so it was not their length, but their number
                self._combines = self._mixes_chips = False
        return b""

    @override
    def _submit(self, batch: Sequence[Transaction], done: Done) -> None:
        failure, limit = None, self.max_burst
        if len(batch) > 1 and self._mixes_chips and (writes := self._combined(batch)):
            try:
                self._send(writes)
            except OSError as error:
                failure = error
            else:
                done([b""] * len(batch))
                return
        # The kernel does not say which message failed, so each chip gets a call of its own.
        outcomes = [self._outcome_of(each) for each in batch]
        if failure and failure.errno in _REFUSALS:
            # A Pi 5's controller takes several writes in a call, but only to one address.
            if self.max_burst == limit:
                self._mixes_chips = False
        elif failure and all(isinstance(outcome, bytes) for outcome in outcomes):
            self._failures.update(each.address for each in batch)
        done(outcomes)

    def _execute_apart(self, transaction: Transaction) -> bytes:
        """Carry out a transaction with a call for each transfer."""
        for write in transaction.writes:
            self._write_in_parts(transaction.address, write.register, write.values)
        read = transaction.read
        return self._reader.read(transaction.address, read.register, read.size) if read else b""

    def _write_in_parts(self, address: int, register: int, values: bytes) -> None:
        """Write consecutive registers in ascending order, in one transfer if they fit."""
        # A refused transfer sends nothing, so the parts keep the order that the chip planned.
        while values:
            part = values[: self.max_burst]
            try:
                self._retry(address, self._write_part, address, Write(register, part))
            except TransferRefusedError:
                if len(part) > 1:
                    self.max_burst = len(part) - 1
                elif self._raw:
                    self._write_as(raw=False)
                else:
                    raise
            else:
                register, values = register + len(part), values[len(part) :]

    def _write_as(self, *, raw: bool) -> None:
        """Choose between plain I2C and SMBus calls, and expect the most of them."""
        self._raw = self._combines = self._mixes_chips = raw
        has_blocks = self._smbus.funcs & I2cFunc.SMBUS_WRITE_I2C_BLOCK
        self.max_burst = _BRIDGE_BURST if raw else SMBUS_BLOCK if has_blocks else 1

    def _write_part(self, address: int, write: Write) -> None:
        if self._raw:
            self._send([(address, write)])
        elif len(write.values) == 1:
            self._smbus.write_byte_data(address, write.register, write.values[0])
        else:
            self._smbus.write_i2c_block_data(address, write.register, write.values)

    def _combined(self, batch: Sequence[Transaction]) -> list[tuple[int, Write]]:
        """Return a batch as the messages of one call, or nothing if it cannot be one."""
        writes = []
        for each in batch:
            if each.read or not each.repeatable:
                return []
            for write in each.writes:
                if len(write.values) > self.max_burst:  # planned before the limit was known
                    return []
                writes.append((each.address, write))
        return writes if len(writes) <= _COMBINED else []

    def _send(self, writes: Sequence[tuple[int, Write]]) -> None:
        """Hand writes to the kernel in one call, which costs far less CPU than a call each."""
        for index, (address, write) in enumerate(writes):
            message, buffer = self._messages[index], self._buffers[index]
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
