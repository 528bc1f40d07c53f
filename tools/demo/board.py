"""Look at a virtual board from outside, as an eye and a logic analyser would."""

from dataclasses import dataclass
import os
import sys
from typing import Any

from homeassistant.core import HomeAssistant

from custom_components.lp50xx.driver.color import to_color
from custom_components.lp50xx.driver.virtual.models import Outputs

ANSWERS: dict[str, dict[str, object]] = {
    "lp5024": {"bus": "virtual"},
    "lp5018_vssop": {"bus": "virtual_lp5018_vssop"},
    "lp55281": {"bus": "virtual_lp55281", "model": "lp55281"},
    "tlc5952": {"bus": "virtual_spi", "model": "tlc5952", "chain_length": 2},
}
"""What the config flow is told, for each board that the demo can have."""


@dataclass
class Board:
    """The virtual chips behind the first entry, which the user may reload or replace."""

    hass: HomeAssistant

    @property
    def _bus(self) -> Any:
        entries = self.hass.config_entries.async_loaded_entries("lp50xx")
        return entries[0].runtime_data.engine.bus if entries else None

    def leds(self) -> list[Outputs]:
        """Return what each RGB LED emits, by the chip models."""
        return list(self._bus.leds()) if hasattr(self._bus, "leds") else []

    def take_writes(self) -> list[bytes]:
        """Return what was written since the last call."""
        log = self._bus.log
        return [log.popleft() for _ in range(len(log))]

    def draw(self) -> str:
        """Return the LEDs as a line of text, in colour on a terminal."""
        colors = [to_color(led) for led in self.leds()]
        if not sys.stdout.isatty() or os.environ.get("NO_COLOR"):
            return " ".join(bytes(color).hex() for color in colors)
        return " ".join(
            "\x1b[38;2;{};{};{}m●\x1b[0m".format(*color) if any(color) else "·" for color in colors
        )
