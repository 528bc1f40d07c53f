"""Lights, and what they put on the wire."""

import asyncio
from itertools import pairwise

from homeassistant.helpers import area_registry as ar, device_registry as dr, entity_registry as er
from homeassistant.setup import async_setup_component
import pytest
from pytest_homeassistant_custom_component.common import async_capture_events

from .common import (
    BANK,
    BLUE,
    DARK,
    GREEN,
    LEDS,
    OTHER_BANK,
    RED,
    WHITE,
    Eye,
    checks_pass,
    fails,
    until,
)

pytestmark = pytest.mark.usefixtures("entry")


async def test_the_bank_is_a_group_that_drives_the_bank_registers(home, chip, other):
    assert home.attribute(BANK, "group_entities") == LEDS
    await home.on(BANK, "blue")
    assert (chip.leds(), chip.banked, other.leds()) == ([BLUE] * 8, list(range(8)), [DARK] * 8)
    assert {home.attribute(led, "rgb_color") for led in LEDS} == {(0, 0, 255)}
    await home.on(LEDS[2], "red")
    assert chip.banked == [0, 1, 3, 4, 5, 6, 7]
    assert home.attribute(BANK, "effect") == "mixed"
    await home.off(LEDS)
    assert (home.state(BANK), chip.leds()) == ("off", [DARK] * 8)


@pytest.mark.parametrize("color", [(255, 255, 255), (255, 128, 0), (30, 255, 60), (9, 0, 2)])
async def test_every_brightness_is_lit_and_no_step_dims(home, chip, color):
    shown = []
    for brightness in range(1, 256):
        await home.on(LEDS[0], rgb_color=color, brightness=brightness)
        shown.append(chip.leds()[0])
    assert max(shown[0]) >= 1 / 4095
    assert all(a <= b for dim, bright in pairwise(shown) for a, b in zip(dim, bright, strict=True))
    assert shown[-1] == pytest.approx([(part / 255) ** 2.2 for part in color], abs=1 / 255)
    if max(color) == 255:
        assert len({round(max(led) * 4095) for led in shown}) == 255


async def test_color_temperature(home, chip):
    await home.on(BANK, color_temp_kelvin=2700)
    red, green, blue = chip.leds()[0]
    assert red == 1 > green > blue > 0
    assert home.attribute(BANK, "color_temp_kelvin") == 2700
    await home.on(BANK, color_temp_kelvin=20_000)
    assert (chip.leds()[0], home.attribute(BANK, "color_temp_kelvin")) == (WHITE, 6600)
    await home.on(BANK, hs_color=(120, 100))
    assert (chip.leds()[0], home.attribute(BANK, "color_mode")) == (GREEN, "rgb")


async def test_toggle_steps_and_memory(home, chip):
    await home.on(LEDS[0], "red", brightness=100)
    shown = chip.leds()[0]
    await home.call("light.toggle", LEDS[0])
    assert chip.leds()[0] == DARK
    await home.call("light.toggle", LEDS[0])
    assert chip.leds()[0] == shown
    await home.on(LEDS[0], brightness_step=155)
    assert chip.leds()[0] == RED
    await home.on(LEDS[0], brightness_step_pct=-100)
    assert chip.leds()[0] == DARK


async def test_bit_times(home, bus, chip):
    async def cost(*calls):
        eye = Eye(bus, chip)
        await asyncio.gather(*calls)
        return eye.bits

    await home.on(BANK, "red")
    assert await cost(home.on(BANK, rgb_color=(0, 128, 255))) == 47
    await cost(*(home.on(led, rgb_color=(100 + 9 * n, 255, 100)) for n, led in enumerate(LEDS)))
    assert (
        await cost(*(home.on(led, rgb_color=(255, 100 + 9 * n, 200)) for n, led in enumerate(LEDS)))
        == 236
    )
    assert await cost(home.on(LEDS[3], "blue")) == 47
    assert await cost(home.on(LEDS[3], "blue")) == 0
    assert await cost(checks_pass(bus)) == 0


async def test_a_list_an_area_and_a_scene_are_one_write_each(home, hass, bus, chip):
    six = LEDS[1:7]
    area = ar.async_get(hass).async_create("Hall")
    for led in six:
        er.async_get(hass).async_update_entity(led, area_id=area.id)
    await home.load("scene")
    scene = {led: {"state": "on", "rgb_color": [255, 100 + 20 * n, 0]} for n, led in enumerate(six)}
    await home.call("scene.apply", entities=scene)
    for call in (
        home.call(
            "scene.apply",
            entities={led: {**s, "rgb_color": s["rgb_color"][::-1]} for led, s in scene.items()},
        ),
        home.on(six, "lime"),
        home.on(None, "blue", area_id=area.id),
    ):
        eye = Eye(bus, chip)
        await call
        assert len(eye.writes) == 1
    assert chip.leds() == [DARK, *[BLUE] * 6, DARK]


async def test_no_stray_light_and_no_blink_in_a_hand_over(home, bus, chip):
    for target, color, brightness in (
        (LEDS[0], "red", 10),
        (LEDS[0], "lime", 255),
        (BANK, "blue", 20),
        (LEDS[1:7], "red", 255),
        (LEDS[5:], "white", 40),
        (BANK, "lime", 255),
    ):
        eye = Eye(bus, chip)
        await home.on(target, color, brightness=brightness)
        assert eye.stray <= 0.05
        assert all(
            len(eye.seen(n)) == 1
            for n, led in enumerate(LEDS)
            if target != BANK and led not in target
        )


async def test_a_fade_reports_its_target_and_keeps_its_color(home, bus, chip):
    eye = Eye(bus, chip)
    await home.on(BANK, "red", transition=1)
    assert home.attribute(BANK, "brightness") == 255
    await until(lambda: chip.leds() == [RED] * 8)
    assert len(eye.seen(0)) > 3
    assert {led[1:] for led in eye.seen(0)} == {(0, 0)}


async def test_a_new_fade_starts_from_what_is_shown_and_off_ends_it(home, bus, chip):
    await home.on(LEDS[0], "red", transition=30)
    await until(lambda: chip.leds()[0][0] > 0.001)
    await home.off(LEDS[0], transition=600)
    assert 0.001 < chip.leds()[0][0] < 0.5
    await home.off(LEDS[0])
    eye = Eye(bus, chip)
    await checks_pass(bus)
    assert (chip.leds(), eye.writes) == ([DARK] * 8, [])


async def test_a_cross_fade_never_overshoots(home, bus, chip):
    await home.on(LEDS[0], "red", brightness=30)
    eye = Eye(bus, chip)
    await home.on(LEDS[0], "lime", brightness=255, transition=0.3)
    await until(lambda: chip.leds()[0] == GREEN)
    assert eye.stray < 0.01


@pytest.mark.parametrize(("length", "not_yet", "over"), [("short", -1, 2), ("long", 5, 10)])
async def test_flash(home, bus, chip, length, not_yet, over):
    eye = Eye(bus, chip)
    await home.on(LEDS[0], "red", flash=length)
    assert (RED in eye.seen(0), home.state(LEDS[0])) == (True, "off")
    await home.skip(not_yet)
    assert home.state("sensor.lp5024_0x28_overlay") == "flash"
    await home.skip(over)
    await until(lambda: home.state("sensor.lp5024_0x28_overlay") == "none")
    assert chip.leds()[0] == DARK


async def test_a_later_command_ends_a_flash(home, bus, chip):
    await home.on(BANK, "blue")
    await home.off(BANK, flash="long")
    await until(lambda: chip.leds() == [DARK] * 8)
    await until(lambda: chip.leds() == [BLUE] * 8)
    await home.off(BANK)
    eye = Eye(bus, chip)
    await checks_pass(bus, 30)
    assert eye.instants == [[DARK] * 8]


async def test_an_effect_takes_color_and_brightness_as_it_runs(home, hass, bus, chip):
    await home.on(BANK, "red", brightness=200, effect=" BREATHE ")
    await home.on(LEDS[0], "lime", brightness=255, effect="solid")
    await home.on(LEDS[1:], "blue", brightness=128)
    assert home.attribute(LEDS[1], "effect") == "breathe"
    changes, eye = async_capture_events(hass, "state_changed"), Eye(bus, chip)
    await until(lambda: len(eye.seen(1)) > 15)
    assert eye.seen(0) == {GREEN}
    assert all(led[:2] == (0, 0) and led[2] < 0.2 for led in eye.seen(1))
    assert (chip.banked, changes) == (list(range(1, 8)), [])


async def test_chips_stay_in_step(home, bus):
    await home.on(BANK, effect="rainbow")
    await asyncio.sleep(0.1)
    await home.on(OTHER_BANK, effect="rainbow")
    since = len(bus.log)
    await until(lambda: len(bus.writes(since)) > 30)
    sent = [[each.sent for each in bus.writes(since) if each.address == a] for a in (0x28, 0x29)]
    assert set(sent[0][5:8]) <= set(sent[1])


async def test_off_forgets_an_effect_and_a_color_ends_a_rainbow(home, chip):
    await home.on(BANK, "red", effect="chase")
    await home.off(BANK)
    await home.on(BANK)
    assert (chip.leds(), home.attribute(BANK, "effect")) == ([RED] * 8, "off")
    await home.on(BANK, effect="rainbow")
    await home.on(BANK, "blue")
    assert (chip.leds(), home.attribute(BANK, "effect")) == ([BLUE] * 8, "off")


async def test_an_unknown_effect_changes_nothing(home, chip):
    for light in (BANK, LEDS[0]):
        with fails("unknown_effect"):
            await home.on(light, "red", effect="disco")
    assert (chip.leds(), home.state(BANK)) == ([DARK] * 8, "off")


async def test_a_device_is_a_target(home, hass, entry, chip, other):
    device = dr.async_get(hass).async_get(er.async_get(hass).async_get(BANK).device_id)
    assert (device.name, device.manufacturer) == ("LP5024 0x28", "Texas Instruments")
    await home.on(None, "red", device_id=device.id)
    assert (chip.leds(), other.leds()) == ([RED] * 8, [DARK] * 8)


async def test_assist(home, hass, chip):
    assert await async_setup_component(hass, "homeassistant", {})
    assert await async_setup_component(hass, "conversation", {})
    er.async_get(hass).async_update_entity(BANK, aliases=["halo"])

    async def say(text):
        reply = await home.call("conversation.process", text=text, response=True)
        assert reply["response"]["response_type"] == "action_done", reply
        return chip.leds()[0]

    assert await say("turn on the halo") == WHITE
    assert await say("set the halo to red") == RED
    assert await say("set the halo brightness to 50%") == pytest.approx((0.186, 0, 0), abs=0.003)
    red, green, blue = await say("set the halo color temperature to warm white")
    assert red > green > blue > 0
    assert await say("turn off the halo") == DARK


async def test_black_is_off_and_is_not_remembered(home, chip):
    await home.on(BANK, "red")
    await home.on(BANK, "black")
    assert (chip.leds(), home.state(BANK)) == ([DARK] * 8, "off")
    await home.on(BANK)
    assert chip.leds() == [RED] * 8
