"""Linux's i2c-dev, spidev and GPIO devices, emulated where `ioctl` would enter the kernel.

Above it run the real smbus2 and python-periphery, and behind it the virtual chips.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
import ctypes
from dataclasses import dataclass, field
import errno
import fcntl
from itertools import count
import os
from pathlib import Path
import struct
import threading
import time
from typing import Any, NamedTuple, Protocol
from unittest.mock import patch

from smbus2 import I2cFunc

from custom_components.lp50xx.driver.bus import adapters
from custom_components.lp50xx.driver.virtual.models import RegisterDevice

_I2C_SLAVE, _I2C_FUNCS, _I2C_RDWR, _I2C_SMBUS = 0x703, 0x705, 0x707, 0x720
_BYTE, _BYTE_DATA, _I2C_BLOCK = 1, 2, 8
_SPI_MESSAGE, _SPI_MODE, _SPI_SPEED = 0x40206B00, 0x40016B01, 0x40046B04
_CHIP_INFO, _LINE_INFO, _GET_LINE, _SET_VALUES = 0x8044B401, 0xC100B405, 0xC250B407, 0xC010B40F


class AdapterKind(NamedTuple):
    """What an I2C adapter can do, and how it says that nobody answered."""

    name: str
    functions: int
    silence: int
    longest_write: int = 8192
    most_messages: int = 42


_SINGLE = I2cFunc.SMBUS_BYTE | I2cFunc.SMBUS_BYTE_DATA
_BLOCKS = _SINGLE | I2cFunc.SMBUS_I2C_BLOCK
RASPBERRY_PI = AdapterKind("bcm2835 (i2c@7e804000)", I2cFunc.I2C | _BLOCKS, errno.EREMOTEIO)
USB_BRIDGE = AdapterKind("CP2112 SMBus Bridge on hidraw0", I2cFunc.I2C | _BLOCKS, errno.EIO, 61, 1)
PC_CHIPSET = AdapterKind("SMBus I801 adapter at f040", _BLOCKS, errno.ENXIO)
BYTE_WIDE = AdapterKind("SMBus PIIX4 adapter port 0 at 0b00", _SINGLE, errno.ENXIO)


class Message(NamedTuple):
    """One I2C message. What was `sent` begins with the register."""

    ended: float
    address: int
    sent: bytes
    bits: int


def _fail(code: int) -> OSError:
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
                raise _fail(errno.EBUSY)
            self._selected[descriptor] = argument
        elif request == _I2C_RDWR and self.kind.functions & I2cFunc.I2C:
            messages = argument.msgs[: argument.nmsgs]
            if len(messages) > self.kind.most_messages or any(
                each.flags or each.len > self.kind.longest_write for each in messages
            ):
                raise _fail(errno.EOPNOTSUPP)
            for message in messages:
                self._send(message.addr, bytes(message))
        elif request == _I2C_SMBUS:
            self._smbus(self._selected[descriptor], argument)
        else:
            raise _fail(errno.EOPNOTSUPP)

    def _smbus(self, address: int, call: Any) -> None:
        block = call.data.contents.block
        if call.size == _BYTE and call.read_write:
            block[0] = self._send(address, b"", 1)[0]
            return
        if call.size == _I2C_BLOCK and self.kind.functions & I2cFunc.SMBUS_I2C_BLOCK:
            payload = slice(1, 1 + block[0])
        elif call.size == _BYTE_DATA:
            payload = slice(0, 1)
        else:
            raise _fail(errno.EOPNOTSUPP)
        if call.read_write:
            block[payload] = self._send(
                address, bytes([call.command]), payload.stop - payload.start
            )
        else:
            self._send(address, bytes([call.command, *block[payload]]))

    def _send(self, address: int, sent: bytes, wanted: int = 0) -> bytes:
        self.flowing.wait()
        with self._wire:
            self.attempts += 1
            spoiled = self.spoil(self.attempts)
            hearing = [each for each in self.devices if address in (each.address, each.broadcast)]
            if not hearing or (spoiled and not self.tears):
                raise _fail(self.kind.silence)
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
                raise _fail(self.kind.silence)
            return hearing[0].send(wanted)


@dataclass(eq=False)
class SpiAdapter:
    """An SPI chip select that moves whole bytes."""

    exchange: Callable[[bytes], bytes]
    path: str = ""
    mode: int | None = None
    hz: int | None = None
    log: list[bytes] = field(default_factory=list)

    def handle(self, descriptor: int, request: int, argument: Any) -> None:
        """Serve an ioctl."""
        if request == _SPI_MODE:
            self.mode = argument[0]
        elif request == _SPI_SPEED:
            self.hz = argument[0]
        elif request == _SPI_MESSAGE:
            self.log.append(sent := ctypes.string_at(argument.tx_buf, argument.len))
            ctypes.memmove(argument.rx_buf, self.exchange(sent), argument.len)


class _Node(Protocol):
    def handle(self, descriptor: int, request: int, argument: Any) -> None: ...


@dataclass(eq=False)
class GpioChip:
    """A GPIO chip whose lines are named GPIO0 and up."""

    kernel: Kernel
    label: str
    lines: int = 28
    busy: set[int] = field(default_factory=set)
    on_level: Callable[[int, bool], None] = lambda _offset, _high: None
    requests: int = 0

    def is_held(self, offset: int) -> bool:
        """Return whether a line is requested."""
        return self.kernel.open_count(str(self._file(offset))) > 0

    def handle(self, descriptor: int, request: int, argument: Any) -> None:
        """Serve an ioctl."""
        if request == _CHIP_INFO:
            struct.pack_into("32s32sI", argument, 0, b"gpiochip", self.label.encode(), self.lines)
        elif request == _LINE_INFO:
            (offset,) = struct.unpack_from("I", argument, 64)
            struct.pack_into("32s", argument, 0, f"GPIO{offset}".encode())
        elif request == _GET_LINE:
            offset = argument.offsets[0]
            if offset in self.busy or self.is_held(offset):
                raise _fail(errno.EBUSY)
            self.requests += 1
            self.kernel.attach(self._file(offset), self)
            argument.fd = os.open(self._file(offset), os.O_RDWR)
            self.on_level(offset, bool(argument.config.attrs[0].attr.data.values))
        elif request == _SET_VALUES:
            self.on_level(int(_path_of(descriptor).rpartition("-")[2]), bool(argument.bits))

    def _file(self, offset: int) -> Path:
        return self.kernel.root / f"{self.label}-{offset}"


def _path_of(descriptor: int | str) -> str:
    try:
        return str(Path(f"/proc/self/fd/{descriptor}").readlink())
    except FileNotFoundError:
        return ""


class Kernel:
    """A /dev and a /sys in a folder. Device nodes are plain files."""

    def __init__(self, root: Path) -> None:
        """Start with no devices."""
        self.root = root.resolve()
        self.dev, self.sys = self.root / "dev", self.root / "sys"
        self.dev.mkdir()
        self.sys.mkdir()
        self.threads: set[threading.Thread] = set()
        """Every thread that has called into a device."""
        self.own_cpu: dict[int, float] = {}
        """Seconds spent in the emulation, by thread, for a benchmark to leave out."""
        self._nodes: dict[int, _Node | None] = {}
        self._adapters: list[I2cAdapter] = []
        self._plugs = count(1)

    @contextmanager
    def installed(self) -> Iterator[Kernel]:
        """Put the emulation in the real kernel's place."""
        real = fcntl.ioctl

        def ioctl(descriptor: Any, request: int, argument: Any = 0, *rest: Any) -> Any:
            started = time.thread_time()
            inode = os.fstat(descriptor).st_ino if isinstance(descriptor, int) else None
            if inode not in self._nodes:
                return real(descriptor, request, argument, *rest)
            self.threads.add(threading.current_thread())
            try:
                if (node := self._nodes[inode]) is None:
                    raise _fail(errno.ENODEV)
                node.handle(descriptor, request, argument)
            finally:
                thread = threading.get_ident()
                self.own_cpu[thread] = self.own_cpu.get(thread, 0) + time.thread_time() - started
            return 0

        with (
            patch("fcntl.ioctl", ioctl),
            patch("smbus2.smbus2.ioctl", ioctl),
            patch.multiple(adapters, DEV=self.dev, SYS=self.sys),
        ):
            try:
                yield self
            finally:
                for adapter in self._adapters:
                    adapter.flowing.set()

    def i2c(
        self,
        *devices: RegisterDevice,
        number: int = 1,
        kind: AdapterKind = RASPBERRY_PI,
        hz: int | None = None,
        port: str | None = None,
    ) -> I2cAdapter:
        """Add an I2C bus."""
        self._adapters.append(adapter := I2cAdapter(list(devices), kind, hz))
        adapter.flowing.set()
        self.plug(adapter, number, port or f"1-{number}")
        return adapter

    def plug(self, adapter: I2cAdapter, number: int, port: str, serial: str | None = None) -> None:
        """Make an adapter appear, numbered and named afresh as the kernel would."""
        name, plug = f"i2c-{number}", next(self._plugs)
        usb = self.sys / "devices/usb1" / port
        folder = usb / f"0003:10C4:EA90.{plug:04X}" / name / "i2c-dev" / name
        folder.mkdir(parents=True)
        (usb / "idVendor").write_text("10c4\n")
        if serial:
            (usb / "serial").write_text(f"{serial}\n")
        (folder / "name").write_text(adapter.kind.name.replace("hidraw0", f"hidraw{plug}") + "\n")
        (self.sys / "class/i2c-dev").mkdir(parents=True, exist_ok=True)
        (self.sys / "class/i2c-dev" / name).symlink_to(folder)
        adapter.path = self.attach(self.dev / name, adapter)

    def unplug(self, adapter: I2cAdapter) -> None:
        """Make an adapter vanish. Descriptors that are open on it go dead."""
        node = Path(adapter.path)
        self._nodes[node.stat().st_ino] = None
        node.rename(self.root / f"gone-{next(self._plugs)}")
        (self.sys / "class/i2c-dev" / node.name).unlink()

    def spi(self, exchange: Callable[[bytes], bytes], name: str = "spidev0.0") -> SpiAdapter:
        """Add an SPI bus."""
        adapter = SpiAdapter(exchange)
        adapter.path = self.attach(self.dev / name, adapter)
        return adapter

    def gpio(self, number: int = 0, label: str = "pinctrl-bcm2711") -> GpioChip:
        """Add a GPIO chip."""
        self.attach(self.dev / f"gpiochip{number}", chip := GpioChip(self, label))
        return chip

    def attach(self, path: Path, node: _Node) -> str:
        """Make a file stand for a device."""
        path.touch()
        self._nodes[path.stat().st_ino] = node
        return str(path)

    def open_count(self, path: str) -> int:
        """Return how many descriptors are open on a path."""
        return sum(_path_of(entry.name) == path for entry in Path("/proc/self/fd").iterdir())
