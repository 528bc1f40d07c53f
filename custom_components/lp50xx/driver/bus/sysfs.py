"""What sysfs knows of a device node: where its hardware hangs, and what that is."""

import os
from pathlib import Path
import re

# The parts of names and paths that the kernel numbers anew at each plug or boot.
_RENUMBERED = re.compile(
    r" on hidraw\d+|(?: at)? bus \d+ device \d+|(?<=i2c)-\d+|(?<=:[0-9A-F]{4})\.[0-9A-F]{4,}"
    r"|(?<=spi)\d+|(?<=spidev)\d+"
)
SERIAL = "usb:"
"""What a place begins with if it is a USB serial number."""


def read(path: Path) -> str:
    """Return an attribute, or nothing if it cannot be read."""
    try:
        return path.read_text(errors="replace").strip()
    except OSError:
        return ""


def inode(path: Path | str) -> int | None:
    """Return what tells a node or folder from a later one of the same name."""
    try:
        return Path(path).stat().st_ino
    except OSError:
        return None


def unnumbered(text: str) -> str:
    """Return a name or path without the numbers that change."""
    return _RENUMBERED.sub("", text)


def place_of(folder: Path, root: Path) -> str:
    """Return the serial number of the USB device that a folder is in, or else its path."""
    usb = next((each for each in (folder, *folder.parents) if (each / "idVendor").exists()), None)
    if usb and (serial := read(usb / "serial")):
        return SERIAL + serial
    return unnumbered(os.path.relpath(folder, root.resolve()))


def is_on_usb(place: str) -> bool:
    """Return whether a place is a serial number or a USB port."""
    return place.startswith(SERIAL) or bool(re.search(r"/usb\d+/", place))


def is_nowhere(place: str) -> bool:
    """Return whether a place is that of every adapter whose driver names no hardware."""
    return not re.match(rf"{SERIAL}|devices/(?!virtual/|i2c/)", place)


def names_a_device(place: str) -> bool:
    """Return whether only one piece of hardware can be at a place."""
    if place.startswith(SERIAL):
        return True
    if is_on_usb(place):
        # Anything can be plugged into a port, but a HID bridge's path has its product in it.
        return bool(re.search(r":[0-9A-F]{4}:[0-9A-F]{4}/", place))
    return not is_nowhere(place)


def multiplexers_of(folder: Path) -> str:
    """Return the multiplexers on the way to a bus, each with its channel: `0x70:2/0x71:0`."""
    steps = []
    for adapter in reversed(folder.parents):
        if (link := adapter / "mux_device").exists():
            # An I2C device is named for its bus's number and its address.
            multiplexer = re.sub(r"^\d+-00", "0x", link.resolve().name)
            channel = re.search(r"chan_id (\d+)", read(adapter / "name"))
            steps.append(f"{multiplexer}:{channel[1]}" if channel else multiplexer)
    return "/".join(steps)


def has_siblings(folder: Path) -> bool:
    """Return whether a bus's controller has other I2C buses too, as some PC chipsets do."""
    return len(list(folder.parents[2].glob("i2c-[0-9]*"))) > 1
