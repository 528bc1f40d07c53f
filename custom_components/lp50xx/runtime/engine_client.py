"""The event loop's side of a bus's engine."""

import asyncio
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant

from ..config.connection import create_bus
from ..driver.chips.base import Chip, Steps
from ..driver.engine import Engine
from ..driver.engine.inbox import Failures
from ..driver.engine.runner import Status
from ..driver.errors import BusStuckError, DriverError
from ..driver.render.plan import Plan
from ..model.errors import failure
from ..model.layout import Layout

CALL_TIMEOUT = 8.0


class EngineClient:
    """Brings the engine's callbacks to the event loop, until it is stopped."""

    def __init__(
        self,
        hass: HomeAssistant,
        entry: ConfigEntry,
        layout: Layout,
        on_status: Callable[[str, Status], None],
    ) -> None:
        """Prepare an engine, without touching the bus."""
        self._hass = hass
        self._layout = layout
        self.stopped = False
        self.engine = Engine(
            create_bus(hass, entry, [chip.config for chip in layout.chips.values()]),
            {key: (chip.config, chip.wiring) for key, chip in layout.chips.items()},
            self._on_loop(on_status),
        )

    def submit(self, plans: Mapping[str, Plan]) -> asyncio.Future[Failures]:
        """Show plans, then say which chips failed."""
        shown = self._hass.loop.create_future()

        def done(failures: Failures) -> None:
            if not shown.cancelled():
                shown.set_result(failures)

        self.engine.submit(plans, self._on_loop(done))
        return shown

    async def async_show(self, plans: Mapping[str, Plan], *, since: float | None) -> Failures:
        """Do the same for a call made at some time. If that runs out, all of the chips fail."""
        try:
            async with asyncio.timeout_at((since or self._hass.loop.time()) + CALL_TIMEOUT):
                return await self.submit(plans)
        except TimeoutError:
            return dict.fromkeys(plans, BusStuckError(path=self.engine.bus.path))

    async def async_run[T](self, chip: str, action: Callable[[Chip], Steps[T]]) -> T:
        """Do something with a chip on the bus's thread."""
        name = self._layout.chips[chip].name
        try:
            async with asyncio.timeout(CALL_TIMEOUT):
                return await asyncio.wrap_future(self.engine.run(chip, action))
        except TimeoutError as error:
            raise failure(name, BusStuckError(path=self.engine.bus.path)) from error
        except DriverError as error:
            raise failure(name, error) from error

    def stop(self, *, retire: Collection[str]) -> None:
        """Have the engine put some chips to sleep, and close the bus."""
        self.stopped = True
        self.engine.stop(retire)

    async def async_join(self, seconds: float) -> None:
        """Wait for the engine to end, but not for ever, as the bus may be stuck."""
        await self._hass.async_add_executor_job(self.engine.join, seconds)

    def _on_loop[*Ts](self, action: Callable[[*Ts], None]) -> Callable[[*Ts], None]:
        """Return a way for the bus's thread to have the event loop do something."""

        def unless_stopped(*args: *Ts) -> None:
            if not self.stopped:
                action(*args)

        def hand_over(*args: *Ts) -> None:
            with suppress(RuntimeError):  # on a stuck bus, the thread can outlive the event loop
                self._hass.loop.call_soon_threadsafe(unless_stopped, *args)

        return hand_over
