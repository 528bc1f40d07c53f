"""Settings that are numbers."""

from typing import override

from homeassistant.components.number import NumberEntity, NumberMode
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .calls.values import number_in
from .coordinator import Lp50xxConfigEntry, Lp50xxCoordinator
from .driver.chips.options import Amount
from .entity import SettingEntity, add_entities, settings_of
from .model.layout import Owner
from .model.settings import SPEED

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant,
    entry: Lp50xxConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Set up a bus's numbers."""
    coordinator = entry.runtime_data
    add_entities(
        async_add_entities,
        (Lp50xxNumber(coordinator, *each) for each in settings_of(coordinator, Amount)),
    )


class Lp50xxNumber(SettingEntity[Amount], NumberEntity):
    """A setting that is a number."""

    def __init__(self, coordinator: Lp50xxCoordinator, owner: Owner, setting: Amount) -> None:
        """Take the range from the setting."""
        super().__init__(coordinator, owner, setting)
        # Speeds go by factors, so a slider would have normal speed at a tenth of its length.
        self._attr_mode = NumberMode.BOX if setting is SPEED else NumberMode.SLIDER
        self._attr_native_min_value = setting.minimum
        self._attr_native_max_value = setting.maximum
        self._attr_native_step = setting.step
        self._attr_native_unit_of_measurement = setting.unit

    @property
    @override
    def native_value(self) -> float:
        return float(self.setting_value)

    @override
    async def async_set_native_value(self, value: float) -> None:
        # NaN gets past Home Assistant's own check.
        in_range = number_in(self.setting.key, self.setting.minimum, self.setting.maximum)
        await self.async_set_setting(in_range(value))
