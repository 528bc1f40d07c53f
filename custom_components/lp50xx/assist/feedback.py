"""Show on a ring what a voice satellite is doing."""

from collections.abc import Mapping
from typing import Any

from homeassistant.core import Event, State, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.event import (
    async_track_entity_registry_updated_event,
    async_track_state_change_event,
)

from ..const import CONF_SATELLITE
from ..coordinator import Lp50xxCoordinator
from ..driver.render.effects import SIGNALS
from ..model.layout import Ring
from ..model.overlays import Overlay, OverlayKind
from ..model.settings import VOICE_BRIGHTNESS, VOICE_FEEDBACK

PRIORITY = 50
BLEND = 0.25
_ACTIVITIES = ("listening", "processing", "responding")


@callback
def async_follow_satellites(coordinator: Lp50xxCoordinator) -> None:
    """Follow each ring's satellite until the entry unloads."""
    for ring in coordinator.layout.rings.values():
        if ring.satellite:
            _async_follow(coordinator, ring, ring.satellite)


@callback
def _async_follow(coordinator: Lp50xxCoordinator, ring: Ring, satellite: str) -> None:
    hass, entry = coordinator.hass, coordinator.entry
    showing: Overlay | None = None

    @callback
    def update(_cause: object = None) -> None:
        nonlocal showing
        overlay = _overlay_for(
            hass.states.get(satellite), ring, coordinator.picture.settings[ring.key]
        )
        if overlay == showing:
            return
        showing = overlay
        if overlay:
            coordinator.async_post(lambda draft: draft.show(ring.leds, overlay, blend=BLEND))
        else:
            coordinator.async_post(
                lambda draft: draft.remove(ring.leds, lambda each: each.id == ring.key, blend=BLEND)
            )

    @callback
    def follow_rename(event: Event[er.EventEntityRegistryUpdatedData]) -> None:
        if (renamed := event.data["entity_id"]) != satellite and (
            subentry := entry.subentries.get(ring.subentry)
        ):
            hass.config_entries.async_update_subentry(
                entry, subentry, data=subentry.data | {CONF_SATELLITE: renamed}
            )

    entry.async_on_unload(async_track_state_change_event(hass, satellite, update))
    entry.async_on_unload(async_track_entity_registry_updated_event(hass, satellite, follow_rename))
    entry.async_on_unload(coordinator.listeners.async_add([ring.key], update))
    update()


def _overlay_for(
    satellite: State | None, ring: Ring, settings: Mapping[str, Any]
) -> Overlay | None:
    if not satellite or satellite.state not in _ACTIVITIES or not settings[VOICE_FEEDBACK.key]:
        return None
    return Overlay(
        kind=OverlayKind.VOICE,
        priority=PRIORITY,
        id=ring.key,
        effect=SIGNALS[satellite.state],
        least_brightness=round(255 * settings[VOICE_BRIGHTNESS.key] / 100),
    )
