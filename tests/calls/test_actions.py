"""Pictures, notifications and progress."""

import asyncio
from math import inf, nan

from homeassistant.config_entries import ConfigEntryDisabler
import pytest

from custom_components.lp50xx.driver.virtual.models import VirtualLp50xx

from ..common import BANK, BLUE, DARK, GREEN, LEDS, OTHER_BANK, RED, WHITE, Eye, fails, until

pytestmark = pytest.mark.usefixtures("entry")
SENSOR = "sensor.lp5024_0x28_overlay"


@pytest.mark.parametrize(
    "color",
    [
        [0, 255, 0],
        ["0", 255.0, 0],
        "#00FF00",
        " #0f0 ",
        "00ff00",
        " LIME ",
        "0, 255, 0",
        "rgb(0,255,0)",
    ],
)
async def test_colors_as_people_type_them(home, chip, color):
    await home.call("lp50xx.set_leds", LEDS[0], colors=[color])
    assert chip.leds()[0] == GREEN


async def test_set_leds(home, chip):
    await home.on(BANK, "white", effect="solid")
    await home.call("lp50xx.set_leds", BANK, colors=["red", "black", "Dark Blue"])
    assert chip.leds()[:2] + chip.leds()[3:] == [RED, DARK, *[WHITE] * 5]
    assert (home.state(LEDS[1]), home.attribute(LEDS[2], "rgb_color")) == ("off", (0, 0, 139))
    await home.call("lp50xx.set_leds", [LEDS[7], LEDS[6]], colors=["lime", "blue"], transition=0.1)
    await until(lambda: chip.leds()[6:] == [GREEN, BLUE])
    await home.call("lp50xx.set_leds", LEDS, colors=["red"])
    assert chip.leds() == [RED] * 8


async def test_what_a_wider_target_contains_is_left_to_it(home, ring, chip, other):
    await home.call("lp50xx.set_leds", "all", colors=["red"] * 8 + ["blue"] * 8)
    assert chip.leds() + other.leds() == [RED] * 8 + [BLUE] * 8


@pytest.mark.parametrize(
    ("action", "data", "key", "named"),
    [
        ("set_leds", {"colors": ["red", "blurple"]}, "invalid_color", "blurple"),
        ("set_leds", {"colors": [[1, 2]]}, "invalid_color", "colors[0]"),
        ("set_leds", {"colors": [[0, 0, 256]]}, "invalid_color", "256"),
        ("set_leds", {"colors": [[nan, 0, 0]]}, "invalid_color", "nan"),
        ("set_leds", {"colors": [None]}, "invalid_color", "None"),
        ("set_leds", {"colors": 5}, "colors_not_a_list", "colors"),
        ("set_leds", {"colors": []}, "colors_not_a_list", "colors"),
        ("set_leds", {"colors": ["red"] * 5}, "too_many_colors", "4"),
        ("set_leds", {"colors": ["red"] * 100_000}, "too_many_colors", "100000"),
        ("set_leds", {"colors": ["red"], "transition": -1}, "out_of_range", "transition"),
        ("set_leds", {"colors": ["red"], "brightness": 10**400}, "out_of_range", "brightness"),
        ("play_effect", {"effect": "disco"}, "unknown_effect", "disco"),
        ("play_effect", {"effect": "chase", "speed": 0}, "out_of_range", "speed"),
        (
            "play_effect",
            {"effect": "alarm", "second_color": "#12"},
            "invalid_color",
            "second_color",
        ),
        ("play_effect", {"effect": "chase", "reverse": "maybe"}, "not_yes_or_no", "maybe"),
        ("notify", {"duration": inf}, "out_of_range", "duration"),
        ("notify", {"priority": "high"}, "out_of_range", "priority"),
        ("notify", {"id": "x" * 65}, "id_too_long", "64"),
        ("show_progress", {"percent": nan}, "out_of_range", "percent"),
        ("show_progress", {"percent": 100.1}, "out_of_range", "percent"),
        ("set_leds", {"colors": "red, blurple"}, "invalid_color", "colors[1] is blurple"),
        ("set_leds", {"colors": " "}, "invalid_color", "colors[0]"),
        ("set_leds", {"colors": "red," * 100_000}, "too_long", "16000"),
        ("set_leds", {"colors": "red," * 2000}, "too_many_colors", "2000"),
        ("set_leds", {"colors": "red", "brightness": "101%"}, "out_of_range", "101%"),
        ("notify", {"color": "red", "hs_color": [0, 0]}, "said_twice", "color and hs_color"),
        ("notify", {"brightness": 1, "brightness_pct": 1}, "said_twice", "brightness_pct"),
        ("notify", {"duration": "1,000"}, "out_of_range", "1,000"),
        ("notify", {"duration": "5 kg"}, "out_of_range", "5 kg"),
        ("notify", {"hs_color": "1 2 3"}, "invalid_hs_color", "1 2 3"),
        ("notify", {"hs_color": [400, 0]}, "out_of_range", "hs_color[0]"),
        ("adjust", {"color_name": "blurple"}, "invalid_color", "color_name"),
        ("adjust", {"transition": 1}, "nothing_to_adjust", "color"),
        ("test_leds", {}, "cannot_test", "LP5012 0x14"),
    ],
)
async def test_bad_input_is_refused_by_name_and_nothing_is_applied(
    home, kernel, chip, action, data, key, named
):
    await home.add(bus=kernel.i2c(small := VirtualLp50xx(0x14, 4), number=2).path)
    with fails(key) as caught:
        await home.call(f"lp50xx.{action}", [BANK, "light.lp5012_0x14_bank"], **data)
    assert named in str(caught.value)
    assert set(chip.leds() + small.leds()) == {DARK}


async def test_overlays_stack_expire_and_give_way(home, chip):
    await home.on(BANK, "lime")
    await home.call("lp50xx.notify", BANK, color="red", priority=5, duration="00:01:00")
    await home.call("lp50xx.notify", BANK, color="blue", id=" Mail ", duration=0)
    assert (chip.leds(), home.state(SENSOR)) == ([RED] * 8, "notification")
    assert home.attribute(BANK, "rgb_color") == (0, 255, 0)
    await home.off(LEDS[0])
    await home.skip(61)
    await until(lambda: home.attribute(SENSOR, "id") == "Mail")
    assert chip.leds() == [BLUE] * 8
    await home.call("lp50xx.notify", BANK, id="MAIL", duration=0)
    assert chip.leds() == [WHITE] * 8
    await home.call("lp50xx.dismiss", BANK, id="parcel")
    assert chip.leds() == [WHITE] * 8
    await home.call("lp50xx.dismiss", BANK, id="mail")
    assert (chip.leds(), home.state(SENSOR)) == ([DARK] + [GREEN] * 7, "none")


async def test_a_notification_lasts_ten_seconds_and_starts_lit(home, bus, chip):
    eye = Eye(bus, chip)
    await home.call("lp50xx.notify", BANK, color="red", effect="blink")
    assert RED in eye.seen(0)
    await home.skip(5)
    assert home.state(SENSOR) == "notification"
    await home.skip(10)
    await until(lambda: home.state(SENSOR) == "none")
    assert (chip.leds(), home.state(BANK)) == ([DARK] * 8, "off")


async def test_progress(home, ring, chip, other):
    await home.on(ring, "red")
    for percent in range(40):  # without an id, each takes the last one's place
        await home.call("lp50xx.show_progress", ring, percent=percent)
    await home.call("lp50xx.show_progress", ring, percent="59.375", color="lime")
    assert chip.leds() + other.leds()[:1] == [GREEN] * 9
    assert 0.1 < other.leds()[1][1] < 0.6
    assert (other.leds()[2:], home.state("sensor.ring_overlay")) == ([DARK] * 6, "progress")
    await home.call("lp50xx.dismiss", OTHER_BANK)
    assert (chip.leds(), other.leds()) == ([GREEN] * 8, [RED] * 8)


async def test_the_limit_on_overlays(home, chip, other):
    calls = (home.call("lp50xx.notify", BANK, color="red", id=number) for number in range(40))
    assert (await asyncio.gather(*calls, return_exceptions=True)).count(None) == 32
    with fails("too_many_overlays"):
        await home.call("lp50xx.notify", [OTHER_BANK, BANK], color="blue")
    assert other.leds() == [DARK] * 8
    await home.call("lp50xx.notify", BANK, color="blue", id=3)
    assert chip.leds() == [BLUE] * 8


async def test_two_targets_racing_for_the_last_place_are_not_half_applied(home, chip, other):
    for number in range(31):
        await home.call("lp50xx.notify", OTHER_BANK, color="red", id=number)
    results = await asyncio.gather(
        home.call("lp50xx.notify", OTHER_BANK, color="lime"),
        home.call("lp50xx.notify", [BANK, OTHER_BANK], color="blue"),
        return_exceptions=True,
    )
    assert results[1].translation_key == "too_many_overlays"
    assert (chip.leds(), other.leds()) == ([DARK] * 8, [GREEN] * 8)


async def test_nothing_stays_frozen_on_an_entry_that_is_disabled(home, hass, entry, chip):
    await home.on(BANK, "blue", transition=600)
    await home.call("lp50xx.notify", BANK, color="red")
    await hass.config_entries.async_set_disabled_by(entry.entry_id, ConfigEntryDisabler.USER)
    assert chip.leds() == [BLUE] * 8
