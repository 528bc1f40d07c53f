"""On a slow link, no chip's work holds up or undoes another's."""

import asyncio

import pytest

from custom_components.lp50xx import coordinator
from custom_components.lp50xx.driver.bus import node as node_bus
from custom_components.lp50xx.driver.bus.node import NodeI2cBus
from custom_components.lp50xx.driver.errors import DriverError
from custom_components.lp50xx.driver.virtual.models import VirtualLp55281

from ..common import BANK, BLUE, DARK, OTHER_BANK, RED, fails, until
from .conftest import PORCH

TESTED = "light.lp55281_0x4c_bank"


@pytest.fixture
def sent(monkeypatch):
    """The bus and the text of every call that goes to the node."""
    calls, send = [], NodeI2cBus._send

    def note(bus, call):
        calls.append((bus, call.request.text))
        send(bus, call)

    monkeypatch.setattr(NodeI2cBus, "_send", note)
    return calls


@pytest.fixture
def tested(wire, chip):
    """An LP55281, beside one LP5024."""
    wire.devices[:] = [chip, tested := VirtualLp55281(0x4C)]
    return tested


@pytest.fixture
async def mixed(home, esphome, tested):
    flow = await home.flow()
    await flow.submit(bus=PORCH)
    await flow.submit(model="lp5024")
    entry = (await flow.submit(model="lp55281"))["result"]
    await home.hass.async_block_till_done()
    return entry


async def test_an_engine_that_outlives_a_reload_sends_nothing_more(
    home, hass, node, mixed, tested, sent, monkeypatch
):
    monkeypatch.setattr(coordinator, "STOP_TIMEOUT", 0)
    await home.on(TESTED, "red", brightness=255)
    old = mixed.runtime_data.engine
    node.link.round_trip = 0.15
    test = asyncio.create_task(home.call("lp50xx.test_leds", TESTED, response=True))
    await until(lambda: tested.leds()[0][1])  # the test has lit every output
    await home.reload(mixed)
    await home.on(TESTED, "blue")
    await asyncio.gather(test, return_exceptions=True)
    await hass.async_add_executor_job(old.join, 20)
    old.bus.open()
    with pytest.raises(DriverError):
        await hass.async_add_executor_job(old.bus.write, 0x4C, 0, b"\xff")
    buses = [bus for bus, _ in sent]
    assert old.bus not in buses[buses.index(mixed.runtime_data.engine.bus) :]
    assert tested.leds() == [BLUE] * 4


def calls_to(sent, address):
    return [text for _, text in sent if text.startswith(address)]


@pytest.mark.parametrize("fault", ["reset", "overwritten"])
async def test_a_command_goes_out_while_another_chip_is_mended(
    home, node, entry, chip, other, sent, fault
):
    await home.on([BANK, OTHER_BANK], "red", brightness=255)
    node.link.round_trip = 0.3
    if fault == "reset":
        chip.power_cycle()
    else:
        chip.registers[1] ^= 0x01
    await until(lambda: "28r0101" in calls_to(sent, "28"))  # the mending's first read
    node.freeze()
    sent.clear()
    off = asyncio.create_task(home.off(OTHER_BANK))
    await until(lambda: calls_to(sent, "29w"))
    node.thaw()
    await off
    assert other.leds() == [DARK] * 8
    await until(lambda: chip.leds() == [RED] * 8)


async def test_a_command_to_a_chip_that_is_being_mended_returns_when_it_shows(
    home, node, entry, wire, chip, sent
):
    await home.on(BANK, "red", brightness=255)
    node.link.round_trip = 0.2
    chip.power_cycle()
    await until(lambda: "28r0101" in calls_to(sent, "28"))
    await home.on(BANK, "blue")
    assert chip.leds() == [BLUE] * 8
    assert calls_to(sent, "28").count("28r0101") == 1


async def test_the_led_test_takes_few_calls_and_lets_commands_pass(
    home, node, mixed, chip, tested, sent
):
    await home.on([BANK, TESTED], "red", brightness=255)
    tested.forward_volts[4], tested.forward_volts[11] = 0, 9
    node.link.round_trip = 0.3
    sent.clear()
    test = asyncio.create_task(home.call("lp50xx.test_leds", TESTED, response=True))
    await until(lambda: tested.leds()[0][1])
    await home.off(BANK)
    assert chip.leds() == [DARK] * 8 and not test.done()
    await home.on(TESTED, "blue")
    assert tested.leds() == [BLUE] * 4
    (report,) = (await test)["chips"]
    verdicts = {pin: each["verdict"] for pin, each in report["outputs"].items()}
    assert verdicts == dict.fromkeys(verdicts, "ok") | {"G2": "shorted", "B4": "open"}
    assert sum("w" in text for text in calls_to(sent, "4c")) <= 7


async def test_two_led_tests_at_once_take_turns(home, node, mixed, tested):
    await home.on(TESTED, "red", brightness=255)
    node.link.round_trip = 0.03
    first, second = await asyncio.gather(
        *(home.call("lp50xx.test_leds", TESTED, response=True) for _ in range(2))
    )
    assert first == second and tested.leds() == [RED] * 4
    assert {each["verdict"] for each in first["chips"][0]["outputs"].values()} == {"ok"}


async def test_an_led_test_that_loses_its_node_fails_and_the_picture_returns(
    home, node, mixed, tested, monkeypatch
):
    await home.on(TESTED, "red", brightness=255)
    monkeypatch.setattr(node_bus, "TIMEOUT", 1)
    node.link.round_trip = 0.15
    test = asyncio.create_task(home.call("lp50xx.test_leds", TESTED, response=True))
    await until(lambda: tested.leds()[0][1])
    node.freeze()
    with fails("node_away"):
        await test
    node.thaw()
    await until(lambda: tested.leds() == [RED] * 4 and home.state(TESTED) == "on")
