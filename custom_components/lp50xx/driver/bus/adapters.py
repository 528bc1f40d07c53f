"""Find Linux's buses, and find one again after its number or name has changed."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, field
from enum import Enum, auto
import os
from pathlib import Path
import re
import stat

from ..errors import (
    BootEepromError,
    BusAmbiguousError,
    BusChangedError,
    BusMissingError,
    DriverError,
    NoPermissionError,
    NotABusError,
)
from . import BusKind, sysfs

DEV = Path("/dev")
SYS = Path("/sys")

_NODE_NAMES = {BusKind.I2C: r"i2c-\d+", BusKind.SPI: r"spidev\d+\.\d+"}
_NODE_MAJORS = {BusKind.I2C: 89, BusKind.SPI: 153}
_CLASSES = {BusKind.I2C: "class/i2c-dev", BusKind.SPI: "class/spidev"}
# A Raspberry Pi's controllers, by the addresses that their names and places hold.
_HEADER = re.compile(r"i2c@7e804000|/(?:20|3f|fe)804000\.i2c/|/1f00074000\.i2c/")
_PI_5_HDMI = re.compile(r"7d5082[08]0\.i2c")
_PI_5_EEPROM = "7d004000.spi/"


class Role(Enum):
    """What a bus is known to be for."""

    HEADER = auto()
    DISPLAY = auto()


@dataclass(frozen=True)
class Identity:
    """What stays the same about an adapter when its number does not."""

    name: str
    place: str
    """A USB bridge's serial number, or else where the adapter hangs in sysfs."""
    multiplexers: str = ""
    """Those on the way to it. Version 0.1 did not store them."""
    shares_place: bool = False
    """Whether its controller has other buses, which only their names tell apart."""

    def matches(self, found: Identity | None) -> bool:
        """Return whether an adapter agrees with all that is known of this one."""
        return (
            found is not None
            and (sysfs.unnumbered(self.name), self.place) == (found.name, found.place)
            and self.multiplexers in ("", found.multiplexers)
        )

    def is_at_place_of(self, found: Identity) -> bool:
        """Return whether an adapter is on the same hardware, whatever its name."""
        return (
            (self.place, self.multiplexers) == (found.place, found.multiplexers)
            and sysfs.names_a_device(self.place)
            # A channel shares its bridge's serial number.
            and bool(self.multiplexers or "chan_id" not in self.name)
        )


@dataclass(frozen=True)
class Adapter:
    """A bus that is there now."""

    path: str
    kind: BusKind
    name: str
    identity: Identity | None
    role: Role | None = None
    folder: Path | None = field(default=None, compare=False)
    """Its folder in sysfs."""


def list_adapters() -> list[Adapter]:
    """Return the buses that have a device node, in numerical order."""
    nodes = [*DEV.glob("i2c-*"), *DEV.glob("spidev*")]
    adapters = {}
    for node in sorted(nodes, key=lambda n: (n.name[0], len(n.name), n.name)):
        with suppress(DriverError):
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
            link = SYS / f"dev/char/{major}:{os.minor(status.st_rdev)}"
        elif re.fullmatch(_NODE_NAMES[kind], node.name):
            link = SYS / _CLASSES[kind] / node.name
        else:
            continue
        folder = link.resolve() if link.exists() else None
        if _is_boot_eeprom(node, folder):
            raise BootEepromError(path=path)
        name = sysfs.read(link / "name") or kind.upper()
        identity = _identify(name, folder) if folder else None
        role = _role(node, name, folder) if identity and not identity.multiplexers else None
        return Adapter(str(node), kind, name, identity=identity, role=role, folder=folder)
    raise NotABusError(path=path)


def locate(path: str, identity: Identity | None, taken: Collection[str] = ()) -> Adapter:
    """Return the adapter that once was at a path. Those in `taken` are known to be others."""
    if identity is None:
        return describe(path)
    with suppress(BusMissingError, NotABusError, BootEepromError):
        adapter = describe(path)
        if adapter.identity is None or identity.matches(adapter.identity):
            return adapter
    present = {each: each.identity for each in list_adapters() if each.identity}
    free = {each: found for each, found in present.items() if each.path not in taken}
    same = [each for each, found in free.items() if identity.matches(found)]
    # Where sysfs gives no place, a new name at the old path is as likely as a new path.
    in_doubt = [
        each
        for each, found in free.items()
        if each.path == path and found.place == identity.place and sysfs.is_nowhere(found.place)
    ]
    if len(same) == 1 and not in_doubt:
        return same[0]
    in_place = [each for each, found in present.items() if identity.is_at_place_of(found)]
    if not same and not identity.shares_place and len(in_place) == 1:
        (renamed,) = in_place
        if renamed in free and not free[renamed].shares_place:
            return renamed
    name = sysfs.unnumbered(identity.name)
    likely = (in_doubt + same) or [
        each for each, found in free.items() if found.name == name or each in in_place
    ]
    if any(each.path != path for each in likely):
        raise BusAmbiguousError(path=path, candidates=", ".join(each.path for each in likely))
    raise BusChangedError(path=path, adapter=describe(path).name)


def _identify(name: str, folder: Path) -> Identity:
    multiplexers = sysfs.multiplexers_of(folder)
    return Identity(
        name=sysfs.unnumbered(name),
        place=sysfs.place_of(folder, SYS),
        multiplexers=multiplexers,
        shares_place=not multiplexers and sysfs.has_siblings(folder),
    )


def _role(node: Path, name: str, folder: Path | None) -> Role | None:
    if _PI_5_HDMI.search(clues := f"{name} {folder}"):
        return Role.DISPLAY
    # PCs have DesignWare controllers too, for touchpads and the like.
    if _HEADER.search(clues) or (
        node.name == "i2c-1" and "DesignWare" in name and _may_be_pi_5(folder)
    ):
        return Role.HEADER
    return None


def _is_boot_eeprom(node: Path, folder: Path | None) -> bool:
    if _PI_5_EEPROM in str(folder):
        return True
    return (folder or node).name == "spidev10.0" and _may_be_pi_5(folder)


def _may_be_pi_5(folder: Path | None) -> bool:
    """Return whether this is a Pi 5, or sysfs does not say what a bus belongs to."""
    if folder is None or not folder.is_relative_to(SYS.resolve() / "devices"):
        return True
    return "brcm,bcm2712" in sysfs.read(SYS / "firmware/devicetree/base/compatible")
