"""What a chip reports, and which overlay a ring shows."""

from collections.abc import Hashable, Iterable
from typing import Any, override

from homeassistant.components.sensor import (
    SensorDeviceClass,
    SensorEntity,
    SensorEntityDescription,
    SensorStateClass,
)
from homeassistant.const import UnitOfElectricCurrent
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import Lp50xxConfigEntry, Lp50xxCoordinator
from .driver.chips.options import CURRENT, LED_TEST
from .entity import Lp50xxEntity, ReadingEntity, add_entities
from .model.layout import Ring
from .model.overlays import Overlay, OverlayKind, OverlaysOf

PARALLEL_UPDATES = 0
NO_OVERLAY = "none"

READINGS = (
    SensorEntityDescription(
        key=CURRENT,
        device_class=SensorDeviceClass.CURRENT,
        native_unit_of_measurement=UnitOfElectricCurrent.MILLIAMPERE,
        state_class=SensorStateClass.MEASUREMENT,
        suggested_display_precision=0,
    ),
    SensorEntityDescription(
        key=LED_TEST, device_class=SensorDeviceClass.ENUM, options=["ok", "fault"]
    ),
)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: Lp50xxConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Set up a bus's sensors."""
    coordinator = entry.runtime_data
    entities: list[Lp50xxEntity] = [
        Lp50xxSensor(coordinator, chip, description)
        for chip in coordinator.layout.chips.values()
        for description in READINGS
        if description.key in chip.readings
    ]
    entities += (OverlaySensor(coordinator, ring) for ring in coordinator.layout.rings.values())
    add_entities(async_add_entities, entities)


class Lp50xxSensor(ReadingEntity, SensorEntity):
    """Something that a chip reports."""

    @property
    @override
    def native_value(self) -> float | str | None:
        return self.reading.value if self.reading else None


class OverlaySensor(Lp50xxEntity, SensorEntity):
    """Says which overlay is on top of a ring."""

    _attr_device_class = SensorDeviceClass.ENUM
    _attr_options = [NO_OVERLAY, *(kind.value for kind in OverlayKind)]  # noqa: RUF012

    def __init__(self, coordinator: Lp50xxCoordinator, ring: Ring) -> None:
        """Watch a ring."""
        super().__init__(coordinator, ring, f"{ring.key}_overlay")
        self._ring = ring
        self._name_after(ring, "overlay")

    @override
    def topics(self) -> Iterable[Hashable]:
        return map(OverlaysOf, self._ring.leds)

    @property
    def _top(self) -> Overlay | None:
        overlays = self.coordinator.picture.overlays
        tops = (overlays[led][-1] for led in self._ring.leds if led in overlays)
        return max(tops, key=lambda overlay: (overlay.priority, overlay.started), default=None)

    @property
    @override
    def native_value(self) -> str:
        return top.kind.value if (top := self._top) else NO_OVERLAY

    @property
    @override
    def extra_state_attributes(self) -> dict[str, Any] | None:
        top = self._top
        if top and top.kind is OverlayKind.INDICATOR:
            indicator = self.coordinator.indicators.by_key[str(top.id)]
            return {"id": indicator.entity_id, "name": indicator.name, "priority": top.priority}
        return {"id": top.id, "priority": top.priority} if top and top.from_action else None
