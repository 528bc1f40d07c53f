"""The integration's actions."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from homeassistant.auth.permissions.const import POLICY_CONTROL, POLICY_READ
from homeassistant.components.light import ATTR_EFFECT, DOMAIN as LIGHT_DOMAIN
from homeassistant.const import ATTR_ID, ATTR_NAME
from homeassistant.core import HomeAssistant, ServiceCall, SupportsResponse, callback
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.service import async_register_batched_platform_entity_service
from homeassistant.helpers.typing import VolDictType, VolSchemaType
import probatio

from .calls import actions, fields, targets
from .calls.colors import parse_colors, parse_palette
from .calls.dispatcher import Job, async_get_dispatcher
from .calls.requests import request_of
from .calls.sharing import exported, parse_presets
from .calls.values import PERCENT, number_in, parse_id, parse_preset_name, typed_effect
from .commands.cycle import Among
from .commands.request import Part
from .const import DOMAIN
from .coordinator import Lp50xxCoordinator
from .driver.chips.base import Chip
from .driver.chips.options import LED_TEST
from .driver.render import clock
from .light import Lp50xxLight
from .model.draft import Draft
from .model.errors import refusal
from .model.overlays import OverlayKind

type Action = Callable[[actions.Data, Sequence[Part], Draft], None]

ACTIONS: dict[str, tuple[Action, VolDictType]] = {
    "set_leds": (
        actions.set_leds,
        {
            probatio.Required("colors"): partial(parse_colors, field="colors"),
            **fields.BRIGHTNESS,
            **fields.TRANSITION,
        },
    ),
    "adjust": (actions.adjust, {**fields.COLOR, **fields.BRIGHTNESS, **fields.TRANSITION}),
    "play_effect": (
        actions.play_effect,
        {
            probatio.Required(ATTR_EFFECT): typed_effect,
            **fields.COLOR,
            **fields.color_field("second_color"),
            probatio.Optional("palette"): parse_palette,
            **fields.BRIGHTNESS,
            **fields.SPEED_FIELD,
            probatio.Optional("reverse"): partial(fields.yes_or_no, field="reverse"),
        },
    ),
    "next_effect": (
        actions.next_effect,
        {
            probatio.Optional("among"): partial(fields.one_of, choices=Among, field="among"),
            probatio.Optional("previous"): partial(fields.yes_or_no, field="previous"),
            **fields.TRANSITION,
        },
    ),
    "notify": (
        partial(actions.show, OverlayKind.NOTIFICATION),
        {**fields.OVERLAY, probatio.Optional(ATTR_EFFECT): typed_effect},
    ),
    "show_progress": (
        partial(actions.show, OverlayKind.PROGRESS),
        {
            probatio.Required("percent"): number_in("percent", 0, 100, PERCENT),
            **fields.OVERLAY,
            **fields.TRANSITION,
        },
    ),
    "dismiss": (
        actions.dismiss,
        {probatio.Optional(ATTR_ID): partial(parse_id, may_be_blank=False)},
    ),
    "save_preset": (actions.save_preset, {probatio.Required(ATTR_NAME): parse_preset_name}),
    "delete_preset": (actions.delete_preset, {probatio.Required(ATTR_NAME): parse_preset_name}),
    "import_presets": (actions.import_presets, {probatio.Required("presets"): parse_presets}),
}
_OWN_TARGETS = {
    "play_effect": targets.with_preset,
    "next_effect": targets.to_go_on,
    "save_preset": targets.to_save,
    "delete_preset": targets.with_preset,
    "import_presets": targets.to_import,
}
"""Each ring has presets of its own, so for these a wider one does not always stand in."""
_FOR_PRESETS = ("save_preset", "delete_preset", "import_presets")
"""As entity actions, these would succeed and do nothing for a ring that is unavailable."""


@callback
def async_setup_services(hass: HomeAssistant) -> None:
    """Register the actions."""
    register = partial(
        async_register_batched_platform_entity_service, hass, DOMAIN, entity_domain=LIGHT_DOMAIN
    )

    def schema(own: VolDictType) -> VolSchemaType:
        return probatio.All(
            cv.make_entity_service_schema(fields.limited(own)),
            fields.in_one_form,
            targets.note_named,
            partial(targets.through_helpers, hass),
        )

    for name, (action, own) in ACTIONS.items():
        if name not in _FOR_PRESETS:
            register(name, func=partial(_apply, action), schema=schema(own))
        else:
            hass.services.async_register(DOMAIN, name, partial(_edit_presets, action), schema(own))
    hass.services.async_register(
        DOMAIN, "export_presets", _export_presets, schema({}), SupportsResponse.ONLY
    )
    register(
        "test_leds", func=_test_leds, schema=schema({}), supports_response=SupportsResponse.OPTIONAL
    )


async def _apply(action: Action, lights: Sequence[Lp50xxLight], call: ServiceCall) -> None:
    """Send each bus one edit, once no target on any bus has refused."""
    select = _OWN_TARGETS.get(call.service)
    by_bus: dict[Lp50xxCoordinator, list[Lp50xxLight]] = {}
    for light in select(lights, call.data) if select else lights:
        by_bus.setdefault(light.coordinator, []).append(light)
    jobs = []
    for coordinator, own in by_bus.items():
        edit = partial(action, call.data, targets.parts_for(own, request_of(call.data)))
        if len(by_bus) > 1:
            edit(Draft(coordinator.picture, now=clock.now()))
        chips = {chip for light in own for chip in light.chips}
        jobs.append(Job(coordinator=coordinator, chips=chips, work=edit))
    await async_get_dispatcher(call.hass).async_dispatch(call.service, call.context, *jobs)


async def _edit_presets(action: Action, call: ServiceCall) -> None:
    await _apply(action, await targets.async_rings_in(call, POLICY_CONTROL), call)


async def _export_presets(call: ServiceCall) -> dict[str, Any]:
    return {
        light.entity_id: {"presets": [exported(each, light.ring) for each in light.presets.saved]}
        for light in await targets.async_rings_in(call, POLICY_READ)
        if light.ring
    }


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
