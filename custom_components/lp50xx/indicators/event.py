"""An event such as a doorbell, or a button. The state of either is when it last fired."""

from datetime import datetime, timedelta
from typing import ClassVar, override

from homeassistant.const import CONF_BRIGHTNESS, CONF_EFFECT, Platform
from homeassistant.core import State
from homeassistant.util import dt as dt_util

from .options import CONF_COLOR, CONF_DURATION
from .source import BLUE, BRIEF_PRIORITY, Source
from .values import as_moment

_PRECISION = timedelta(milliseconds=1)
"""Of an event's state."""
_NEWS = timedelta(seconds=5)
"""How long ago it may have fired, when that comes out as it is back online."""


class Event(Source):
    """A notification when it fires."""

    kind = form = "event"
    domains = (Platform.EVENT, Platform.BUTTON, "input_button")
    usual_options: ClassVar = {
        CONF_COLOR: BLUE,
        CONF_EFFECT: "blink",
        CONF_DURATION: 10,
        CONF_BRIGHTNESS: 255,
    }
    standing_priority = BRIEF_PRIORITY

    _fired: datetime | None = None
    _unheard_since: datetime | None = None
    """Set while its state is no time. It may come back with any that is older than this."""
    _has_begun = False

    @override
    def update(self, state: State | None) -> None:
        super().update(state)
        self._has_begun = True
        if state and as_moment(state.state):
            self._unheard_since = None
        elif not self._unheard_since:
            self._unheard_since = (state.last_changed if state else dt_util.utcnow()) - _PRECISION

    @override
    def read(self, state: State) -> None:
        if not (fired := as_moment(state.state)) or fired == self._fired:
            return
        self._fired = fired
        if self._unheard_since and fired < max(self._unheard_since, dt_util.utcnow() - _NEWS):
            return
        if self._has_begun:
            self.announce(self.overlay(effect=self.options[CONF_EFFECT]))
