"""Settings that are one of several choices."""

from typing import override

from homeassistant.components.select import SelectEntity
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import Lp50xxConfigEntry
from .driver.chips.options import Choice
from .entity import SettingEntity, add_entities, settings_of
from .model.settings import OWN_PALETTES, PALETTE

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant,
    entry: Lp50xxConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Set up a bus's selects."""
    coordinator = entry.runtime_data
    add_entities(
        async_add_entities,
        (Lp50xxSelect(coordinator, *each) for each in settings_of(coordinator, Choice)),
    )


class Lp50xxSelect(SettingEntity[Choice], SelectEntity):
    """A setting that is one of several choices."""

    @property
    @override
    def options(self) -> list[str]:
        settings = self.coordinator.picture.settings[self.owner.key]
        own = settings[OWN_PALETTES.key] if self.setting is PALETTE else ()
        return [*self.setting.choices, *own]

    @property
    @override
    def current_option(self) -> str:
        return str(self.setting_value)

    @override
    async def async_select_option(self, option: str) -> None:
        await self.async_set_setting(option)
