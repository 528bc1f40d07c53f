"""Call a node's action through its ESPHome entry's own client.

That client is not public, and only this module uses it. The public way, the `esphome.<action>`
service, would put every frame into the recorder, and has a fixed time-out of 30 s.
"""

import asyncio
from collections import deque
from collections.abc import Mapping
from concurrent.futures import Future
from contextlib import suppress
import re
from typing import TYPE_CHECKING

from homeassistant.config_entries import ConfigEntryState
from homeassistant.core import HomeAssistant, callback

from ..driver.bus.node_format import ACTION_PREFIX, VERSIONS
from ..driver.errors import (
    DriverError,
    NodeAwayError,
    NodeMissingError,
    NodeReplyError,
    NoPackageError,
    PackageVersionError,
    UncertainError,
)
from ..driver.ports import NodeId
from . import nodes

if TYPE_CHECKING:
    from aioesphomeapi.model import UserService
    from homeassistant.components.esphome.entry_data import ESPHomeConfigEntry

_LEAST_PATIENCE = 0.05


@callback
def async_has_package(entry: ESPHomeConfigEntry) -> bool:
    """Return whether a node had any version of the package when it was last connected."""
    with suppress(AttributeError):  # an entry that is not loaded has no runtime data
        return bool(_actions(entry))
    return False


@callback
def async_find_action(entry: ESPHomeConfigEntry) -> UserService:
    """Return the package's newest action on a connected node, or raise what stands in the way."""
    path = nodes.path_of(entry)
    try:
        if entry.state is not ConfigEntryState.LOADED or not entry.runtime_data.available:
            raise NodeAwayError(path=path)
        actions = _actions(entry)
    except AttributeError as error:
        raise NodeReplyError(path=path, problem=repr(error)) from error
    if not actions:
        raise NoPackageError(path=path)
    if not (known := actions.keys() & VERSIONS):
        raise PackageVersionError(path=path, found=max(actions), known=max(VERSIONS))
    return actions[max(known)]


class EsphomeCaller:
    """The way to a node. Each call looks it up afresh, as a reload replaces the client.

    A node drops replies while its send buffer is full. The others come in order, so each reply
    shows that the earlier ones which are missing will never come.
    """

    def __init__(self, hass: HomeAssistant, node: NodeId, path: str) -> None:
        """Prepare, whether or not the node is there."""
        self._hass = hass
        self._node = node
        self.path = path
        self._unanswered: list[asyncio.Timeout] = []
        """For each call on its way, oldest first, the means to stop waiting for it."""
        self._round_trips = deque([0.0], maxlen=9)

    def __call__(self, arguments: Mapping[str, str | int], seconds: float) -> Future[bytes]:
        """Start a call from another thread."""
        # No task of Home Assistant's: it cancels those at its stop, before the last frame is out.
        coroutine = self._async_call(arguments, seconds)
        try:
            return asyncio.run_coroutine_threadsafe(coroutine, self._hass.loop)
        except RuntimeError:  # the event loop is closed
            coroutine.close()
            failed: Future[bytes] = Future()
            failed.set_exception(NodeAwayError(path=self.path))
            return failed

    async def _async_call(
        self, arguments: Mapping[str, str | int], seconds: float, patience: float = 0
    ) -> bytes:
        follower: asyncio.Handle | asyncio.Task[None]
        loop, wait = self._hass.loop, asyncio.timeout(None)
        began = loop.time()
        patience = patience or max(_LEAST_PATIENCE, 1.25 * max(self._round_trips))

        def nudge() -> None:
            """Have a call that does nothing follow one that is overdue, unless another has."""
            nonlocal follower
            if self._unanswered[-1] is wait and seconds > patience:
                follower = loop.create_task(self._async_nudge(seconds - patience, 2 * patience))

        follower = loop.call_later(patience, nudge)
        self._unanswered.append(wait)
        try:
            async with wait:
                reply = await self._async_execute(arguments, seconds)
            for earlier in self._unanswered[: self._unanswered.index(wait)]:
                if not earlier.expired():
                    earlier.reschedule(0)
        except TimeoutError as error:
            raise UncertainError(path=self.path) from error
        finally:
            follower.cancel()
            self._unanswered.remove(wait)
        self._round_trips.append(loop.time() - began)
        return reply

    async def _async_nudge(self, seconds: float, patience: float) -> None:
        with suppress(DriverError):
            await self._async_call({"batch": "", "deadline": 0}, seconds, patience)

    async def _async_execute(self, arguments: Mapping[str, str | int], seconds: float) -> bytes:
        entry: ESPHomeConfigEntry | None = nodes.async_find(self._hass, self._node)
        if entry is None:
            raise NodeMissingError(path=self.path)
        self._node, self.path = NodeId(entry.entry_id, entry.unique_id), nodes.path_of(entry)
        action = async_find_action(entry)
        # Only here, where a running node shows that it is installed and loaded.
        from aioesphomeapi.core import APIConnectionError

        try:
            response = await entry.runtime_data.client.execute_service(
                action, dict(arguments), return_response=True, timeout=seconds
            )
            assert response is not None
            return response.response_data
        except (APIConnectionError, TimeoutError) as error:
            raise NodeAwayError(path=self.path) from error
        except Exception as error:
            raise NodeReplyError(path=self.path, problem=repr(error)) from error


def _actions(entry: ESPHomeConfigEntry) -> dict[int, UserService]:
    return {
        int(match[1]): action
        for action in entry.runtime_data.services.values()
        if (match := re.fullmatch(rf"{ACTION_PREFIX}(\d+)", action.name))
    }
