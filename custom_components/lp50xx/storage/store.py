"""Keep a bus's picture across restarts and power cuts, in a file for each pace of change."""

import asyncio
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import partial
from typing import Any

from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.event import async_track_time_interval
from homeassistant.util import dt as dt_util

from ..const import DOMAIN
from ..driver.render import clock
from ..model.draft import Draft
from ..model.errors import brief
from ..model.layout import Layout
from ..model.picture import Picture
from . import formats
from .file import Data, SavedFile, async_get_file
from .migration import ALERTS, HISTORY, MOVING, PRESETS, STATES
from .reader import Leftovers, Reader

WRITE_TIMEOUT = 4
FADE_SAVE_INTERVAL = timedelta(minutes=1)
"""A long fade is saved as it goes, for a power cut after which the clock is wrong."""


def _files_of(hass: HomeAssistant, entry_id: str) -> dict[str, SavedFile]:
    """Return the files by name. The states' is last, as it lets go of what the others have."""
    key = f"{DOMAIN}.{entry_id}"
    others = {name: async_get_file(hass, f"{key}.{name}") for name in (PRESETS, HISTORY, ALERTS)}
    return others | {STATES: async_get_file(hass, key)}


async def async_remove_files(hass: HomeAssistant, entry_id: str) -> None:
    """Forget all that was saved for an entry."""
    for file in _files_of(hass, entry_id).values():
        await file.async_remove()


class PictureStore:
    """Loads a picture, and saves the parts of the current one that change."""

    _leftovers: Leftovers

    def __init__(self, hass: HomeAssistant, entry_id: str) -> None:
        """Prepare."""
        self._hass = hass
        self._files = _files_of(hass, entry_id)
        self._history_revision = 0
        self._stop_resaving: CALLBACK_TYPE | None = None

    async def async_load(self, layout: Layout) -> Picture:
        """Return the saved picture, with defaults for what is new or damaged.

        Its plans hold nothing but the fades that are to carry on.
        """
        picture = Picture.dark(layout)
        loaded = {name: await file.async_load() for name, file in self._files.items()}
        reader = Reader(picture, now=clock.now(), wall_clock=dt_util.utcnow().timestamp())
        reader.read(loaded)
        self._leftovers = reader.leftovers
        for name, parts in reader.unread.items():
            await self._files[name].async_keep_unread(parts)
        return picture

    async def async_follow(self, current: Callable[[], Picture]) -> None:
        """Save from the running bus's picture from now on."""
        files = self._files
        files[PRESETS].current = lambda: self._presets(current())
        files[HISTORY].current = lambda: _history(current())
        files[ALERTS].current = lambda: _alerts(current())
        files[STATES].current = lambda: self._states(current())
        for file in files.values():
            if self._leftovers.moving or file.unwritten:
                await file.async_save()
        self._stop_resaving = async_track_time_interval(
            self._hass, partial(self._resave_fades, current), FADE_SAVE_INTERVAL
        )

    @callback
    def async_note_change(self, old: Picture, new: Draft) -> None:
        """Save what a batch has changed, soon."""
        if new.changes_states_of(old):
            self._files[STATES].async_save_soon()
        if new.changes_alerts_of(old):
            self._files[ALERTS].async_save_soon()
        if new.history.revision != self._history_revision:
            self._history_revision = new.history.revision
            self._files[HISTORY].async_save_soon()

    async def async_write_presets(self, draft: Draft) -> None:
        """Put a draft's presets on disk, or raise why that cannot be done."""
        file = self._files[PRESETS]
        writing = self._hass.async_create_background_task(
            file.async_write(self._presets(draft)), "lp50xx presets"
        )
        # The bus's other commands wait for this, and so not for a disk that hangs.
        await asyncio.wait([writing], timeout=WRITE_TIMEOUT)
        if not writing.done():
            file.async_save_soon()  # which takes the write back, should it still land
        if error := writing.result() if writing.done() else "timeout":
            raise HomeAssistantError(
                translation_domain=DOMAIN,
                translation_key="cannot_save",
                translation_placeholders={"cause": brief(error)},
            )

    async def async_close(self, picture: Picture) -> None:
        """Save for the last time."""
        if self._stop_resaving:
            self._stop_resaving()
        files = self._files
        await files[PRESETS].async_close()
        await files[HISTORY].async_close()
        # These two count their times from the save.
        await files[ALERTS].async_close(always=bool(_alerts(picture)["alerts"]))
        await files[STATES].async_close(always=True)

    @callback
    def _resave_fades(self, current: Callable[[], Picture], _now: datetime) -> None:
        if _fades(current()):
            self._files[STATES].async_save_soon()

    def _states(self, picture: Picture) -> Data:
        states = {led.key: formats.write_state(state) for led, state in picture.states.items()}
        # For good, or a later write that fails would bring back what has since been deleted.
        moving = self._leftovers.moving
        for name in [name for name in moving if not self._files[name].unwritten]:
            del moving[name]
        return {
            "saved_at": dt_util.utcnow().timestamp(),
            "leds": self._leftovers.leds | states,
            "settings": dict(picture.settings),
            "fades": _fades(picture),
            "shown": {ring: own.latest.name for ring, own in picture.presets.items() if own.latest},
        } | ({MOVING: dict(moving)} if moving else {})

    def _presets(self, picture: Picture) -> Data:
        presets = {
            ring: [formats.write_preset(each) for each in own.saved]
            for ring, own in picture.presets.items()
        }
        return {"presets": self._leftovers.presets | presets}


def _fades(picture: Picture) -> dict[str, Any]:
    fades = {
        led.key: formats.write_fades(picture.layer_of(led), clock.now()) for led in picture.states
    }
    return {key: each for key, each in fades.items() if each}


def _history(picture: Picture) -> Data:
    rings = picture.history.of_ring.items()
    return {"history": {ring: [formats.write_memory(each) for each in own] for ring, own in rings}}


def _alerts(picture: Picture) -> Data:
    alerts = formats.write_alerts(picture.overlays, clock.now())
    return {"saved_at": dt_util.utcnow().timestamp(), "alerts": alerts}
