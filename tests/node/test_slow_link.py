"""On a slow link, no chip's work holds up or undoes another's."""

import asyncio

import pytest

from custom_components.lp50xx import coordinator
from custom_components.lp50xx.driver.bus.node import NodeI2cBus
from custom_components.lp50xx.driver.errors import DriverError
from custom_components.lp50xx.driver.virtual.models import VirtualLp55281

from ..common import BLUE, until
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
