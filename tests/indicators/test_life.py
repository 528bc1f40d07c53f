"""An indicator among the other things that a bus does, and as the house changes around it."""

import asyncio

from homeassistant.const import EVENT_HOMEASSISTANT_STARTED
from homeassistant.core import CoreState
from homeassistant.helpers import entity_registry as er, issue_registry as ir
import pytest

from custom_components.lp50xx.driver.virtual.models import VirtualChain, VirtualLp55281
from custom_components.lp50xx.indicators import Indicators

from ..common import BANK, BLUE, DARK, GREEN, LEDS, OTHER_BANK, RED, WHITE, Eye, repairs, until

CAR, SWITCH, OVERLAY = "sensor.car", "switch.car_indicator", "sensor.lp5024_0x28_overlay"
HALF = [RED] * 4 + [DARK] * 4
IN_RED = {"color": "red", "brightness": 255}


@pytest.fixture
async def car(hass, tell, indicate):
    """A gauge at half, in red, of a source that is in the registry."""
    er.async_get(hass).async_get_or_create("sensor", "cars", "1", suggested_object_id="car")
    await tell(CAR, 50, friendly_name="Car")
    return await indicate(CAR, **IN_RED)


async def test_it_is_an_overlay(home, car, chip):
    assert (home.state(BANK), home.state(OVERLAY)) == ("off", "indicator")
    assert [home.attribute(OVERLAY, each) for each in ("id", "name")] == [CAR, "Car"]
    await home.on(BANK, "blue")
    for data in ({}, {"id": CAR}, {"id": car.subentry_id}):
        await home.call("lp50xx.dismiss", BANK, **data)
        assert chip.leds() == HALF


async def test_what_shows_over_what(home, entry, car, tell, indicate, chip):
    await home.add_group(entry, name="Ring", leds=[BANK], satellite="assist_satellite.hall")
    await tell("sensor.dial", 0)
    await indicate("sensor.dial", color="lime", brightness=255, duration=600)
    await home.call("lp50xx.notify", BANK, color="blue", duration=0)
    await tell(CAR, 100)
    assert chip.leds() == [BLUE] * 8
    await tell("sensor.dial", 100)
    await tell(CAR, 50)
    assert chip.leds() == [GREEN] * 8
    await tell("assist_satellite.hall", "listening")
    await tell("sensor.dial", 50)
    assert home.state(OVERLAY) == "voice"
    await tell("switch.siren", "on")
    await indicate("switch.siren", states=[{"state": "on"}], priority=60, brightness=255)
    await until(lambda: chip.leds() == [WHITE] * 8)


async def test_its_switch_hides_it_for_good(home, entry, car, tell, chip):
    await home.on(BANK, "blue")
    await home.set(SWITCH, False)
    assert chip.leds() == [BLUE] * 8
    await home.shut_down(entry)
    await home.start_up(entry)
    await tell(CAR, 100)
    assert (home.state(SWITCH), chip.leds()) == ("off", [BLUE] * 8)
    await home.set(SWITCH, True)
    assert chip.leds() == [RED] * 8


async def test_what_happened_while_it_was_off_stays_unshown(home, tell, indicate, lit):
    await tell("sensor.dial", 0)
    await indicate("sensor.dial", duration=600)
    await home.set("switch.dial_indicator", False)
    await tell("sensor.dial", 50)
    await home.set("switch.dial_indicator", True)
    assert lit() == []


async def test_the_switch_works_while_the_chip_is_away(home, car, bus, chip):
    bus.devices.remove(chip)
    await until(lambda: home.state(BANK) == "unavailable")
    await home.set(SWITCH, False)
    bus.devices.append(chip)
    await until(lambda: chip.leds() == [DARK] * 8)


async def test_reloads_restarts_and_edits_are_not_seen(
    home, hass, entry, car, tell, indicate, bus, chip
):
    await home.on(BANK, "blue")
    eye = Eye(bus, chip)
    await home.reload(entry)
    await home.shut_down(entry)
    await home.start_up(entry)
    await tell("lock.door", "locked")
    lock = await indicate("lock.door", OTHER_BANK)
    await (await home.subflow(entry, "indicator", car)).finish(source=CAR, light=BANK, priority=-5)
    hass.config_entries.async_remove_subentry(entry, lock.subentry_id)
    await hass.async_block_till_done()
    assert (eye.writes, chip.leds()) == ([], HALF)

    hass.config_entries.async_remove_subentry(entry, car.subentry_id)
    await hass.async_block_till_done()
    assert (chip.leds(), home.state(SWITCH), eye.seen(0) & {WHITE}) == ([BLUE] * 8, None, set())


@pytest.mark.parametrize("loaded", [True, False])
async def test_it_follows_renames(home, hass, entry, car, tell, bus, chip, lit, loaded):
    if not loaded:
        await hass.config_entries.async_unload(entry.entry_id)
    registry, eye = er.async_get(hass), Eye(bus, chip)
    registry.async_update_entity(CAR, new_entity_id="sensor.van")
    hass.states.async_remove(CAR)
    await hass.async_block_till_done()  # as an entity takes a while to be added again
    hass.states.async_set("sensor.van", "50")
    registry.async_update_entity(BANK, new_entity_id="light.hall")
    await hass.async_block_till_done()
    if not loaded:
        await home.reload(entry)
    assert eye.writes == []
    await tell("sensor.van", 25)
    assert (lit(), repairs(hass)) == ([0, 1], [])


async def test_a_renamed_source_that_stays_away_shows_nothing(home, hass, car, shows):
    er.async_get(hass).async_update_entity(CAR, new_entity_id="sensor.van")
    hass.states.async_remove(CAR)
    await home.skip(2)
    await shows([])


async def test_a_source_that_is_deleted_is_named(home, hass, entry, car, tell, indicate, chip):
    await tell("switch.pump", "on")
    await indicate("switch.pump", LEDS[7], brightness=255)
    er.async_get(hass).async_remove(CAR)
    hass.states.async_remove(CAR)
    await until(lambda: chip.leds() == [DARK] * 7 + [GREEN])
    for _ in range(2):
        assert (repairs(hass), home.state(SWITCH)) == (["indicator_source_lost"], "unavailable")
        issue = ir.async_get(hass).async_get_issue("lp50xx", f"indicator_{car.subentry_id}")
        assert issue.translation_placeholders == {"name": "Car", "source": CAR}
        await home.reload(entry)
    await tell(CAR, 50)
    assert (repairs(hass), home.state(SWITCH), chip.leds()[:7]) == ([], "on", HALF[:7])


async def test_a_source_has_until_the_end_of_the_start(home, hass, entry, tell, indicate):
    await tell("sensor.dial", 0)
    await indicate("sensor.dial")
    await home.shut_down(entry)
    hass.states.async_remove("sensor.dial")
    hass.set_state(CoreState.starting)
    await home.reload(entry)
    assert repairs(hass) == []
    hass.set_state(CoreState.running)
    hass.bus.async_fire(EVENT_HOMEASSISTANT_STARTED)
    await hass.async_block_till_done()
    assert repairs(hass) == ["indicator_source_lost"]


async def test_a_light_that_is_deleted_can_be_replaced(
    home, hass, entry, ring, tell, indicate, chip
):
    await tell(CAR, 50)
    car = await indicate(CAR, ring, **IN_RED)
    (group,) = entry.get_subentries_of_type("group")
    hass.config_entries.async_remove_subentry(entry, group.subentry_id)
    await hass.async_block_till_done()
    await tell(CAR, "50.0")
    assert (repairs(hass), chip.leds()) == (["indicator_light_lost"], [DARK] * 8)
    await (await home.subflow(entry, "indicator", car)).finish(source=CAR, light=BANK)
    assert (repairs(hass), chip.leds()) == ([], HALF)


async def test_a_busy_source_queues_nothing_and_writes_no_file(
    home, hass, hass_storage, car, bus, shows, monkeypatch
):
    await home.skip(60)
    hass_storage.clear()
    edits, place = [], Indicators.place
    monkeypatch.setattr(Indicators, "place", lambda *args: edits.append(place(*args)))
    bus.flowing.clear()
    for value in (*range(300), 25):
        hass.states.async_set(CAR, str(value % 100))
        await asyncio.sleep(0)
    await hass.async_block_till_done()
    bus.flowing.set()
    await shows([0, 1])
    await home.skip(60)
    assert (len(edits), list(hass_storage)) == (2, [])


@pytest.mark.parametrize("model", ["lp55281", "tlc5952"])
async def test_other_chips(home, hass, kernel, model):
    if model == "tlc5952":
        chain = VirtualChain(1)
        bus, leds = kernel.spi(chain.transfer), chain.leds
    else:
        chip = VirtualLp55281(0x4C)
        bus, leds = kernel.i2c(chip), chip.leds
    entry = await home.add(bus=bus.path, model=model)
    (bank,) = (each for each in hass.states.async_entity_ids("light") if each.endswith("bank"))
    hass.states.async_set(CAR, "50")
    await (await home.subflow(entry, "indicator")).finish(source=CAR, light=bank)
    half = len(leds()) // 2
    assert [any(led) for led in leds()] == [True] * half + [False] * half
    hass.states.async_set(CAR, "1")
    await until(lambda: [any(led) for led in leds()] == [True] + [False] * (2 * half - 1))


async def test_an_led_without_colors_tells_by_its_brightness(home, entry, tell, indicate, chip):
    await home.rewire(entry, "wiring", leds=[{"led": 0, "white": 0}])
    await tell(CAR, 100)
    await indicate(CAR, LEDS[0], brightness=255)
    assert chip.leds()[0] == (1, 0, 0)
    await tell(CAR, 50)
    assert chip.leds()[0] == pytest.approx((0.18, 0, 0), abs=0.01)


async def test_a_source_that_cannot_be_read_costs_nothing_else(
    home, entry, car, tell, indicate, chip
):
    await tell("timer.odd", "paused", duration="1:00:00", remaining="1:00:00")
    await indicate("timer.odd")
    await tell("timer.odd", "paused", duration=f"{10**17}:00:00", remaining="1:00:00")
    assert chip.leds() == HALF
    await home.reload(entry)
    assert (home.state(BANK), chip.leds()) == ("off", HALF)
