"""Choosing a bus, which adding an entry, moving one and repairing one have in common."""

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.data_entry_flow import AbortFlow
from homeassistant.helpers import selector
from homeassistant.helpers.typing import VolDictType
import probatio

from ..config import esphome, nodes
from ..config.connection import async_locate, data_of, label_of, port_of, usable_port
from ..const import CONF_BUS, DOMAIN
from ..driver import ports
from ..driver.bus.adapters import Adapter, Role
from . import forms
from .forms import FieldError


def bus_field(adapters: list[Adapter]) -> VolDictType:
    """Return a list of buses that also takes a typed path."""
    options = [
        selector.SelectOptionDict(value=each.path, label=label_of(each)) for each in adapters
    ]
    config = selector.SelectSelectorConfig(
        options=options, custom_value=True, mode=selector.SelectSelectorMode.DROPDOWN
    )
    return {probatio.Required(CONF_BUS): selector.SelectSelector(config)}


async def async_choices(hass: HomeAssistant, moving: ConfigEntry | None = None) -> list[Adapter]:
    """Return the buses to offer: all, or those that could carry an entry's chips."""
    adapters = await hass.async_add_executor_job(ports.list_choices)
    adapters += (
        nodes.adapter_of(entry)
        for entry in nodes.async_entries(hass)
        if esphome.async_has_package(entry)
    )
    # The machine's own buses, then nodes, then virtual boards, then displays.
    adapters.sort(key=lambda each: (each.role is Role.DISPLAY, ports.is_virtual(each.path)))
    return [each for each in adapters if not moving or each.kind is port_of(moving.data).kind]


async def async_suggestion(
    hass: HomeAssistant, adapters: list[Adapter], moving: ConfigEntry | None = None
) -> dict[str, str]:
    """Return form values that preselect the header's bus, unless another entry has it."""
    for adapter in adapters:
        if adapter.role is Role.HEADER and await async_owner(hass, adapter) in (None, moving):
            return {CONF_BUS: adapter.path}
    return {}


async def async_owner(hass: HomeAssistant, adapter: Adapter) -> ConfigEntry | None:
    """Return the entry that has a bus. Paths change, so there is no unique id."""
    for entry in hass.config_entries.async_entries(DOMAIN, include_ignore=False):
        found = await async_locate(hass, entry, port_of(entry.data))
        if found and found.path == adapter.path:
            return entry
    return None


async def async_choose(
    hass: HomeAssistant, typed: str, moving: ConfigEntry | None = None
) -> Adapter:
    """Return the bus that was typed, if no other entry has it and it can be opened."""
    node = nodes.async_resolve(hass, typed)
    adapter = (
        nodes.adapter_of(node) if node else await hass.async_add_executor_job(ports.resolve, typed)
    )
    if moving and adapter.kind is not (kind := port_of(moving.data).kind):
        raise FieldError(CONF_BUS, "wrong_kind", kind=kind.upper())
    owner = await async_owner(hass, adapter)
    if owner is None:
        if node:
            esphome.async_find_action(node)
        await forms.async_try_out(hass, usable_port(hass, data_of(adapter)))
    elif owner is not moving:
        raise AbortFlow("already_configured")
    return adapter


@callback
def async_move(hass: HomeAssistant, entry: ConfigEntry, adapter: Adapter) -> None:
    """Move an entry to a bus, and have it start there."""
    is_listening = bool(entry.update_listeners)
    changed = hass.config_entries.async_update_entry(
        entry, title=label_of(adapter), data=data_of(adapter)
    )
    if not (changed and is_listening):
        hass.config_entries.async_schedule_reload(entry.entry_id)
