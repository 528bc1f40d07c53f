"""The test stand: buses to drive, the two baselines, and the instruments."""

import asyncio
from collections.abc import AsyncIterator, Awaitable, Sequence
from contextlib import asynccontextmanager
from dataclasses import dataclass
from itertools import count, groupby
import time
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er
from smbus2 import SMBus

from custom_components.lp50xx.driver.render.effects import EFFECTS
from custom_components.lp50xx.driver.virtual.models import VirtualLp50xx
from tools import home
from tools.emulator import I2cAdapter, Kernel

HZ = 100_000
RATE = 60
FOUR_LP5024 = [(0x28 + n, 8) for n in range(4)]
FULL_BUS = [
    (first + n, modules) for first, modules in ((0x14, 4), (0x28, 8), (0x30, 12)) for n in range(4)
]


@dataclass
class Board:
    """A bus that the integration drives."""

    adapter: I2cAdapter
    banks: list[str]
    leds: list[str]

    def frames(self, since: int) -> list[list[float]]:
        """Return when each chip got its frames, from a place in the log on."""
        frames: dict[int, list[float]] = {chip.address: [] for chip in self.adapter.devices}
        for address, writes in groupby(self.adapter.writes(since), lambda write: write.address):
            frames[address].append(max(write.ended for write in writes))
        return list(frames.values())

    def bits(self, since: int) -> int:
        """Return the bit times that writes took, from a place in the log on."""
        return sum(write.bits for write in self.adapter.writes(since))


class Stand:
    """Home Assistant on an emulated kernel, with one bus set aside for the baselines."""

    def __init__(self, hass: HomeAssistant, kernel: Kernel) -> None:
        """Open the baselines' bus."""
        self.hass, self.kernel = hass, kernel
        self._numbers = count(1)
        self.bare = Board(self._adapter(FOUR_LP5024), [], [])
        self.smbus = SMBus(self.bare.adapter.path)

    @asynccontextmanager
    async def boards(
        self, chips: Sequence[tuple[int, int]], number: int = 1
    ) -> AsyncIterator[list[Board]]:
        """Add buses through the config flow, and remove them afterwards."""
        boards, entries = [], []
        for _ in range(number):
            adapter = self._adapter(chips)
            entries.append(entry := await home.add_bus(self.hass, bus=adapter.path))
            entities = er.async_entries_for_config_entry(er.async_get(self.hass), entry.entry_id)
            banks, leds = (
                [e.entity_id for e in entities if e.translation_key == key]
                for key in ("bank", "led")
            )
            boards.append(Board(adapter, banks, leds))
        yield boards
        for entry in entries:
            await self.hass.config_entries.async_remove(entry.entry_id)

    async def ring_of(self, board: Board) -> str:
        """Make one group of all of a bus's LEDs, and return its light."""
        entry_id = er.async_get(self.hass).entities[board.banks[0]].config_entry_id
        assert entry_id
        entry = self.hass.config_entries.async_get_known_entry(entry_id)
        await home.add_group(self.hass, entry, name="Ring", leds=board.banks)
        return "light.ring"

    async def on(self, lights: str | list[str], **data: Any) -> None:
        """Call `light.turn_on`."""
        await self.hass.services.async_call(
            "light", "turn_on", {"entity_id": lights, **data}, blocking=True
        )

    async def play(
        self, lights: list[str], effect: str, speed: float = 1, *, laps: float = 1
    ) -> None:
        """Start an effect, and wait until a little after some laps."""
        data = {"entity_id": lights, "effect": effect, "speed": speed, "brightness": 255}
        await self.hass.services.async_call("lp50xx", "play_effect", data, blocking=True)
        await asyncio.sleep(laps * EFFECTS[effect].lap / speed + 0.3)

    async def cpu_of(self, work: Awaitable[object]) -> float:
        """Return the process's CPU seconds during some work, less the emulation's."""
        before = time.process_time() - sum(self.kernel.own_cpu.values())
        await work
        return time.process_time() - sum(self.kernel.own_cpu.values()) - before

    def send_ready_frames(self, seconds: float) -> None:
        """Be bare smbus2: send four chips their 24 colour bytes, 60 times a second."""
        frames = [[shade] * 24 for shade in range(RATE)]
        due = time.monotonic()
        for number in range(round(seconds * RATE)):
            for address, _ in FOUR_LP5024:
                self.smbus.write_i2c_block_data(address, 0x0F, frames[number % RATE])
            due += 1 / RATE
            time.sleep(max(0, due - time.monotonic()))

    def send_by_register(self, modules: int) -> None:
        """Be Linux's driver: a transfer each for a module's brightness and three colours."""
        for number in range(modules):
            address, module = 0x28 + number // 8, number % 8
            for register in (0x07 + module, *range(0x0F + 3 * module, 0x12 + 3 * module)):
                self.smbus.write_byte_data(address, register, 0x80)

    def _adapter(self, chips: Sequence[tuple[int, int]]) -> I2cAdapter:
        return self.kernel.i2c(
            *(VirtualLp50xx(*chip) for chip in chips), number=next(self._numbers), hz=HZ
        )


def report(work: str, result: str, target: str = "", met: bool | None = None) -> None:
    """Print a row of the table."""
    verdict = {True: "met", False: "**missed**", None: ""}[met]
    print(f"| {work} | {result} | {target} | {verdict} |", flush=True)
