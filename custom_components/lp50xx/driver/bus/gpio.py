"""GPIO outputs, found by label and shared between those who ask for the same one."""

from contextlib import suppress
from dataclasses import dataclass, field
import fcntl
import os
import struct
import threading

from periphery import GPIO

from ..errors import LineBusyError, LineMissingError, NoPermissionError
from . import adapters

# From linux/gpio.h. python-periphery can only describe a line by taking it.
_GET_CHIP_INFO, _CHIP_INFO = 0x8044B401, struct.Struct("32s32sI")
_GET_LINE_INFO, _LINE_INFO = 0xC100B405, struct.Struct("32s32sI188x")


@dataclass
class GpioLine:
    """An output that stays driven for as long as anyone holds it."""

    name: str
    gpio: GPIO
    holders: set[object] = field(default_factory=set)

    def set(self, high: bool) -> None:
        """Drive the line."""
        try:
            self.gpio.write(high)
        except OSError as error:
            raise LineBusyError(line=self.name) from error


# The kernel hands a line out once, and chips on several buses may share it.
_held: dict[tuple[str, int], GpioLine] = {}
_lock = threading.Lock()


def hold(holder: object, name: str, *, high: bool) -> GpioLine:
    """Drive a line on behalf of a holder."""
    path, offset = place = find(name)
    with _lock:
        if line := _held.get(place):
            try:
                line.set(high)
            except LineBusyError:
                # A USB bridge takes its lines along when it is unplugged.
                line.gpio.close()
                line.gpio = _request(name, path, offset, high)
        else:
            line = _held[place] = GpioLine(name, _request(name, path, offset, high))
        line.holders.add(holder)
        return line


def release(holder: object) -> None:
    """Give up a holder's lines, and free those that nobody else holds."""
    with _lock:
        for place, line in list(_held.items()):
            line.holders.discard(holder)
            if not line.holders:
                with suppress(OSError):
                    _held.pop(place).gpio.close()


def find(name: str) -> tuple[str, int]:
    """Return the chip and offset of `GPIO17`, of `17` as short for it, or of `label:17`."""
    label, _, wanted = _fold(name).rpartition(":")
    matches = set()
    denied = None
    for node in sorted(adapters.DEV.glob("gpiochip*")):
        path = str(node.resolve())
        try:
            chip_label, names = _describe(path)
        except PermissionError:
            denied = path
            continue
        except OSError:
            continue
        if label in ("", chip_label):
            matches |= {
                (path, offset)
                for offset, line in enumerate(names)
                if wanted
                and (line in (wanted, f"gpio{wanted}") or (label and wanted == str(offset)))
            }
    if len(matches) == 1:
        return matches.pop()
    if denied and not matches:
        raise NoPermissionError(path=denied)
    raise LineMissingError(line=name)


def _request(name: str, path: str, offset: int, high: bool) -> GPIO:
    try:
        return GPIO(path, offset, "high" if high else "low", label="lp50xx")
    except OSError as error:
        raise LineBusyError(line=name) from error


def _describe(path: str) -> tuple[str, list[str]]:
    """Return a GPIO chip's label and the names of its lines."""
    descriptor = os.open(path, os.O_RDONLY)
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
    label, *names = (_fold(text.rstrip(b"\0").decode(errors="replace")) for text in (label, *names))
    return label, names


def _fold(name: str) -> str:
    return "".join(name.split()).casefold()
