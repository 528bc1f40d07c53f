"""GPIO outputs, shared between the buses that ask for the same one."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
import threading
from typing import override

from periphery import GPIO

from ..errors import DriverError, LineBusyError, LineMissingError
from . import Line, sysfs
from .line_names import Pin, fold, pins_called


@dataclass(eq=False)
class GpioLine(Line):
    """An output that stays driven for as long as anyone holds it."""

    name: str
    gpio: GPIO
    holders: set[Lines] = field(default_factory=set)
    is_closed: bool = False

    @override
    def set(self, high: bool) -> None:
        if self.is_closed:
            raise LineMissingError(line=self.name)
        try:
            self.gpio.write(high)
        except OSError as error:
            raise LineBusyError(line=self.name) from error


# The kernel hands a line out once, and chips on several buses may share it.
_held: dict[Pin, GpioLine] = {}
_lock = threading.Lock()


class Lines:
    """The lines of one bus."""

    def __init__(self, places: Mapping[str, str], owner: str | None = None) -> None:
        """Take where each line was last seen, and what a bus has in common with its successor."""
        self.bus_folder: Path | None = None
        """The bus's own folder in sysfs."""
        self._places = dict(places)
        self._owner = owner
        self._by_name: dict[str, GpioLine] = {}

    def find(self, name: str) -> Pin:
        """Return the line that a name means, also where two chips have the same label."""
        pins = pins_called(name)
        above_bus = self.bus_folder.parents if self.bus_folder else ()
        if beside_bus := {pin for pin in pins if pin.device in above_bus}:
            pins = beside_bus
        elif place := self._places.get(name):
            pins = {pin for pin in pins if pin.place == place} or {
                pin for pin in pins if not _are_different_bridges(pin.place, place)
            }
        if len(pins) > 1:
            with _lock:
                pins = {
                    pin
                    for pin, line in _held.items()
                    if pin in pins
                    and any(each._by_name.get(fold(name)) is line for each in line.holders)
                }
        if len(pins) != 1:
            raise LineMissingError(line=name)
        return pins.pop()

    def hold(self, name: str, *, high: bool) -> GpioLine:
        """Drive a line, and keep it."""
        pin = self.find(name)
        self._places.setdefault(name, pin.place)
        with _lock:
            return self._drive(name, pin, high=high)

    def lower(self, name: str, keep: Collection[str]) -> None:
        """Drive a line low, unless it is one of `keep` or another owner holds it."""
        kept = set()
        for other in filter(None, keep):
            with suppress(DriverError):
                kept.add(self.find(other))
        with suppress(DriverError):
            pin = self.find(name)
            with _lock:
                holders = _held[pin].holders if pin in _held else ()
                if pin not in kept and all(each._owner == self._owner for each in holders):
                    self._drive(name, pin, high=False)

    def check(self) -> None:
        """Close the lines that were unplugged, and fail once if one was this bus's."""
        with _lock:
            _close_unused()
            lost = [name for name, line in self._by_name.items() if line.is_closed]
            lines = [self._by_name.pop(name) for name in lost]
        if lines:
            raise LineMissingError(line=lines[0].name)

    def release(self) -> None:
        """Give up every line, and free those that nobody else holds."""
        with _lock:
            self._by_name.clear()
            for line in _held.values():
                line.holders.discard(self)
            _close_unused()

    def _drive(self, name: str, pin: Pin, *, high: bool) -> GpioLine:
        _close_unused()
        if line := _held.get(pin):
            try:
                line.set(high)
            except LineBusyError:
                _close(pin)  # its chip has gone, and left the node behind
                line = None
        if line is None:
            try:
                gpio = GPIO(pin.path, pin.offset, "high" if high else "low", label="lp50xx")
            except OSError as error:
                raise LineBusyError(line=name) from error
            line = _held[pin] = GpioLine(name, gpio)
        line.holders.add(self)
        self._by_name[fold(name)] = line
        return line


def _are_different_bridges(place: str, other: str) -> bool:
    return place != other and place.startswith(sysfs.SERIAL) and other.startswith(sysfs.SERIAL)


def _close_unused() -> None:
    for pin in [pin for pin, line in _held.items() if not line.holders or pin.is_gone]:
        _close(pin)


def _close(pin: Pin) -> None:
    line = _held.pop(pin)
    line.is_closed = True
    with suppress(OSError):
        line.gpio.close()
