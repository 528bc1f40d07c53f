"""Fixtures: an emulated kernel beneath the real smbus2, and chips on it."""

from functools import partial
from pathlib import Path
import subprocess
import threading

import pytest
from pytest_homeassistant_custom_component.components.diagnostics import (
    get_diagnostics_for_config_entry,
)
from pytest_homeassistant_custom_component.syrupy import HomeAssistantSnapshotExtension

# Imported before the plugin looks for custom_components, or it finds only its own.
from custom_components.lp50xx.driver import engine
from custom_components.lp50xx.driver.virtual.models import VirtualLp50xx
from tools.emulator import Kernel

from .common import ROOT, Home, checks_pass


@pytest.fixture
def snapshot(snapshot):
    return snapshot.use_extension(HomeAssistantSnapshotExtension)


@pytest.fixture
def kernel(tmp_path):
    with Kernel(tmp_path).installed() as kernel:
        yield kernel
    assert threading.main_thread() not in kernel.threads, "a device was used on the event loop"


@pytest.fixture
async def home(kernel, hass, enable_custom_integrations, monkeypatch):
    """Home Assistant, with health checks forty times as often so that tests need not wait."""
    monkeypatch.setattr(engine, "CHECK_INTERVAL", 0.05)
    yield Home(hass)
    for entry in hass.config_entries.async_loaded_entries("lp50xx"):
        await hass.config_entries.async_unload(entry.entry_id)
    await hass.async_block_till_done()


@pytest.fixture
def chip():
    return VirtualLp50xx(0x28)


@pytest.fixture
def other():
    return VirtualLp50xx(0x29)


@pytest.fixture
def bus(kernel, chip, other):
    return kernel.i2c(chip, other)


@pytest.fixture
async def entry(home, bus):
    """Two LP5024s on a Raspberry Pi."""
    return await home.add(bus=bus.path)


@pytest.fixture
async def ring(home, entry):
    """Both as one ring of sixteen."""
    await home.add_group(
        entry, name="Ring", leds=["light.lp5024_0x28_bank", "light.lp5024_0x29_bank"]
    )
    return "light.ring"


@pytest.fixture
def diagnostics(hass, hass_client):
    return partial(get_diagnostics_for_config_entry, hass, hass_client)


@pytest.fixture(scope="session")
def newest_home_assistant():
    """The virtual environment that the demo runs in."""
    built = subprocess.run(
        [ROOT / "script/environment", "home"], check=True, stdout=subprocess.PIPE, text=True
    )
    return Path(built.stdout.strip())


@pytest.fixture
def clock(monkeypatch):
    """Hold the time that fades and effects see, and return a way to move it."""
    now = [999.99]  # within the frame that is drawn for 1000 s
    monkeypatch.setattr("custom_components.lp50xx.driver.render.clock.monotonic", lambda: now[0])

    async def move(bus, seconds):
        now[0] += seconds
        await checks_pass(bus, 12)

    return move
