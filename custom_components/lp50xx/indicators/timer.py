"""A `timer` helper."""

from datetime import timedelta
from typing import override

from homeassistant.core import State
from homeassistant.util import dt as dt_util

from ..model.overlays import Overlay
from .countdown import Countdown
from .values import as_moment


class Timer(Countdown):
    """Its attributes say how long it is, and when it ends."""

    kind = "timer"
    domains = ("timer",)

    _was_started = False
    """An idle timer goes on saying how it ended, even after a restart."""

    @override
    def read(self, state: State) -> Overlay | None:
        was_started, self._was_started = self._was_started, state.state in ("active", "paused")
        if not self._was_started:
            if was_started and state.attributes.get("last_transition") == "finished":
                self.finish()
            return None
        self.brief = None
        total = _period(state, "duration")
        if state.state == "paused":
            return self.paused(_period(state, "remaining"), total)
        ends = as_moment(state.attributes.get("finishes_at"))
        return self.running(ends, total) if ends else None


def _period(state: State, attribute: str) -> timedelta:
    return dt_util.parse_duration(str(state.attributes.get(attribute))) or timedelta(0)
