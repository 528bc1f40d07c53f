"""Which entities a call is for."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

from homeassistant.const import ATTR_ENTITY_ID, ENTITY_MATCH_ALL, Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.target import TargetSelection, async_extract_referenced_entity_ids


@callback
def async_targeted(hass: HomeAssistant, data: Mapping[str, Any]) -> set[str]:
    """Return the entities that a call names, or reaches through devices, areas and labels."""
    selection = dict(data)
    # A call's event has its data as it was typed.
    if isinstance(typed := data.get(ATTR_ENTITY_ID), str):
        if typed.lower() == ENTITY_MATCH_ALL:
            return set(hass.states.async_entity_ids(Platform.LIGHT))
        selection[ATTR_ENTITY_ID] = [each.strip() for each in typed.split(",")]
    found = async_extract_referenced_entity_ids(hass, TargetSelection(selection))
    return found.referenced | found.indirectly_referenced


@callback
def async_group_members(
    hass: HomeAssistant, entity_ids: Iterable[str], within: Collection[str] = ()
) -> list[str]:
    """Return what is in any light group helpers among some entities, however deeply.

    A light is there once for each way to it, as that is how often a call reaches it.
    """
    members: list[str] = []
    for entity_id in entity_ids:
        state = hass.states.get(entity_id)
        if state and state.domain == Platform.LIGHT and entity_id not in within:
            own = state.attributes.get(ATTR_ENTITY_ID) or ()
            members += (*own, *async_group_members(hass, own, (*within, entity_id)))
    return members
