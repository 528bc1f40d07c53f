"""Keep the card among the dashboards' resources, which are all that Cast loads."""

import re

from homeassistant.config_entries import SIGNAL_CONFIG_ENTRY_CHANGED, ConfigEntry, ConfigEntryChange
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.dispatcher import async_dispatcher_connect

from ..const import DOMAIN, LOGGER

# Any version's. The fixed address has no folder, and is the user's own to list.
_OURS = re.compile(rf"/{DOMAIN}/[0-9a-f]+/[\w-]+\.js")


async def async_keep_listed(hass: HomeAssistant, url: str) -> None:
    """List the card's address for as long as the integration has an entry."""

    async def update() -> None:
        try:
            await _async_list(hass, url if hass.config_entries.async_entries(DOMAIN) else None)
        except Exception:  # noqa: BLE001 (none of this is promised, and only Cast needs it)
            LOGGER.exception("Could not update the card's dashboard resource, which Cast needs")

    @callback
    def entry_changed(change: ConfigEntryChange, entry: ConfigEntry) -> None:
        if entry.domain == DOMAIN and change is not ConfigEntryChange.UPDATED:
            hass.async_create_task(update())

    async_dispatcher_connect(hass, SIGNAL_CONFIG_ENTRY_CHANGED, entry_changed)
    await update()


async def _async_list(hass: HomeAssistant, url: str | None) -> None:
    """Make this our only resource, or leave none."""
    lovelace = hass.data["lovelace"]
    if lovelace.resource_mode != "storage":
        return
    resources = lovelace.resources
    await resources.async_get_info()  # loads them, as the list is empty until then
    ours = [item for item in resources.async_items() if _OURS.fullmatch(item["url"])]
    if [item["url"] for item in ours] == [url]:
        return
    for item in ours:
        await resources.async_delete_item(item["id"])
    if url:
        await resources.async_create_item({"res_type": "module", "url": url})
