"""Measure the integration beside its baselines, and print a Markdown table."""

import argparse
import asyncio
from collections.abc import Awaitable, Callable
from functools import partial
import gc
from itertools import pairwise
import os
from pathlib import Path
import platform
import resource
from statistics import fmean, median, quantiles
import sys
from tempfile import TemporaryDirectory
import time
import tracemalloc
from unittest.mock import patch

from homeassistant.const import MATCH_ALL, __version__
from homeassistant.core import Event

from custom_components.lp50xx.driver import engine
from custom_components.lp50xx.driver.engine import frames as frames_module
from custom_components.lp50xx.driver.engine.inbox import Inbox
from custom_components.lp50xx.driver.render import clock
from custom_components.lp50xx.driver.render.effects import EFFECTS
from tools import home
from tools.emulator import Kernel

from .disk import disk
from .node import node
from .stand import FOUR_LP5024, FULL_BUS, HZ, RATE, Board, Stand, report

SECONDS = 4
ROUNDS = 3
FRAMES = 100_000
SAVED = 12
"""Seconds after which the saves that follow adding a bus are done."""
_SLEEP = time.sleep  # taken before Home Assistant forbids it on the event loop
TIMER = "timer.tea"
COLORS = ((255, 0, 0), (0, 0, 255))


async def wire(stand: Stand) -> None:
    """Count bit times, and what happens at rest."""
    async with stand.boards(FOUR_LP5024) as (board,):

        async def cost(*calls: tuple[str, tuple[int, int, int]]) -> int:
            since = len(board.adapter.log)
            await asyncio.gather(*(stand.on(light, rgb_color=color) for light, color in calls))
            return board.bits(since)

        leds = list(enumerate(board.leds[:8]))
        await cost((board.banks[0], (255, 0, 0)))
        bank = await cost((board.banks[0], (0, 128, 255)))
        await cost(*((led, (100 + 9 * n, 255, 100)) for n, led in leds))
        eight = await cost(*((led, (255, 100 + 9 * n, 200)) for n, led in leds))
        one, again = [await cost((board.leds[3], (0, 0, 255))) for _ in range(2)]
        linux = []
        for modules in (1, 1, 8, 1):
            since = len(stand.bare.adapter.log)
            await stand.hass.async_add_executor_job(stand.send_by_register, modules)
            linux.append(stand.bare.bits(since))
        ours = [one, bank, eight, again]
        report(
            "Bit times: one colour, a bank colour, eight colours, a repeat",
            f"{str(ours)[1:-1]} (a register a transfer: {str(linux)[1:-1]})",
            "47, 47, 236, 0",
            ours == [47, 47, 236, 0],
        )

        since = len(board.adapter.log)
        cpu = await stand.cpu_of(asyncio.sleep(10))
        reads = len(board.adapter.log) - since
        writes = len(board.adapter.writes(since))
        result = f"{writes} writes, {reads - writes} health reads, {cpu * 1e3:.0f} ms of CPU"
        report("Ten idle seconds, four chips", result, "no writes", not writes)


async def latency(stand: Stand) -> None:
    """Time a call to its last byte, in turns with bare smbus2."""
    async with stand.boards(FOUR_LP5024) as (board,):
        ours, bare = [], []
        for turn in range(300):
            color = _new_color(turn)
            ours.append(await _time_to_light(stand, board, board.leds[3], color))
            await asyncio.sleep(0.02)
            started = time.monotonic()
            await stand.hass.async_add_executor_job(
                stand.smbus.write_i2c_block_data, 0x28, 0x18, color
            )
            bare.append(stand.bare.adapter.log[-1].ended - started)
            await asyncio.sleep(0.02)
        ratio = median(ours) / median(bare)
        result = f"{median(ours) * 1e3:.2f} ms, {ratio:.2f} times "
        result += f"bare smbus2's {median(bare) * 1e3:.2f} ms"
        work = "From `light.turn_on` to the last byte of a new colour"
        report(work, result, "2 times", ratio <= 2)


async def rest(stand: Stand) -> None:
    """Count how often the process wakes for lights that change rarely."""
    async with stand.boards(FOUR_LP5024[:1]) as (board,):

        async def rates() -> tuple[float, float]:
            await asyncio.sleep(4)  # past the delayed save
            since, before = len(board.adapter.log), _wake_ups()
            await asyncio.sleep(10)
            # The emulated wire sleeps once for each message.
            wake_ups = _wake_ups() - before - len(board.adapter.log[since:])
            return wake_ups / 10, len(board.adapter.writes(since)) / 10

        await asyncio.sleep(SAVED)
        idle, _ = await rates()
        cases: dict[str, dict[str, object]] = {
            "A blinking ring": {"effect": "blink"},
            "A half-hour sunrise": {"transition": 1800},
        }
        for name, data in cases.items():
            await stand.on(board.banks, brightness=0)
            await stand.on(board.banks, rgb_color=(255, 160, 60), brightness=255, **data)
            wake_ups, writes = await rates()
            result = f"{wake_ups:.1f} wake-ups a second ({idle:.1f} when dark), {writes:.1f} writes"
            report(name, result, "15 more", wake_ups - idle <= 15)

        await stand.on(board.banks, brightness=0)
        (entry,) = stand.hass.config_entries.async_entries("lp50xx")
        await home.add_indicator(stand.hass, entry, source=TIMER, light=board.banks[0])
        await stand.hass.services.async_call("timer", "start", {"entity_id": TIMER}, blocking=True)
        await asyncio.sleep(SAVED)
        events: list[Event] = []
        stop = stand.hass.bus.async_listen(MATCH_ALL, events.append)
        wake_ups, writes = await rates()
        stop()
        await stand.hass.services.async_call("timer", "cancel", {"entity_id": TIMER}, blocking=True)
        result = f"{wake_ups:.1f} wake-ups a second, {writes:.1f} writes, {len(events)} events"
        met = wake_ups - idle <= 15 and not events
        report("An indicator's ten-minute timer", result, "15 more, no events", met)


async def animation(stand: Stand) -> None:
    """Measure frame rate and CPU, from 32 LEDs to ten full buses."""
    async with stand.boards(FOUR_LP5024) as (board,):
        ring = [await stand.ring_of(board)]

        async def two_effects() -> None:
            await stand.play(ring, "rainbow", 0.7, laps=0)
            await stand.play(board.leds[::2], "candle", 4)

        async def fade() -> None:
            for turn, seconds in enumerate((0, SECONDS)):
                colors = [_new_color(led + 40 * turn) for led in range(len(board.leds))]
                data = {"colors": colors, "brightness": 1 + 254 * turn, "transition": seconds}
                await stand.hass.services.async_call(
                    "lp50xx", "set_leds", {"entity_id": ring, **data}, blocking=True
                )

        play, cpu_for = partial(stand.play, ring), partial(_cpu_for, stand, board)
        cpu, gaps = await cpu_for("a lap of 3 s", partial(play, "rainbow", 0.7), target=1.5)
        # Its first seconds are unlike the next lap's, as the LEDs leave the bank one by one.
        await cpu_for("a lap of 30 s", partial(play, "twinkle", 0.8, laps=1.2), target=1.5)
        await cpu_for("two effects on each chip", two_effects, target=1.5)
        await cpu_for("a first lap", partial(play, "rainbow", 0.4, laps=0), target=3)
        await cpu_for("a fade", fade, target=3)
        rate, slow = 1 / fmean(gaps), quantiles(gaps, n=100)[-1]
        usual_cost = cpu / rate / len(board.leds)
        result = f"{rate:.1f} frames/s, 99% of gaps under {slow * 1e3:.1f} ms"
        report("32 LEDs: frame rate", result, "60, 25 ms", round(rate) >= RATE and slow < 0.025)

        started = time.monotonic()
        await stand.hass.async_add_executor_job(stand.send_by_register, 32)
        report("32 LEDs: a register a transfer", f"{1 / (time.monotonic() - started):.1f} frames/s")

        await stand.play(board.banks, "rainbow")
        asleep = median([await _frames_while(board, _SLEEP) for _ in range(5)])
        report(
            "Event loop stuck in a 200 ms sleep",
            f"{asleep} of 12 frames",
            "no frame lost",
            asleep >= 12,
        )
        spinning = median([await _frames_while(board, _spin) for _ in range(5)])
        report("Event loop stuck in 200 ms of Python", f"{spinning} of 12 frames")

    for number, name in ((1, "A full bus"), (10, "Ten full buses")):
        async with stand.boards(FULL_BUS, number) as boards:
            await _crowded(stand, boards, name, usual_cost=usual_cost)


async def _cpu_for(
    stand: Stand, board: Board, name: str, start: Callable[[], Awaitable[None]], *, target: float
) -> tuple[float, list[float]]:
    """Report an animation's share of a core, and return that and the gaps between its frames."""
    ours, bare, gaps = [], [], []
    for _ in range(ROUNDS):
        await start()
        since = len(board.adapter.log)
        ours.append(await stand.cpu_of(asyncio.sleep(SECONDS)) / SECONDS)
        gaps += [b - a for chip in board.frames(since) for a, b in pairwise(chip)]
        await stand.on(board.banks, brightness=0)
        ready_frames = stand.hass.async_add_executor_job(stand.send_ready_frames, SECONDS)
        bare.append(await stand.cpu_of(ready_frames) / SECONDS)
    ratio = median(ours) / median(bare)
    result = f"{median(ours):.1%} of a core, {ratio:.2f} times bare smbus2's {median(bare):.1%}"
    report(f"32 LEDs: CPU for {name}", result, f"{target} times", ratio <= target)
    return median(ours), gaps


async def _crowded(stand: Stand, boards: list[Board], name: str, usual_cost: float) -> None:
    await stand.play([bank for board in boards for bank in board.banks], "rainbow")
    await asyncio.sleep(10)  # at a lower frame rate, it takes some laps to draw every frame once
    marks, started = [len(board.adapter.log) for board in boards], time.monotonic()
    cpu = await stand.cpu_of(asyncio.sleep(SECONDS))
    seconds = time.monotonic() - started
    counts = [
        [len(chip) for chip in board.frames(mark)]
        for board, mark in zip(boards, marks, strict=True)
    ]
    share = max(board.bits(mark) for board, mark in zip(boards, marks, strict=True)) / HZ / seconds
    ratio = cpu / sum(fmean(own) * len(boards[0].leds) for own in counts) / usual_cost
    waits = []
    for turn in range(60):
        waits.append(await _time_to_light(stand, boards[0], boards[0].leds[-1], COLORS[turn % 2]))
        await asyncio.sleep(0.037)
    report(
        f"{name}: CPU per LED and frame",
        f"{ratio:.2f} times that of 32 LEDs",
        "1.5 times",
        ratio <= 1.5,
    )
    result = (
        f"{min(map(min, counts)) / seconds:.1f} to {max(map(max, counts)) / seconds:.1f} frames/s, "
    )
    result += f"{share:.0%} of the wire"
    even = all(max(own) - min(own) <= 1 for own in counts)
    report(f"{name}: slowest and fastest chip", result, "even, 75%", even and share <= 0.75)
    report(
        f"{name}: slowest of 60 commands", f"{max(waits) * 1e3:.1f} ms", "50 ms", max(waits) < 0.05
    )


async def memory(stand: Stand) -> None:
    """Trace what a bus allocates for the laps that it keeps, and whether that grows with time."""
    async with stand.boards(FOUR_LP5024[:1]):
        pass  # so that Home Assistant's own platforms are loaded
    for name, chips, speed in (
        ("a full bus, a lap of 3 s", FULL_BUS, 7.2),
        ("a full bus, a lap of 30 s", FULL_BUS, 0.8),
        ("four LP5036, a lap of 30 s", FULL_BUS[-4:], 0.8),
    ):
        tracemalloc.start()
        empty = _allocated()
        async with stand.boards(chips) as (board,):
            await asyncio.sleep(SAVED)
            board.adapter.hz = None
            await stand.play(board.banks, "twinkle", speed, laps=0)
            await _hurry(board, round(1.2 * RATE * EFFECTS["twinkle"].lap / speed))
            size = (_allocated() - empty) / 1e6
            tracemalloc.stop()
        report(f"Memory for {name}", f"{size:.1f} MB", "10 MB", size < 10)

    async with stand.boards(FULL_BUS) as (board,):
        board.adapter.hz = None
        await stand.play(board.banks[:2], "twinkle", 0.5, laps=0)  # too slow to be kept
        await asyncio.sleep(SAVED)
        blocks = [await _hurry(board, frames) for frames in (FRAMES // 20, FRAMES)]
        growth = blocks[1] - blocks[0]
        result = f"{growth:+} live blocks of {blocks[0]:,}"
        report(f"Growth over {FRAMES:,} frames", result, "flat", growth < FRAMES / 100)


async def _hurry(board: Board, frames: int) -> int:
    """Run frames on a clock that skips each wait, and return the live memory blocks."""
    now, left = time.monotonic(), frames

    def skip(_inbox: Inbox, seconds: float) -> bool:
        nonlocal now, left
        now, left = now + seconds + 1e-6, left - 1
        board.adapter.log.clear()
        if left < 0:
            time.sleep(0.01)
        return False

    with (
        patch.object(Inbox, "wait", skip),
        patch.object(clock, "monotonic", lambda: now),
        patch.object(engine, "monotonic", lambda: now),
        patch.object(frames_module, "monotonic", lambda: now),
    ):
        while left > 0:  # noqa: ASYNC110
            await asyncio.sleep(0.2)
    gc.collect()
    return sys.getallocatedblocks()


async def _time_to_light(
    stand: Stand, board: Board, led: str, color: tuple[int, int, int]
) -> float:
    started = time.monotonic()
    await stand.on(led, rgb_color=color)
    # On a busy bus, later frames only make this an overestimate.
    return board.adapter.log[-1].ended - started


async def _frames_while(board: Board, block: Callable[[float], None]) -> int:
    since, started = len(board.adapter.log), time.monotonic()
    block(0.2)
    await asyncio.sleep(0.3)
    return sum(started < moment <= started + 0.2 for moment in board.frames(since)[0])


def _new_color(turn: int) -> tuple[int, int, int]:
    """Return colours that never come twice, each with all three parts unlike the last one's."""
    return 100 + turn * 7 % 151, 100 + turn * 11 % 149, 250 - turn * 13 % 139


def _wake_ups() -> int:
    return resource.getrusage(resource.RUSAGE_SELF).ru_nvcsw


def _spin(seconds: float) -> None:
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        pass


def _allocated() -> int:
    gc.collect()
    return tracemalloc.get_traced_memory()[0]


PARTS = {part.__name__: part for part in (wire, latency, rest, disk, animation, memory, node)}


async def _run(folder: Path, parts: list[str]) -> None:
    with Kernel(folder).installed() as kernel:
        async with home.running(folder, "timer: {tea: {duration: 600}}") as hass:
            print(
                f"Home Assistant {__version__}, Python {platform.python_version()}, "
                f"{os.cpu_count()} {platform.machine()} cores"
            )
            print("\n| Work | Result | Target | |\n|---|---|---|---|")
            stand = Stand(hass, kernel)
            for name in parts or PARTS:
                await PARTS[name](stand)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="script/bench", description=__doc__)
    parser.add_argument(
        "parts", nargs="*", choices=PARTS, help="default: all, which takes some minutes"
    )
    with TemporaryDirectory(prefix="lp50xx-bench-") as name:
        asyncio.run(_run(Path(name), parser.parse_args().parts))
