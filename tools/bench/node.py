"""Measure four LP5024s on a real ESPHome node, with delay added on loopback."""

import asyncio
from collections.abc import Mapping
from concurrent.futures import Future
from contextlib import closing
from itertools import pairwise
from statistics import median, quantiles
import time
from unittest.mock import patch

from homeassistant.const import MATCH_ALL
from homeassistant.core import Event, callback

from custom_components.lp50xx.config.esphome import EsphomeCaller
from custom_components.lp50xx.driver.bus import node_format
from custom_components.lp50xx.driver.bus.node import MAX_IN_FLIGHT
from custom_components.lp50xx.driver.virtual.models import VirtualLp50xx
from tools import home
from tools.emulator import RASPBERRY_PI, I2cAdapter
from tools.node.board import Node
from tools.node.home import join, no_discovery

from .stand import FOUR_LP5024, Board, Stand, report

SECONDS = 8
ROUND_TRIP = 0.03
BANKS = [f"light.lp5024_{address:#04x}_bank" for address, _ in FOUR_LP5024]
_CALL = EsphomeCaller.__call__


class _Meter:
    """Watches the calls to the node."""

    def __init__(self) -> None:
        self._open: set[Future[bytes]] = set()
        self.reset()

    def reset(self) -> None:
        self.since, self.calls, self.most_in_flight = time.monotonic(), 0, 0
        self.busy, self.slowest = 0.0, 0.0

    def call(
        self, caller: EsphomeCaller, arguments: Mapping[str, str | int], seconds: float
    ) -> Future[bytes]:
        def note(future: Future[bytes]) -> None:
            self._open.discard(future)
            self.slowest = max(self.slowest, time.monotonic() - started)
            self.busy += node_format.decode(future.result()).busy

        started = time.monotonic()
        self._open.add(future := _CALL(caller, arguments, seconds))
        self.calls += "w" in str(arguments["batch"])
        self.most_in_flight = max(self.most_in_flight, len(self._open))
        future.add_done_callback(note)
        return future


async def node(stand: Stand) -> None:
    """Measure commands, frames and the node's load, on a good link and a poor one."""
    wire = I2cAdapter([VirtualLp50xx(*chip) for chip in FOUR_LP5024], RASPBERRY_PI, hz=400_000)
    wire.flowing.set()
    meter, hass = _Meter(), stand.hass
    with (
        closing(Node(wire)) as board,
        no_discovery(hass),
        patch.object(EsphomeCaller, "__call__", lambda *arguments: meter.call(*arguments)),  # noqa: PLW0108
    ):
        await asyncio.to_thread(board.start)
        entries = [await join(hass, board), await home.add_bus(hass, bus="esphome:porch")]
        await _commands(stand, board, meter)
        await _frames(stand, board, meter)
        await _poor_link(stand, board, meter)
        board.link.round_trip, board.link.jitter, wire.hz = ROUND_TRIP, 0, 50_000
        await stand.play(BANKS, "rainbow")
        _report_load("50 kHz", await _gaps(board, meter), meter)
        for entry in reversed(entries):
            await hass.config_entries.async_remove(entry.entry_id)


async def _commands(stand: Stand, board: Node, meter: _Meter) -> None:
    board.link.round_trip, times = ROUND_TRIP, []
    meter.reset()
    for turn in range(50):
        started = time.monotonic()
        await stand.on(BANKS, rgb_color=(255, 50 + 4 * turn, 0), brightness=255)
        times.append(time.monotonic() - started)
    trips, calls = median(times) / ROUND_TRIP, meter.calls / len(times)
    report(
        "Node: a command to four chips, 30 ms away",
        f"{calls:g} call, {trips:.2f} round trips",
        "1 call, 1.6",
        calls == 1 and trips <= 1.6,
    )


async def _frames(stand: Stand, board: Node, meter: _Meter) -> None:
    events: list[Event] = []
    await stand.play(BANKS, "rainbow")
    stop = stand.hass.bus.async_listen(MATCH_ALL, callback(lambda event: events.append(event)))  # noqa: PLW0108
    gaps = await _gaps(board, meter)
    stop()
    rate, slow = len(gaps) / sum(gaps), quantiles(gaps, n=100)[-1]
    result = f"{rate:.1f} frames/s, 99% of gaps under {slow * 1e3:.0f} ms"
    report("Node: 32 animated LEDs, 30 ms away", result, "55", rate >= 55)
    report("Node: events for the recorder meanwhile", str(len(events)), "none", not events)
    _report_load("400 kHz", gaps, meter)


async def _poor_link(stand: Stand, board: Node, meter: _Meter) -> None:
    board.link.round_trip = board.link.jitter = 0.1
    await asyncio.sleep(2)
    gaps = await _gaps(board, meter)
    result = f"{len(gaps) / sum(gaps):.1f} frames/s, at most {meter.most_in_flight} calls in flight"
    result += f", the slowest answered in {meter.slowest:.2f} s"
    unqueued = meter.most_in_flight <= MAX_IN_FLIGHT and meter.slowest < 0.4
    report("Node: frames, 100 to 300 ms away", result, "dropped, never queued", unqueued)
    times, late = [], 0
    for _ in range(5):
        await stand.play(BANKS, "rainbow")
        started = time.monotonic()
        await stand.on(BANKS, brightness=0)
        times.append(time.monotonic() - started)
        since = len(board.bus.log)
        await asyncio.sleep(1)
        late += len(board.bus.writes(since))
    report(
        "Node: slowest of 5 turns off, 100 to 300 ms away",
        f"{max(times):.2f} s, {late} late writes",
        "0.7 s, none",
        max(times) <= 0.7 and not late,
    )


async def _gaps(board: Node, meter: _Meter) -> list[float]:
    """Watch for a while, and return the times between the first chip's frames."""
    meter.reset()
    since = len(board.bus.log)
    await asyncio.sleep(SECONDS)
    return [b - a for a, b in pairwise(Board(board.bus, BANKS, []).frames(since)[0])]


def _report_load(clock: str, gaps: list[float], meter: _Meter) -> None:
    free = 1 - meter.busy / (time.monotonic() - meter.since)
    result = f"{free:.0%} of its time free, at most {meter.most_in_flight} calls in flight, "
    report(
        f"Node: its load at {clock}",
        f"{result}{len(gaps) / sum(gaps):.1f} frames/s",
        f"25%, {MAX_IN_FLIGHT}",
        free >= 0.25 and meter.most_in_flight <= MAX_IN_FLIGHT,
    )
