"""The last pictures that each ring showed while it reported `mixed`."""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from ..driver.color import Color
from .layout import Led
from .state import LedState

KEPT = 16
"""For each ring. Of pictures that it reported alike, only the newest counts."""


class Memory(NamedTuple):
    """What a ring reported, and its states, speed and palette then."""

    brightness: int
    color: Color
    kelvin: int | None
    states: Mapping[Led, LedState]
    speed: float
    palette: str


class History:
    """A scene holds only what a ring reported, and finds the rest here."""

    def __init__(self) -> None:
        """Start empty."""
        self.of_ring: defaultdict[str, list[Memory]] = defaultdict(list)
        """By a ring's key, the newest first."""
        self.revision = 0

    def add(self, ring: str, memory: Memory) -> None:
        """Remember a picture as a ring's newest."""
        if self.of_ring[ring][:1] == [memory]:
            return
        self.revision += 1
        report = memory.brightness, memory.color, memory.kelvin
        others = [
            old for old in self.of_ring[ring] if (old.brightness, old.color, old.kelvin) != report
        ]
        self.of_ring[ring] = [memory, *others][:KEPT]
