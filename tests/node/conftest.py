"""Fixtures: a real ESPHome node, joined to Home Assistant's real ESPHome integration."""

from contextlib import closing

from homeassistant.setup import async_setup_component
import pytest

from tools.emulator import RASPBERRY_PI, I2cAdapter
from tools.node import build
from tools.node.board import Node
from tools.node.home import join, no_discovery

from ..common import until

PORCH = "esphome:porch"


async def reflash(hass, node, firmware):
    """Boot another firmware, and wait until Home Assistant has learnt its actions."""
    (esphome,) = hass.config_entries.async_entries("esphome")
    before = esphome.runtime_data.services
    await hass.async_add_executor_job(node.start, firmware)
    await until(lambda: esphome.runtime_data.services is not before)


@pytest.fixture(scope="session")
def firmwares():
    for name in build.FIRMWARES:
        build.program(name)


@pytest.fixture
def firmware():
    """What the node boots. A test picks another by parametrizing this."""
    return "stock"


@pytest.fixture
def wire(chip, other):
    """The node's I2C bus."""
    adapter = I2cAdapter([chip, other], RASPBERRY_PI, hz=None)
    adapter.flowing.set()
    return adapter


@pytest.fixture
def node(firmwares, socket_enabled, wire, firmware):
    with closing(Node(wire)) as node:
        node.start(firmware)
        yield node


@pytest.fixture
async def esphome(node, home, hass, mock_async_zeroconf):
    """The node's entry in the ESPHome integration."""
    assert await async_setup_component(hass, "homeassistant", {})
    with no_discovery(hass):
        yield await join(hass, node)
        for domain in ("lp50xx", "esphome"):
            for entry in hass.config_entries.async_loaded_entries(domain):
                await hass.config_entries.async_unload(entry.entry_id)
        await hass.async_block_till_done()


@pytest.fixture
def version():
    """Of the action that `call` calls."""
    return 2


@pytest.fixture
def call(hass, esphome, version):
    """Call the action as any client of the node could."""

    async def call(batch, deadline=0, version=version):
        return await hass.services.async_call(
            "esphome",
            f"{esphome.data['device_name']}_lp50xx_i2c_v{version}",
            {"batch": batch, "deadline": deadline},
            blocking=True,
            return_response=True,
        )

    return call


@pytest.fixture
async def entry(home, esphome):
    """Two LP5024s on the node."""
    return await home.add(bus=PORCH)
