"""From the lights that an action names to the rows of LEDs that it works on."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from homeassistant.const import ATTR_ENTITY_ID, ENTITY_MATCH_ALL
from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er

from ..const import DOMAIN
from ..coordinator import Lp50xxCoordinator
from ..light import Lp50xxLight
from ..model.layout import Led, Ring, common_effects
from ..model.targets import async_group_members, async_targeted


class Target(NamedTuple):
    """A ring, or a bus's single LEDs taken as one row."""

    coordinator: Lp50xxCoordinator
    leds: Sequence[Led]
    ring: Ring | None
    effects: Sequence[str]
    inner: Sequence[Ring] = ()
    """The narrower rings within it that the action names too."""


def targets_of(lights: Sequence[Lp50xxLight]) -> list[Target]:
    """Leave out what a wider target contains, as an area names a ring, its Banks and their LEDs."""
    targets: list[Target] = []
    loose: dict[Lp50xxCoordinator, dict[Led, Lp50xxLight]] = {}
    lights = sorted(lights, key=lambda each: (-len(each.leds), not each.ring, each.entity_id))
    rings = [light.ring for light in lights if light.ring]
    for light in lights:
        if any(set(light.leds) <= set(target.leds) for target in targets):
            continue
        if light.ring:
            inner = [r for r in rings if r is not light.ring and set(r.leds) <= set(light.leds)]
            targets.append(
                Target(
                    coordinator=light.coordinator,
                    leds=light.leds,
                    ring=light.ring,
                    effects=light.effects,
                    inner=inner,
                )
            )
        else:
            loose.setdefault(light.coordinator, {})[light.leds[0]] = light
    for coordinator, own in loose.items():
        row = [led for led in coordinator.layout.leds.values() if led in own]
        targets.append(
            Target(coordinator=coordinator, leds=row, ring=None, effects=common_effects(row))
        )
    return targets


def through_helpers(hass: HomeAssistant, data: dict[str, Any]) -> dict[str, Any]:
    """Name our lights in place of the light group helpers that they are in."""
    named = data.get(ATTR_ENTITY_ID)
    registry = er.async_get(hass)
    ours = [
        member
        for member in dict.fromkeys(async_group_members(hass, async_targeted(hass, data)))
        if (entry := registry.async_get(member)) and entry.platform == DOMAIN
    ]
    if not ours or named == ENTITY_MATCH_ALL:
        return data
    others = (
        [each for each in named if not async_group_members(hass, [each])]
        if isinstance(named, list)
        else []
    )
    return data | {ATTR_ENTITY_ID: [*others, *ours]}
