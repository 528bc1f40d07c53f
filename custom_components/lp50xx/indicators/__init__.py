"""Indicators: overlays that follow other entities, with a file for each kind of source."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from math import inf

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback

from ..model.draft import Draft, Edit
from ..model.layout import Layout, Led
from ..model.overlays import Overlay, OverlayKind
from ..model.settings import SHOWN
from ..runtime.listeners import Listeners
from .indicator import Indicator


class Indicators:
    """Keeps a bus's picture in line with its indicators."""

    def __init__(
        self,
        hass: HomeAssistant,
        entry: ConfigEntry,
        layout: Layout,
        listeners: Listeners,
        post: Callable[[Edit], None],
    ) -> None:
        """Take the way to hand in an edit."""
        self._post = post
        self._edit_waits = True  # until the first draft
        self.by_key = {
            key: Indicator(hass, entry, each, listeners, self._async_changed)
            for key, each in layout.indicators.items()
        }

    async def async_start(self, draft: Draft) -> None:
        """Follow the sources. They are in the bus's first picture, so that a reload is not seen."""
        for indicator in self.by_key.values():
            await indicator.async_recall()
        for indicator in self.by_key.values():
            indicator.async_start()
        self.place(draft)

    @callback
    def async_stop(self) -> None:
        """Stop following."""
        for indicator in self.by_key.values():
            indicator.async_stop()

    def place(self, draft: Draft) -> None:
        """Give the LEDs the overlays that the indicators have by now."""
        self._edit_waits = False
        wanted: dict[Led, list[Overlay]] = defaultdict(list)
        for key, indicator in self.by_key.items():
            if not draft.settings[key][SHOWN.key]:
                indicator.source.brief = None  # which would be old news when it is switched on
                continue
            leds = indicator.layout.leds
            for overlay in indicator.overlays:
                for position, led in enumerate(() if overlay.is_over(draft.now) else leds):
                    wanted[led].append(replace(overlay, position=position, size=len(leds)))
        for led in {*wanted, *draft.overlays}:
            old = draft.overlays.get(led, ())
            others = (each for each in old if each.kind is not OverlayKind.INDICATOR)
            stack = (*sorted(wanted[led], key=_urgency), *others)
            if (new := tuple(sorted(stack, key=lambda each: each.priority))) != old:
                draft.set_overlays(led, new)

    @callback
    def _async_changed(self) -> None:
        # The edit takes whatever is newest when its turn comes, so one is enough.
        if not self._edit_waits:
            self._edit_waits = True
            self._post(self.place)


def _urgency(overlay: Overlay) -> tuple[bool, float, float]:
    """Rank indicators of one priority: brief ones by their start, then countdowns by their end."""
    return not overlay.standing, -overlay.glide.end if overlay.glide else -inf, overlay.started
