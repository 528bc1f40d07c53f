"""Lights on a node, and the faults that can befall it."""

import logging

from homeassistant.const import EVENT_HOMEASSISTANT_STOP, MATCH_ALL
from homeassistant.core import CoreState
import pytest
from pytest_homeassistant_custom_component.common import async_capture_events

from custom_components.lp50xx.driver.bus import node as node_bus
from custom_components.lp50xx.driver.virtual.models import VirtualLp55281
from tools.node.home import join

from ..common import (
    BANK,
    BLUE,
    DARK,
    GREEN,
    LEDS,
    OTHER_BANK,
    RED,
    SOURCE,
    Eye,
    checks_pass,
    fails,
    repairs,
    until,
)
from .conftest import PORCH, reflash

BANKS = [BANK, OTHER_BANK]


def logged(caplog):
    return [
        each.getMessage()
        for each in caplog.get_records("call")
        if each.pathname.startswith(str(SOURCE)) and each.levelno >= logging.INFO
    ]


async def states_become(home, state):
    await until(lambda: {home.state(bank) for bank in BANKS} == {state})


async def test_a_call_that_returns_has_reached_the_chip(home, node, entry, wire, chip):
    node.link.round_trip = 0.03
    await home.on(LEDS[2], "blue", brightness=40)
    eye = Eye(wire, chip)
    await home.on(BANK, "red", brightness=255)
    assert chip.leds() == [RED] * 8 and eye.stray <= 0.05
    wire.spoil = lambda number: number % 2
    await home.on(BANK, "blue")
    assert chip.leds() == [BLUE] * 8


async def test_groups_and_overlays(home, ring, chip, other):
    await home.call("lp50xx.set_leds", ring, colors=["red"] * 8 + ["blue"] * 8, brightness=255)
    await home.call("lp50xx.notify", ring, color="lime", brightness=255, duration=0)
    assert chip.leds() + other.leds() == [GREEN] * 16
    await home.call("lp50xx.dismiss", ring)
    assert chip.leds() + other.leds() == [RED] * 8 + [BLUE] * 8


async def test_an_effect_fires_no_event_and_no_frame_follows_off(
    home, hass, node, ring, wire, chip
):
    await home.on(ring, effect="rainbow")
    await hass.async_block_till_done()
    events, eye = async_capture_events(hass, MATCH_ALL), Eye(wire, chip)
    node.link.round_trip = node.link.jitter = 0.1
    await until(lambda: len(eye.writes) > 20)
    assert not events
    await home.off(ring)
    eye = Eye(wire, chip)
    await checks_pass(wire)
    assert chip.leds() == [DARK] * 8 and not eye.writes


async def test_an_lp55281_lights_and_tests_its_leds(home, esphome, wire):
    wire.devices[:] = [chip := VirtualLp55281(0x4C)]
    await home.add(bus=PORCH, model="lp55281")
    await home.on(bank := "light.lp55281_0x4c_bank", "red", brightness=255)
    assert chip.leds()[:4] == [RED] * 4
    (report,) = (await home.call("lp50xx.test_leds", bank, response=True))["chips"]
    assert {each["verdict"] for each in report["outputs"].values()} == {"ok"}
    assert chip.leds()[:4] == [RED] * 4


async def test_one_absent_chip_leaves_the_other_alone(home, entry, wire, chip, other):
    await home.on(BANKS, "red", brightness=255)
    wire.devices.remove(other)
    await until(lambda: home.state(OTHER_BANK) == "unavailable")
    await home.on(BANK, "blue")
    assert chip.leds() == [BLUE] * 8
    other.power_cycle()
    wire.devices.append(other)
    await until(lambda: other.leds() == [RED] * 8)


async def test_a_frozen_node_fails_the_call_and_never_shows_it(
    home, node, entry, wire, chip, caplog, monkeypatch
):
    await home.on(BANKS, "blue", brightness=255)
    monkeypatch.setattr(node_bus, "TIMEOUT", 1)
    node.freeze()
    with fails("node_away"):
        await home.on(BANK, "red")
    await states_become(home, "unavailable")
    eye = Eye(wire, chip)
    node.thaw()
    await states_become(home, "on")
    assert eye.seen(0) == {BLUE} and home.attribute(BANK, "rgb_color") == (0, 0, 255)
    assert logged(caplog) == [
        "The chips on esphome:porch are unavailable: esphome:porch does not answer",
        "esphome:porch is available again",
    ]


async def test_a_write_that_lands_after_its_call_failed_is_undone(
    home, entry, wire, chip, monkeypatch
):
    def stall_after_the_first_chip():
        if chip.leds() != [BLUE] * 8:
            wire.flowing.clear()

    await home.on(BANKS, "blue", brightness=255)
    monkeypatch.setattr(node_bus, "TIMEOUT", 1)
    wire.on_byte = stall_after_the_first_chip
    with fails("node_away"):
        await home.on(BANKS, "red")
    assert chip.leds() == [RED] * 8
    wire.on_byte = None
    wire.flowing.set()
    await states_become(home, "on")
    await until(lambda: [led for each in wire.devices for led in each.leds()] == [BLUE] * 16)


@pytest.mark.parametrize("fault", ["cut", "rebooted", "reloaded", "deleted", "away at start"])
async def test_a_node_that_was_away_gets_its_picture_back(
    home, hass, node, esphome, entry, chip, caplog, monkeypatch, fault
):
    await home.on(BANKS, "blue", brightness=255)
    monkeypatch.setattr(node_bus, "TIMEOUT", 1)
    entries = hass.config_entries
    if fault == "cut":
        node.link.cut()
    elif fault == "rebooted":
        node.stop()
    elif fault == "deleted":
        await entries.async_remove(esphome.entry_id)
        await until(lambda: repairs(hass) == ["node_missing"])
    elif fault == "reloaded":
        await entries.async_unload(esphome.entry_id)
    else:
        await entries.async_unload(entry.entry_id)
        await entries.async_unload(esphome.entry_id)
        await entries.async_setup(entry.entry_id)
    await states_become(home, "unavailable")
    assert chip.leds() == [BLUE] * 8
    chip.power_cycle()

    if fault == "cut":
        node.link.mend()
    elif fault == "rebooted":
        node.start()
    elif fault == "deleted":
        await join(hass, node)
    else:
        await entries.async_setup(esphome.entry_id)
    await states_become(home, "on")
    assert chip.leds() == [BLUE] * 8 and not repairs(hass)
    assert len(logged(caplog)) == 2


async def test_a_node_that_stays_away_gets_one_repair(
    home, hass, esphome, entry, wire, other, caplog
):
    await hass.config_entries.async_unload(esphome.entry_id)
    await states_become(home, "unavailable")
    await home.skip(301)
    assert repairs(hass) == ["node_away"]
    wire.devices.remove(other)
    await hass.config_entries.async_setup(esphome.entry_id)
    await until(lambda: home.state(BANK) == "off" and len(logged(caplog)) == 3)
    assert not repairs(hass)
    assert "LP5024 0x29 is unavailable: no answer on esphome:porch" in logged(caplog)


@pytest.mark.parametrize(
    ("flashed", "repair"), [("bare", "no_package"), ("future", "package_version")]
)
async def test_new_firmware_that_does_not_fit_gets_a_repair(
    home, hass, node, entry, flashed, repair
):
    await reflash(hass, node, flashed)
    await until(lambda: repairs(hass) == [repair])
    await states_become(home, "unavailable")
    await reflash(hass, node, "stock")
    await states_become(home, "off")
    assert not repairs(hass)


async def test_a_reload_writes_nothing_and_removal_leaves_the_chips_dark(
    home, hass, entry, wire, chip
):
    await home.on(BANK, "red", brightness=255)
    eye = Eye(wire, chip)
    await home.reload(entry)
    assert not eye.writes and home.state(BANK) == "on"
    await hass.config_entries.async_remove(entry.entry_id)
    assert chip.leds() == [DARK] * 8


@pytest.mark.parametrize("firmware", ["old"])
async def test_the_last_frame_arrives_when_home_assistant_stops(home, hass, node, entry, chip):
    await home.on(BANK, "red", brightness=255)
    await home.call("lp50xx.notify", BANK, effect="rainbow", duration=60)
    node.link.round_trip = 0.1
    hass.set_state(CoreState.stopping)
    hass.bus.async_fire(EVENT_HOMEASSISTANT_STOP)
    await hass.async_block_till_done()
    assert chip.leds() == [RED] * 8


async def test_a_notification_plays_and_ends_while_home_assistant_is_away(home, entry, wire, chip):
    await home.on(BANK, "red", brightness=255)
    await home.call("lp50xx.notify", BANK, color="blue", effect="blink", duration=6)
    await home.shut_down(entry)
    eye = Eye(wire, chip)
    await until(lambda: chip.leds() == [RED] * 8)
    assert eye.seen(0) == {BLUE, DARK, RED}
