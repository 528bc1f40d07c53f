"""Bad wires, lost power, stuck buses and wandering adapters."""

import asyncio
import gc
from itertools import count
import logging
import tracemalloc
from unittest.mock import patch

import pytest
from pytest_homeassistant_custom_component.common import async_capture_events

from custom_components.lp50xx import coordinator
from custom_components.lp50xx.driver import engine
from custom_components.lp50xx.driver.bus import linux
from custom_components.lp50xx.driver.chips.lp50xx import Lp50xx
from custom_components.lp50xx.driver.virtual.models import VirtualLp50xx
from custom_components.lp50xx.runtime import engine_client
from tools.emulator import BYTE_WIDE, PC_CHIPSET, RASPBERRY_PI, USB_BRIDGE

from ..common import (
    BANK,
    BLUE,
    DARK,
    GREEN,
    LEDS,
    OTHER_BANK,
    RED,
    checks_pass,
    fails,
    repairs,
    until,
)


@pytest.mark.parametrize("tears", [False, True])
async def test_any_one_transfer_may_fail(home, hass, kernel, chip, tears, caplog, monkeypatch):
    monkeypatch.setattr(engine, "CHECK_INTERVAL", 60)
    bus = kernel.i2c(chip)
    bus.tears = tears
    for nth in count(1):
        chip.power_cycle()
        bus.attempts, bus.spoil = 0, nth.__eq__
        entry = await home.add(bus=bus.path)
        await home.on(BANK, "red", transition=0.06)
        await until(lambda: chip.leds() == [RED] * 8)
        await home.on(LEDS[1:7], "blue")
        assert chip.leds() == [RED, *[BLUE] * 6, RED]
        await hass.config_entries.async_remove(entry.entry_id)
        if bus.attempts < nth:
            break
    assert nth > 50
    assert "unavailable" not in caplog.text


async def test_lost_registers_are_put_back(home, entry, chip):
    await home.on(BANK, "blue")
    await home.on(LEDS[0], "red")
    chip.power_cycle()
    await until(lambda: chip.leds() == [RED] + [BLUE] * 7)
    chip.registers[1] &= ~0x08  # another program clears auto-increment
    await until(lambda: chip.registers[1] & 0x08)
    await home.on(BANK, "lime")
    assert chip.leds() == [GREEN] * 8


def test_checks_come_often_enough_for_the_promised_times():
    # One check to notice, and for an adapter that was replugged another to open it.
    assert 2 * engine.CHECK_INTERVAL < 5
    assert engine_client.CALL_TIMEOUT < 10


async def test_a_chip_goes_away_and_comes_back(home, hass, entry, bus, chip, other, caplog):
    caplog.set_level(logging.INFO)
    await home.on(BANK, "blue")
    bus.devices.remove(chip)
    with fails("no_answer"):
        await home.on(LEDS[0], "red")
    assert home.state(LEDS[0]) == home.state("switch.lp5024_0x28_blackout") == "unavailable"
    await home.on(OTHER_BANK, "lime")
    await checks_pass(bus, 20)
    assert (other.leds(), repairs(hass)) == ([GREEN] * 8, [])
    await home.skip(301)
    assert repairs(hass) == ["chip_away"]
    chip.power_cycle()
    bus.devices.append(chip)
    await until(lambda: home.state(LEDS[0]) == "on")
    assert (chip.leds(), repairs(hass)) == ([BLUE] * 8, [])
    assert (
        caplog.text.count("LP5024 0x28 is unavailable")
        == caplog.text.count("is available again")
        == 1
    )


async def test_a_call_that_fails_on_one_chip_is_undone_on_the_other(home, ring, bus, chip, other):
    await home.on(ring, "blue")
    bus.devices.remove(other)
    results = await asyncio.gather(
        home.on(ring, "red"), home.on(LEDS[0], "lime"), return_exceptions=True
    )
    assert (results[0].translation_key, results[1]) == ("no_answer", None)
    assert chip.leds() == [GREEN] + [BLUE] * 7
    await home.off(ring)  # known to be away now, it catches up later
    bus.devices.append(other)
    await until(lambda: other.leds() == [DARK] * 8)


async def test_a_chip_or_a_bus_that_is_absent_at_start(home, hass, kernel, entry, bus, chip):
    await home.on(BANK, "red")
    await hass.config_entries.async_unload(entry.entry_id)
    kernel.unplug(bus)
    bus.devices.remove(chip)
    chip.power_cycle()
    await home.reload(entry)
    assert home.state(BANK) == home.state(OTHER_BANK) == "unavailable"
    kernel.plug(bus, 1, "1-1")
    await until(lambda: home.state(OTHER_BANK) == "off")
    assert home.state(BANK) == "unavailable"
    bus.devices.append(chip)
    await until(lambda: home.state(BANK) == "on")
    assert chip.leds() == [RED] * 8


@pytest.mark.parametrize(("serial", "port"), [(None, "1-1"), ("00A1", "1-4")])
async def test_a_bridge_is_found_again_under_another_number(home, kernel, chip, serial, port):
    bus = kernel.i2c(chip, kind=USB_BRIDGE)
    kernel.unplug(bus)
    kernel.plug(bus, 1, "1-1", serial)
    await home.add(bus=bus.path)
    await home.on(BANK, "red")
    kernel.unplug(bus)
    await until(lambda: home.state(BANK) == "unavailable")
    chip.power_cycle()
    usurper = kernel.i2c(VirtualLp50xx(0x28), number=1, port="2-1")
    kernel.plug(bus, 7, port, serial)
    await until(lambda: home.state(BANK) == "on")
    assert (chip.leds(), usurper.attempts) == ([RED] * 8, 0)


async def test_an_ambiguous_bus_is_left_alone_until_the_user_chooses(
    home, hass, kernel, entry, bus, chip
):
    await home.on(BANK, "red")
    kernel.unplug(bus)
    twin = kernel.i2c(VirtualLp50xx(0x28), number=3)
    kernel.plug(bus, 4, "1-4")
    await until(lambda: repairs(hass) == ["bus_ambiguous"])
    chip.power_cycle()
    attempts = bus.attempts
    await home.skip(301)
    await asyncio.sleep(0.2)
    assert (twin.attempts, bus.attempts, repairs(hass)) == (0, attempts, ["bus_ambiguous"])
    await (await home.flow(source="reconfigure", entry_id=entry.entry_id)).submit(bus=bus.path)
    assert (chip.leds(), repairs(hass)) == ([RED] * 8, [])


async def test_another_entrys_twin_is_never_taken(home, kernel, entry, bus):
    await home.on(BANK, "red")
    await home.add(bus=kernel.i2c(theirs := VirtualLp50xx(0x28), number=2, port="1-1").path)
    kernel.unplug(bus)
    await until(lambda: home.state(BANK) == "unavailable")
    await asyncio.sleep(0.2)
    await home.reload(entry)
    assert (theirs.leds(), home.state(BANK)) == ([DARK] * 8, "unavailable")


@pytest.mark.parametrize("kind", [RASPBERRY_PI, USB_BRIDGE, PC_CHIPSET, BYTE_WIDE])
async def test_every_kind_of_adapter(home, kernel, kind):
    chip = VirtualLp50xx(0x30, 12)
    chip.registers[1] = 0x34  # without auto-increment
    await home.add(bus=kernel.i2c(chip, kind=kind).path, scan=False, model="lp5036", address="0x30")
    colors = [[255, 100 + 10 * module, 255] for module in range(12)]
    await home.call("lp50xx.set_leds", "light.lp5036_0x30_bank", colors=colors)
    assert chip.leds() == [
        (1, round(255 * (green / 255) ** 2.2) / 255, 1) for _, green, _ in colors
    ]
    await home.call(
        "lp50xx.set_leds", "light.lp5036_0x30_bank", colors=["red", *colors[1:11], "blue"]
    )
    assert chip.leds()[::11] == [RED, BLUE]


async def test_a_stuck_bus_fails_calls_and_changes_nothing(home, entry, bus, chip):
    await home.on(BANK, "blue")
    bus.flowing.clear()
    calls = [home.on(BANK, "red"), home.call("button.press", "button.lp5024_0x28_reset")]
    tasks = [asyncio.create_task(call) for call in calls]
    await asyncio.sleep(0.05)
    tasks.append(asyncio.create_task(home.off(LEDS[0])))
    await asyncio.sleep(0.05)
    with patch.object(home.hass, "async_block_till_done"):
        while not all(task.done() for task in tasks):
            await home.skip(9)
            await asyncio.sleep(0.01)
    assert {task.exception().translation_key for task in tasks} == {"bus_stuck"}
    assert home.attribute(LEDS[0], "rgb_color") == (0, 0, 255)
    bus.flowing.set()
    await checks_pass(bus, 12)
    assert chip.leds() == [BLUE] * 8


async def test_each_call_has_its_own_time_on_a_stuck_bus(home, hass, entry, bus, monkeypatch):
    real_time = hass.loop.time

    async def go_to(seconds):
        monkeypatch.setattr(hass.loop, "time", lambda: real_time() + seconds)
        await asyncio.sleep(0.02)

    await home.on(BANK, "blue")
    await go_to(7)
    bus.flowing.clear()
    call = asyncio.create_task(home.on(BANK, "red"))
    await go_to(7)
    await go_to(9)
    assert not call.done()
    await go_to(16)
    assert call.exception().translation_key == "bus_stuck"
    bus.flowing.set()


async def test_a_stuck_bus_holds_up_neither_a_reload_nor_shutdown(
    home, hass, kernel, entry, bus, chip, monkeypatch
):
    monkeypatch.setattr(coordinator, "STOP_TIMEOUT", 0.05)
    await home.on(BANK, "blue")
    bus.flowing.clear()
    call = asyncio.create_task(home.on(BANK, "red"))
    await asyncio.sleep(0.05)
    await home.reload(entry)
    with fails("not_loaded"):
        await call
    assert home.state(BANK) == "unavailable"
    bus.flowing.set()
    await until(lambda: home.state(BANK) == "on")
    assert chip.leds() == [BLUE] * 8
    bus.flowing.clear()
    await asyncio.sleep(0.1)
    hass.bus.async_fire("homeassistant_stop")
    await hass.async_block_till_done()
    with fails("not_loaded"):
        await home.on(BANK, "red")
    bus.flowing.set()
    await until(lambda: not kernel.open_count(bus.path))


async def test_ten_thousand_commands_end_on_the_last_with_flat_memory(
    home, hass, entry, bus, chip, caplog
):
    caplog.set_level(logging.WARNING)
    hass.loop.set_debug(False)
    sizes, since = [], len(bus.log)
    tracemalloc.start()
    for _ in range(5):
        await asyncio.gather(
            *(home.on(LEDS[0], rgb_color=(n % 256, n // 8, 0)) for n in range(1999)),
            home.on(LEDS[0], "blue"),
        )
        await asyncio.sleep(0)  # until then, the event loop holds the tasks that have ended
        gc.collect()
        ours = tracemalloc.take_snapshot().filter_traces([tracemalloc.Filter(True, "*/lp50xx/*")])
        sizes.append(sum(trace.size for trace in ours.traces))
    tracemalloc.stop()
    assert chip.leds()[0] == BLUE
    assert len(bus.writes(since)) <= 5
    assert sizes[-1] - sizes[0] < 20_000


async def test_a_bug_in_a_driver_costs_one_call_and_not_the_bus(home, entry, chip, caplog):
    with patch.object(Lp50xx, "flush", side_effect=ZeroDivisionError), fails("internal_error"):
        await home.on(BANK, "red")
    await until(lambda: home.state(BANK) == "off")
    await home.on(BANK, "blue")
    assert chip.leds() == [BLUE] * 8
    assert "ZeroDivisionError" in caplog.text


async def test_so_does_a_bug_in_a_command_and_nothing_of_it_stays(home, entry, chip):
    fault = patch("custom_components.lp50xx.commands.presets.note_choice", side_effect=KeyError)
    with fault, pytest.raises(KeyError):
        await home.on(BANK, "red")
    await home.on(LEDS[0], "blue")
    assert (chip.leds(), home.state(LEDS[1])) == ([BLUE] + [DARK] * 7, "off")


async def test_a_missed_health_check_goes_unseen(home, hass, entry, bus):
    changes = async_capture_events(hass, "state_changed")
    bus.spoil = lambda number: number % 3 == 0
    await checks_pass(bus, 12)
    assert not changes


async def test_diagnostics(home, diagnostics, entry, bus, chip, other):
    bus.devices.remove(other)
    await until(lambda: home.state(OTHER_BANK) == "unavailable")
    await home.on(LEDS[0], effect="rainbow")
    await checks_pass(bus, 30)
    inspect = Lp50xx.inspect

    def inspect_spoiled(driver):  # at the last moment, or a health check would mend it first
        chip.registers[0x26] = 0x99
        return inspect(driver)

    with patch.object(Lp50xx, "inspect", inspect_spoiled):
        report = await diagnostics(entry)
    first, second = report["chips"]
    assert first["registers"]["read_back"] == first["registers"]["intended"][:-2] + "99"
    assert (first["failed_transfers"], second["outages"], second["available"]) == (0, 1, False)
    assert second["failed_transfers"] >= 3 and report["frame_rate"] > 0
    assert report["bus"]["identity"]["place"] == "**REDACTED**"


@pytest.fixture
def time_outs(monkeypatch):
    """Count every failure as one that took seconds, as on an MCP2221."""
    monkeypatch.setattr(linux, "RETRY_FOR", -1)


async def test_one_time_out_goes_unseen(home, hass, entry, bus, chip, time_outs):
    changes = async_capture_events(hass, "state_changed")
    bus.spoil = (bus.attempts + 2).__eq__
    await checks_pass(bus)
    assert not changes
    spoiled = iter([True])
    bus.spoil = lambda _: next(spoiled, False)
    await home.on(BANK, "red")
    assert chip.leds() == [RED] * 8


async def test_a_chip_that_times_out_gets_one_try_between_the_others(
    home, entry, bus, other, time_outs
):
    since, attempts = len(bus.log), bus.attempts
    bus.devices.remove(other)
    await until(lambda: home.state(OTHER_BANK) == "unavailable")
    await checks_pass(bus, 20)
    answered = len(bus.log) - since
    assert bus.attempts - attempts - answered <= answered + 2


async def test_removal_does_not_wait_for_a_stuck_bus(
    home, hass, kernel, entry, bus, chip, monkeypatch
):
    await home.on(BANK, "red")
    await hass.config_entries.async_unload(entry.entry_id)
    monkeypatch.setattr(coordinator, "STOP_TIMEOUT", 0.05)
    bus.flowing.clear()
    await hass.config_entries.async_remove(entry.entry_id)
    assert chip.leds() == [RED] * 8
    bus.flowing.set()
    await until(lambda: chip.registers[0] == 0 and not kernel.open_count(bus.path))
