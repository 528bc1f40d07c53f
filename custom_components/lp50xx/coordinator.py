"""Gather one turn of the event loop's commands into a batch, and commit it once it is shown."""

import asyncio
from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import count, groupby
from time import monotonic
from typing import Any, NamedTuple

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback

from .const import LOGGER
from .driver.chips.base import Chip
from .driver.engine import Engine, Failures, Status
from .driver.errors import BusStuckError, DriverError
from .model.availability import Availability
from .model.connection import create_bus
from .model.errors import failure, refusal
from .model.layout import Layout
from .model.picture import Draft, Picture
from .model.storage import PictureStore

type Lp50xxConfigEntry = ConfigEntry[Lp50xxCoordinator]
type Edit = Callable[[Draft], None]

CALL_TIMEOUT = 8.0
START_TIMEOUT = 3.0
STOP_TIMEOUT = 2.0


class ReadingsOf(NamedTuple):
    """The topic under which a chip's new readings are announced."""

    chip: str


@dataclass(slots=True)
class _Command:
    edit: Edit
    needs: Collection[str] = ()
    """The chips that it fails without."""
    width: int = 0
    origin: str | None = None
    caller: asyncio.Future[None] | None = None
    deadline: float | None = None
    error: Exception | None = None

    def answer(self) -> None:
        if self.caller and not self.caller.done():
            if self.error:
                self.caller.set_exception(self.error)
            else:
                self.caller.set_result(None)


@dataclass(slots=True)
class _Batch:
    commands: list[_Command]
    draft: Draft
    chips: set[str]
    timer: asyncio.TimerHandle | None = None


class Lp50xxCoordinator:
    """Holds the picture that a bus shows. One batch is on its way at a time."""

    picture: Picture

    def __init__(self, hass: HomeAssistant, entry: Lp50xxConfigEntry) -> None:
        """Prepare, without touching the bus."""
        self.hass = hass
        self.entry = entry
        self.layout = layout = Layout(entry)
        self.availability = Availability(hass, entry, layout)
        self.unique_ids: set[str] = set()
        """Those of the entities that the layout gives rise to."""
        self.engine = _create_engine(
            hass, entry, layout, partial(self._from_engine, self._take_status)
        )
        self._store = PictureStore(hass, entry.entry_id, lambda: self.picture)
        self._listeners: defaultdict[Hashable, list[CALLBACK_TYPE]] = defaultdict(list)
        self._waiting: list[_Command] = []
        self._batch: _Batch | None = None
        self._batch_numbers = count(1)
        self._to_undo: set[str] = set()
        """Chips that were sent a draft which then did not count."""
        self._dispatching: asyncio.Handle | None = None
        self._expiry: asyncio.TimerHandle | None = None
        self._stopped = False

    async def async_start(self) -> None:
        """Show the saved picture on the chips that answer. The others get it when they do."""
        self.picture = draft = Draft(await self._store.async_load(self.layout), monotonic(), 0)
        draft.repaint()
        draft.finish()
        shown = asyncio.Event()
        self.engine.submit(draft.plans, lambda _: self._from_engine(shown.set))
        self.engine.start()
        self.entry.async_on_unload(self.async_stop)  # for a set-up that fails from here on
        with suppress(TimeoutError):
            async with asyncio.timeout(START_TIMEOUT):
                await shown.wait()

    async def async_stop(self, retire: Collection[str] = ()) -> None:
        """Save, close the bus, and leave all but the retired chips showing their lights."""
        if self._stopped:
            return
        self._stopped = True
        unfinished = self._waiting
        if batch := self._batch:
            unfinished += batch.commands
            self._to_undo |= batch.chips
        for handle in (self._expiry, self._dispatching, batch and batch.timer):
            if handle:
                handle.cancel()
        for command in unfinished:
            command.error = refusal("not_loaded")
            command.answer()
        self.availability.async_shutdown()
        self.engine.submit({key: self.picture.plans[key] for key in self._to_undo}, lambda _: None)
        self.engine.stop(retire)
        await self._store.async_save()
        await self.hass.async_add_executor_job(self.engine.join, STOP_TIMEOUT)

    @callback
    def async_listen(self, topics: Iterable[Hashable], listener: CALLBACK_TYPE) -> CALLBACK_TYPE:
        """Call a listener once for each batch that changes any of some topics."""
        lists = [self._listeners[topic] for topic in topics]
        for listeners in lists:
            listeners.append(listener)

        @callback
        def remove() -> None:
            for listeners in lists:
                listeners.remove(listener)

        return remove

    async def async_command(
        self, edit: Edit, chips: Iterable[str], origin: str | None = None, width: int = 0
    ) -> None:
        """Edit the picture, and return when some chips show it.

        A chip that is known to be away fails nothing: it catches up when it is back.
        `origin` is the call's context, and `width` the number of LEDs that the edit is for.
        """
        if self._stopped:
            raise refusal("not_loaded")
        needs = self.availability.available.intersection(chips)
        loop = self.hass.loop
        caller = loop.create_future()
        self._enqueue(_Command(edit, needs, width, origin, caller, loop.time() + CALL_TIMEOUT))
        await caller

    @callback
    def async_post(self, edit: Edit) -> None:
        """Edit the picture, whether or not any chip can show it."""
        if not self._stopped:
            self._enqueue(_Command(edit))

    async def async_run[T](self, chip: str, job: Callable[[Chip], T]) -> T:
        """Do something with a chip on the bus's thread."""
        name = self.layout.chips[chip].name
        try:
            async with asyncio.timeout(CALL_TIMEOUT):
                return await asyncio.wrap_future(self.engine.run(chip, job))
        except TimeoutError as error:
            raise failure(name, BusStuckError(path=self.engine.bus.path)) from error
        except DriverError as error:
            raise failure(name, error) from error

    def _enqueue(self, command: _Command) -> None:
        self._waiting.append(command)
        self._dispatch_soon()

    def _dispatch_soon(self) -> None:
        if not self._dispatching and not self._batch and (self._waiting or self._to_undo):
            self._dispatching = self.hass.loop.call_soon(self._dispatch)

    def _dispatch(self) -> None:
        commands, self._waiting, self._dispatching = self._waiting, [], None
        draft = Draft(self.picture, monotonic(), next(self._batch_numbers))
        for command in _widest_first(commands) if len(commands) > 1 else commands:
            if not command.error:
                draft.origin = command.origin
                try:
                    command.edit(draft)
                except Exception as error:  # noqa: BLE001 (it is raised to the caller)
                    command.error = error
        chips, self._to_undo = draft.finish() | self._to_undo, set()
        self._batch = batch = _Batch(commands, draft, chips)
        if not chips:
            self._finish(batch, {})
            return
        loop = self.hass.loop
        deadline = next((c.deadline for c in commands if c.deadline), loop.time() + CALL_TIMEOUT)
        batch.timer = loop.call_at(deadline, self._time_out, batch)
        self.engine.submit(
            {key: draft.plans[key] for key in chips},
            partial(self._from_engine, self._finish, batch),
        )

    def _time_out(self, batch: _Batch) -> None:
        self._finish(batch, dict.fromkeys(batch.chips, BusStuckError(path=self.engine.bus.path)))
        # Undoing would take as long again, so these callers do not wait for it.
        for command in self._waiting:
            if command.error:
                command.answer()
        self._waiting = [command for command in self._waiting if not command.error]

    def _finish(self, batch: _Batch, failures: Failures) -> None:
        if batch is not self._batch:
            return
        self._batch = None
        if batch.timer:
            batch.timer.cancel()
        if failures and self._blame(batch.commands, failures):
            # The others go again, which also undoes the parts of the failed that did arrive.
            self._waiting[:0] = batch.commands
            self._to_undo = batch.chips
        else:
            self._commit(batch.draft)
            for command in batch.commands:
                command.answer()
        self._dispatch_soon()

    def _blame(self, commands: Iterable[_Command], failures: Failures) -> bool:
        """Fail the commands that needed a failed chip, and return whether there were any."""
        blamed = False
        for command in commands:
            if not command.error and (
                chip := next((c for c in command.needs if c in failures), None)
            ):
                command.error = failure(self.layout.chips[chip].name, failures[chip])
                blamed = True
        return blamed

    def _commit(self, draft: Draft) -> None:
        old, self.picture = self.picture, draft
        if draft.states != old.states or draft.settings != old.settings:
            self._store.async_schedule_save()
        if draft.overlays != old.overlays:
            self._schedule_expiry()
        self._announce(draft.topics)

    def _schedule_expiry(self) -> None:
        if self._expiry:
            self._expiry.cancel()
        ends = [
            end
            for stack in self.picture.overlays.values()
            for each in stack
            if (end := each.expires)
        ]
        if ends:
            due = min(ends)

            def expire(draft: Draft) -> None:
                draft.remove(
                    list(draft.overlays), lambda each: bool(each.expires and each.expires <= due)
                )

            self._expiry = self.hass.loop.call_later(due - monotonic(), self.async_post, expire)

    def _take_status(self, chip: str, status: Status) -> None:
        if self.availability.readings[chip] != status.readings:
            self.availability.readings[chip] = status.readings
            self._announce([ReadingsOf(chip)])
        if self.availability.async_update(chip, status.error):
            self._announce([chip])

    def _announce(self, topics: Iterable[Hashable]) -> None:
        for listener in {each: None for topic in topics for each in self._listeners.get(topic, ())}:
            try:
                listener()
            except Exception:  # noqa: BLE001 (callers are still waiting for their answer)
                LOGGER.exception("Error updating an entity")

    def _from_engine(self, action: Callable[..., object], *args: Any) -> None:
        """Hand over from the bus's thread, which on a stuck bus can outlive the event loop."""
        with suppress(RuntimeError):
            self.hass.loop.call_soon_threadsafe(self._unless_stopped, action, args)

    def _unless_stopped(self, action: Callable[..., object], args: tuple[Any, ...]) -> None:
        if not self._stopped:
            action(*args)


async def async_retire_chips(hass: HomeAssistant, entry: Lp50xxConfigEntry) -> None:
    """Leave the chips of an entry that is not running dark and in standby."""
    layout = Layout(entry)
    engine = _create_engine(hass, entry, layout, lambda _chip, _status: None)
    engine.stop(retire=layout.chips)
    engine.start()
    await hass.async_add_executor_job(engine.join, STOP_TIMEOUT)
    await hass.async_add_executor_job(engine.bus.release_lines)


def _create_engine(
    hass: HomeAssistant,
    entry: Lp50xxConfigEntry,
    layout: Layout,
    on_status: Callable[[str, Status], None],
) -> Engine:
    bus = create_bus(hass, entry, [chip.config for chip in layout.chips.values()])
    return Engine(
        bus, {key: (chip.config, chip.wiring) for key, chip in layout.chips.items()}, on_status
    )


def _widest_first(commands: list[_Command]) -> list[_Command]:
    """Order each call's parts, so that what it says of an LED outweighs that of a ring."""
    ordered: list[_Command] = []
    for _, parts in groupby(commands, key=lambda command: command.origin or id(command)):
        ordered += sorted(parts, key=lambda command: -command.width)
    return ordered
