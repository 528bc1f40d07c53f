"""A short tour through Home Assistant's REST API, checked against the virtual LEDs."""

import asyncio
from collections.abc import Callable, Container, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from aiohttp import ClientSession

from custom_components.lp50xx.driver.virtual.models import Outputs

from .board import Board

type Frames = Sequence[Sequence[Outputs]]

RED, GREEN, BLUE, DARK = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0), (0.0, 0.0, 0.0)
RING = {"entity_id": "light.ring"}
TIMER, GAUGE, DOOR = "timer.tea", "input_number.grid_power", "input_boolean.door_open"
PATIENCE = 10
SHOWN_WRITES = 4


@dataclass
class Step:
    """A call, and what the LEDs have to do after it."""

    title: str
    action: str
    data: dict[str, Any]
    done: Callable[[Frames], bool]
    """Takes the different pictures seen since the call."""


def _shows(picture: list[Outputs]) -> Callable[[Frames], bool]:
    return lambda frames: frames[-1] == picture


def _lit(frame: Sequence[Outputs]) -> list[int]:
    return [place for place, led in enumerate(frame) if any(led)]


def _runs_down_and_ends(frames: Frames) -> bool:
    """Return whether a ring has had at least three lengths, each shorter, and is then full."""
    lengths = [length for length, _ in groupby(len(_lit(frame)) for frame in frames) if length]
    *before, last = lengths or [0]
    return len(before) >= 3 and before == sorted(before, reverse=True) and last == len(frames[-1])


def showiest(effects: Container[str]) -> str:
    """Return the effect to show off with. A TLC5952 has too few levels for a rainbow."""
    return "rainbow" if "rainbow" in effects else "chase"


def _plays(effect: str) -> Callable[[Frames], bool]:
    if effect == "rainbow":
        return lambda frames: len(frames) > 3 and len(set(frames[-1])) == len(frames[-1])
    return lambda frames: len({frame.index(max(frame)) for frame in frames}) == len(frames[-1])


def _steps(leds: Sequence[str], effect: str) -> Iterator[Step]:
    count = len(leds)
    half = count // 2
    yield Step(
        "All red",
        "light.turn_on",
        RING | {"color_name": "red", "brightness": 255},
        _shows([RED] * count),
    )
    yield Step(
        "One LED green",
        "light.turn_on",
        {"entity_id": leds[1], "color_name": "lime"},
        _shows([RED, GREEN, *[RED] * (count - 2)]),
    )
    yield Step(
        '"Set the ring to blue"',
        "conversation.process",
        {"text": "set the ring to blue"},
        _shows([BLUE] * count),
    )
    yield Step(
        "A one-second fade to dark",
        "light.turn_off",
        RING | {"transition": 1},
        lambda frames: len(frames) > 3 and frames[-1] == [DARK] * count,
    )
    yield Step(
        "A chase that visits every LED",
        "lp50xx.play_effect",
        RING | {"effect": "chase", "color": "lime"},
        _plays("chase"),
    )
    picture = [RED, BLUE] * half
    yield Step(
        "A picture", "lp50xx.set_leds", RING | {"colors": ["red", "blue"] * half}, _shows(picture)
    )
    yield Step(
        "Progress at 50%",
        "lp50xx.show_progress",
        RING | {"percent": 50, "color": "lime", "duration": 0},
        _shows([GREEN] * half + [DARK] * half),
    )
    yield Step("The picture again", "lp50xx.dismiss", RING, _shows(picture))
    painted = [GREEN, GREEN, *picture[2:]]
    yield Step(
        "Two LEDs painted green, as the card does it",
        "lp50xx.set_leds",
        {"entity_id": leds[:2], "colors": ["lime"]},
        _shows(painted),
    )
    painted = [*painted[:-1], DARK]
    yield Step(
        "The last LED erased",
        "lp50xx.set_leds",
        {"entity_id": leds[-1], "colors": ["black"]},
        _shows(painted),
    )
    yield Step(
        "Saved as a preset", "lp50xx.save_preset", RING | {"name": "Doodle"}, _shows(painted)
    )
    yield Step(
        f'"Set the ring to {effect}"',
        "conversation.process",
        {"text": f"set the ring to {effect}"},
        _plays(effect),
    )
    yield Step("The preset again", "light.turn_on", RING | {"effect": "Doodle"}, _shows(painted))
    yield Step("Off", "light.turn_off", RING, _shows([DARK] * count))
    yield from _indicator_steps(count)


def _indicator_steps(count: int) -> Iterator[Step]:
    yield Step(
        "A status LED for an open door",
        "input_boolean.turn_on",
        {"entity_id": DOOR},
        _shows([RED, *[DARK] * (count - 1)]),
    )
    yield Step(
        "The door shut", "input_boolean.turn_off", {"entity_id": DOOR}, _shows([DARK] * count)
    )
    yield Step(
        "A gauge that grows backwards below zero",
        "input_number.set_value",
        {"entity_id": GAUGE, "value": -2000},
        lambda frames: _lit(frames[-1]) == list(range(count * 3 // 4, count)),
    )
    yield Step(
        "The gauge switched off",
        "switch.turn_off",
        {"entity_id": "switch.grid_power_indicator"},
        _shows([DARK] * count),
    )
    yield Step(
        "A timer that empties the ring, and then calls for attention",
        "timer.start",
        {"entity_id": TIMER, "duration": 4},
        _runs_down_and_ends,
    )


async def play(url: str, token: str, board: Board) -> bool:
    """Play the tour, and return whether the LEDs showed all that was asked."""
    results = []
    async with ClientSession(
        url, headers={"Authorization": f"Bearer {token}"}, raise_for_status=True
    ) as api:
        ring = await (await api.get("/api/states/light.ring")).json()
        leds = ring["attributes"]["group_entities"]
        for step in _steps(leds, showiest(ring["attributes"]["effect_list"])):
            board.take_writes()
            await api.post(f"/api/services/{step.action.replace('.', '/')}", json=step.data)
            results.append(await _watch(board, step))
            print(f"\n{'ok  ' if results[-1] else 'FAIL'} {step.title} ({step.action})")
            print(f"     {board.draw()}")
            writes = board.take_writes()
            for write in writes[:SHOWN_WRITES]:
                print(f"     wrote {write.hex(' ')}")
            if len(writes) > SHOWN_WRITES:
                print(f"     and {len(writes) - SHOWN_WRITES} more writes")
    print(f"\ntour: {sum(results)} passed, {results.count(False)} failed")
    return all(results)


async def _watch(board: Board, step: Step) -> bool:
    frames = [board.leds()]
    for _ in range(PATIENCE * 100):
        if step.done(frames):
            return True
        await asyncio.sleep(0.01)
        if (frame := board.leds()) != frames[-1]:
            frames.append(frame)
    return False
