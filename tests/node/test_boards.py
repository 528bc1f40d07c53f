"""What real boards do and Linux does not: other I2C drivers, and replies that are dropped."""

from time import monotonic

from homeassistant.const import EVENT_STATE_CHANGED
import pytest
from pytest_homeassistant_custom_component.common import async_capture_events

from custom_components.lp50xx.driver import engine
from custom_components.lp50xx.driver.bus import node as node_bus
from custom_components.lp50xx.driver.virtual.models import VirtualLp55281

from ..common import BANK, BLUE, OTHER_BANK, RED, Eye, fails, until
from .conftest import PORCH

either_package = pytest.mark.parametrize("firmware", ["stock", "old"])


@pytest.fixture
def outages(hass):
    """Return the lights that have been unavailable since the fixture was made."""
    events = async_capture_events(hass, EVENT_STATE_CHANGED)
    states = (event.data["new_state"] for event in events)
    return lambda: [state.entity_id for state in states if state.state == "unavailable"]


@pytest.fixture
def patient(monkeypatch):
    """Waiting out a call's time-out would fail the test."""
    monkeypatch.setattr(node_bus, "TIMEOUT", 600)


@either_package
async def test_the_scan_passes_empty_addresses_on_an_esp8266(home, node, esphome, monkeypatch):
    monkeypatch.setattr(node_bus, "_SLOW_MISS", 2)  # which even a busy machine stays below
    node.has_arduino_driver = True
    await home.add(bus=PORCH)
    assert (home.state(BANK), home.state(OTHER_BANK)) == ("off", "off")


@either_package
async def test_the_scan_names_an_esp32s_stuck_bus(home, node, esphome):
    node.is_stuck = True
    step = await (await home.flow()).submit(bus=PORCH)
    assert step["errors"] == {"base": "bus_stuck"}


@pytest.mark.parametrize("version", [1, 2])
async def test_a_stuck_bus_costs_two_time_outs_and_is_then_left_alone(call, node):
    node.is_stuck = True
    began = monotonic()
    assert (await call("28w0f01w1002 29w0f01"))["results"] == "timeout,2, timeout,0,"
    for _ in range(20):
        assert (await call("28r0100 29r0100"))["results"].count("timeout") == 2
    assert node.stalls <= 2 * (1 + (monotonic() - began) // 2.2)


async def test_a_stuck_bus_is_named_and_the_lights_come_back(home, node, entry, chip, monkeypatch):
    await home.on(BANK, "blue", brightness=255)
    monkeypatch.setattr(engine.health.HealthCheck, "step", lambda _: None)
    node.is_stuck = True
    with fails("bus_stuck"):
        await home.on(BANK, "red")
    monkeypatch.undo()
    assert home.state(BANK) == "unavailable"
    node.is_stuck = False
    await until(lambda: home.state(BANK) == "on" and chip.leds() == [BLUE] * 8)


@either_package
@pytest.mark.parametrize("lost", [1, 3])
async def test_lost_replies_stop_no_effect(home, node, entry, wire, chip, patient, outages, lost):
    await home.call("lp50xx.play_effect", [BANK, OTHER_BANK], effect="rainbow", speed=0.1)
    node.link.round_trip, node.link.replies_to_lose = 0.03, lost
    await until(lambda: not node.link.replies_to_lose)
    eye = Eye(wire, chip)
    await until(lambda: len(eye.writes) > 120)
    assert not outages()


@pytest.fixture
def unchecked(monkeypatch):
    """No health checks, so that no other call follows the one whose reply is lost."""
    monkeypatch.setattr(engine.health.HealthCheck, "step", lambda _: None)


@either_package
@pytest.mark.parametrize("lost", [1, 2, 4])
async def test_a_command_whose_reply_is_lost_returns_once_it_is_known_to_show(
    home, node, unchecked, entry, wire, chip, patient, outages, lost
):
    for color, brightness in (("blue", 40), ("red", 255)):  # the second is safe in one order only
        eye, node.link.replies_to_lose = Eye(wire, chip), lost
        await home.on(BANK, color, brightness=brightness)
        assert not node.link.replies_to_lose and eye.stray <= 0.05
    assert chip.leds() == [RED] * 8 and not outages()


async def test_a_command_that_failed_does_not_pass_for_shown_when_its_reply_is_lost(
    home, node, unchecked, entry, wire, chip, patient
):
    wire.devices.remove(chip)
    node.link.replies_to_lose = 1
    with fails("no_answer"):
        await home.on(BANK, "red")


async def test_the_scan_and_the_led_test_outlive_lost_replies(
    home, node, esphome, unchecked, wire, patient
):
    wire.devices[:] = [VirtualLp55281(0x4C)]
    node.link.replies_to_lose = 2
    await home.add(bus=PORCH, model="lp55281")
    node.link.replies_to_lose = 1
    answer = await home.call("lp50xx.test_leds", "light.lp55281_0x4c_bank", response=True)
    assert {each["verdict"] for each in answer["chips"][0]["outputs"].values()} == {"ok"}
