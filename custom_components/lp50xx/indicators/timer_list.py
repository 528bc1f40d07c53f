"""A voice satellite's timers, which Home Assistant offers as an entity from 2026.12."""

from typing import Any, override

from homeassistant.core import HomeAssistant, State, callback
from homeassistant.helpers import entity_registry as er

from ..model.overlays import Overlay
from .countdown import Countdown

TIMER_LIST = "timer_list"


class TimerList(Countdown):
    """Its state is only a count, so the timers come from the entity itself."""

    kind = TIMER_LIST
    domains = (TIMER_LIST,)

    @override
    def read(self, state: State) -> Overlay | None:
        # Not imported, as the oldest Home Assistant that we support has no such component.
        component = self.hass.data.get(TIMER_LIST)
        if not (entity := component and component.get_entity(state.entity_id)):
            return None
        # Anew each time, as a reload of the satellite replaces the entity.
        self.stop_waiting = entity.async_subscribe_updates(self._async_changed)
        timers = entity.timers
        if running := [each for each in timers if each.finishes_at]:
            timer = min(running, key=lambda each: each.finishes_at)
            return self.running(timer.finishes_at, timer.total_duration)
        if paused := [each for each in timers if each.paused_remaining]:
            timer = min(paused, key=lambda each: each.paused_remaining)
            return self.paused(timer.paused_remaining, timer.total_duration)
        return None

    @callback
    def _async_changed(self, event: Any) -> None:
        if event.event_type == "finished":
            self.finish()
        elif event.event_type == "created":
            self.brief = None
        self.refresh()


@callback
def async_timers_of(hass: HomeAssistant, satellite: str) -> str | None:
    """Return the timer list on a satellite's device, if it has one."""
    registry = er.async_get(hass)
    if not (entity := registry.async_get(satellite)) or not entity.device_id:
        return None
    others = er.async_entries_for_device(registry, entity.device_id)
    return next((each.entity_id for each in others if each.domain == TIMER_LIST), None)
