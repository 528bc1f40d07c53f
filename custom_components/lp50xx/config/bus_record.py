"""Keep an entry's record of where its bus and GPIO lines are up to date."""

from collections.abc import Iterable

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import device_registry as dr

from ..const import DOMAIN, SUBENTRY_CHIP
from ..driver.chips.base import ChipConfig
from ..driver.chips.options import LineName
from ..driver.ports import NodePort
from . import nodes
from .connection import CONF_LINE_PLACES, async_locate, data_of, label_of, port_of


class BusRecord:
    """Stores the number, name and identity under which a bus was found."""

    def __init__(
        self, hass: HomeAssistant, entry: ConfigEntry, chips: Iterable[ChipConfig]
    ) -> None:
        """Start with what the entry says."""
        self._hass = hass
        self._entry = entry
        self.port = port_of(entry.data)
        """The running bus. The entry has another once the user has moved it."""
        self._own_updates = 0
        self._lines = {
            name
            for chip in chips
            for option in (
                *chip.model.driver.options,
                *chip.model.driver.bus_options.get(self.port.kind, ()),
            )
            if isinstance(option, LineName) and (name := chip.options[option.key])
        }

    @callback
    def async_schedule_update(self) -> None:
        """Note where everything is, now that a chip has answered there."""
        self._entry.async_create_task(self._hass, self._async_update())

    @callback
    def async_claim_update(self) -> bool:
        """Return whether an update of the entry was made here, and so needs no reload."""
        if not self._own_updates:
            return False
        self._own_updates -= 1
        return True

    @callback
    def async_link_devices(self) -> None:
        """Show the chips as connected through their node, or else through nothing."""
        hass, entry, port = self._hass, self._entry, self.port
        via = nodes.async_device_id(hass, port.node) if isinstance(port, NodePort) else None
        chips = {(DOMAIN, each.subentry_id) for each in entry.get_subentries_of_type(SUBENTRY_CHIP)}
        registry = dr.async_get(hass)
        for device in dr.async_entries_for_config_entry(registry, entry.entry_id):
            if device.identifiers & chips and device.via_device_id != via:
                registry.async_update_device(device.id, via_device_id=via)

    async def _async_update(self) -> None:
        hass, entry, port = self._hass, self._entry, self.port
        self.async_link_devices()
        adapter = await async_locate(hass, entry, port)
        if adapter is None or (adapter.identity is None and port.identity):
            return
        data = data_of(adapter)
        if places := await hass.async_add_executor_job(port.usb_places_of, self._lines):
            data[CONF_LINE_PLACES] = places
        is_current = hass.config_entries.async_get_entry(entry.entry_id) is entry
        if not is_current or port_of(entry.data) != port or data == entry.data:
            return
        renamed_by_user = not entry.title.endswith(f", {port.path}")
        self.port = port_of(data)
        self._own_updates += 1
        hass.config_entries.async_update_entry(
            entry, data=data, title=entry.title if renamed_by_user else label_of(adapter)
        )
