"""ESPHome nodes as buses, by what Home Assistant's entries and registries say of them."""

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import device_registry as dr, entity_registry as er

from ..driver.bus import BusKind
from ..driver.errors import NodeMissingError
from ..driver.ports import NodeAdapter, NodeId
from ..model.errors import brief
from ..model.names import folded

ESPHOME = "esphome"
PREFIX = f"{ESPHOME}:"


@callback
def async_entries(hass: HomeAssistant) -> list[ConfigEntry]:
    """Return the ESPHome entries, without loading that integration."""
    return hass.config_entries.async_entries(ESPHOME, include_ignore=False)


@callback
def async_find(hass: HomeAssistant, node: NodeId) -> ConfigEntry | None:
    """Return a node's entry. A new board keeps the entry, and a re-added node keeps its MAC."""
    return hass.config_entries.async_get_entry(node.entry_id) or next(
        (each for each in async_entries(hass) if node.mac and each.unique_id == node.mac), None
    )


@callback
def async_resolve(hass: HomeAssistant, typed: str) -> ConfigEntry | None:
    """Return the node meant by `esphome:porch` or `ESPHome: Porch`, or None for another bus."""
    scheme, _, name = (part.strip() for part in folded(typed).partition(":"))
    if scheme != ESPHOME:
        return None
    entries = async_entries(hass)
    by_name = [each for each in entries if folded(path_of(each)) == PREFIX + name]
    by_title = [each for each in entries if folded(each.title) == name]
    if len(found := by_name or by_title) != 1:
        raise NodeMissingError(path=brief(typed.strip()))
    return found[0]


def path_of(entry: ConfigEntry) -> str:
    """Return a node's name as a bus."""
    return f"{PREFIX}{entry.data.get('device_name') or entry.title}"


def adapter_of(entry: ConfigEntry) -> NodeAdapter:
    """Return a node's bus."""
    node = NodeId(entry_id=entry.entry_id, mac=entry.unique_id)
    return NodeAdapter(path_of(entry), BusKind.I2C, entry.title, identity=None, node=node)


@callback
def async_device_id(hass: HomeAssistant, node: NodeId) -> str | None:
    """Return a node's own device, as opposed to its sub-devices."""
    if not (entry := async_find(hass, node)):
        return None
    devices = dr.async_entries_for_config_entry(dr.async_get(hass), entry.entry_id)
    connection = (dr.CONNECTION_NETWORK_MAC, entry.unique_id)
    return next((each.id for each in devices if connection in each.connections), None)


@callback
def async_satellite(hass: HomeAssistant, node: NodeId) -> str | None:
    """Return a node's voice satellite, if it has one."""
    if not (entry := async_find(hass, node)):
        return None
    for entity in er.async_entries_for_config_entry(er.async_get(hass), entry.entry_id):
        if entity.domain == Platform.ASSIST_SATELLITE and not entity.disabled:
            return entity.entity_id
    return None
