"""The next effect."""

import asyncio

import pytest

from custom_components.lp50xx.driver.virtual.models import VirtualChain

from ..common import BANK, BLUE, DARK, LEDS, OTHER_BANK, RED, duty, fails

pytestmark = pytest.mark.usefixtures("entry")


async def press(home, light, times=1, **data):
    seen = []
    for _ in range(times):
        await home.call("lp50xx.next_effect", light, **data)
        seen.append(home.attribute(light, "effect"))
    return seen


@pytest.mark.parametrize("previous", [False, True])
async def test_it_goes_round_all_that_is_listed_at_one_brightness(home, chip, previous):
    await home.call("lp50xx.set_leds", BANK, colors=["red", "black", "blue", "blue"] * 2)
    await home.call("lp50xx.save_preset", BANK, name="Flag")
    await home.on(BANK, effect="breathe")
    await home.call("lp50xx.save_preset", BANK, name="Flag in the wind")
    await home.on(BANK, "red", brightness=40, effect="off")
    listed = home.attribute(BANK, "effect_list")[1:][:: -1 if previous else 1]
    assert await press(home, BANK, len(listed) + 2, previous=previous) == listed + listed[:2]
    assert home.attribute(BANK, "brightness") == 40
    await home.on(BANK, effect="gradient", brightness=40)
    assert await press(home, BANK) == ["Flag"]
    assert chip.leds()[:2] == [pytest.approx((duty(40), 0, 0), abs=0.001), DARK]


async def test_among(home, chip):
    for name, color in (("Red", "red"), ("Blue", "blue")):
        await home.on(BANK, color)
        await home.call("lp50xx.save_preset", BANK, name=name)
    assert await press(home, BANK, 3, among=" Presets") == ["Red", "Blue", "Red"]
    assert chip.leds() == [RED] * 8
    assert await press(home, BANK, 2, among="effects", previous="yes") == ["gradient", "alarm"]
    await home.call("lp50xx.next_effect", [BANK, OTHER_BANK], among="presets", previous=True)
    assert (chip.leds(), home.state(OTHER_BANK)) == ([BLUE] * 8, "off")
    for light, among, key in ((LEDS[0], "presets", "no_presets"), (BANK, "some", "unknown_choice")):
        with fails(key):
            await press(home, light, among=among)


@pytest.mark.parametrize("light", [BANK, LEDS[0]])
async def test_a_dark_light_goes_on_from_its_last_effect(home, light):
    assert await press(home, light, 2) == ["blink", "breathe"]
    await home.off(light)
    assert await press(home, light) == ["chase"]


async def test_from_mixed_and_during_a_sunrise(home, clock, bus, chip):
    await home.call("lp50xx.set_leds", BANK, colors=["red", "blue"] * 4, transition=1000)
    await clock(bus, 100)
    assert await press(home, BANK, 2) == ["blink", "breathe"]
    assert 0 < max(map(max, chip.leds())) < 0.02


async def test_a_chip_with_fewer_effects_has_its_own_round(home, kernel):
    await home.add(bus=kernel.spi(VirtualChain(1).transfer).path)
    listed = home.attribute(light := "light.tlc5952_0_bank", "effect_list")[1:]
    assert await press(home, light, len(listed) + 1) == [*listed, listed[0]]


async def test_single_leds_keep_their_own_brightness(home):
    for led, brightness in zip(LEDS, (20, 220), strict=False):
        await home.on(led, brightness=brightness)
    await home.call("lp50xx.next_effect", LEDS[:2])
    assert [home.attribute(led, "brightness") for led in LEDS[:2]] == [20, 220]


async def test_presets_that_a_chip_cannot_show_exactly_do_not_fade_away(home, kernel):
    await home.add(bus=kernel.spi((chain := VirtualChain(1)).transfer).path)
    light, leds = "light.tlc5952_0_bank", ["orange", {"color": "blue", "brightness": 40}, "pink"]
    presets = [{"name": "A", "leds": ["red"]}, {"name": "B", "leds": leds}]
    await home.call("lp50xx.import_presets", light, presets=presets)
    await home.on(light, effect="A", brightness=200)
    shown = chain.leds()
    assert (await press(home, light, 6, among="presets"))[1::2] == ["A"] * 3
    assert chain.leds()[0] == pytest.approx(shown[0], abs=0.03)


async def test_it_finds_a_preset_that_is_still_being_saved(home):
    await home.on(BANK, "red")
    saving = home.call("lp50xx.save_preset", BANK, name="Red")
    await asyncio.gather(saving, home.on(BANK, "blue"), press(home, BANK, among="presets"))
    assert home.attribute(BANK, "effect") == "Red"
