"""One indicator: follow its source, and tell the user if that or its light is gone."""

from collections.abc import Callable, Mapping
from contextlib import ExitStack
from dataclasses import replace
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import CONF_SOURCE, Platform
from homeassistant.core import CoreState, Event, EventStateChangedData, HomeAssistant, callback
from homeassistant.helpers import entity_registry as er, issue_registry as ir
from homeassistant.helpers.event import (
    async_call_later,
    async_track_entity_registry_updated_event,
    async_track_state_change_event,
)
from homeassistant.helpers.restore_state import RestoreEntity
from homeassistant.helpers.start import async_at_started

from ..const import CONF_KIND, DOMAIN
from ..model.layout import IndicatorLayout
from ..model.overlays import Overlay
from ..model.settings import SHOWN
from ..runtime.listeners import Listeners
from .kinds import KINDS
from .options import CONF_SOURCE_ID

SOURCE_LOST, LIGHT_LOST = "indicator_source_lost", "indicator_light_lost"
_RENAME_TIME = 1
"""Seconds that a source has to come back under its new entity id."""


class Indicator:
    """Knows at any time what its source should show."""

    def __init__(
        self,
        hass: HomeAssistant,
        entry: ConfigEntry,
        layout: IndicatorLayout,
        listeners: Listeners,
        on_change: Callable[[], None],
    ) -> None:
        """Prepare. `on_change` is called when it has other overlays."""
        self._hass = hass
        self._entry = entry
        self._subentry = subentry = entry.subentries[layout.key]
        self._listeners = listeners
        self._on_change = on_change
        self._stops = ExitStack()
        self.layout = layout
        self.name = subentry.title
        self.entity_id = async_source_of(hass, subentry.data)
        self._source_key: str = subentry.data[CONF_SOURCE_ID] or self.entity_id
        self.source = KINDS[subentry.data[CONF_KIND]](
            hass, subentry.data, layout.leds, refresh=self._async_refresh
        )
        self.loss: str | None = None
        """The key of its repair, while it has one."""

    @property
    def overlays(self) -> list[Overlay]:
        """What it has to show, with the key of its subentry as the id."""
        overlays = filter(None, (self.source.standing, self.source.brief))
        return [replace(each, id=self.layout.key) for each in overlays]

    @property
    def memories(self) -> dict[str, Any]:
        """What its switch has Home Assistant keep, which costs no write when it changes."""
        return {self._source_key: self.source.memory}

    async def async_recall(self) -> None:
        """Give the source its part of the `memories`, which it needs before there is a switch."""
        registry, unique_id = er.async_get(self._hass), f"{self.layout.key}_{SHOWN.key}"
        if entity_id := registry.async_get_entity_id(Platform.SWITCH, DOMAIN, unique_id):
            stand_in = RestoreEntity()
            stand_in.hass, stand_in.entity_id = self._hass, entity_id
            if memories := await stand_in.async_get_last_extra_data():
                self.source.memory |= memories.as_dict().get(self._source_key, {})

    @callback
    def async_start(self) -> None:
        """Read the source, and follow it."""
        hass, source = self._hass, self.entity_id
        self._async_refresh()
        for stop in (
            self.source.stop,
            async_track_state_change_event(hass, source, self._async_state_changed),
            async_track_entity_registry_updated_event(hass, source, self._async_entry_changed),
            async_at_started(hass, self._async_check),
        ):
            self._stops.callback(stop)

    @callback
    def async_stop(self) -> None:
        """Stop following, and withdraw any repair."""
        self._stops.close()
        self._set_loss(None)

    @callback
    def _async_refresh(self) -> None:
        self.source.update(self._hass.states.get(self.entity_id))
        self._on_change()

    @callback
    def _async_state_changed(self, event: Event[EventStateChangedData]) -> None:
        if async_source_of(self._hass, self._subentry.data) != self.entity_id:
            return  # it is being renamed, and the LEDs stay as they are for the reload
        before = self.source.standing, self.source.brief
        self.source.update(event.data["new_state"])
        if (self.source.standing, self.source.brief) != before:
            self._on_change()
        if not (event.data["old_state"] and event.data["new_state"]):
            self._async_check()

    @callback
    def _async_entry_changed(self, event: Event[er.EventEntityRegistryUpdatedData]) -> None:
        if (renamed := event.data["entity_id"]) == self.entity_id:
            self._async_check()
            return

        @callback
        def follow(_cause: object = None) -> None:
            if subentry := self._entry.subentries.get(self.layout.key):
                self._hass.config_entries.async_update_subentry(
                    self._entry, subentry, data=subentry.data | {CONF_SOURCE: renamed}
                )

        if self._hass.states.get(renamed):
            follow()
        else:  # the reload would find no state yet, and the LEDs would go dark for a moment
            self._stops.callback(async_track_state_change_event(self._hass, renamed, follow))
            self._stops.callback(async_call_later(self._hass, _RENAME_TIME, follow))

    @callback
    def _async_check(self, _hass: HomeAssistant | None = None) -> None:
        hass = self._hass
        if hass.state is not CoreState.running:  # sources come and go in any order
            return
        entity_id = async_source_of(hass, self._subentry.data)
        registered = er.async_get(hass).async_get(entity_id)
        exists = not registered.disabled if registered else hass.states.get(entity_id)
        self._set_loss(SOURCE_LOST if not exists else None if self.layout.leds else LIGHT_LOST)

    def _set_loss(self, loss: str | None) -> None:
        if loss == self.loss:
            return
        self.loss, issue_id = loss, f"indicator_{self.layout.key}"
        if loss:
            ir.async_create_issue(
                self._hass,
                DOMAIN,
                issue_id,
                is_fixable=False,
                severity=ir.IssueSeverity.WARNING,
                translation_key=loss,
                translation_placeholders={"name": self.name, "source": self.entity_id},
            )
        else:
            ir.async_delete_issue(self._hass, DOMAIN, issue_id)
        self._listeners.async_announce({self.layout.key: None})


@callback
def async_source_of(hass: HomeAssistant, data: Mapping[str, Any]) -> str:
    """Return the entity id that a stored source has now, or else the last that it had."""
    registered = er.async_get(hass).async_get(data.get(CONF_SOURCE_ID) or "")
    return registered.entity_id if registered else str(data[CONF_SOURCE])
