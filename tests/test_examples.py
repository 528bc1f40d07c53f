"""The blueprints in docs/examples, loaded and run."""

import shutil

from homeassistant.core import CoreState
from homeassistant.setup import async_setup_component
import pytest

from .common import BANK, BLUE, DARK, LEDS, RED, ROOT, WHITE, until


@pytest.fixture
def use(home, hass, entry, tmp_path):
    hass.config.config_dir = str(tmp_path / "config")
    shutil.copytree(ROOT / "docs/examples", hass.config.path("blueprints/automation"))

    async def use(name, **inputs):
        automation = {"alias": name, "use_blueprint": {"path": f"{name}.yaml", "input": inputs}}
        assert await async_setup_component(hass, "homeassistant", {})
        assert await async_setup_component(hass, "automation", {"automation": automation})
        await hass.async_block_till_done()
        assert home.state(f"automation.{name}") == "on"

    return use


async def test_doorbell(use, hass, chip):
    hass.states.async_set("event.door", "unknown")
    await use("doorbell", doorbell="event.door", light=BANK, color=[0, 0, 255])
    hass.states.async_set("event.door", "2026-12-20T10:00:00+00:00")
    await until(lambda: chip.leds() == [BLUE] * 8)


async def test_timer(use, home, hass, chip):
    await async_setup_component(hass, "timer", {"timer": {"tea": {"duration": 600}}})
    await use("timer", timer="timer.tea", light=BANK)
    await home.call("timer.start", "timer.tea")
    await until(lambda: DARK not in chip.leds())
    await home.call("timer.change", "timer.tea", duration=-300)
    await until(lambda: chip.leds()[4:] == [DARK] * 4)
    assert DARK not in chip.leds()[:4]
    await home.call("timer.cancel", "timer.tea")
    await until(lambda: chip.leds() == [DARK] * 8)


async def test_volume(use, hass, chip):
    await use("volume", player="media_player.radio", light=BANK)
    hass.states.async_set("media_player.radio", "playing", {"volume_level": 0.25})
    await until(lambda: chip.leds() == [WHITE] * 2 + [DARK] * 6)


async def test_status_led(use, home, hass, entry, chip):
    await home.on(BANK, "blue")
    await use("status_led", sensor="binary_sensor.garage", light=LEDS[0])
    hass.states.async_set("binary_sensor.garage", "on")
    await until(lambda: chip.leds() == [RED] + [BLUE] * 7)
    await home.reload(entry)
    await until(lambda: chip.leds() == [RED] + [BLUE] * 7)
    hass.states.async_set("binary_sensor.garage", "off")
    await until(lambda: chip.leds() == [BLUE] * 8)


async def test_night_dimming(use, home, hass, chip):
    await home.on(BANK, "red")
    await use("night_dimming", limits=["number.lp5024_0x28_brightness_limit"])
    hass.states.async_set("sun.sun", "below_horizon")
    await hass.async_block_till_done()
    assert 0 < chip.leds()[0][0] < 0.05
    hass.states.async_set("sun.sun", "above_horizon")
    await until(lambda: chip.leds() == [RED] * 8)


@pytest.mark.parametrize(
    ("name", "inputs", "overlay"),
    [
        ("timer", {"timer": "timer.tea"}, "timer"),
        ("status_led", {"sensor": "binary_sensor.door"}, "status"),
    ],
)
async def test_what_ended_during_a_restart_is_dismissed(
    use, home, hass, chip, name, inputs, overlay
):
    await home.call("lp50xx.notify", BANK, color="red", duration=0, id=overlay)
    hass.set_state(CoreState.not_running)
    await use(name, light=BANK, **inputs)
    await hass.async_start()
    await until(lambda: chip.leds() == [DARK] * 8)
