"""The integration's actions."""

import asyncio
from collections.abc import Callable, Sequence
from datetime import timedelta
from functools import partial
from typing import Any, NamedTuple

from homeassistant.components.light import (
    ATTR_BRIGHTNESS,
    ATTR_EFFECT,
    ATTR_TRANSITION,
    DOMAIN as LIGHT_DOMAIN,
    EFFECT_OFF,
)
from homeassistant.const import ATTR_ID
from homeassistant.core import HomeAssistant, ServiceCall, SupportsResponse, callback
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.service import async_register_batched_platform_entity_service
from homeassistant.helpers.typing import VolDictType
import probatio

from .const import DOMAIN
from .coordinator import Lp50xxCoordinator
from .driver.chips.base import Chip
from .driver.chips.options import LED_TEST
from .driver.color import WHITE, Color
from .driver.render.effects import EFFECTS
from .light import Lp50xxLight
from .model.commands import Request, change_setting, paint, turn_on
from .model.draft import Draft, Edit
from .model.errors import refusal
from .model.inputs import number_in, parse_color, parse_effect, parse_id
from .model.layout import SPEED, Led, Ring, common_effects
from .model.overlays import MAX_PRIORITY, Overlay, OverlayKind
from .model.picture import Picture
from .model.state import EffectOptions

MAX_COLORS = 384  # sixteen TLC5952s with single-colour LEDs
MAX_DURATION = 86_400
MAX_TRANSITION = 6553
DEFAULT_DURATION = 10


class Target(NamedTuple):
    """A ring, or a bus's single LEDs taken as one row."""

    coordinator: Lp50xxCoordinator
    leds: Sequence[Led]
    ring: Ring | None
    effects: Sequence[str]


type Prepare = Callable[[dict[str, Any], Target, Picture], Edit]
"""Refuses a call, or returns an edit that cannot fail."""


def _targets(lights: Sequence[Lp50xxLight]) -> list[Target]:
    """Leave out what a wider target contains, as an area names a ring, its Banks and their LEDs."""
    targets: list[Target] = []
    loose: dict[Lp50xxCoordinator, dict[Led, Lp50xxLight]] = {}
    for light in sorted(lights, key=lambda each: (-len(each.leds), not each.ring, each.entity_id)):
        if any(set(light.leds) <= set(target.leds) for target in targets):
            continue
        if light.ring:
            targets.append(Target(light.coordinator, light.leds, light.ring, light.effects))
        else:
            loose.setdefault(light.coordinator, {})[light.leds[0]] = light
    for coordinator, own in loose.items():
        row = [led for led in coordinator.layout.leds.values() if led in own]
        targets.append(Target(coordinator, row, None, common_effects(row)))
    return targets


async def _apply(prepare: Prepare, lights: list[Lp50xxLight], call: ServiceCall) -> None:
    """Send each bus one command, once no target on any bus has refused."""
    by_bus: dict[Lp50xxCoordinator, list[Target]] = {}
    for target in _targets(lights):
        prepare(call.data, target, target.coordinator.picture)
        by_bus.setdefault(target.coordinator, []).append(target)
    for light in lights:
        light.async_set_context(call.context)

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


def _set_leds(data: dict[str, Any], target: Target, picture: Picture) -> Edit:
    colors: list[Color] = data["colors"]
    if len(colors) > len(target.leds):
        raise refusal("too_many_colors", count=len(colors), limit=len(target.leds))
    if len(colors) == 1 and not target.ring:
        colors = colors * len(target.leds)
    brightness, transition = data.get(ATTR_BRIGHTNESS), data.get(ATTR_TRANSITION, 0)

    def edit(draft: Draft) -> None:
        for led, color in zip(target.leds, colors, strict=False):
            request = Request(
                color=color, brightness=brightness, effect=EFFECT_OFF, transition=transition
            )
            paint(draft, led, request)

    return edit


def _play_effect(data: dict[str, Any], target: Target, picture: Picture) -> Edit:
    effect = parse_effect(data[ATTR_EFFECT], target.effects)
    ring, speed = target.ring, data.get(SPEED.key)
    request = Request(
        color=data.get("color"),
        brightness=data.get(ATTR_BRIGHTNESS),
        effect=effect,
        options=EffectOptions(
            second_color=data.get("second_color"),
            reverse=data.get("reverse", False),
            speed=None if ring else speed,
        ),
    )

    def edit(draft: Draft) -> None:
        if ring and speed:
            change_setting(draft, ring.key, SPEED.key, speed)
        turn_on(draft, target.leds, request, ring)

    return edit


def _show(kind: OverlayKind, data: dict[str, Any], target: Target, picture: Picture) -> Edit:
    effect = parse_effect(
        data.get(ATTR_EFFECT, EFFECT_OFF), [name for name in target.effects if name in EFFECTS]
    )
    overlay = Overlay(
        kind=kind,
        priority=data.get("priority", 0),
        # Without an id of its own, a bar would pile up at every step.
        id=data.get(ATTR_ID) or (kind.value if kind is OverlayKind.PROGRESS else None),
        color=data.get("color", WHITE),
        brightness=data.get(ATTR_BRIGHTNESS, 255),
        effect=EFFECTS.get(effect),
        percent=data.get("percent", 100),
        duration=data.get("duration", DEFAULT_DURATION),
    )
    picture.check_room(target.leds, overlay)
    return lambda draft: draft.show(target.leds, overlay)


def _dismiss(data: dict[str, Any], target: Target, picture: Picture) -> Edit:
    def matches(overlay: Overlay) -> bool:
        if wanted := data.get(ATTR_ID):
            return overlay.from_action and overlay.has_id(wanted)
        return overlay.kind is not OverlayKind.VOICE

    return lambda draft: draft.remove(target.leds, matches)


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


def _colors(value: object) -> list[Color]:
    if not isinstance(value, list | tuple) or not value:
        raise refusal("colors_not_a_list")
    if len(value) > MAX_COLORS:
        raise refusal("too_many_colors", count=len(value), limit=MAX_COLORS)
    return [parse_color(color, f"colors[{index}]") for index, color in enumerate(value)]


def _duration(value: object) -> float:
    """Take seconds, or a period as the rest of Home Assistant writes it."""
    if isinstance(value, dict | timedelta) or (isinstance(value, str) and ":" in value):
        value = cv.time_period(value).total_seconds()
    return number_in("duration", 0, MAX_DURATION)(value)


def _color(field: str) -> VolDictType:
    return {probatio.Optional(field): partial(parse_color, field=field)}


_BRIGHTNESS: VolDictType = {
    probatio.Optional(ATTR_BRIGHTNESS): probatio.All(number_in(ATTR_BRIGHTNESS, 0, 255), round)
}
_OVERLAY: VolDictType = {
    **_color("color"),
    **_BRIGHTNESS,
    probatio.Optional("duration"): _duration,
    probatio.Optional("priority"): probatio.All(
        number_in("priority", -MAX_PRIORITY, MAX_PRIORITY), round
    ),
    probatio.Optional(ATTR_ID): parse_id,
}
ACTIONS: dict[str, tuple[Prepare, VolDictType]] = {
    "set_leds": (
        _set_leds,
        {
            probatio.Required("colors"): _colors,
            **_BRIGHTNESS,
            probatio.Optional(ATTR_TRANSITION): number_in(ATTR_TRANSITION, 0, MAX_TRANSITION),
        },
    ),
    "play_effect": (
        _play_effect,
        {
            probatio.Required(ATTR_EFFECT): cv.match_all,
            **_color("color"),
            **_color("second_color"),
            **_BRIGHTNESS,
            probatio.Optional(SPEED.key): number_in(SPEED.key, SPEED.minimum, SPEED.maximum),
            probatio.Optional("reverse"): cv.boolean,
        },
    ),
    "notify": (
        partial(_show, OverlayKind.NOTIFICATION),
        {**_OVERLAY, probatio.Optional(ATTR_EFFECT): cv.match_all},
    ),
    "show_progress": (
        partial(_show, OverlayKind.PROGRESS),
        {probatio.Required("percent"): number_in("percent", 0, 100), **_OVERLAY},
    ),
    "dismiss": (_dismiss, {probatio.Optional(ATTR_ID): parse_id}),
}


@callback
def async_setup_services(hass: HomeAssistant) -> None:
    """Register the actions."""
    register = partial(
        async_register_batched_platform_entity_service, hass, DOMAIN, entity_domain=LIGHT_DOMAIN
    )
    for name, (prepare, schema) in ACTIONS.items():
        register(name, func=partial(_apply, prepare), schema=schema)
    register("test_leds", func=_test_leds, schema=None, supports_response=SupportsResponse.OPTIONAL)
