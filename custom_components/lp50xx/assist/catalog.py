"""The lights that an assistant may control, and what else goes by their names."""

from collections.abc import Iterator
from typing import NamedTuple

from homeassistant.components.homeassistant.exposed_entities import async_should_expose
from homeassistant.components.light import ATTR_EFFECT_LIST
from homeassistant.const import ATTR_RESTORED, ATTR_SUPPORTED_FEATURES, Platform
from homeassistant.core import HomeAssistant, State, callback
from homeassistant.helpers import area_registry as ar, entity_registry as er, intent

from ..const import DOMAIN

# MediaPlayerEntityFeature.SEARCH_MEDIA. Importing it would make that integration a dependency.
SEARCH_MEDIA = 1 << 22
# What Assist itself can "start in the kitchen".
APPLIANCES = (
    Platform.CLIMATE,
    Platform.FAN,
    Platform.MEDIA_PLAYER,
    Platform.SWITCH,
    Platform.VACUUM,
    "input_boolean",
)


class Exposed(NamedTuple):
    """An entity as an assistant knows it."""

    entity_id: str
    names: tuple[str, ...]
    area_id: str | None
    effects: tuple[str, ...]
    """With a ring's presets."""


class Catalog(NamedTuple):
    """All that the sentences depend on."""

    lights: list[Exposed]
    other_lights: list[Exposed]
    music_players: list[Exposed]
    appliances: list[Exposed]
    """Those in the lights' areas, and vacuum cleaners, which go to any."""
    area_names: dict[str, tuple[str, ...]]


@callback
def async_exposed_lights(hass: HomeAssistant, assistant: str) -> list[Exposed]:
    """Return this integration's lights that are loaded and exposed."""
    return [
        _describe(hass, state, entry)
        for state, entry in _exposed(hass, assistant, Platform.LIGHT)
        if entry and entry.platform == DOMAIN and not state.attributes.get(ATTR_RESTORED)
    ]


@callback
def async_catalog(hass: HomeAssistant, assistant: str) -> Catalog | None:
    """Return the catalog, unless none of our lights is in it."""
    if not (lights := async_exposed_lights(hass, assistant)):
        return None
    areas = {light.area_id for light in lights if light.area_id}
    return Catalog(
        lights=lights,
        other_lights=[
            _describe(hass, state, entry)._replace(effects=())
            for state, entry in _exposed(hass, assistant, Platform.LIGHT)
            if not entry or entry.platform != DOMAIN
        ],
        music_players=[
            _describe(hass, state, entry)
            for state, entry in _exposed(hass, assistant, Platform.MEDIA_PLAYER)
            if plays_music(state)
        ],
        appliances=[
            appliance
            for domain in APPLIANCES
            for state, entry in _exposed(hass, assistant, domain)
            if (appliance := _describe(hass, state, entry)).area_id in areas
            or domain == Platform.VACUUM
        ],
        area_names={
            area.id: (area.name, *sorted(area.aliases))
            for area in ar.async_get(hass).async_list_areas()
        },
    )


def plays_music(state: State) -> bool:
    """Return whether Assist can ask a media player for music by its title."""
    return state.domain == Platform.MEDIA_PLAYER and bool(
        (state.attributes.get(ATTR_SUPPORTED_FEATURES) or 0) & SEARCH_MEDIA
    )


def _exposed(
    hass: HomeAssistant, assistant: str, domain: str
) -> Iterator[tuple[State, er.RegistryEntry | None]]:
    registry = er.async_get(hass)
    for state in hass.states.async_all(domain):
        if async_should_expose(hass, assistant, state.entity_id):
            yield state, registry.async_get(state.entity_id)


def _describe(hass: HomeAssistant, state: State, entry: er.RegistryEntry | None) -> Exposed:
    return Exposed(
        entity_id=state.entity_id,
        names=tuple(intent.async_get_entity_aliases(hass, entry, state=state)),
        area_id=er.async_get_effective_area_id(hass, entry) if entry else None,
        effects=tuple(state.attributes.get(ATTR_EFFECT_LIST) or ()),
    )
