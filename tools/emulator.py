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
from typing import Any, Protocol
from unittest.mock import patch

from custom_components.lp50xx.driver.bus import adapters
from custom_components.lp50xx.driver.virtual.models import RegisterDevice

from .emulated_i2c import (
    BYTE_WIDE,
    MCP2221,
    OLD_CP2112,
    PC_CHIPSET,
    RASPBERRY_PI,
    RASPBERRY_PI_5,
    USB_BRIDGE,
    AdapterKind,
    I2cAdapter,
    Message,
    fail,
)

__all__ = [
    "BYTE_WIDE",
    "MCP2221",
    "OLD_CP2112",
    "PC_CHIPSET",
    "RASPBERRY_PI",
    "RASPBERRY_PI_5",
    "USB_BRIDGE",
    "AdapterKind",
    "GpioChip",
    "I2cAdapter",
    "Kernel",
    "Message",
    "SpiAdapter",
]

_SPI_MESSAGE, _SPI_MODE, _SPI_SPEED = 0x40206B00, 0x40016B01, 0x40046B04
_CHIP_INFO, _LINE_INFO, _GET_LINE, _SET_VALUES = 0x8044B401, 0xC100B405, 0xC250B407, 0xC010B40F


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
    path: str = ""
    high: set[int] = field(default_factory=set)
    """The lines that were last driven high."""
    files: set[Path] = field(default_factory=set)
    """Those that stand for its requested lines."""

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
                raise fail(errno.EBUSY)
            self.requests += 1
            self.files.add(Path(self.kernel.attach(self._file(offset), self)))
            argument.fd = os.open(self._file(offset), os.O_RDWR)
            self._drive(offset, bool(argument.config.attrs[0].attr.data.values))
        elif request == _SET_VALUES:
            self._drive(int(_path_of(descriptor).rpartition("-")[2]), bool(argument.bits))

    def _drive(self, offset: int, high: bool) -> None:
        (self.high.add if high else self.high.discard)(offset)
        self.on_level(offset, high)

    def _file(self, offset: int) -> Path:
        return self.kernel.root / f"{self.label}-{id(self)}-{offset}"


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
        self._folders: dict[_Node, tuple[Path, Path]] = {}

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
                    raise fail(errno.ENODEV)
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
        device: str | None = None,
    ) -> I2cAdapter:
        """Add an I2C bus, on USB unless it belongs to a device such as `soc/fe804000.i2c`."""
        self._adapters.append(adapter := I2cAdapter(list(devices), kind, hz))
        adapter.flowing.set()
        if device:
            self.mount(adapter, number, device)
        else:
            self.plug(adapter, number, port or f"1-{number}")
        return adapter

    def plug(self, adapter: I2cAdapter, number: int, port: str, serial: str | None = None) -> None:
        """Make an adapter appear on USB, numbered and named afresh as the kernel would."""
        plug = next(self._plugs)
        name = adapter.kind.name.replace("hidraw0", f"hidraw{plug}")
        self._add_bus(adapter, number, self._usb_device(port, serial, plug), name)

    def mount(self, adapter: I2cAdapter, number: int, device: str) -> None:
        """Make an adapter appear as part of the machine."""
        self._add_bus(adapter, number, self.sys / "devices/platform" / device, adapter.kind.name)

    def multiplex(
        self, adapter: I2cAdapter, number: int, parent: I2cAdapter, address: int, channel: int = 0
    ) -> None:
        """Make an adapter appear as a channel of a multiplexer on another."""
        above, parent_number = self._folders[parent][1], parent.path.rpartition("-")[2]
        (multiplexer := above / f"{parent_number}-{address:04x}").mkdir(exist_ok=True)
        self._add_bus(adapter, number, above, f"i2c-{parent_number}-mux (chan_id {channel})")
        (above / f"i2c-{number}/mux_device").symlink_to(multiplexer)

    def unplug(
        self, device: I2cAdapter | SpiAdapter | GpioChip, *, keep_node: bool = False
    ) -> None:
        """Make a device vanish. Its descriptors go dead, and only a container keeps its node."""
        for file in (Path(device.path), *(device.files if isinstance(device, GpioChip) else ())):
            self._nodes[file.stat().st_ino] = None
        if not keep_node:
            Path(device.path).rename(self.root / f"gone-{next(self._plugs)}")
        if device in self._folders:
            link, folder = self._folders.pop(device)
            link.unlink()
            folder.rename(self.root / f"gone-{next(self._plugs)}")

    def spi(
        self, exchange: Callable[[bytes], bytes], name: str = "spidev0.0", device: str | None = None
    ) -> SpiAdapter:
        """Add an SPI bus, which sysfs knows of only if it has a device."""
        adapter = SpiAdapter(exchange)
        if device:
            select = name.replace("dev", "")
            own = (
                self.sys
                / "devices/platform"
                / device
                / "spi_master"
                / select.partition(".")[0]
                / select
            )
            self._list(adapter, own / "spidev" / name, "class/spidev", own)
        adapter.path = self.attach(self.dev / name, adapter)
        return adapter

    def gpio(
        self,
        number: int = 0,
        label: str = "pinctrl-bcm2711",
        *,
        beside: I2cAdapter | None = None,
        port: str | None = None,
        serial: str | None = None,
    ) -> GpioChip:
        """Add a GPIO chip: the machine's own, or a bridge's, given by its bus or its port."""
        chip, name = GpioChip(self, label), f"gpiochip{number}"
        if beside:
            device = self._folders[beside][1].parent
        elif port:
            device = self._usb_device(port, serial, next(self._plugs))
        else:
            device = self.sys / "devices/platform" / label
        self._list(chip, device / name, "bus/gpio/devices", device / name)
        chip.path = self.attach(self.dev / name, chip)
        return chip

    def _usb_device(self, port: str, serial: str | None, plug: int) -> Path:
        (usb := self.sys / "devices/usb1" / port).mkdir(parents=True, exist_ok=True)
        (usb / "idVendor").write_text("10c4\n")
        (usb / "serial").write_text(f"{serial or ''}\n")
        return usb / f"0003:10C4:EA90.{plug:04X}"

    def _add_bus(self, adapter: I2cAdapter, number: int, device: Path, name: str) -> None:
        own = device / f"i2c-{number}"
        (folder := own / "i2c-dev" / own.name).mkdir(parents=True)
        for each in (own, folder):
            (each / "name").write_text(f"{name}\n")
        self._list(adapter, folder, "class/i2c-dev", own)
        adapter.path = self.attach(self.dev / own.name, adapter)

    def _list(self, node: _Node, folder: Path, index: str, own: Path) -> None:
        """Link a folder into one of sysfs's lists. `own` goes when the device does."""
        for each in (folder, self.sys / index):
            each.mkdir(parents=True, exist_ok=True)
        (link := self.sys / index / folder.name).symlink_to(folder)
        self._folders[node] = link, own

    def attach(self, path: Path, node: _Node) -> str:
        """Make a file stand for a device."""
        path.touch()
        self._nodes[path.stat().st_ino] = node
        return str(path)

    def open_count(self, path: str) -> int:
        """Return how many descriptors are open on a path."""
        return sum(_path_of(entry.name) == path for entry in Path("/proc/self/fd").iterdir())
