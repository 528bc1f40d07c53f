"""Lights on Texas Instruments' LP50xx, LP55281 and TLC5952 LED drivers."""

from homeassistant.const import EVENT_HOMEASSISTANT_STOP
from homeassistant.core import Event, HomeAssistant
from homeassistant.helpers import config_validation as cv, entity_registry as er
from homeassistant.helpers.typing import ConfigType

from .assist import async_setup_sentences
from .assist.feedback import async_follow_satellites
from .calls.scenes import async_prepare_scenes
from .config.connection import port_of
from .config.layout import layout_of
from .const import DOMAIN, PLATFORMS
from .coordinator import Lp50xxConfigEntry, Lp50xxCoordinator, async_retire_chips
from .frontend import async_setup_card
from .services import async_setup_services
from .storage.store import async_remove_files

CONFIG_SCHEMA = cv.config_entry_only_config_schema(DOMAIN)


async def async_setup(hass: HomeAssistant, config: ConfigType) -> bool:
    """Set up the actions, the dashboard card and the sentences for Assist."""
    await async_prepare_scenes(hass)
    async_setup_services(hass)
    async_setup_card(hass)
    async_setup_sentences(hass)
    return True


async def async_setup_entry(hass: HomeAssistant, entry: Lp50xxConfigEntry) -> bool:
    """Set up a bus. One that is absent still gets its entities, and is waited for."""
    # First of all, so that a change made while this runs is not missed.
    entry.async_on_unload(entry.add_update_listener(_async_reload))
    entry.runtime_data = coordinator = Lp50xxCoordinator(hass, entry)
    await coordinator.async_start()

    async def stop(_event: Event) -> None:
        await coordinator.async_stop()

    entry.async_on_unload(hass.bus.async_listen(EVENT_HOMEASSISTANT_STOP, stop))
    async_follow_satellites(coordinator)
    await hass.config_entries.async_forward_entry_setups(entry, PLATFORMS)
    coordinator.bus.async_link_devices()

    # Home Assistant gives these their ids and names back if the wiring returns.
    registry = er.async_get(hass)
    for entity in er.async_entries_for_config_entry(registry, entry.entry_id):
        if entity.unique_id not in coordinator.unique_ids:
            registry.async_remove(entity.entity_id)
    return True


async def async_unload_entry(hass: HomeAssistant, entry: Lp50xxConfigEntry) -> bool:
    """Unload a bus, and put the chips that the entry no longer has to sleep."""
    if not await hass.config_entries.async_unload_platforms(entry, PLATFORMS):
        return False
    coordinator = entry.runtime_data
    old, new, bus = coordinator.layout, layout_of(entry), coordinator.engine.bus
    port = port_of(entry.data)
    moved = port != coordinator.bus.port and port.path != bus.path
    staying = {(chip.config.model, chip.config.address) for chip in new.chips.values()}
    await coordinator.async_stop(
        retire={
            key
            for key, chip in old.chips.items()
            if moved or (chip.config.model, chip.config.address) not in staying
        }
    )

    async def release_lines() -> None:
        # A reload holds the lock until it has the lines again, so EN never drops.
        async with entry.setup_lock:
            await hass.async_add_executor_job(bus.release_lines)

    hass.async_create_task(release_lines())
    return True


async def async_remove_entry(hass: HomeAssistant, entry: Lp50xxConfigEntry) -> None:
    """Leave every chip dark and in standby, and forget the saved state."""
    await async_remove_files(hass, entry.entry_id)
    await async_retire_chips(hass, entry)


async def _async_reload(hass: HomeAssistant, entry: Lp50xxConfigEntry) -> None:
    if not entry.runtime_data.bus.async_claim_update():
        hass.config_entries.async_schedule_reload(entry.entry_id)
