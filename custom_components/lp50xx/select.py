"""Settings that are one of several choices."""

from collections import deque
from math import inf
from typing import Any, override

from homeassistant.components.select import ATTR_OPTIONS, SelectEntity
from homeassistant.core import HomeAssistant, State, callback
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .calls.call import Call
from .coordinator import Lp50xxConfigEntry, Lp50xxCoordinator
from .driver.chips.options import Choice
from .entity import SettingEntity, add_entities, settings_of
from .model.layout import Owner
from .model.settings import OWN_PALETTES, PALETTE

PARALLEL_UPDATES = 0
LISTS_AN_HOUR = 50


async def async_setup_entry(
    hass: HomeAssistant,
    entry: Lp50xxConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Set up a bus's selects."""
    coordinator = entry.runtime_data
    add_entities(
        async_add_entities,
        (
            (PaletteSelect if setting is PALETTE else Lp50xxSelect)(coordinator, owner, setting)
            for owner, setting in settings_of(coordinator, Choice)
        ),
    )


class Lp50xxSelect(SettingEntity[Choice], SelectEntity):
    """A setting that is one of several choices."""

    @property
    @override
    def options(self) -> list[str]:
        return list(self.setting.choices)

    @property
    @override
    def current_option(self) -> str:
        return str(self.setting_value)

    @override
    async def async_select_option(self, option: str) -> None:
        await self.async_set_setting(option)


class PaletteSelect(Lp50xxSelect):
    """Also lists the last palettes that were given as colours.

    Each new list is written to the entity registry, so it is sorted, and changes only so often.
    """

    def __init__(self, coordinator: Lp50xxCoordinator, owner: Owner, setting: Choice) -> None:
        """Start with our own palettes."""
        super().__init__(coordinator, owner, setting)
        self._listed = super().options
        self._listed_at = deque([-inf], maxlen=LISTS_AN_HOUR)

    @property
    @override
    def options(self) -> list[str]:
        return list(dict.fromkeys([*self._listed, self.current_option]))

    @property
    @override
    def capability_attributes(self) -> dict[str, Any]:
        return {ATTR_OPTIONS: self._listed}

    @callback
    @override
    def async_expect_scene(self, call: Call, entry: State, *, holds: bool) -> None:
        super().async_expect_scene(call, entry, holds=holds)
        # Home Assistant skips a scene's option if that is not listed.
        if not holds and entry.state not in self._listed and self.setting.accepts(entry.state):
            self._listed = [*self._listed, entry.state]
            self.async_write_ha_state()

    @callback
    @override
    def _async_refresh(self) -> None:
        super()._async_refresh()
        own = self.coordinator.picture.settings[self.owner.key][OWN_PALETTES.key]
        now = self.hass.loop.time()
        if not set(own) <= set(self._listed) and now - self._listed_at[0] > 3600:
            self._listed = [*PALETTE.choices, *sorted(own)]
            self._listed_at.append(now)
