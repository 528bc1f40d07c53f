"""Settings that are one of several choices."""

from typing import override

from homeassistant.components.select import SelectEntity
from homeassistant.core import HomeAssistant, State, callback
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .calls.listener import Call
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

    _asked_for: str | None = None
    """A palette that a scene is about to select. Home Assistant skips one that is not listed."""

    @property
    @override
    def options(self) -> list[str]:
        if self.setting is not PALETTE:
            return list(self.setting.choices)
        own = self.coordinator.picture.settings[self.owner.key][OWN_PALETTES.key]
        # Sorted, as each new order would be written to the entity registry.
        return [*PALETTE.choices, *sorted({*own, *filter(None, [self._asked_for])})]

    @property
    @override
    def current_option(self) -> str:
        return str(self.setting_value)

    @override
    async def async_select_option(self, option: str) -> None:
        try:
            await self.async_set_setting(option)
        finally:
            self._asked_for = None

    @callback
    @override
    def async_expect_scene(self, call: Call, entry: State, *, holds: bool) -> None:
        super().async_expect_scene(call, entry, holds=holds)
        if entry.state not in self.options and self.setting.accepts(entry.state):
            self._asked_for = entry.state
            self.async_write_ha_state()
