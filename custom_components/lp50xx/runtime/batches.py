"""Gather one turn of the event loop's commands into a batch, which counts once it is shown."""

import asyncio
from collections.abc import Callable, Collection, Coroutine, Iterable
from dataclasses import dataclass
from itertools import count
from typing import Any

from homeassistant.core import Context

from ..driver.engine.inbox import Failures
from ..driver.errors import BusStuckError
from ..driver.render import clock
from ..model.draft import Draft, Edit
from ..model.errors import failure, refusal
from ..model.picture import Picture
from .engine_client import EngineClient


@dataclass(kw_only=True, slots=True)
class Command:
    """An edit, and whoever waits for it."""

    edit: Edit
    needs: Collection[str] = ()
    """The chips that it fails without."""
    context: Context | None = None
    callers: Collection[asyncio.Future[None]] = ()
    deadline: float = 0
    edits_presets: bool = False
    error: Exception | None = None

    def answer(self) -> None:
        """Let the callers go on."""
        for caller in self.callers:
            if caller.done():
                continue
            if self.error:
                caller.set_exception(self.error)
            else:
                caller.set_result(None)


@dataclass(kw_only=True, slots=True)
class _Batch:
    commands: list[Command]
    draft: Draft
    chips: set[str]


class Batcher:
    """One batch is on its way at a time, and all that arrives meanwhile is the next."""

    def __init__(
        self,
        client: EngineClient,
        picture: Picture,
        *,
        timeout: float,
        write_presets: Callable[[Draft], Coroutine[Any, Any, None]],
        on_commit: Callable[[Picture, Draft], None],
    ) -> None:
        """Start from what the chips show. `on_commit` gets the old picture and the new."""
        self.picture = picture
        self._client = client
        self._loop = asyncio.get_running_loop()
        self._timeout = timeout
        self._write_presets = write_presets
        self._writing: asyncio.Task[None] | None = None
        self._on_commit = on_commit
        self._waiting: list[Command] = []
        self._batch: _Batch | None = None
        self._numbers = count(1)
        self._to_undo: set[str] = set()
        """Chips that were sent a draft which then did not count."""
        self._dispatching: asyncio.Handle | None = None
        self._watchdog: asyncio.TimerHandle | None = None

    def add(self, command: Command) -> None:
        """Put a command into the next batch."""
        command.deadline = self._loop.time() + self._timeout
        self._waiting.append(command)
        self._dispatch_soon()

    async def async_finish_writing(self) -> None:
        """Wait for presets that are on their way to the disk."""
        while self._writing:
            await asyncio.wait([self._writing])

    def abandon(self) -> None:
        """Fail every command that has not been answered."""
        batch, self._batch = self._batch, None
        for handle in (self._dispatching, self._watchdog):
            if handle:
                handle.cancel()
        for command in (*self._waiting, *(batch.commands if batch else ())):
            command.error = refusal("not_loaded")
            command.answer()

    def _dispatch_soon(self) -> None:
        if not self._dispatching and not self._batch and (self._waiting or self._to_undo):
            self._dispatching = self._loop.call_soon(self._dispatch)

    def _dispatch(self) -> None:
        commands, self._waiting, self._dispatching = self._waiting, [], None
        draft = Draft(self.picture, now=clock.now(), batch=next(self._numbers))
        for command in commands:
            _apply(draft, command)
        chips, self._to_undo = draft.finish() | self._to_undo, set()
        self._batch = batch = _Batch(commands=commands, draft=draft, chips=chips)
        if not chips:
            self._finish(batch, {})
            return
        deadlines = (command.deadline for command in commands if command.callers)
        deadline = min(deadlines, default=self._loop.time() + self._timeout)
        self._watchdog = self._loop.call_at(deadline, self._time_out, batch)
        plans = {key: draft.plans[key] for key in chips}
        self._client.submit(plans, lambda failures: self._finish(batch, failures))

    def _time_out(self, batch: _Batch) -> None:
        stuck = BusStuckError(path=self._client.engine.bus.path)
        self._finish(batch, dict.fromkeys(batch.chips, stuck))
        # Undoing would take as long again, so these callers do not wait for it.
        for command in self._waiting:
            if command.error:
                command.answer()
        self._waiting = [command for command in self._waiting if not command.error]

    def _finish(self, batch: _Batch, failures: Failures) -> None:
        if batch is not self._batch or self._writing:
            return
        if self._watchdog:
            self._watchdog.cancel()
        if failures and self._blame(batch.commands, failures):
            self._go_again(batch)
        elif batch.draft.preset_edits:
            self._writing = self._loop.create_task(self._write_and_commit(batch))
        else:
            self._commit(batch)

    async def _write_and_commit(self, batch: _Batch) -> None:
        try:
            await self._write_presets(batch.draft)
        except Exception as error:  # noqa: BLE001 (it is raised to the callers)
            for command in (each for each in batch.commands if each.edits_presets):
                command.error = command.error or error
            self._go_again(batch)
        else:
            self._commit(batch)
        finally:
            self._writing = None

    def _go_again(self, batch: _Batch) -> None:
        """Apply the commands that have not failed anew, which also undoes the others."""
        self._waiting[:0] = batch.commands
        self._batch, self._to_undo = None, batch.chips
        self._dispatch_soon()

    def _commit(self, batch: _Batch) -> None:
        old, self.picture, self._batch = self.picture, batch.draft, None
        self._on_commit(old, batch.draft)
        # A caller may wait for several commands, and is to hear of any that failed.
        for command in sorted(batch.commands, key=lambda each: not each.error):
            command.answer()
        self._dispatch_soon()

    def _blame(self, commands: Iterable[Command], failures: Failures) -> bool:
        """Fail the commands that needed a failed chip, and return whether there were any."""
        blamed = False
        for command in commands:
            failed = next((chip for chip in command.needs if chip in failures), None)
            if failed and not command.error:
                command.error = failure(self.picture.layout.chips[failed].name, failures[failed])
                blamed = True
        return blamed


def _apply(draft: Draft, command: Command) -> None:
    """Apply a command. One that is refused has changed nothing by then."""
    draft.cause, preset_edits = command.context, draft.preset_edits
    if not command.error:
        try:
            command.edit(draft)
        except Exception as error:  # noqa: BLE001 (it is raised to the caller)
            command.error = error
    command.edits_presets = draft.preset_edits > preset_edits
