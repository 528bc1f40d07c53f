"""A satellite's timers. It is a script, as the tests' own Home Assistant has no `timer_list`."""

import asyncio
from datetime import timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from homeassistant.components import timer_list
from homeassistant.setup import async_setup_component

from tools import home
from tools.demo.board import Board

TIMERS = "timer_list.kitchen"
HOUR = timedelta(hours=1)


async def main(folder):
    async with home.running(folder) as hass:

        async def shows(count, *, moving=False):
            seen = set()
            async with asyncio.timeout(20):
                while len(seen) < (10 if moving else 1):
                    await asyncio.sleep(0.01)
                    leds = Board(hass).leds()
                    if [any(led) for led in leds] == [True] * count + [False] * (16 - count):
                        seen.add(leds[0])

        async def connect():
            timers = timer_list.InMemoryTimerListEntity()
            timers.entity_id = TIMERS
            await hass.data[timer_list.DATA_COMPONENT].async_add_entities([timers])
            return timers

        await async_setup_component(hass, "timer_list", {})
        entry, timers = await home.add_bus(hass, bus="virtual"), await connect()
        roast = await timers.async_create_timer(name="roast", duration=8 * HOUR)
        await home.add_indicator(hass, entry, source=TIMERS, light="light.lp5024_0x28_bank")
        await shows(8)
        await timers.async_add_time(roast, -2 * HOUR)  # which leaves the entity's state as it is
        await shows(6)

        eggs = await timers.async_create_timer(name="eggs", duration=HOUR)
        await timers.async_add_time(eggs, -HOUR / 2)
        await shows(4)
        await hass.config_entries.async_reload(entry.entry_id)
        await timers.async_pause_timer(eggs)
        await shows(6)
        await timers.async_cancel_timer(roast)
        await shows(4, moving=True)
        await timers.async_finish_timer(eggs)
        await shows(8)

        await timers.async_remove()
        await shows(0)
        timers = await connect()
        tea = await timers.async_create_timer(name="tea", duration=HOUR)
        await timers.async_add_time(tea, -0.75 * HOUR)
        await shows(2)


if __name__ == "__main__":
    with TemporaryDirectory() as name:
        asyncio.run(main(Path(name)))
