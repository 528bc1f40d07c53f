"""The integration's actions."""

import asyncio
from collections.abc import Sequence
from functools import partial
from typing import Any

from homeassistant.components.light import ATTR_EFFECT, DOMAIN as LIGHT_DOMAIN
from homeassistant.const import ATTR_ID, ATTR_NAME
from homeassistant.core import HomeAssistant, ServiceCall, SupportsResponse, callback
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.service import async_register_batched_platform_entity_service
from homeassistant.helpers.typing import VolDictType, VolSchemaType
import probatio

from .calls import edits, fields
from .calls.edits import Prepare
from .calls.targets import (
    Target,
    note_named,
    targets_of,
    through_helpers,
    to_delete,
    to_play,
    to_save,
)
from .calls.values import number_in, parse_colors, parse_id, parse_palette, parse_preset_name
from .const import DOMAIN
from .coordinator import Lp50xxCoordinator
from .driver.chips.base import Chip
from .driver.chips.options import LED_TEST
from .light import Lp50xxLight
from .model.draft import Draft
from .model.errors import refusal
from .model.overlays import OverlayKind

ACTIONS: dict[str, tuple[Prepare, VolDictType]] = {
    "set_leds": (
        edits.set_leds,
        {
            probatio.Required("colors"): partial(parse_colors, field="colors"),
            **fields.BRIGHTNESS,
            **fields.TRANSITION,
        },
    ),
    "adjust": (edits.adjust, {**fields.COLOR, **fields.BRIGHTNESS, **fields.TRANSITION}),
    "play_effect": (
        edits.play_effect,
        {
            probatio.Required(ATTR_EFFECT): cv.match_all,
            **fields.COLOR,
            **fields.color_field("second_color"),
            probatio.Optional("palette"): parse_palette,
            **fields.BRIGHTNESS,
            **fields.SPEED_FIELD,
            probatio.Optional("reverse"): partial(fields.yes_or_no, field="reverse"),
        },
    ),
    "notify": (
        partial(edits.show, OverlayKind.NOTIFICATION),
        {**fields.OVERLAY, probatio.Optional(ATTR_EFFECT): cv.match_all},
    ),
    "show_progress": (
        partial(edits.show, OverlayKind.PROGRESS),
        {
            probatio.Required("percent"): number_in("percent", 0, 100, fields.PERCENT),
            **fields.OVERLAY,
        },
    ),
    "dismiss": (edits.dismiss, {probatio.Optional(ATTR_ID): parse_id}),
    "save_preset": (edits.save_preset, {probatio.Required(ATTR_NAME): parse_preset_name}),
    "delete_preset": (edits.delete_preset, {probatio.Required(ATTR_NAME): parse_preset_name}),
}
_OWN_TARGETS = {"play_effect": to_play, "save_preset": to_save, "delete_preset": to_delete}
"""Each ring has presets of its own, so for these a wider one does not always stand in."""


@callback
def async_setup_services(hass: HomeAssistant) -> None:
    """Register the actions."""
    register = partial(
        async_register_batched_platform_entity_service, hass, DOMAIN, entity_domain=LIGHT_DOMAIN
    )

    def schema(own: VolDictType) -> VolSchemaType:
        return probatio.All(
            cv.make_entity_service_schema(own),
            fields.in_one_form,
            note_named,
            partial(through_helpers, hass),
        )

    for name, (prepare, own) in ACTIONS.items():
        register(name, func=partial(_apply, prepare), schema=schema(own))
    register(
        "test_leds", func=_test_leds, schema=schema({}), supports_response=SupportsResponse.OPTIONAL
    )


async def _apply(prepare: Prepare, lights: list[Lp50xxLight], call: ServiceCall) -> None:
    """Send each bus one command, once no target on any bus has refused."""
    select = _OWN_TARGETS.get(call.service)
    by_bus: dict[Lp50xxCoordinator, list[Target]] = {}
    for target in select(lights, call.data) if select else targets_of(lights):
        prepare(call.data, target, target.coordinator.picture)
        by_bus.setdefault(target.coordinator, []).append(target)

    def edit_all(targets: Sequence[Target], draft: Draft) -> None:
        # Prepared anew, as other calls of the same turn may have come first.
        for edit in [prepare(call.data, target, draft) for target in targets]:
            edit(draft)

    await asyncio.gather(
        *(
            coordinator.async_command(
                partial(edit_all, targets),
                {led.chip for each in targets for led in each.leds},
                context=call.context,
            )
            for coordinator, targets in by_bus.items()
        )
    )


async def _test_leds(lights: list[Lp50xxLight], call: ServiceCall) -> dict[str, Any]:
    chips = {
        chip: light.coordinator
        for light in sorted(lights, key=lambda each: each.entity_id)
        for key, chip in light.coordinator.layout.chips.items()
        if key in light.chips
    }
    for chip in chips:
        if LED_TEST not in chip.readings:
            raise refusal("cannot_test", chip=chip.name)
    return {
        "chips": [
            {"name": chip.name, "bus": coordinator.engine.bus.path}
            | dict(await coordinator.async_run(chip.key, Chip.test_and_report))
            for chip, coordinator in chips.items()
        ]
    }
