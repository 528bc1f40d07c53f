"""What a bar that keeps moving writes to the disk."""

import asyncio
from pathlib import Path
from typing import Any

from .stand import FOUR_LP5024, FULL_BUS, Stand, report

PRESETS = 20
SECONDS = 30


async def disk(stand: Stand) -> None:
    """Move a bar once a second on a ring that has presets, and count the bytes written."""
    for name, chips in (("one chip", FOUR_LP5024[:1]), ("a full bus", FULL_BUS)):
        async with stand.boards(chips) as (board,):
            megabytes = await _megabytes_an_hour(stand, await stand.ring_of(board))
        work = f"Disk: a bar that moves each second, {PRESETS} presets, {name}"
        report(work, f"{megabytes:.1f} MB an hour", "10 MB", megabytes <= 10)


async def _megabytes_an_hour(stand: Stand, ring: str) -> float:
    folder = Path(stand.hass.config.path(".storage"))

    async def call(action: str, **data: Any) -> None:
        data["entity_id"] = ring
        await stand.hass.services.async_call("lp50xx", action, data, blocking=True)

    def sizes() -> dict[tuple[Path, int], int]:
        stats = {path: path.stat() for path in folder.glob("lp50xx.*")}
        return {(path, stat.st_mtime_ns): stat.st_size for path, stat in stats.items()}

    for number in range(PRESETS):
        await call("set_leds", colors=[[255, number, 0], "blue"] * 4)
        await call("save_preset", name=f"Look {number}")
    await asyncio.sleep(4)  # past the delayed saves
    before = await stand.hass.async_add_executor_job(sizes)
    seen = before.copy()
    for second in range(SECONDS):
        await call("show_progress", percent=second, duration=0)
        await asyncio.sleep(1)
        seen |= await stand.hass.async_add_executor_job(sizes)
    return sum(size for key, size in seen.items() if key not in before) * 3600 / SECONDS / 1e6
