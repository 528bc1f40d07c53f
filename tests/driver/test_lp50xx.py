"""The LP50xx's settings."""

import pytest
from pytest_homeassistant_custom_component.common import async_capture_events

from custom_components.lp50xx.driver.chips import base

from ..common import BANK, BLUE, DARK, LEDS, OTHER_BANK, RED, Eye, checks_pass, until

CURRENT = "sensor.lp5024_0x28_estimated_current"


async def test_dimming_curves(home, entry, bus, chip):
    await home.enable_all(entry)
    await home.on(BANK, "red", brightness=128)
    assert chip.leds()[0][0] == pytest.approx(0.186, abs=0.002)
    eye = Eye(bus, chip)
    await home.set("select.lp5024_0x28_dimming_curve", "logarithmic")
    assert (chip.registers[1] & 0x20, chip.registers[3]) == (0x20, 128)
    assert eye.writes[0].sent[0] == 1, "the larger brightness value was written before the curve"
    await home.set("select.lp5024_0x28_dimming_curve", "linear")
    assert (chip.registers[1] & 0x20, chip.leds()[0][0]) == (0, 128 / 255)


async def test_configuration_bits(home, entry, chip):
    await home.enable_all(entry)
    assert chip.registers[1] == 0x1C
    await home.on(BANK, "red", brightness=1)
    await home.set("switch.lp5024_0x28_dithering", False)
    assert chip.leds()[0][0] >= 1 / 511
    await home.set("switch.lp5024_0x28_automatic_power_save", False)
    await home.rewire(entry, "electrical", high_current=True)
    assert chip.registers[1] == 0x0A


async def test_blackout_keeps_every_state_and_quiets_the_bus(home, entry, bus, chip):
    await home.on(BANK, "red", effect="breathe")
    await home.set("switch.lp5024_0x28_blackout", True)
    eye = Eye(bus, chip)
    await home.on(LEDS[0], "blue", effect="off")
    await checks_pass(bus)
    assert (chip.registers[1] & 1, eye.instants, home.state(BANK)) == (1, [[DARK] * 8], "on")
    await home.set("switch.lp5024_0x28_blackout", False)
    assert chip.leds()[0] == BLUE
    await until(lambda: len(eye.seen(1)) > 5)


async def test_the_brightness_limit(home, entry, chip):
    await home.on(LEDS[0], "red")
    await home.on(LEDS[1], "red", brightness=20)
    dim = chip.leds()[1]
    await home.set("number.lp5024_0x28_brightness_limit", 50)
    await home.call("lp50xx.notify", LEDS[2], color="red")
    assert chip.leds()[0] == chip.leds()[2] == pytest.approx((0.184, 0, 0), abs=0.002)
    assert (chip.leds()[1], home.attribute(LEDS[0], "brightness")) == (dim, 255)


async def test_reset_repaints(home, entry, bus, chip):
    await home.on(BANK, "red")
    eye = Eye(bus, chip)
    await home.call("button.press", "button.lp5024_0x28_reset")
    assert (eye.writes[0].sent, chip.leds()) == (b"\x27\xff", [RED] * 8)


async def test_a_picture_left_in_standby_never_shows(home, bus, chip):
    chip.registers[0x0F:0x27] = b"\xff" * 24
    eye = Eye(bus, chip)
    await home.add(bus=bus.path)
    assert eye.seen(0) == {DARK}


async def test_estimated_current(home, hass, entry, bus, monkeypatch):
    assert home.state(CURRENT) is None
    await home.on(LEDS[:2], "yellow")
    await home.rewire(entry, "electrical", iref_resistor=7.35)
    assert home.state(CURRENT) == "40.0"
    monkeypatch.setattr(base, "CURRENT_INTERVAL", 3600)
    await home.off(BANK)
    changes = async_capture_events(hass, "state_changed")
    await checks_pass(bus)
    assert not changes
    monkeypatch.setattr(base, "CURRENT_INTERVAL", 0)
    await until(lambda: home.state(CURRENT) == "0.0")


async def test_a_current_budget(home, entry, chip):
    flow = await home.chip_form(entry, "electrical")
    assert (await flow.submit(current_budget=100))["errors"] == {"iref_resistor": "needed"}
    await flow.submit(current_budget=100, iref_resistor=2)  # 36.75 mA, which the chip caps at 25.5
    await home.on(LEDS[0], "red")
    assert chip.leds()[0] == RED
    await home.on(BANK, "white")
    assert 98 < 25.5 * sum(map(sum, chip.leds())) <= 100
    assert len(set(chip.leds())) == 1
    capped = chip.leds()
    for brightness in range(150, 255, 7):
        await home.on(BANK, brightness=brightness)
        assert chip.leds() == capped


async def test_broadcast_is_opt_in_and_only_for_identical_writes(home, entry, bus, chip, other):
    async def addresses(lights, color):
        since = len(bus.log)
        await home.on(lights, color)
        return [write.address for write in bus.writes(since)]

    assert await addresses([BANK, OTHER_BANK], "red") == [0x28, 0x29]
    await (await home.options(entry)).submit(broadcast=True)
    assert await addresses([BANK, OTHER_BANK], "blue") == [0x3C]
    assert chip.leds() == other.leds() == [BLUE] * 8
    assert await addresses(BANK, "red") == [0x28]
    assert (chip.leds(), other.leds()) == ([RED] * 8, [BLUE] * 8)
