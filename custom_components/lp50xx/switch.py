"""Settings that are on or off."""

from typing import Any, override

from homeassistant.components.switch import SwitchEntity
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import Lp50xxConfigEntry
from .driver.chips.options import Toggle
from .entity import SettingEntity, add_entities, settings_of

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant,
    entry: Lp50xxConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Set up a bus's switches."""
    coordinator = entry.runtime_data
    add_entities(
        async_add_entities,
        (Lp50xxSwitch(coordinator, *each) for each in settings_of(coordinator, Toggle)),
    )


class Lp50xxSwitch(SettingEntity[Toggle], SwitchEntity):
    """A setting that is on or off."""

    @property
    @override
    def is_on(self) -> bool:
        return bool(self.setting_value)

    @override
    async def async_turn_on(self, **kwargs: Any) -> None:
        await self.async_set_setting(True)

    @override
    async def async_turn_off(self, **kwargs: Any) -> None:
        await self.async_set_setting(False)
