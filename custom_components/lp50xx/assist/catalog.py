"""The lights that an assistant may control, and the places that they are in."""

from typing import NamedTuple

from homeassistant.components.homeassistant.exposed_entities import async_should_expose
from homeassistant.components.light import ATTR_EFFECT_LIST
from homeassistant.const import ATTR_GROUP_ENTITIES, ATTR_RESTORED, Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import (
    area_registry as ar,
    entity_registry as er,
    floor_registry as fr,
    intent,
)

from ..const import DOMAIN


class Exposed(NamedTuple):
    """A light as an assistant knows it."""

    entity_id: str
    names: tuple[str, ...]
    area_id: str | None
    effects: tuple[str, ...]
    """With a ring's presets. Another integration's light counts as having none."""
    leds: tuple[str, ...]
    """The entity ids of a ring's LEDs."""


class Place(NamedTuple):
    """An area or a floor."""

    names: tuple[str, ...]
    area_ids: set[str]


@callback
def async_exposed_lights(
    hass: HomeAssistant, assistant: str, *, others: bool = False
) -> list[Exposed]:
    """Return this integration's lights that are loaded and exposed, and perhaps the others."""
    registry = er.async_get(hass)
    lights = []
    for state in hass.states.async_all(Platform.LIGHT):
        entry = registry.async_get(state.entity_id)
        ours = entry and entry.platform == DOMAIN and not state.attributes.get(ATTR_RESTORED)
        if (ours or others) and async_should_expose(hass, assistant, state.entity_id):
            lights.append(
                Exposed(
                    entity_id=state.entity_id,
                    names=tuple(intent.async_get_entity_aliases(hass, entry, state=state)),
                    area_id=er.async_get_effective_area_id(hass, entry) if entry else None,
                    effects=tuple(state.attributes.get(ATTR_EFFECT_LIST) or ()) if ours else (),
                    leds=tuple(state.attributes.get(ATTR_GROUP_ENTITIES, ())) if ours else (),
                )
            )
    return lights


@callback
def async_places(hass: HomeAssistant) -> list[Place]:
    """Return every area, and then every floor."""
    areas = ar.async_get(hass).async_list_areas()
    return [Place((area.name, *area.aliases), {area.id}) for area in areas] + [
        Place(
            (floor.name, *floor.aliases),
            {area.id for area in areas if area.floor_id == floor.floor_id},
        )
        for floor in fr.async_get(hass).async_list_floors()
    ]
