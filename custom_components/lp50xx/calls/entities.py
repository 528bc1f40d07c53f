"""Which entities a call is for."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any

from homeassistant.const import ATTR_ENTITY_ID, CONF_EXCLUDE, ENTITY_MATCH_ALL, Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.target import TargetSelection, async_extract_referenced_entity_ids


@callback
def async_targeted(hass: HomeAssistant, data: Mapping[str, Any], domain: str) -> frozenset[str]:
    """Return a domain's entities that a call names, or reaches by device, area or label."""
    selection = dict(data)
    # A call's event has its data as it was typed.
    if isinstance(typed := data.get(ATTR_ENTITY_ID), str):
        if typed.lower() == ENTITY_MATCH_ALL:
            excluded = async_targeted(hass, data.get(CONF_EXCLUDE) or {}, domain)
            return frozenset(hass.states.async_entity_ids(domain)) - excluded
        selection[ATTR_ENTITY_ID] = [each.strip() for each in typed.split(",")]
    found = async_extract_referenced_entity_ids(hass, TargetSelection(selection))
    reached = found.referenced | found.indirectly_referenced
    return frozenset(each for each in reached if each.startswith(f"{domain}."))


@callback
def async_members(hass: HomeAssistant, entity_id: str) -> Collection[str]:
    """Return the members of a light group helper, and nothing for any other entity."""
    state = hass.states.get(entity_id)
    is_light = state and state.domain == Platform.LIGHT
    return (state.attributes.get(ATTR_ENTITY_ID) or ()) if state and is_light else ()


@callback
def async_group_members(
    hass: HomeAssistant, entity_ids: Iterable[str], within: Collection[str] = ()
) -> Iterator[str]:
    """Yield what is in any light group helpers among some entities, however deeply."""
    for entity_id in entity_ids:
        if entity_id not in within and (members := async_members(hass, entity_id)):
            yield from members
            yield from async_group_members(hass, members, (*within, entity_id))
