"""From a bus's name to the bus. Only this module tells local, virtual and node apart."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
import re
from typing import ClassVar, NamedTuple, override
from weakref import WeakValueDictionary

from .bus import Bus, BusKind, I2cBus, adapters, sysfs
from .bus.adapters import Adapter, Identity
from .bus.gpio import Lines
from .bus.linux import LinuxI2cBus, LinuxSpiBus
from .bus.node import Caller, NodeI2cBus
from .chips.base import ChipConfig, create_chips
from .chips.options import BROADCAST, CLOCK, LineName, Option
from .errors import DriverError
from .virtual.boards import BOARDS, VirtualI2cBus, VirtualSpiBus

_VIRTUAL = {
    path: Adapter(path, board.kind, board.name, identity=None) for path, board in BOARDS.items()
}
_driven_nodes: WeakValueDictionary[str, NodeI2cBus] = WeakValueDictionary()
"""The bus that drives each node's LEDs, as opposed to a config flow's brief look."""


@dataclass(frozen=True)
class Port:
    """A bus as it was when the user chose it."""

    path: str
    kind: BusKind
    identity: Identity | None
    line_places: Mapping[str, str] = field(default_factory=dict, compare=False)
    """Where the GPIO lines that are on USB bridges were last seen, by name."""
    patience: ClassVar[int] = I2cBus.patience

    def offered(self, options: Iterable[Option]) -> list[Option]:
        """Return those of some options that the bus can honour."""
        return list(options)

    def model_at(self, address: int) -> str | None:
        """Return which chip is at an address, if that is known without asking the user."""
        return BOARDS[self.path].models.get(address) if is_virtual(self.path) else None

    def find_line(self, name: str) -> object:
        """Return what tells a GPIO line from any other, without driving it. Blocks."""
        return name if is_virtual(self.path) else self._lines().find(name)

    def usb_places_of(self, names: Iterable[str]) -> dict[str, str]:
        """Return the places of those GPIO lines that are on a USB bridge. Blocks."""
        places = {}
        for name in () if is_virtual(self.path) else names:
            try:
                places[name] = self._lines().find(name).place
            except DriverError:
                places[name] = self.line_places.get(name, "")
        return {name: place for name, place in places.items() if sysfs.is_on_usb(place)}

    def locate(self, taken: Collection[str] = ()) -> Adapter | None:
        """Return the bus as it is now, if it is certain which that is. Blocks."""
        if is_virtual(self.path):
            return _VIRTUAL[self.path]
        with suppress(DriverError):
            return adapters.locate(self.path, self.identity, taken)
        return None

    def create_bus(
        self,
        chips: Sequence[ChipConfig] = (),
        taken: Collection[str] = (),
        *,
        exclusive: bool,
        owner: str | None = None,
    ) -> Bus:
        """Return the bus, still closed. `taken` are the paths of other ports like this one.

        Buses with one `owner` succeed each other, and so may lower each other's lines.
        """
        if is_virtual(self.path):
            return (VirtualI2cBus if self.kind is BusKind.I2C else VirtualSpiBus)(self.path, chips)
        lines = Lines(self.line_places, owner)
        if self.kind is BusKind.I2C:
            return LinuxI2cBus(self.path, self.identity, taken, lines, exclusive=exclusive)
        bus = LinuxSpiBus(self.path, self.identity, taken, lines, exclusive=exclusive)
        if chips:
            bus.clock_hz = round(1000 * chips[0].options[CLOCK.key])
        return bus

    @contextmanager
    def visit(self, chips: Sequence[ChipConfig] = ()) -> Iterator[Bus]:
        """Open the bus for a moment. Blocks."""
        bus = self.create_bus(chips, exclusive=False)
        try:
            bus.open()
            yield bus
        finally:
            bus.close()
            bus.release_lines()

    def try_out(self, chips: Sequence[ChipConfig]) -> None:
        """Get in touch with chips that nothing drives yet, and fail as they do. Blocks."""
        with self.visit(chips) as bus:
            for chip in create_chips(bus, chips):
                chip.start()

    def _lines(self) -> Lines:
        lines = Lines(self.line_places)
        if adapter := self.locate():
            lines.bus_folder = adapter.folder
        return lines


class NodeId(NamedTuple):
    """What stays the same about an ESPHome node when its name does not."""

    entry_id: str
    mac: str | None


@dataclass(frozen=True, kw_only=True)
class NodeAdapter(Adapter):
    """The bus of an ESPHome node that Home Assistant knows now."""

    node: NodeId


@dataclass(frozen=True, kw_only=True)
class NodePort(Port):
    """The bus of an ESPHome node. It takes a caller to use it."""

    node: NodeId
    caller: Caller | None = field(default=None, compare=False)
    patience = NodeI2cBus.patience

    @override
    def offered(self, options: Iterable[Option]) -> list[Option]:
        return [
            each for each in options if each is not BROADCAST and not isinstance(each, LineName)
        ]

    @override
    def usb_places_of(self, names: Iterable[str]) -> dict[str, str]:
        return {}

    @override
    def create_bus(
        self,
        chips: Sequence[ChipConfig] = (),
        taken: Collection[str] = (),
        *,
        exclusive: bool,
        owner: str | None = None,
    ) -> Bus:
        assert self.caller
        bus = NodeI2cBus(self.caller)
        if exclusive:
            node = self.node.mac or self.node.entry_id
            # On a slow link its last driver may still be at work, and would undo our writes.
            if previous := _driven_nodes.get(node):
                previous.give_up()
            _driven_nodes[node] = bus
        return bus


def is_virtual(path: str) -> bool:
    """Return whether there is no hardware behind a bus."""
    return path in _VIRTUAL


def list_choices() -> list[Adapter]:
    """Return the machine's buses, and the virtual ones. Blocks."""
    return [*adapters.list_adapters(), *_VIRTUAL.values()]


def resolve(typed: str) -> Adapter:
    """Return the bus meant by a path, or by `1`, `I2C-1`, `spidev0.0` or the like. Blocks."""
    typed = typed.strip()
    name = typed.lower()
    if name in _VIRTUAL:
        return _VIRTUAL[name]
    if match := re.fullmatch(r"(?:/?dev/)?(?:(?:i2c[- _]?)?(\d+)|(spidev\d+\.\d+))/?", name):
        typed = str(adapters.DEV / (match[2] or f"i2c-{match[1]}"))
    return adapters.describe(typed)
