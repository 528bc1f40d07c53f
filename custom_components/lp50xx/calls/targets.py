"""From the lights that an action names to those that it works on."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from homeassistant.components.light import ATTR_EFFECT
from homeassistant.const import ATTR_ENTITY_ID, ATTR_NAME, ENTITY_MATCH_ALL, Platform
from homeassistant.core import Context, HomeAssistant, ServiceCall
from homeassistant.exceptions import Unauthorized
from homeassistant.helpers import entity_registry as er

from ..commands.cycle import Among
from ..commands.lights import uncovered
from ..commands.request import Part, Request
from ..const import DOMAIN
from ..light import Lp50xxLight, async_find_light
from ..model.errors import refusal
from .entities import async_group_members, async_members, async_targeted

_NAMED = "named_entity_ids"

type Lights = Sequence[Lp50xxLight]


def parts_for(lights: Iterable[Lp50xxLight], request: Request) -> list[Part]:
    """Return a part for each of a bus's lights: the widest first, and LEDs in their order."""

    def place(light: Lp50xxLight) -> tuple[int, int, str]:
        if light.ring:
            return -len(light.leds), -1, light.entity_id
        chips, led = list(light.coordinator.layout.chips), light.leds[0]
        return chips.index(led.chip), led.index, ""

    return [light.part_of(request) for light in sorted(lights, key=place)]


async def async_permitted(
    hass: HomeAssistant, entity_ids: Iterable[str], context: Context | None, policy: str
) -> Lights:
    """Return our lights among some entities, available or not, if a user has a permission."""
    lights = [light for each in sorted(entity_ids) if (light := async_find_light(hass, each))]
    if context and context.user_id:
        user = await hass.auth.async_get_user(context.user_id)
        for light in lights:
            if not (user and user.permissions.check_entity(light.entity_id, policy)):
                raise Unauthorized(context, entity_id=light.entity_id, permission=policy)
    return lights


async def async_rings_in(call: ServiceCall, policy: str) -> Lights:
    """Return the rings that a call is for."""
    targeted = async_targeted(call.hass, call.data, Platform.LIGHT)
    lights = await async_permitted(call.hass, targeted, call.context, policy)
    if not (rings := [light for light in lights if light.ring and light.leds]):
        raise refusal("not_a_ring")
    return rings


def with_preset(lights: Lights, data: Mapping[str, Any]) -> Lights:
    """Return the lights that have a preset, and any named ones beyond them, which then refuse."""
    name = data.get(ATTR_EFFECT, data.get(ATTR_NAME))
    if not (having := [light for light in lights if light.presets.find(name)]):
        return lights
    leds = {led for light in having for led in light.leds}
    named = (light for light in lights if light.entity_id in data[_NAMED])
    return [*having, *(light for light in named if not leds.issuperset(light.leds))]


def to_go_on(lights: Lights, data: Mapping[str, Any]) -> Lights:
    """Return the lights that have a next effect of the kind that is asked for."""
    having = [light for light in lights if light.presets.saved]
    return having if having and data.get("among") is Among.PRESETS else lights


def to_save(lights: Lights, data: Mapping[str, Any]) -> Lights:
    """Return the widest rings, and any lit ones within them that are named themselves."""
    widest = to_import(lights, {_NAMED: ()})
    return [each for each in to_import(lights, data) if each in widest or each.is_on]


def to_import(lights: Lights, data: Mapping[str, Any]) -> Lights:
    """Return the widest rings, and any within them that are named themselves."""
    widest = {part.ring for part in uncovered(parts_for(lights, Request()))}
    return [each for each in lights if each.ring in widest or each.entity_id in data[_NAMED]]


def note_named(data: dict[str, Any]) -> dict[str, Any]:
    """Keep the entity ids that a call names, as Home Assistant takes its target fields out."""
    return data | {_NAMED: data.get(ATTR_ENTITY_ID, ())}


def through_helpers(hass: HomeAssistant, data: dict[str, Any]) -> dict[str, Any]:
    """Name our lights in place of the light group helpers that they are in."""
    named, registry = data.get(ATTR_ENTITY_ID), er.async_get(hass)
    members = async_group_members(hass, async_targeted(hass, data, Platform.LIGHT))
    ours = [
        member
        for member in dict.fromkeys(members)
        if (entry := registry.async_get(member)) and entry.platform == DOMAIN
    ]
    if not ours or named == ENTITY_MATCH_ALL:
        return data
    listed = named if isinstance(named, list) else []
    return data | {ATTR_ENTITY_ID: [*(e for e in listed if not async_members(hass, e)), *ours]}
