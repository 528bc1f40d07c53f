"""Timers and finishing times."""

from datetime import UTC, datetime, timedelta
from itertools import count
import subprocess

from homeassistant.const import EVENT_CALL_SERVICE, EVENT_STATE_CHANGED
from homeassistant.core import CoreState
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
import pytest
from pytest_homeassistant_custom_component.common import (
    async_capture_events,
    async_mock_restore_state_shutdown_restart,
)

from custom_components.lp50xx.driver.engine.runner import ChipRunner

from ..common import BANK, BLUE, DARK, GREEN, RED, ROOT, Eye, checks_pass, until

OVERLAY = "sensor.lp5024_0x28_overlay"
WASHER = "sensor.washer"
FULL = {"color": "red", "brightness": 255}


@pytest.fixture
def wait(clock, home, bus, monkeypatch):
    """Move the frame clock and the wall clock together. `home.skip` fires the timers."""
    wall = [datetime.now(UTC).replace(microsecond=0)]

    def timestamp():
        return wall[0].timestamp()

    monkeypatch.setattr(dt_util, "utcnow", lambda: wall[0])
    monkeypatch.setattr("time.time", timestamp)
    monkeypatch.setattr("homeassistant.helpers.event.time_tracker_timestamp", timestamp)

    async def move(seconds):
        wall[0] += timedelta(seconds=seconds)
        await clock(bus, seconds)

    return move


@pytest.fixture
def done_in(tell):
    async def estimate(seconds):
        ends = dt_util.utcnow() + timedelta(seconds=seconds)
        await tell(WASHER, ends.isoformat(), device_class="timestamp")

    return estimate


async def test_a_timer_empties_by_the_clock_alone(
    wait, timers, home, hass, hass_storage, indicate, chip, shows
):
    await indicate("timer.tea", **FULL)
    await home.call("timer.start", "timer.tea")
    await until(lambda: chip.leds() == [RED] * 8)
    await home.skip(5)  # past the save that follows a reload
    hass_storage.clear()
    events = [
        async_capture_events(hass, each) for each in (EVENT_STATE_CHANGED, EVENT_CALL_SERVICE)
    ]
    for seconds, whole in ((150, 6), (300, 3), (300, 0)):
        await wait(seconds)
        await shows(range(whole + 1))
        assert chip.leds()[:whole] == [RED] * whole and 0.1 < chip.leds()[whole][0] < 0.3
    await home.skip(5)
    assert (events, home.state(BANK)) == ([[], []], "off")
    assert not [key for key in hass_storage if key.startswith("lp50xx")]


async def test_the_engine_sleeps_through_a_long_timer(
    timers, home, indicate, bus, chip, monkeypatch
):
    await indicate("timer.tea")
    await home.call("timer.start", "timer.tea", duration=36_000)
    await checks_pass(bus)
    drawn, draw = count(), ChipRunner.draw
    monkeypatch.setattr(ChipRunner, "draw", lambda *args: (next(drawn), draw(*args)))
    eye = Eye(bus, chip)
    await checks_pass(bus, 60)
    assert next(drawn) <= len(eye.writes) + 2


async def test_a_paused_timer_keeps_its_place_and_breathes(
    wait, timers, home, indicate, chip, shows
):
    await indicate("timer.tea", **FULL)
    await home.call("timer.start", "timer.tea")
    await wait(400)
    await home.call("timer.pause", "timer.tea")
    levels = set()
    for seconds in (1000, 0.5, 0.5):
        await wait(seconds)
        await shows(range(4))
        levels.add(chip.leds()[0])
    assert len(levels) == 3
    await home.call("timer.start", "timer.tea")
    await until(lambda: chip.leds() == [RED] * 4 + [DARK] * 4)
    await home.call("timer.change", "timer.tea", duration=-200)
    await shows(range(2))


async def test_only_a_timer_that_ends_calls_for_attention(
    wait, timers, home, entry, indicate, chip
):
    await home.on(BANK, "blue")
    await indicate("timer.tea", effect="off", duration=30, **FULL)
    for action, color in (("cancel", BLUE), ("finish", RED)):
        await home.call("timer.start", "timer.tea")
        await wait(750)
        await until(lambda: chip.leds()[1] == DARK)
        await home.call(f"timer.{action}", "timer.tea")
        await until(lambda color=color: chip.leds() == [color] * 8)
    await wait(31)
    await home.skip(31)
    await until(lambda: chip.leds() == [BLUE] * 8)
    await home.reload(entry)  # the timer still says that it has finished
    assert chip.leds() == [BLUE] * 8


async def test_of_two_timers_on_a_ring_the_next_to_end_shows(wait, timers, home, indicate, chip):
    await indicate("timer.tea", **FULL)
    await indicate("timer.eggs", color="lime", brightness=255)
    for action, timer, data, color in (
        ("start", "timer.tea", {"duration": 100}, RED),
        ("start", "timer.eggs", {"duration": 200}, RED),
        ("pause", "timer.tea", {}, GREEN),
        ("start", "timer.tea", {}, RED),
        ("change", "timer.eggs", {"duration": -150}, GREEN),
    ):
        await home.call(f"timer.{action}", timer, **data)
        await wait(0)
        await until(lambda color=color: chip.leds()[0] == color)


async def test_a_finishing_time(wait, home, tell, done_in, indicate, chip, shows):
    await tell(WASHER, "unknown", device_class="timestamp")
    await indicate(WASHER, effect="off", **FULL)
    await done_in(-60)
    assert home.state(OVERLAY) == "none"
    await done_in(800)
    assert chip.leds() == [RED] * 8
    await wait(400)
    await shows(range(4))
    await done_in(1200)
    await shows(range(6))
    await wait(1200)
    await shows([])
    await home.skip(1201)
    await until(lambda: chip.leds() == [RED] * 8)
    await done_in(800)  # as an alarm clock names the next time at once
    assert home.attribute(OVERLAY, "priority") == 10
    await wait(600)
    await home.skip(11)
    await shows(range(2))
    await tell(WASHER, "unknown", device_class="timestamp")
    assert home.state(OVERLAY) == "none"


async def test_a_finishing_time_remembers_its_start_through_a_restart(
    wait, home, hass, entry, tell, done_in, indicate, bus, chip, lit
):
    await done_in(400)
    await indicate(WASHER)
    await wait(200)
    await done_in(600)
    eye = Eye(bus, chip)
    await home.reload(entry)
    assert (lit(), eye.writes) == (list(range(6)), [])

    await home.shut_down(entry)
    hass.set_state(CoreState.not_running)
    await async_mock_restore_state_shutdown_restart(hass)
    hass.states.async_remove(WASHER)
    await home.start_up(entry)
    await tell(WASHER, "unknown", device_class="timestamp")
    await wait(200)
    await done_in(400)
    assert lit() == list(range(4))


async def test_a_date_and_time_helper_counts_down(wait, home, hass, indicate, shows):
    ends = dt_util.as_local(dt_util.utcnow() + timedelta(seconds=800))
    config = {"leave": {"has_date": True, "has_time": True, "initial": f"{ends:%F %T}"}}
    assert await async_setup_component(hass, "input_datetime", {"input_datetime": config})
    await indicate("input_datetime.leave")
    await wait(450)
    await shows(range(4))


@pytest.mark.timeout(900)
def test_a_satellites_timers_in_the_newest_home_assistant(newest_home_assistant):
    command = [newest_home_assistant / "bin/python", "-m", "tests.indicators.satellite"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
