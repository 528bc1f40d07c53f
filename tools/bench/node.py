"""Measure four LP5024s on a real ESPHome node, with delay added on loopback."""

import asyncio
from collections.abc import Awaitable, Callable, Mapping
from concurrent.futures import Future
from contextlib import closing
from dataclasses import dataclass
from datetime import timedelta
from itertools import pairwise
from statistics import median
import time
from typing import NamedTuple
from unittest.mock import patch

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import MATCH_ALL
from homeassistant.core import Event, callback
from homeassistant.util import dt as dt_util

from custom_components.lp50xx.config.esphome import EsphomeCaller
from custom_components.lp50xx.driver.virtual.models import VirtualLp50xx
from tools import home
from tools.emulator import RASPBERRY_PI, I2cAdapter
from tools.node.board import Node
from tools.node.home import join, no_discovery

from .stand import FOUR_LP5024, RATE, Board, Stand, report

SECONDS = 6
ROUND_TRIP = 0.03
OVERDUE = 1.5 / RATE
BANKS = [f"light.lp5024_{address:#04x}_bank" for address, _ in FOUR_LP5024]
_TIMED = 9
_CALL = EsphomeCaller.__call__
_SLEEP = time.sleep  # taken before Home Assistant forbids it on the event loop


class _Seen(NamedTuple):
    """What happened during a while."""

    gaps: list[float]
    """Between the first chip's frames."""
    calls: float
    """A second, without the health checks."""
    free: float
    """The part of the time in which nothing was on the wire."""

    @property
    def on_time(self) -> float:
        return sum(gap for gap in self.gaps if gap < OVERDUE) / sum(self.gaps)

    @property
    def rate(self) -> float:
        return len(self.gaps) / sum(self.gaps)


@dataclass
class _Setup:
    """The node, and a count of the calls to it that are more than a read."""

    stand: Stand
    node: Node
    lights: list[VirtualLp50xx]
    calls: int = 0

    def link(self, round_trip: float, jitter: float = 0) -> None:
        self.node.link.round_trip, self.node.link.jitter = round_trip, jitter

    async def watch(self, meanwhile: Awaitable[None] | None = None) -> _Seen:
        wire = self.node.bus
        since, calls, began = len(wire.log), self.calls, time.monotonic()
        await (meanwhile or asyncio.sleep(SECONDS))
        seconds, frames = time.monotonic() - began, Board(wire, BANKS, []).frames(since)[0]
        assert wire.hz
        return _Seen(
            gaps=[later - earlier for earlier, later in pairwise(frames)],
            calls=(self.calls - calls) / seconds,
            free=1 - sum(each.bits for each in wire.log[since:]) / wire.hz / seconds,
        )

    async def play(self, effect: str, speed: float) -> None:
        await self.stand.play(BANKS, effect, speed, laps=0)
        await asyncio.sleep(1.5)


async def node(stand: Stand) -> None:
    """Measure commands, frames and the node's load, on a good link and a poor one."""
    await _on_node(stand, "stock", 400_000, _commands, _poor_link, _stuck_loop, _interruptions)
    await _on_node(stand, "stock", 50_000, _load)
    await _on_node(stand, "old", 400_000, _frame_by_frame)


async def _on_node(
    stand: Stand, firmware: str, hz: int, *measures: Callable[[_Setup], Awaitable[None]]
) -> None:
    def counted(
        caller: EsphomeCaller, arguments: Mapping[str, str | int], seconds: float
    ) -> Future[bytes]:
        setup.calls += "w" in str(arguments["batch"])
        return _CALL(caller, arguments, seconds)

    chips, hass = [VirtualLp50xx(*chip) for chip in FOUR_LP5024], stand.hass
    wire = I2cAdapter([*chips], RASPBERRY_PI, hz=hz)
    wire.flowing.set()
    with (
        closing(Node(wire)) as board,
        no_discovery(hass),
        patch.object(EsphomeCaller, "__call__", counted),
    ):
        setup = _Setup(stand, board, chips)
        await asyncio.to_thread(board.start, firmware)
        entries = [await join(hass, board), await home.add_bus(hass, bus="esphome:porch")]
        for measure in measures:
            await measure(setup)
        for entry in reversed(entries):
            await hass.config_entries.async_remove(entry.entry_id)


async def _commands(setup: _Setup) -> None:
    setup.link(ROUND_TRIP)
    times, before = [], setup.calls
    for turn in range(50):
        started = time.monotonic()
        await setup.stand.on(BANKS, rgb_color=(255, 50 + 4 * turn, 0), brightness=255)
        times.append(time.monotonic() - started)
    trips, calls = median(times) / ROUND_TRIP, (setup.calls - before) / len(times)
    report(
        "Node: a command to four chips, 30 ms away",
        f"{calls:g} call, {trips:.2f} round trips",
        "1 call, 1.6",
        calls == 1 and trips <= 1.6,
    )


async def _poor_link(setup: _Setup) -> None:
    setup.link(0.02, jitter=0.06)
    events: list[Event] = []
    await setup.play("rainbow", 0.7)
    short = await setup.watch()
    await setup.play("rainbow", 0.1)
    stop = setup.stand.hass.bus.async_listen(MATCH_ALL, callback(lambda each: events.append(each)))  # noqa: PLW0108
    long = await setup.watch()
    stop()
    await setup.stand.on(BANKS, rgb_color=(255, 255, 255), brightness=40, effect="off")
    await setup.stand.on(BANKS, brightness=255, transition=3)
    fade = await setup.watch(asyncio.sleep(2.5))
    seen = {
        "lap of 3 s": short,
        "of 20 s": long,
        "fade": fade,
        "countdown": await _countdown(setup),
    }
    report(
        "Node: time with no frame overdue, 20 to 140 ms away",
        ", ".join(f"{name} {each.on_time:.1%}" for name, each in seen.items()),
        "97%",
        all(each.on_time >= 0.97 for each in seen.values()),
    )
    work = "Node: calls a second beside 2 health checks, for a lap of"
    report(f"{work} 3 s", f"{short.calls:.1f}", "none", not short.calls)
    report(f"{work} 20 s", f"{long.calls:.1f}", "8", long.calls <= 8)
    report("Node: events for the recorder meanwhile", str(len(events)), "none", not events)
    _report_load("400 kHz", short)


async def _countdown(setup: _Setup) -> _Seen:
    """Watch a timer that is short enough for every frame to differ."""
    hass, times = setup.stand.hass, {"duration": "0:00:05", "remaining": "0:00:05"}
    hass.states.async_set("timer.tea", "idle", times)
    entry: ConfigEntry = hass.config_entries.async_entries("lp50xx")[-1]
    for bank in BANKS:
        await home.add_indicator(hass, entry, source="timer.tea", light=bank, brightness=255)
    await asyncio.sleep(2)
    ends = dt_util.utcnow() + timedelta(seconds=5)
    hass.states.async_set("timer.tea", "active", times | {"finishes_at": ends.isoformat()})
    await asyncio.sleep(0.5)
    seen = await setup.watch(asyncio.sleep(4))
    hass.states.async_set("timer.tea", "idle", times)
    return seen


async def _stuck_loop(setup: _Setup) -> None:
    async def stick() -> None:
        for _ in range(5):
            await asyncio.sleep(0.7)
            _SLEEP(0.4)
        await asyncio.sleep(0.7)

    await setup.play("rainbow", 0.1)
    seen = await setup.watch(stick())
    lost = max(0, round(RATE * sum(seen.gaps)) - len(seen.gaps))
    report(
        "Node: a lap of 20 s, the event loop stuck 5 times for 0.4 s",
        f"{lost} frames lost, longest gap {max(seen.gaps) * 1e3:.0f} ms",
        "none",
        not lost,
    )


async def _interruptions(setup: _Setup) -> None:
    """End a red comet with a dim blue, which must not show brighter on the way."""
    setup.link(ROUND_TRIP)
    wire, times, blues, counts, late = setup.node.bus, [], [0.0], [], 0

    def look() -> None:
        blues.extend(led[2] for led in setup.lights[0].leds())

    for turn in range(12):
        await setup.stand.on(BANKS, rgb_color=(255, 0, 0), brightness=255, effect="comet")
        await asyncio.sleep(1)
        wire.on_byte = look if turn >= _TIMED else None  # looking takes time
        started, before = time.monotonic(), setup.calls
        await setup.stand.on(BANKS, rgb_color=(0, 0, 255), brightness=60, effect="off")
        counts.append(setup.calls - before)
        times.append(time.monotonic() - started)
        wire.on_byte, since = None, len(wire.log)
        await asyncio.sleep(0.3)
        late += len(wire.writes(since))
    trips, calls = median(times[:_TIMED]) / ROUND_TRIP, median(counts[:_TIMED])
    stray = max(blues) - blues[-1]
    report(
        "Node: a command during an effect, 30 ms away",
        f"{calls} call, {trips:.2f} round trips, {stray:.0%} stray light, {late} late writes",
        "1 call, 5%, none",
        calls == 1 and stray <= 0.05 and not late,
    )


async def _load(setup: _Setup) -> None:
    setup.link(ROUND_TRIP)
    await setup.play("rainbow", 1)
    _report_load("50 kHz", await setup.watch())


async def _frame_by_frame(setup: _Setup) -> None:
    setup.link(ROUND_TRIP)
    await setup.play("rainbow", 1)
    rate = (await setup.watch()).rate
    report("Node: the first package, 30 ms away", f"{rate:.1f} frames/s", "55", rate >= 55)


def _report_load(clock: str, seen: _Seen) -> None:
    result = f"{seen.free:.0%} of its time free, {seen.rate:.1f} frames/s"
    report(f"Node: its load at {clock}", result, "25%", seen.free >= 0.25)
