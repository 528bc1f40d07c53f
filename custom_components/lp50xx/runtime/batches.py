"""Gather one turn of the event loop's commands into a batch, which counts once it is shown."""

import asyncio
from collections.abc import Awaitable, Callable, Collection, Sequence
from dataclasses import dataclass
from itertools import count

from homeassistant.core import Context
from homeassistant.exceptions import HomeAssistantError

from ..const import LOGGER
from ..driver.errors import BusStuckError
from ..driver.render import clock
from ..model.draft import Draft, Edit
from ..model.errors import failure, refusal
from ..model.picture import Picture
from .engine_client import EngineClient


@dataclass(kw_only=True, eq=False)
class Command:
    """An edit, and whoever waits for it."""

    edit: Edit
    needs: Collection[str]
    """The chips that it fails without."""
    context: Context | None
    caller: asyncio.Future[None] | None
    made_at: float
    edits_presets: bool = False
    error: Exception | None = None

    def apply(self, draft: Draft) -> None:
        """Edit a draft, unless it has failed. One that is refused has changed nothing by then."""
        draft.cause, preset_edits = self.context, draft.preset_edits
        try:
            if not self.error:
                self.edit(draft)
        except HomeAssistantError as error:
            self.error = error
        self.edits_presets = draft.preset_edits > preset_edits


class Batcher:
    """One batch is on its way at a time, and all that arrives meanwhile is the next."""

    def __init__(
        self,
        client: EngineClient,
        picture: Picture,
        *,
        write_presets: Callable[[Draft], Awaitable[None]],
        on_commit: Callable[[Picture, Draft], None],
    ) -> None:
        """Start from what the chips show. `on_commit` gets the old picture and the new."""
        self.picture = picture
        self._client = client
        self._write_presets = write_presets
        self._on_commit = on_commit
        self._waiting: dict[Command, None] = {}
        self._numbers = count(1)
        self._task: asyncio.Task[None] | None = None
        self._writing = asyncio.Lock()

    def add(self, command: Command) -> None:
        """Put a command into the next batch."""
        self._waiting[command] = None
        if self._client.stopped:
            self._answer([command], refusal("not_loaded"))
        elif not self._task or self._task.done():
            self._task = asyncio.create_task(self._run())

    async def async_abandon(self) -> None:
        """Fail what still waits, once no presets are on their way to the disk."""
        async with self._writing:
            if self._task:
                self._task.cancel()
            self._answer([*self._waiting], refusal("not_loaded"))

    async def _run(self) -> None:
        """If a command fails, apply the rest anew and send the same chips, which undoes it."""
        chips: set[str] = set()
        try:
            while self._waiting or chips:
                batch = [*self._waiting]
                draft = Draft(self.picture, now=clock.now(), batch=next(self._numbers))
                for command in batch:
                    command.apply(draft)
                chips |= draft.finish()
                if await self._show(batch, draft, chips) and await self._write(batch, draft):
                    old, self.picture, chips = self.picture, draft, set()
                    self._on_commit(old, draft)
                    self._answer(batch)
                await asyncio.sleep(0)  # a batch for no chip has not waited for anything
        except Exception as error:  # noqa: BLE001 (a bug is to cost these calls, and not the bus)
            LOGGER.exception("Error carrying out a command")
            self._answer([*self._waiting], error)

    async def _show(self, batch: Sequence[Command], draft: Draft, chips: Collection[str]) -> bool:
        """Send some chips their plans, and return whether none failed that a command needs."""
        if not chips:
            return True
        plans = {key: draft.plans[key] for key in chips}
        since = min((each.made_at for each in batch if each.caller), default=None)
        failures = await self._client.async_show(plans, since=since)
        blamed = [each for each in batch if not each.error and failures.keys() & each.needs]
        for command in blamed:
            chip = next(key for key in command.needs if key in failures)
            command.error = failure(draft.layout.chips[chip].name, failures[chip])
            if isinstance(failures[chip], BusStuckError):  # undoing would take as long again
                self._answer([command])
        return not blamed

    async def _write(self, batch: Sequence[Command], draft: Draft) -> bool:
        """Put any edited presets on the disk, and return whether they are there."""
        try:
            if draft.preset_edits:
                async with self._writing:
                    await self._write_presets(draft)
        except HomeAssistantError as error:
            for command in (each for each in batch if each.edits_presets):
                command.error = error
            return False
        return True

    def _answer(self, commands: Sequence[Command], error: Exception | None = None) -> None:
        for command in commands:
            del self._waiting[command]
            if command.caller and not command.caller.done():
                if outcome := error or command.error:
                    command.caller.set_exception(outcome)
                else:
                    command.caller.set_result(None)
