"""From the lights that an action names to the rows of LEDs that it works on."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from homeassistant.components.light import ATTR_EFFECT
from homeassistant.const import ATTR_ENTITY_ID, ATTR_NAME, ENTITY_MATCH_ALL
from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er

from ..const import DOMAIN
from ..coordinator import Lp50xxCoordinator
from ..light import Lp50xxLight
from ..model.errors import refusal
from ..model.layout import Led, Ring, common_effects
from .entities import async_group_members, async_targeted

_NAMED = "named_entity_ids"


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


def to_play(lights: Sequence[Lp50xxLight], data: Mapping[str, Any]) -> list[Target]:
    """Return the targets for an effect, or for a preset that only some of them may have."""
    return targets_of(_with_preset(lights, data[ATTR_EFFECT], data))


def to_save(lights: Sequence[Lp50xxLight], data: Mapping[str, Any]) -> list[Target]:
    """Return the widest rings, and any lit ones within them that are named themselves."""
    rings = _rings(lights)
    widest = {target.ring for target in targets_of(rings)}
    return _each(
        each for each in rings if each.ring in widest or (each.is_on and _is_named(each, data))
    )


def to_delete(lights: Sequence[Lp50xxLight], data: Mapping[str, Any]) -> list[Target]:
    """Return every ring that is to lose a preset."""
    return _each(_with_preset(_rings(lights), data[ATTR_NAME], data))


def note_named(data: dict[str, Any]) -> dict[str, Any]:
    """Keep the entity ids that a call names, as Home Assistant takes its target fields out."""
    return data | {_NAMED: data.get(ATTR_ENTITY_ID, ())}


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


def _rings(lights: Sequence[Lp50xxLight]) -> list[Lp50xxLight]:
    if not (rings := [light for light in lights if light.ring]):
        raise refusal("not_a_ring")
    return rings


def _each(lights: Iterable[Lp50xxLight]) -> list[Target]:
    return [target for light in lights for target in targets_of([light])]


def _is_named(light: Lp50xxLight, data: Mapping[str, Any]) -> bool:
    return light.entity_id in data[_NAMED]


def _with_preset(
    lights: Sequence[Lp50xxLight], name: object, data: Mapping[str, Any]
) -> Sequence[Lp50xxLight]:
    """Return the lights that have a preset, and any named ones beyond them, which then refuse."""
    if not (having := [light for light in lights if light.presets.find(name)]):
        return lights
    leds = {led for light in having for led in light.leds}
    named = (light for light in lights if _is_named(light, data))
    return [*having, *(light for light in named if not leds.issuperset(light.leds))]
