"""Find Linux's buses, and find one again after its number has changed."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
import os
from pathlib import Path
import re
import stat

from ..errors import BusAmbiguousError, BusMissingError, NoPermissionError, NotABusError
from . import BusKind

DEV = Path("/dev")
SYS = Path("/sys")

_NODE_NAMES = {BusKind.I2C: r"i2c-\d+", BusKind.SPI: r"spidev\d+\.\d+"}
_NODE_MAJORS = {BusKind.I2C: 89, BusKind.SPI: 153}
_CLASSES = {BusKind.I2C: "class/i2c-dev", BusKind.SPI: "class/spidev"}
# The parts of names and sysfs paths that the kernel numbers anew at each plug or boot.
_RENUMBERED = re.compile(
    r" on hidraw\d+| at bus \d+ device \d+|(?<=i2c)-\d+|(?<=:[0-9A-F]{4})\.[0-9A-F]{4,}"
    r"|(?<=spi)\d+|(?<=spidev)\d+"
)


@dataclass(frozen=True)
class Identity:
    """What stays the same about an adapter when its number does not."""

    name: str
    place: str
    """A USB bridge's serial number, or else where the adapter hangs in sysfs."""


@dataclass(frozen=True)
class Adapter:
    """A bus that is there now."""

    path: str
    kind: BusKind
    name: str
    identity: Identity | None


def list_adapters() -> list[Adapter]:
    """Return the buses that have a device node, in numerical order."""
    nodes = [*DEV.glob("i2c-*"), *DEV.glob("spidev*")]
    adapters = {}
    for node in sorted(nodes, key=lambda n: (n.name[0], len(n.name), n.name)):
        with suppress(BusMissingError, NoPermissionError, NotABusError):
            adapter = describe(str(node))
            adapters[adapter.path] = adapter
    return list(adapters.values())


def describe(path: str) -> Adapter:
    """Return the bus at a path without opening it, as opening some devices has effects."""
    try:
        node = Path(path).resolve(strict=True)
        status = node.stat()
    except PermissionError as error:
        raise NoPermissionError(path=path) from error
    except (OSError, ValueError) as error:
        raise BusMissingError(path=path) from error
    major = os.major(status.st_rdev) if stat.S_ISCHR(status.st_mode) else None
    for kind in BusKind:
        if major == _NODE_MAJORS[kind]:
            # A container may have the node under another name than the host's.
            folder = SYS / f"dev/char/{major}:{os.minor(status.st_rdev)}"
        elif re.fullmatch(_NODE_NAMES[kind], node.name):
            folder = SYS / _CLASSES[kind] / node.name
        else:
            continue
        name = _read(folder / "name") or kind.upper()
        identity = Identity(_RENUMBERED.sub("", name), _place(folder))
        return Adapter(str(node), kind, name, identity if folder.exists() else None)
    raise NotABusError(path=path)


def locate(path: str, identity: Identity | None, taken: Collection[str] = ()) -> Adapter:
    """Return the adapter that once was at a path. Those in `taken` are known to be others."""
    if identity is None:
        return describe(path)
    with suppress(BusMissingError, NotABusError):
        if (adapter := describe(path)).identity in (identity, None):
            return adapter
    alike = [
        adapter
        for adapter in list_adapters()
        if adapter.identity and adapter.identity.name == identity.name and adapter.path not in taken
    ]
    same = [adapter for adapter in alike if adapter.identity == identity]
    if len(same) == 1:
        return same[0]
    if alike:
        candidates = ", ".join(adapter.path for adapter in same or alike)
        raise BusAmbiguousError(path=path, candidates=candidates)
    raise BusMissingError(path=path)


def _place(folder: Path) -> str:
    real = folder.resolve()
    place = _RENUMBERED.sub("", os.path.relpath(real, SYS.resolve()))
    usb = next((parent for parent in real.parents if (parent / "idVendor").exists()), None)
    if usb and (serial := _read(usb / "serial")):
        return f"usb:{serial}"
    return place


def _read(path: Path) -> str:
    try:
        return path.read_text(errors="replace").strip()
    except OSError:
        return ""
