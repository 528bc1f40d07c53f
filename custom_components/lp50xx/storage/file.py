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

type Data = dict[str, Any]


class _Store(Store[Data]):
    failure: Exception | None = None
    """Why the last write failed, which `Store` would only log."""

    @override
    async def _async_migrate_func(
        self, old_major_version: int, old_minor_version: int, old_data: Data
    ) -> Data:
        return migrated(old_major_version, old_data)

    @override
    async def _async_write_data(self, *args: Any) -> None:
        self.failure = None
        try:
            await super()._async_write_data(*args)
        except (HomeAssistantError, OSError) as error:
            self.failure = error


class SavedFile:
    """Outlives a reload, so that what could not be written is not lost with it."""

    def __init__(self, hass: HomeAssistant, key: str) -> None:
        """Prepare, without touching the disk."""
        self._hass = hass
        self._store = _Store(hass, VERSION, key, atomic_writes=True)
        self._lock = asyncio.Lock()
        self._unwritten: Data | None = None
        self._unread: tuple[str, str] | None = None
        """The repair and the parts, until the file is copied, before which it is not written."""
        self._size = self._failures = 0
        self._changed_at: float | None = None
        self._cancel_timer: CALLBACK_TYPE | None = None
        self.current: Callable[[], Data] | None = None
        """What it should hold, while its bus runs."""

    @property
    def is_behind(self) -> bool:
        """Whether its last save failed."""
        return self._unwritten is not None

    async def async_load(self) -> object:
        """Return its data, or None if there is none that could be read."""
        if self._unwritten is not None:
            return json_loads(json_bytes(self._unwritten))
        try:
            return await self._store.async_load()
        except UnsupportedStorageVersionError:
            await self.async_keep_unread(["*"], key="newer_file")
        except Exception:  # noqa: BLE001 (a damaged file fails in all manner of ways)
            await self.async_keep_unread(["*"])
        return None

    async def async_keep_unread(self, parts: Collection[str], *, key: str = "unread_file") -> None:
        """Keep a copy of the file if any parts of it could not be read, and say so."""
        if not parts:
            return
        # In code marks, a name cannot become a link or an image.
        named = [f"`{' '.join(brief(part).replace('`', ' ').split())}`" for part in parts]
        listed = ", ".join(named[:_MOST_NAMED]) + ", …" * (len(named) > _MOST_NAMED)
        LOGGER.warning("%s is damaged or newer (%s), and is kept", self._store.path, listed)
        self._unread = key, listed
        with suppress(HomeAssistantError, OSError):  # the next write tries again
            await self._async_copy_unread()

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
            self._changed_at, self._unwritten = None, self.current()
            error = await self._async_write(self._unwritten)
        if error:
            delay = RETRY_DELAYS[min(self._failures, len(RETRY_DELAYS) - 1)]
            self._failures += 1
            if self._failures == 1:
                LOGGER.warning("Could not write %s: %s", self._store.path, error)
            if delay == RETRY_DELAYS[-1]:
                self._raise(self._failing, "save_failing", {"cause": brief(error)})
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
        ir.async_delete_issue(self._hass, DOMAIN, self._failing)
        with suppress(HomeAssistantError, OSError):
            await self._async_copy_unread()
            await self._store.async_remove()

    @property
    def _failing(self) -> str:
        return f"save_failing_{self._store.key}"

    async def _async_write(self, data: Data) -> Exception | None:
        try:
            await self._async_copy_unread()
        except (HomeAssistantError, OSError) as error:
            return error
        await self._store.async_save(data)
        if not self._store.failure:
            self._unwritten, self._size, self._failures = None, len(json_bytes(data)), 0
            ir.async_delete_issue(self._hass, DOMAIN, self._failing)
        return self._store.failure

    async def _async_copy_unread(self) -> None:
        if not self._unread:
            return
        (key, parts), path = self._unread, self._store.path
        in_place = f"{key}_{self._store.key}"
        try:
            copy = await self._hass.async_add_executor_job(_copy, Path(path))
        except HomeAssistantError, OSError:
            self._raise(in_place, key, {"parts": parts, "copy": path}, until_seen=True)
            raise
        self._unread = None
        ir.async_delete_issue(self._hass, DOMAIN, in_place)
        if copy:
            self._raise(
                f"{key}_{copy.name}", key, {"parts": parts, "copy": str(copy)}, until_seen=True
            )

    def _raise(
        self, issue_id: str, key: str, details: dict[str, str], *, until_seen: bool = False
    ) -> None:
        ir.async_create_issue(
            self._hass,
            DOMAIN,
            issue_id,
            is_fixable=until_seen,
            is_persistent=until_seen,
            severity=ir.IssueSeverity.ERROR,
            translation_key=key,
            translation_placeholders={"path": self._store.path, **details},
        )

    def _save_in(self, seconds: float) -> None:
        self._stop_timer()
        if self.current:
            self._cancel_timer = async_call_later(self._hass, seconds, self.async_save)

    def _stop_timer(self) -> None:
        if cancel := self._cancel_timer:
            self._cancel_timer = None
            cancel()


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
