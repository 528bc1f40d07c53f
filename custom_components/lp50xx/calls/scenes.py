"""What a scene holds, as far as Home Assistant lets that be seen."""

from collections.abc import Iterator, Mapping, Set
from typing import Any

from homeassistant.components import light
from homeassistant.const import (
    ATTR_ENTITY_ID,
    ATTR_STATE,
    CONF_ENTITIES,
    STATE_OFF,
    STATE_ON,
    Platform,
)
from homeassistant.core import DOMAIN as HOMEASSISTANT, HomeAssistant, State, callback
from homeassistant.helpers.entity_platform import async_get_platforms
from homeassistant.helpers.group import expand_entity_ids
from homeassistant.loader import async_get_integration

_GROUP = "group"
_COMPARED = (
    light.ATTR_BRIGHTNESS,
    light.ATTR_COLOR_TEMP_KELVIN,
    light.ATTR_EFFECT,
    light.ATTR_HS_COLOR,
    light.ATTR_RGB_COLOR,
    light.ATTR_RGBW_COLOR,
    light.ATTR_RGBWW_COLOR,
    light.ATTR_XY_COLOR,
)


async def async_prepare_scenes(hass: HomeAssistant) -> None:
    """Load what replays scenes, or the first one's parts would come too late to be known as its."""
    for domain in (Platform.LIGHT, Platform.NUMBER, Platform.SELECT, Platform.SWITCH, _GROUP):
        integration = await async_get_integration(hass, domain)
        if integration.platforms_exists(["reproduce_state"]):
            await integration.async_get_platform("reproduce_state")


@callback
def async_entries(
    hass: HomeAssistant, data: Mapping[str, Any], scenes: Set[str]
) -> Iterator[tuple[str, State]]:
    """Yield each entity that a call's scenes set, with its entry or its old-style group's."""
    entries: list[State] = []
    for entity_id, written in data.get(CONF_ENTITIES, {}).items():
        attributes = dict(written) if isinstance(written, dict) else {ATTR_STATE: written}
        state = attributes.pop(ATTR_STATE)
        state = {True: STATE_ON, False: STATE_OFF}.get(state, state)  # as YAML reads them
        entries.append(State(entity_id.lower(), state, attributes))
    for platform in async_get_platforms(hass, HOMEASSISTANT):
        for entity_id in scenes & platform.entities.keys():
            # Not promised. Without it, a scene's parts count as calls of their own.
            config = getattr(platform.entities[entity_id], "scene_config", None)
            entries += getattr(config, "states", {}).values()
    for entry in entries:
        named = [entry.entity_id]
        for entity_id in expand_entity_ids(hass, named) if entry.domain == _GROUP else named:
            yield entity_id, entry


def holds(wanted: State, current: State | None) -> bool:
    """Return whether a scene will skip an entity."""
    if current is None or current.state != wanted.state:
        return False
    mode = wanted.attributes.get(light.ATTR_COLOR_MODE, light.ColorMode.UNKNOWN)
    return mode in (light.ColorMode.UNKNOWN, current.attributes.get(light.ATTR_COLOR_MODE)) and all(
        current.attributes.get(name) == wanted.attributes.get(name) for name in _COMPARED
    )


def is_replayed_by(wanted: State, service: str, data: Mapping[str, Any]) -> bool:
    """Return whether a call could be the one that a scene makes for one of its lights."""
    given = data.keys() - {ATTR_ENTITY_ID, light.ATTR_TRANSITION}
    if wanted.state == STATE_ON:
        given |= {light.ATTR_BRIGHTNESS, light.ATTR_EFFECT}
    is_same = all(data.get(name) == wanted.attributes.get(name) for name in given)
    return service == f"turn_{wanted.state}" and is_same
