"""Call a node's action through its ESPHome entry's own client.

That client is not public, and only this module uses it. The public way, the `esphome.<action>`
service, would put every frame into the recorder, and has a fixed time-out of 30 s.
"""

import asyncio
from collections.abc import Callable, Mapping
from concurrent.futures import Future
import re
from typing import TYPE_CHECKING

from homeassistant.config_entries import ConfigEntryState
from homeassistant.core import HomeAssistant, callback

from ..driver.bus.node import Caller
from ..driver.bus.node_errors import (
    NodeAwayError,
    NodeMissingError,
    NodeReplyError,
    NoPackageError,
    PackageVersionError,
)
from ..driver.bus.node_format import ACTION_PREFIX, VERSION
from ..driver.errors import DriverError

if TYPE_CHECKING:
    from aioesphomeapi.model import UserService
    from homeassistant.components.esphome.entry_data import ESPHomeConfigEntry


@callback
def async_find_action(entry: ESPHomeConfigEntry | None, path: str) -> UserService:
    """Return the package's action on a connected node, or raise what stands in the way."""
    if entry is None:
        raise NodeMissingError(path=path)
    try:
        if entry.state is not ConfigEntryState.LOADED or not entry.runtime_data.available:
            raise NodeAwayError(path=path)
        actions = {
            int(match[1]): action
            for action in entry.runtime_data.services.values()
            if (match := re.fullmatch(rf"{ACTION_PREFIX}(\d+)", action.name))
        }
    except AttributeError as error:
        raise NodeReplyError(path=path, reason=repr(error)) from error
    if not actions:
        raise NoPackageError(path=path)
    if VERSION not in actions:
        raise PackageVersionError(path=path, found=max(actions), known=VERSION)
    return actions[VERSION]


def create_caller(
    hass: HomeAssistant, find_entry: Callable[[], ESPHomeConfigEntry | None], path: str
) -> Caller:
    """Return the way to a node. Each call looks it up afresh, as a reload replaces the client."""

    async def call(arguments: Mapping[str, str | int], seconds: float) -> bytes:
        action = async_find_action(entry := find_entry(), path)
        assert entry is not None
        # Only here, where a running node shows that it is installed and loaded.
        from aioesphomeapi.core import APIConnectionError

        try:
            response = await entry.runtime_data.client.execute_service(
                action, dict(arguments), return_response=True, timeout=seconds
            )
            assert response is not None
            return response.response_data
        except (APIConnectionError, TimeoutError) as error:
            raise NodeAwayError(path=path) from error
        except Exception as error:
            raise NodeReplyError(path=path, reason=repr(error)) from error

    def call_from_thread(arguments: Mapping[str, str | int], seconds: float) -> Future[bytes]:
        # No task of Home Assistant's: it cancels those at its stop, before the last frame is out.
        coroutine = call(arguments, seconds)
        try:
            return asyncio.run_coroutine_threadsafe(coroutine, hass.loop)
        except RuntimeError:  # the event loop is closed
            coroutine.close()
            return _failed(NodeAwayError(path=path))

    return call_from_thread


def _failed(error: DriverError) -> Future[bytes]:
    future: Future[bytes] = Future()
    future.set_exception(error)
    return future
