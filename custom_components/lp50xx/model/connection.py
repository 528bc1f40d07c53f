"""From a config entry to its bus."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant

from ..const import CONF_BUS, CONF_IDENTITY, CONF_KIND, DOMAIN
from ..driver.bus import Bus, BusKind
from ..driver.bus.adapters import Identity
from ..driver.chips.base import ChipConfig
from ..driver.ports import Port


def port_of(data: Mapping[str, Any]) -> Port:
    """Return the bus in an entry's data."""
    identity = data[CONF_IDENTITY]
    return Port(data[CONF_BUS], BusKind(data[CONF_KIND]), identity and Identity(**identity))


def twin_paths(entry: ConfigEntry, entries: Iterable[ConfigEntry]) -> set[str]:
    """Return the paths of other entries whose adapters cannot be told from this one's."""
    return {
        other.data[CONF_BUS]
        for other in entries
        if other is not entry and other.data[CONF_IDENTITY] == entry.data[CONF_IDENTITY]
    }


def create_bus(hass: HomeAssistant, entry: ConfigEntry, chips: Sequence[ChipConfig]) -> Bus:
    """Return an entry's bus, still closed, for driving its chips."""
    taken = twin_paths(entry, hass.config_entries.async_entries(DOMAIN))
    return port_of(entry.data).create_bus(chips, taken, exclusive=True)
