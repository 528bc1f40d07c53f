"""Linux's I2C adapters as i2c-dev shows them, with their limits and their faults."""

from collections.abc import Callable
import ctypes
from dataclasses import dataclass, field
import errno
import os
import threading
import time
from typing import Any, Literal, NamedTuple

from smbus2 import I2cFunc

from custom_components.lp50xx.driver.virtual.models import RegisterDevice

_I2C_SLAVE, _I2C_FUNCS, _I2C_RDWR, _I2C_SMBUS = 0x703, 0x705, 0x707, 0x720
_BYTE, _BYTE_DATA, _I2C_BLOCK = 1, 2, 8


class AdapterKind(NamedTuple):
    """What an I2C adapter can do, and how it says that nobody answered."""

    name: str
    functions: int
    silence: int
    longest_write: int = 8192
    most_writes: int = 42
    """In one call."""
    longest_read: int = 8192
    mixes_addresses: bool = True
    """Whether one call may go to several devices."""
    write_then_read: bool = True
    """Whether one `I2C_RDWR` may do both."""
    block_reads: Literal["work", "time_out", "return_zeros"] = "work"
    native_smbus: bool = True
    """If not, the kernel makes SMBus reads of a write and a read, under the same limits."""


_SINGLE = I2cFunc.SMBUS_BYTE | I2cFunc.SMBUS_BYTE_DATA
_BLOCKS = _SINGLE | I2cFunc.SMBUS_I2C_BLOCK
RASPBERRY_PI = AdapterKind("bcm2835 (i2c@7e804000)", I2cFunc.I2C | _BLOCKS, errno.EREMOTEIO)
RASPBERRY_PI_5 = RASPBERRY_PI._replace(
    name="Synopsys DesignWare I2C adapter", mixes_addresses=False
)
USB_BRIDGE = AdapterKind("CP2112 SMBus Bridge on hidraw0", I2cFunc.I2C | _BLOCKS, errno.EIO, 61, 1)
OLD_CP2112 = USB_BRIDGE._replace(write_then_read=False)
MCP2221 = AdapterKind(
    "MCP2221 usb-i2c bridge",
    I2cFunc.I2C | _BLOCKS,
    errno.ENXIO,
    most_writes=1,
    block_reads="time_out",
)
PC_CHIPSET = AdapterKind("SMBus I801 adapter at f040", _BLOCKS, errno.ENXIO)
BYTE_WIDE = AdapterKind("SMBus PIIX4 adapter port 0 at 0b00", _SINGLE, errno.ENXIO)


class Message(NamedTuple):
    """One I2C message. What was `sent` begins with the register."""

    ended: float
    address: int
    sent: bytes
    bits: int


def fail(code: int) -> OSError:
    """Return the error that the kernel would give."""
    return OSError(code, os.strerror(code))


@dataclass(eq=False)
class I2cAdapter:
    """An I2C bus, with the faults that can befall it."""

    devices: list[RegisterDevice]
    kind: AdapterKind
    hz: int | None
    """With a clock, each message takes its time on the wire."""
    path: str = ""
    log: list[Message] = field(default_factory=list)
    claimed: set[int] = field(default_factory=set)
    attempts: int = 0
    calls: int = 0
    """System calls that asked for a transfer."""
    refusals: int = 0
    time_outs: int = 0
    """Each would have held up a real bus for seconds."""
    spoil: Callable[[int], bool] = lambda _: False
    """Takes a message's number, and says whether it fails."""
    tears: bool = False
    """Whether half of a failing write lands."""
    flowing: threading.Event = field(default_factory=threading.Event)
    """While this is clear, the bus is stuck."""
    on_byte: Callable[[], None] | None = None
    _selected: dict[int, int] = field(default_factory=dict)
    _wire: threading.Lock = field(default_factory=threading.Lock)

    def writes(self, since: int = 0) -> list[Message]:
        """Return the messages from a place in the log on that changed registers."""
        return [message for message in self.log[since:] if len(message.sent) > 1]

    def handle(self, descriptor: int, request: int, argument: Any) -> None:
        """Serve an ioctl."""
        if request == _I2C_FUNCS:
            argument.value = self.kind.functions
        elif request == _I2C_SLAVE:
            if argument in self.claimed:
                raise fail(errno.EBUSY)
            self._selected[descriptor] = argument
        elif request == _I2C_RDWR and self.kind.functions & I2cFunc.I2C:
            self.calls += 1
            self._transfer(argument.msgs[: argument.nmsgs])
        elif request == _I2C_SMBUS:
            self.calls += 1
            self._smbus(self._selected[descriptor], argument)
        else:
            raise fail(errno.EOPNOTSUPP)

    def _refuse_unless(self, allowed: bool, code: int = errno.EOPNOTSUPP) -> None:
        if not allowed:
            self.refusals += 1
            raise fail(code)

    def _transfer(self, messages: list[Any]) -> None:
        kind, first, last = self.kind, messages[0], messages[-1]
        self._refuse_unless(
            all(
                each.len <= (kind.longest_read if each.flags else kind.longest_write)
                for each in messages
            )
        )
        reads = [bool(each.flags) for each in messages]
        if reads in ([True], [False, True]):
            self._refuse_unless(first is last or kind.write_then_read)
            values = self.send(last.addr, b"" if first is last else bytes(first), last.len)
            ctypes.memmove(last.buf, values, last.len)
            return
        self._refuse_unless(not any(reads) and len(messages) <= kind.most_writes)
        for message in messages:
            # A DesignWare controller notices only when it gets there.
            self._refuse_unless(kind.mixes_addresses or message.addr == first.addr, errno.EINVAL)
            self.send(message.addr, bytes(message))

    def _smbus(self, address: int, call: Any) -> None:
        block = call.data.contents.block
        if call.size == _BYTE and call.read_write:
            block[0] = self.send(address, b"", 1)[0]
            return
        if call.size == _I2C_BLOCK and self.kind.functions & I2cFunc.SMBUS_I2C_BLOCK:
            payload = slice(1, 1 + block[0])
        elif call.size == _BYTE_DATA:
            payload = slice(0, 1)
        else:
            raise fail(errno.EOPNOTSUPP)
        kind, size = self.kind, payload.stop - payload.start
        if not call.read_write:
            self._refuse_unless(1 + size <= kind.longest_write)
            self.send(address, bytes([call.command, *block[payload]]))
            return
        self._refuse_unless(
            size <= kind.longest_read and (kind.native_smbus or kind.write_then_read)
        )
        if call.size != _I2C_BLOCK or kind.block_reads == "work":
            block[payload] = self.send(address, bytes([call.command]), size)
            return
        self.send(address, bytes([call.command]))
        if kind.block_reads == "time_out":
            self.time_outs += 1
            raise fail(errno.ETIMEDOUT)
        block[payload] = bytes(size)

    def send(self, address: int, sent: bytes, wanted: int = 0) -> bytes:
        """Put a message on the wire, and read some bytes after it."""
        self.flowing.wait()
        with self._wire:
            self.attempts += 1
            spoiled = self.spoil(self.attempts)
            hearing = [each for each in self.devices if address in (each.address, each.broadcast)]
            if not hearing or (spoiled and not self.tears):
                raise fail(self.kind.silence)
            if spoiled:
                sent = sent[: (len(sent) + 1) // 2]
            bits = sum(9 * (1 + size) + 2 for size in (len(sent), wanted) if size)
            if self.hz:
                time.sleep(bits / self.hz)
            for device in hearing:
                device.receive(sent[:1])
                for value in sent[1:]:
                    device.put(value)
                    if self.on_byte:
                        self.on_byte()
            self.log.append(Message(time.monotonic(), address, sent, bits))
            if spoiled:
                raise fail(self.kind.silence)
            return hearing[0].send(wanted)
