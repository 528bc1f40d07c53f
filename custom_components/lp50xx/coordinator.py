"""Run one bus: take commands to its chips, and news of them to its entities."""

import asyncio
from collections.abc import Callable, Collection, Iterable

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import Context, CoreState, HomeAssistant, callback

from .commands.startup import start_up
from .config.bus_record import BusRecord
from .config.layout import layout_of
from .driver.chips.base import Chip, Steps
from .driver.engine.runner import Status
from .driver.render import clock
from .indicators import Indicators
from .model.draft import Draft, Edit
from .model.fades import Transition
from .model.picture import Picture
from .runtime import shutdown
from .runtime.availability import Availability
from .runtime.batches import Batcher, Command
from .runtime.engine_client import EngineClient
from .runtime.expiry import OverlayExpiry
from .runtime.listeners import Listeners
from .storage.store import PictureStore

type Lp50xxConfigEntry = ConfigEntry[Lp50xxCoordinator]

START_TIMEOUT = 3.0
STOP_TIMEOUT = 2.0


class Lp50xxCoordinator:
    """Holds the picture that a bus shows."""

    _batcher: Batcher

    def __init__(self, hass: HomeAssistant, entry: Lp50xxConfigEntry) -> None:
        """Prepare, without touching the bus."""
        self.hass = hass
        self.entry = entry
        self.layout = layout_of(entry)
        self.bus = BusRecord(hass, entry, (each.config for each in self.layout.chips.values()))
        self.availability = Availability(hass, entry, self.layout, self.bus)
        self.listeners = Listeners()
        self.unique_ids: set[str] = set()
        """Those of the entities that the layout gives rise to."""
        self._client = EngineClient(hass, entry, self.layout, self._take_status)
        self.engine = self._client.engine
        self._store = PictureStore(hass, entry.entry_id)
        self._expiry = OverlayExpiry(hass.loop, self.async_post)
        self.indicators = Indicators(hass, entry, self.layout, self.listeners, self.async_post)

    @property
    def picture(self) -> Picture:
        """What the chips show."""
        return self._batcher.picture

    async def async_start(self) -> None:
        """Show the saved picture on the chips that answer. The others get it when they do."""
        draft = Draft(await self._store.async_load(self.layout), now=clock.now())
        draft.repaint(Transition())
        if self.hass.state is not CoreState.running:
            start_up(draft)
        await self.indicators.async_start(draft)
        draft.finish()
        draft.remember(draft.states)
        self._batcher = Batcher(
            self._client,
            draft,
            write_presets=self._store.async_write_presets,
            on_commit=self._commit,
        )
        self._expiry.follow(draft)
        shown = self._client.submit(draft.plans)
        self.engine.start()
        self.entry.async_on_unload(self.async_stop)  # for a set-up that fails from here on
        await self._store.async_follow(lambda: self.picture)
        await asyncio.wait([shown], timeout=START_TIMEOUT)

    async def async_stop(self, retire: Collection[str] = ()) -> None:
        """Save, close the bus, and leave all but the retired chips showing their lights."""
        await self._batcher.async_abandon()
        if self._client.stopped:
            return
        self._expiry.cancel()
        self.indicators.async_stop()
        self.availability.async_shutdown()
        draft = Draft(self.picture, now=clock.now())
        if self.entry.disabled_by:
            shutdown.for_good(draft)
        elif self.hass.is_stopping and not self.engine.plays_on:
            shutdown.for_restart(draft)
        else:
            shutdown.for_reload(draft)
        draft.finish()
        self._client.submit(draft.plans)
        self._client.stop(retire=retire)
        await self._store.async_close(self.picture)
        await self._client.async_join(STOP_TIMEOUT)

    @callback
    def async_post(
        self,
        edit: Edit,
        chips: Iterable[str] = (),
        *,
        context: Context | None = None,
        caller: asyncio.Future[None] | None = None,
    ) -> None:
        """Edit the picture, and answer any caller when some chips show it.

        A chip that is known to be away fails nothing: it catches up when it is back.
        """
        needs, now = self.availability.available.intersection(chips), self.hass.loop.time()
        self._batcher.add(
            Command(edit=edit, needs=needs, context=context, caller=caller, made_at=now)
        )

    async def async_run[T](self, chip: str, action: Callable[[Chip], Steps[T]]) -> T:
        """Do something with a chip on the bus's thread."""
        return await self._client.async_run(chip, action)

    def _commit(self, old: Picture, new: Draft) -> None:
        new.remember(new.topics)
        self._store.async_note_change(old, new)
        if new.overlays != old.overlays:
            self._expiry.follow(new)
        self.listeners.async_announce(new.topics)

    def _take_status(self, chip: str, status: Status) -> None:
        self.listeners.async_announce(dict.fromkeys(self.availability.async_update(chip, status)))


async def async_retire_chips(hass: HomeAssistant, entry: Lp50xxConfigEntry) -> None:
    """Leave the chips of an entry that is not running dark and in standby."""
    layout = layout_of(entry)
    client = EngineClient(hass, entry, layout, lambda _chip, _status: None)
    client.stop(retire=layout.chips)
    client.engine.start()
    await client.async_join(STOP_TIMEOUT)
    await hass.async_add_executor_job(client.engine.bus.release_lines)
