"""Do what a sentence asked for, and say how it went."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from homeassistant.components.light import ATTR_EFFECT
from homeassistant.const import ATTR_ENTITY_ID
from homeassistant.core import Context, HomeAssistant
from homeassistant.exceptions import HomeAssistantError, Unauthorized
from homeassistant.helpers import area_registry as ar, device_registry as dr, entity_registry as er
from homeassistant.helpers.translation import async_get_translations

from ..const import DOMAIN, LOGGER
from .catalog import Exposed
from .control import async_available, async_stop_effects
from .grammar import Wish


async def async_grant(hass: HomeAssistant, wish: Wish, trigger: Mapping[str, Any]) -> str:
    """Carry out a wish for whoever set off a sentence trigger, and return the answer."""
    answers, name = wish.language.answers, wish.place.name
    lights = _able(wish, wish.place.lights)
    if not wish.place.is_area and len(wish.place.lights) > 1:
        # The nearest is meant even if it lacks the effect, which the action will then say.
        nearest = _nearest(hass, wish.place.lights, _speakers_area(hass, trigger))
        lights = _able(wish, nearest) or nearest or lights
        if len(lights) != 1:
            return answers.ambiguous.format(name=name)
    if not (available := async_available(hass, [light.entity_id for light in lights])):
        return answers.unavailable.format(name=name)
    try:
        answer = await _async_act(
            hass, wish, available, Context(**trigger["user_input"]["context"])
        )
    except Unauthorized:
        return answers.not_allowed.format(name=name)
    except HomeAssistantError as error:
        LOGGER.debug("Could not do %r: %s", trigger["sentence"], error)
        return f"{answers.failed} {await _async_reason(hass, error, wish.language.code)}".strip()
    return answer if len(available) == len(lights) else f"{answer} {answers.partly_unavailable}"


async def _async_act(hass: HomeAssistant, wish: Wish, lights: list[str], context: Context) -> str:
    answers = wish.language.answers
    if not wish.effects:
        stopped = await async_stop_effects(hass, lights, context)
        return answers.stopped if stopped else answers.nothing_to_stop
    # In one call, the action leaves an LED to its ring, so that the effect runs over the ring.
    by_effect: dict[str, list[str]] = defaultdict(list)
    for light in lights:
        by_effect[wish.effects.get(light, wish.label)].append(light)
    for effect, targets in by_effect.items():
        data = {ATTR_ENTITY_ID: targets, ATTR_EFFECT: effect}
        await hass.services.async_call(DOMAIN, "play_effect", data, blocking=True, context=context)
    return answers.playing.format(effect=wish.label)


async def _async_reason(hass: HomeAssistant, error: HomeAssistantError, language: str) -> str:
    texts = await async_get_translations(hass, language, "exceptions", [DOMAIN])
    key = f"component.{error.translation_domain}.exceptions.{error.translation_key}.message"
    return texts.get(key, "").format_map(error.translation_placeholders or {})


def _able(wish: Wish, lights: list[Exposed]) -> list[Exposed]:
    return [light for light in lights if not wish.effects or light.entity_id in wish.effects]


def _speakers_area(hass: HomeAssistant, trigger: Mapping[str, Any]) -> str | None:
    if satellite := er.async_get(hass).async_get(trigger["satellite_id"] or ""):
        return er.async_get_effective_area_id(hass, satellite)
    device = dr.async_get(hass).async_get(trigger["device_id"] or "")
    return dr.async_get_effective_area_id(hass, device) if device else None


def _nearest(hass: HomeAssistant, lights: list[Exposed], area_id: str | None) -> list[Exposed]:
    """Return the lights in an area, or else those on its floor, as Assist does with namesakes."""
    floors = {area.id: area.floor_id for area in ar.async_get(hass).async_list_areas()}
    floor = floors.get(area_id or "")
    return [light for light in lights if area_id and light.area_id == area_id] or [
        light for light in lights if floor and floors.get(light.area_id or "") == floor
    ]
