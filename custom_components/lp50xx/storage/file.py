"""One file: written soon after a change, again if that fails, and never over what is unread."""

import asyncio
from collections.abc import Callable, Collection
from contextlib import suppress
from datetime import datetime
from hashlib import sha256
from pathlib import Path
from typing import Any, override

from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError, UnsupportedStorageVersionError
from homeassistant.helpers import issue_registry as ir
from homeassistant.helpers.event import async_call_later
from homeassistant.helpers.json import json_bytes
from homeassistant.helpers.storage import Store
from homeassistant.util.file import write_utf8_file_atomic
from homeassistant.util.hass_dict import HassKey
from homeassistant.util.json import json_loads

from ..const import DOMAIN, LOGGER
from ..model.errors import brief
from .migration import VERSION, migrated

SAVE_DELAY = 3
BYTES_A_SECOND = 1000
"""Of JSON without spaces, while changes keep coming. On disk, that is about 2 kB."""
RETRY_DELAYS = (10, 30, 300)
"""Seconds. The last one repeats, and comes with a repair."""
_MOST_NAMED = 10

_FILES: HassKey[dict[str, SavedFile]] = HassKey(f"{DOMAIN}_files")

type Data = dict[str, Any]


@callback
def async_get_file(hass: HomeAssistant, key: str) -> SavedFile:
    """Return a file. It outlives a reload, so that what could not be written is not lost."""
    files = hass.data.setdefault(_FILES, {})
    if key not in files:
        files[key] = SavedFile(hass, key)
    return files[key]


class _Store(Store[Data]):
    """Migrates, tells why a write failed, and copies a file that is unread before it goes."""

    failure: Exception | None = None
    """Why the last write failed, which `Store` would only log."""
    unread: tuple[str, str] | None = None
    """The repair and the parts, until the file is copied."""

    async def async_copy_unread(self) -> None:
        """Make the copy that is due, and tell the user where the data is."""
        if not self.unread:
            return
        key, parts = self.unread
        in_place = f"{key}_{self.key}"
        try:
            copy = await self.hass.async_add_executor_job(_copy, Path(self.path))
        except HomeAssistantError, OSError:
            self.async_report(in_place, key, until_seen=True, parts=parts, copy=self.path)
            raise
        self.unread = None
        ir.async_delete_issue(self.hass, DOMAIN, in_place)
        if copy:
            issue_id = f"{key}_{copy.name}"
            self.async_report(issue_id, key, until_seen=True, parts=parts, copy=str(copy))

    @callback
    def async_report(self, issue_id: str, key: str, *, until_seen: bool, **details: str) -> None:
        """Raise a repair about the file."""
        ir.async_create_issue(
            self.hass,
            DOMAIN,
            issue_id,
            is_fixable=until_seen,
            is_persistent=until_seen,
            severity=ir.IssueSeverity.ERROR,
            translation_key=key,
            translation_placeholders={"path": self.path, **details},
        )

    @override
    async def _async_migrate_func(
        self, old_major_version: int, old_minor_version: int, old_data: Data
    ) -> Data:
        return migrated(old_major_version, old_data)

    @override
    async def _async_write_data(self, *args: Any) -> None:
        self.failure = None
        try:
            await self.async_copy_unread()
            await super()._async_write_data(*args)
        except (HomeAssistantError, OSError) as error:
            self.failure = error


class SavedFile:
    """Decides when to write."""

    def __init__(self, hass: HomeAssistant, key: str) -> None:
        """Prepare, without touching the disk."""
        self._hass = hass
        self._store = _Store(hass, VERSION, key, atomic_writes=True)
        self._issue_id = f"save_failing_{key}"
        self._lock = asyncio.Lock()
        self._size = self._failures = 0
        self._changed_at: float | None = None
        self._cancel_timer: CALLBACK_TYPE | None = None
        self.current: Callable[[], Data] | None = None
        """What it should hold, while its bus runs."""
        self.unwritten: Data | None = None
        """What its last save has not got onto the disk, and a reload is to find."""

    async def async_load(self) -> object:
        """Return its data, or None if there is none that could be read."""
        if self.unwritten:
            return json_loads(json_bytes(self.unwritten))
        try:
            return await self._store.async_load()
        except UnsupportedStorageVersionError:
            await self.async_keep_unread(["*"], key="newer_file")
        except Exception:  # noqa: BLE001 (a damaged file fails in all manner of ways)
            await self.async_keep_unread(["*"])
        return None

    async def async_keep_unread(self, parts: Collection[str], *, key: str = "unread_file") -> None:
        """Keep a copy of the file, of which some parts could not be read, and say so."""
        # In code marks, a name cannot become a link or an image.
        named = [f"`{' '.join(brief(part).replace('`', ' ').split())}`" for part in parts]
        listed = ", ".join(named[:_MOST_NAMED]) + ", …" * (len(named) > _MOST_NAMED)
        LOGGER.warning("%s is damaged or newer (%s), and is kept", self._store.path, listed)
        self._store.unread = key, listed
        with suppress(HomeAssistantError, OSError):  # the next write tries again
            await self._store.async_copy_unread()

    @callback
    def async_save_soon(self) -> None:
        """Save shortly after a change, but a large file less often while changes keep coming."""
        if self._failures and self._cancel_timer:
            return
        now = self._hass.loop.time()
        if self._changed_at is None:
            self._changed_at = now
        latest = self._changed_at + max(SAVE_DELAY, self._size / BYTES_A_SECOND)
        self._save_in(min(SAVE_DELAY, latest - now))

    async def async_save(self, _now: datetime | None = None) -> None:
        """Save now, and again later if that fails."""
        self._stop_timer()
        async with self._lock:
            if not self.current:
                return
            self._changed_at, self.unwritten = None, self.current()
            error = await self._async_write(self.unwritten)
        if error:
            delay = RETRY_DELAYS[min(self._failures, len(RETRY_DELAYS) - 1)]
            self._failures += 1
            if self._failures == 1:
                LOGGER.warning("Could not write %s: %s", self._store.path, error)
            if delay == RETRY_DELAYS[-1]:
                self._store.async_report(
                    self._issue_id, "save_failing", until_seen=False, cause=brief(error)
                )
            self._save_in(delay)

    async def async_write(self, data: Data) -> Exception | None:
        """Write data that counts only if that succeeds, and return what went wrong."""
        async with self._lock:
            return await self._async_write(data)

    async def async_close(self, *, always: bool = False) -> None:
        """Save what is left, for the last time until its bus runs again."""
        if always or self._cancel_timer:
            await self.async_save()
        async with self._lock:
            self.current = None
        self._stop_timer()

    async def async_remove(self) -> None:
        """Delete the file. Copies of what was unread stay."""
        del self._hass.data[_FILES][self._store.key]
        ir.async_delete_issue(self._hass, DOMAIN, self._issue_id)
        with suppress(HomeAssistantError, OSError):
            await self._store.async_copy_unread()
            await self._store.async_remove()

    async def _async_write(self, data: Data) -> Exception | None:
        await self._store.async_save(data)
        if not self._store.failure:
            self.unwritten, self._size, self._failures = None, len(json_bytes(data)), 0
            ir.async_delete_issue(self._hass, DOMAIN, self._issue_id)
        return self._store.failure

    def _save_in(self, seconds: float) -> None:
        self._stop_timer()
        if self.current:
            self._cancel_timer = async_call_later(self._hass, seconds, self.async_save)

    def _stop_timer(self) -> None:
        if self._cancel_timer:
            self._cancel_timer()
            self._cancel_timer = None


def _copy(path: Path) -> Path | None:
    """Return a new copy of a file, or None if the user was told of just this one, or it is gone."""
    if not path.exists():
        return None
    content = path.read_bytes()
    copy = path.with_name(f"{path.name}.unread-{sha256(content).hexdigest()[:8]}")
    if copy.exists():
        return None
    write_utf8_file_atomic(str(copy), content, mode="wb")
    return copy
