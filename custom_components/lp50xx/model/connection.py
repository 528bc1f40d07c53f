"""From a config entry to its bus, and back."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from typing import Any, Final

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant

from ..const import CONF_BUS, CONF_IDENTITY, CONF_KIND, DOMAIN
from ..driver.bus import Bus, BusKind
from ..driver.bus.adapters import Adapter, Identity
from ..driver.chips.base import ChipConfig
from ..driver.ports import Port, is_virtual

CONF_LINE_PLACES: Final = "line_places"


def port_of(data: Mapping[str, Any]) -> Port:
    """Return the bus in an entry's data."""
    identity = data[CONF_IDENTITY]
    return Port(
        path=data[CONF_BUS],
        kind=BusKind(data[CONF_KIND]),
        identity=identity and Identity(**identity),
        line_places=data.get(CONF_LINE_PLACES, {}),
    )


def data_of(adapter: Adapter) -> dict[str, Any]:
    """Return an entry's data for a bus."""
    identity = adapter.identity and {
        key: value for key, value in asdict(adapter.identity).items() if value
    }
    return {CONF_BUS: adapter.path, CONF_KIND: adapter.kind.value, CONF_IDENTITY: identity}


def label_of(adapter: Adapter) -> str:
    """Return what a bus is called in lists and as an entry's title."""
    if is_virtual(adapter.path):
        return adapter.name
    if adapter.identity and adapter.identity.multiplexers:
        return f"{adapter.name} via {adapter.identity.multiplexers}, {adapter.path}"
    return f"{adapter.name}, {adapter.path}"


def twin_paths(entry: ConfigEntry, entries: Iterable[ConfigEntry]) -> set[str]:
    """Return the paths of other entries whose adapters cannot be told from this one's."""
    identity = port_of(entry.data).identity
    others = (port_of(other.data) for other in entries if other is not entry)
    return {other.path for other in others if identity and identity.matches(other.identity)}


def create_bus(hass: HomeAssistant, entry: ConfigEntry, chips: Sequence[ChipConfig]) -> Bus:
    """Return an entry's bus, still closed, for driving its chips."""
    taken = twin_paths(entry, hass.config_entries.async_entries(DOMAIN))
    return port_of(entry.data).create_bus(chips, taken, exclusive=True, owner=entry.entry_id)
