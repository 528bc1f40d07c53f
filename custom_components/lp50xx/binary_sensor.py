"""Faults that a chip detects."""

from typing import override

from homeassistant.components.binary_sensor import (
    BinarySensorDeviceClass,
    BinarySensorEntity,
    BinarySensorEntityDescription,
)
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import Lp50xxConfigEntry
from .driver.chips.options import LED_FAULT, OVERHEATING
from .entity import ReadingEntity, add_entities

PARALLEL_UPDATES = 0

READINGS = (
    BinarySensorEntityDescription(key=LED_FAULT, device_class=BinarySensorDeviceClass.PROBLEM),
    BinarySensorEntityDescription(key=OVERHEATING, device_class=BinarySensorDeviceClass.HEAT),
)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: Lp50xxConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Set up a bus's binary sensors."""
    coordinator = entry.runtime_data
    add_entities(
        async_add_entities,
        (
            Lp50xxBinarySensor(coordinator, chip, description)
            for chip in coordinator.layout.chips.values()
            for description in READINGS
            if description.key in chip.readings
        ),
    )


class Lp50xxBinarySensor(ReadingEntity, BinarySensorEntity):
    """A fault that a chip detects."""

    @property
    @override
    def is_on(self) -> bool | None:
        return bool(self.reading.value) if self.reading else None
