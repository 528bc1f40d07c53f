"""Diagnostics for the LP50xx integration."""

import asyncio
from typing import Any

from homeassistant.components.diagnostics import async_redact_data
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError

from .config.connection import CONF_LINE_PLACES
from .coordinator import Lp50xxConfigEntry
from .model.layout import ChipLayout

TO_REDACT = {"mac", "place", CONF_LINE_PLACES}  # a place may be a USB bridge's serial number


async def async_get_config_entry_diagnostics(
    hass: HomeAssistant, entry: Lp50xxConfigEntry
) -> dict[str, Any]:
    """Return each chip's registers as intended and as read back, and how the bus is doing."""
    coordinator = entry.runtime_data
    engine, picture = coordinator.engine, coordinator.picture

    async def describe(chip: ChipLayout) -> dict[str, Any]:
        try:
            registers = await coordinator.async_run(chip.key, lambda driver: driver.inspect())
        except HomeAssistantError as error:
            registers = {"error": str(error)}
        return {
            "name": chip.name,
            "available": chip.key in coordinator.availability.available,
            "config": dict(entry.subentries[chip.key].data),
            "settings": picture.settings[chip.key],
            "registers": registers,
            **engine.error_counts(chip.key),
            "leds": [picture.states[led].as_dict() for led in chip.leds],
        }

    return {
        "bus": async_redact_data(entry.data, TO_REDACT) | {"found_at": engine.bus.path},
        "options": dict(entry.options),
        "frame_rate": engine.frame_rate,
        "chips": await asyncio.gather(*map(describe, coordinator.layout.chips.values())),
    }
