"""Settings that are on or off, and each indicator's switch."""

from typing import Any, override

from homeassistant.components.switch import SwitchEntity
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.helpers.restore_state import RestoredExtraData, RestoreEntity

from .coordinator import Lp50xxConfigEntry
from .driver.chips.options import Toggle
from .entity import SettingEntity, add_entities, settings_of
from .indicators.indicator import Indicator
from .model.draft import Draft
from .model.settings import SHOWN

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
        (
            (IndicatorSwitch if setting is SHOWN else Lp50xxSwitch)(coordinator, owner, setting)
            for owner, setting in settings_of(coordinator, Toggle)
        ),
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


class IndicatorSwitch(Lp50xxSwitch, RestoreEntity):
    """Shows or hides an indicator. It works while the chips are away, and not without a source."""

    @property
    def _indicator(self) -> Indicator:
        return self.coordinator.indicators.by_key[self.owner.key]

    @property
    @override
    def extra_restore_state_data(self) -> RestoredExtraData:
        return RestoredExtraData(self._indicator.memories)

    @callback
    @override
    def _async_refresh(self) -> None:
        self._attr_available = not self._indicator.loss

    @override
    async def async_set_setting(self, value: object) -> None:
        def edit(draft: Draft) -> None:
            draft.set_setting(self.owner.key, self.setting.key, value)
            self.coordinator.indicators.place(draft)

        await self.async_dispatch(edit)
