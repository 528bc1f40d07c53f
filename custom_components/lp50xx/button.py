"""Buttons that identify, reset and test a chip."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from typing import override

from homeassistant.components.button import ButtonDeviceClass, ButtonEntity, ButtonEntityDescription
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import Lp50xxConfigEntry, Lp50xxCoordinator
from .driver.chips.base import Chip
from .driver.chips.options import LED_TEST
from .driver.color import WHITE
from .entity import Lp50xxEntity, add_entities
from .model.layout import ChipLayout
from .model.overlays import flash

PARALLEL_UPDATES = 0
IDENTIFY_SECONDS = 4


@dataclass(frozen=True, kw_only=True)
class Lp50xxButtonDescription(ButtonEntityDescription):
    """Describes a button."""

    has_fn: Callable[[ChipLayout], bool] = lambda _: True
    press_fn: Callable[[Lp50xxButton, ChipLayout], Awaitable[object]]


BUTTONS = (
    Lp50xxButtonDescription(
        key="identify",
        device_class=ButtonDeviceClass.IDENTIFY,
        entity_category=EntityCategory.DIAGNOSTIC,
        press_fn=lambda button, chip: button.async_dispatch(
            lambda draft: draft.show(
                chip.leds, flash(IDENTIFY_SECONDS, color=WHITE, brightness=255)
            )
        ),
    ),
    Lp50xxButtonDescription(
        key="reset",
        translation_key="reset",
        entity_category=EntityCategory.CONFIG,
        has_fn=lambda chip: chip.driver.can_reset,
        press_fn=lambda button, chip: button.coordinator.async_run(
            chip.key, lambda driver: driver.reset()
        ),
    ),
    Lp50xxButtonDescription(
        key="test_leds",
        translation_key="test_leds",
        entity_category=EntityCategory.DIAGNOSTIC,
        has_fn=lambda chip: LED_TEST in chip.readings,
        press_fn=lambda button, chip: button.coordinator.async_run(chip.key, Chip.test_and_report),
    ),
)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: Lp50xxConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Set up a bus's buttons."""
    coordinator = entry.runtime_data
    add_entities(
        async_add_entities,
        (
            Lp50xxButton(coordinator, chip, description)
            for chip in coordinator.layout.chips.values()
            for description in BUTTONS
            if description.has_fn(chip)
        ),
    )


class Lp50xxButton(Lp50xxEntity, ButtonEntity):
    """A button of a chip."""

    entity_description: Lp50xxButtonDescription

    def __init__(
        self, coordinator: Lp50xxCoordinator, chip: ChipLayout, description: Lp50xxButtonDescription
    ) -> None:
        """Attach to a chip."""
        super().__init__(coordinator, chip, f"{chip.key}_{description.key}")
        self.entity_description = description
        self._chip = chip

    @override
    async def async_press(self) -> None:
        await self.entity_description.press_fn(self, self._chip)
