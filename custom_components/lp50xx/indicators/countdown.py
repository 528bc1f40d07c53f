"""What all timers look like: a ring that empties, and calls for attention at its end."""

from dataclasses import replace
from datetime import datetime, timedelta
from typing import ClassVar

from homeassistant.const import CONF_BRIGHTNESS, CONF_EFFECT
from homeassistant.util import dt as dt_util

from ..driver.render import clock
from ..driver.render.plan import Fade
from ..model.overlays import Overlay
from .options import CONF_COLOR, CONF_DURATION, CONF_PRIORITY
from .source import AMBER, BRIEF_PRIORITY, BRIGHTNESS, TIMER_PRIORITY, Source

_GRACE = 1
"""Seconds that the empty ring waits for news of the end, lest the light show in between."""


class Countdown(Source):
    """A source that runs out. Its duration and effect are those of the end."""

    form = "countdown"
    usual_options: ClassVar = {
        CONF_COLOR: AMBER,
        CONF_EFFECT: "blink",
        CONF_DURATION: 10,
        CONF_BRIGHTNESS: BRIGHTNESS,
    }
    standing_priority = brief_priority = TIMER_PRIORITY

    def running(self, ends: datetime, total: timedelta) -> Overlay | None:
        """Return a ring that the engine empties by the clock."""
        left = (ends - dt_util.utcnow()).total_seconds()
        if (seconds := max(total.total_seconds(), left)) <= 0:
            return None
        glide = Fade(start=100.0, end=clock.now() + left, seconds=seconds)
        return replace(
            self.overlay(percent=0),
            glide=glide,
            started=glide.end - seconds,
            duration=seconds + _GRACE,
        )

    def paused(self, left: timedelta, total: timedelta) -> Overlay | None:
        """Return a ring that keeps its place, and breathes."""
        if left <= timedelta(0):
            return None
        return self.overlay(percent=100 * (left / max(total, left)), effect="breathe")

    def finish(self) -> None:
        """Call for attention with the whole ring, over standing indicators."""
        overlay = self.overlay(effect=self.options[CONF_EFFECT])
        self.announce(replace(overlay, priority=max(self.options[CONF_PRIORITY], BRIEF_PRIORITY)))
