"""A sensor that says when something will be done, such as a washing machine."""

from datetime import datetime
from typing import override

from homeassistant.components.sensor import SensorDeviceClass
from homeassistant.const import ATTR_DEVICE_CLASS, Platform
from homeassistant.core import State, callback
from homeassistant.helpers.event import async_track_point_in_utc_time
from homeassistant.util import dt as dt_util

from ..model.overlays import Overlay
from .countdown import Countdown
from .options import CONF_DURATION
from .values import as_moment


class FinishingTime(Countdown):
    """It does not say when it began, so the ring is full when the time is first given."""

    kind = "finishing_time"

    _ends: datetime | None = None
    """Of the countdown that the last state showed."""

    @classmethod
    @override
    def fits(cls, state: State) -> bool:
        if state.domain == "input_datetime":
            return bool(state.attributes.get("has_date") and state.attributes.get("has_time"))
        if state.domain != Platform.SENSOR:
            return state.domain == Platform.DATETIME
        if device_class := state.attributes.get(ATTR_DEVICE_CLASS):
            return bool(device_class == SensorDeviceClass.TIMESTAMP)
        return as_moment(state.state) is not None

    @override
    def can_show(self, state: State) -> bool:
        if not (available := super().can_show(state)):
            self._ends = None  # what ends unseen is old news by the time that it is seen
        return available

    @override
    def read(self, state: State) -> Overlay | None:
        now, ends = dt_util.utcnow(), as_moment(state.state)
        awaited, self._ends = self._ends, ends if ends and ends > now else None
        if awaited and min(awaited, ends or awaited) <= now:
            self.finish()
        elif self._ends and not awaited and not self.options[CONF_DURATION]:
            self.brief = None  # any other end runs its course, as alarms name the next time at once
        if not self._ends:
            if awaited:  # and not a sensor that is only slow to start
                self.memory.clear()
            return None
        # A new estimate for what is still running does not fill the ring again.
        began, earlier = as_moment(self.memory.get("began")), as_moment(self.memory.get("ends"))
        if not began or not earlier or earlier <= now:
            began = state.last_changed
        self.memory |= {"began": began.isoformat(), "ends": self._ends.isoformat()}
        self.stop_waiting = async_track_point_in_utc_time(self.hass, self._async_due, self._ends)
        return self.running(self._ends, self._ends - began)

    @callback
    def _async_due(self, _now: datetime) -> None:
        self.refresh()
