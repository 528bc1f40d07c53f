"""From what a user calls a GPIO line to the lines that could be meant."""

import fcntl
import os
from pathlib import Path
import stat
import struct
from typing import NamedTuple

from ..errors import NoPermissionError
from . import adapters, sysfs

# From linux/gpio.h. python-periphery can only describe a line by taking it.
_GET_CHIP_INFO, _CHIP_INFO = 0x8044B401, struct.Struct("32s32sI")
_GET_LINE_INFO, _LINE_INFO = 0xC100B405, struct.Struct("32s32sI188x")


class Pin(NamedTuple):
    """A line of a GPIO chip that is there now."""

    path: str
    offset: int
    inode: int | None
    """The node's, as a chip that is plugged in later can get the same path."""
    device: Path | None
    """The folder in sysfs of the hardware that the chip is part of."""
    place: str

    @property
    def is_gone(self) -> bool:
        """Whether the chip has been unplugged since."""
        # A container keeps its nodes.
        return sysfs.inode(self.path) != self.inode or bool(
            self.device and not self.device.exists()
        )


def fold(name: str) -> str:
    """Return a name without its case and spaces."""
    return "".join(name.split()).casefold()


def pins_called(name: str) -> set[Pin]:
    """Return the lines that fit `GPIO17`, `17` as short for it, or `chip:17`.

    A chip goes by its label, its node's name, or its USB serial number.
    """
    chip, _, wanted = fold(name).rpartition(":")
    pins = set()
    denied = None
    for node in sorted({each.resolve() for each in adapters.DEV.glob("gpiochip*")}):
        try:
            label, names = _describe(node)
            device = _device_of(node)
        except PermissionError:
            denied = node
            continue
        except OSError:
            continue
        place = sysfs.place_of(device, adapters.SYS) if device else ""
        if chip in ("", label, node.name) or fold(place) == sysfs.SERIAL + chip:
            pins |= {
                Pin(str(node), offset, sysfs.inode(node), device, place)
                for offset, line in enumerate(names)
                if wanted
                and (line in (wanted, f"gpio{wanted}") or (chip and wanted == str(offset)))
            }
    if denied and not pins:
        raise NoPermissionError(path=denied)
    return pins


def _device_of(node: Path) -> Path | None:
    status = node.stat()
    links = [adapters.SYS / "bus/gpio/devices" / node.name]
    if stat.S_ISCHR(status.st_mode):
        number = f"{os.major(status.st_rdev)}:{os.minor(status.st_rdev)}"
        links.insert(0, adapters.SYS / "dev/char" / number)
    return next((link.resolve().parent for link in links if link.exists()), None)


def _describe(node: Path) -> tuple[str, list[str]]:
    """Return a GPIO chip's label and the names of its lines."""
    descriptor = os.open(node, os.O_RDONLY)
    try:
        info = bytearray(_CHIP_INFO.size)
        fcntl.ioctl(descriptor, _GET_CHIP_INFO, info)
        _, label, count = _CHIP_INFO.unpack(info)
        names = []
        for offset in range(count):
            info = bytearray(_LINE_INFO.pack(b"", b"", offset))
            fcntl.ioctl(descriptor, _GET_LINE_INFO, info)
            names.append(_LINE_INFO.unpack(info)[0])
    finally:
        os.close(descriptor)
    label, *names = (fold(text.rstrip(b"\0").decode(errors="replace")) for text in (label, *names))
    return label, names
