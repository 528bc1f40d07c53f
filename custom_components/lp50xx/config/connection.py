"""From a config entry to its bus, and back."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from typing import Any, Final

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant

from ..const import CONF_BUS, CONF_IDENTITY, CONF_KIND, DOMAIN
from ..driver.bus import Bus, BusKind
from ..driver.bus.adapters import Adapter, Identity
from ..driver.chips.base import ChipConfig
from ..driver.ports import NodeAdapter, NodeId, NodePort, Port, is_virtual
from . import nodes
from .esphome import EsphomeCaller

CONF_LINE_PLACES: Final = "line_places"
CONF_NODE: Final = "node"


def port_of(data: Mapping[str, Any]) -> Port:
    """Return the bus in an entry's data."""
    if node := data.get(CONF_NODE):
        return NodePort(data[CONF_BUS], BusKind.I2C, identity=None, node=NodeId(**node))
    identity = data[CONF_IDENTITY]
    return Port(
        path=data[CONF_BUS],
        kind=BusKind(data[CONF_KIND]),
        identity=identity and Identity(**identity),
        line_places=data.get(CONF_LINE_PLACES, {}),
    )


def usable_port(hass: HomeAssistant, data: Mapping[str, Any]) -> Port:
    """Return the bus in an entry's data, with what it takes to open it."""
    if isinstance(port := port_of(data), NodePort):
        return replace(port, caller=EsphomeCaller(hass, port.node, port.path))
    return port


def data_of(adapter: Adapter) -> dict[str, Any]:
    """Return an entry's data for a bus."""
    identity = adapter.identity and {
        key: value for key, value in asdict(adapter.identity).items() if value
    }
    node = {CONF_NODE: adapter.node._asdict()} if isinstance(adapter, NodeAdapter) else {}
    return {CONF_BUS: adapter.path, CONF_KIND: adapter.kind.value, CONF_IDENTITY: identity, **node}


def label_of(adapter: Adapter) -> str:
    """Return what a bus is called in lists and as an entry's title."""
    if is_virtual(adapter.path):
        return adapter.name
    if adapter.identity and adapter.identity.multiplexers:
        return f"{adapter.name} via {adapter.identity.multiplexers}, {adapter.path}"
    return f"{adapter.name}, {adapter.path}"


async def async_locate(hass: HomeAssistant, entry: ConfigEntry, port: Port) -> Adapter | None:
    """Return an entry's bus as it is now, if it is certain which that is."""
    if isinstance(port, NodePort):
        found = nodes.async_find(hass, port.node)
        return nodes.adapter_of(found) if found else None
    return await hass.async_add_executor_job(port.locate, _twin_paths(hass, entry))


def create_bus(hass: HomeAssistant, entry: ConfigEntry, chips: Sequence[ChipConfig]) -> Bus:
    """Return an entry's bus, still closed, for driving its chips."""
    port = usable_port(hass, entry.data)
    return port.create_bus(chips, _twin_paths(hass, entry), exclusive=True, owner=entry.entry_id)


def _twin_paths(hass: HomeAssistant, entry: ConfigEntry) -> set[str]:
    """Return the paths of other entries whose adapters cannot be told from this one's."""
    identity = port_of(entry.data).identity
    entries = hass.config_entries.async_entries(DOMAIN, include_ignore=False)
    others = (port_of(other.data) for other in entries if other is not entry)
    return {other.path for other in others if identity and identity.matches(other.identity)}
