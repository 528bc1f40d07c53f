"""What people ask of a light: adjusting, resuming, and fields as they write them."""

import re

from homeassistant.components.light import DATA_PROFILES
from homeassistant.helpers import area_registry as ar, entity_registry as er
import pytest

from ..common import BANK, BLUE, DARK, GREEN, LEDS, OTHER_BANK, RED, ROOT, WHITE, Eye, duty, fails

pytestmark = pytest.mark.usefixtures("entry")
RESUME = "switch.lp5024_0x28_resume_effect"


async def test_adjust_turns_nothing_on_and_is_remembered(home, bus, chip):
    await home.on(LEDS[0], "red", brightness=9)
    eye = Eye(bus, chip)
    await home.call("lp50xx.adjust", BANK, color="blue", brightness=255)
    assert (chip.leds()[0], eye.seen(1), home.state(LEDS[1])) == (BLUE, {DARK}, "off")
    await home.call("lp50xx.adjust", BANK, color="black")
    assert home.state(BANK) == "off"
    await home.on(BANK)
    assert chip.leds() == [BLUE] * 8


async def test_adjust_leaves_a_fade_to_off_and_gaps_alone(home, clock, bus, chip):
    await home.call("lp50xx.set_leds", BANK, colors="red, black")
    await home.off(BANK, transition=100)
    await home.call("lp50xx.adjust", BANK, color_temp_kelvin=6600)
    await clock(bus, 50)
    assert chip.leds()[0] == pytest.approx((duty(128), 0, 0), abs=0.003)
    await home.on(BANK)
    assert (chip.leds()[:3], home.attribute(BANK, "color_temp_kelvin")) == (
        [WHITE, DARK, WHITE],
        6600,
    )


async def test_resume_effect(home, clock, entry, ring, bus, chip):
    async def off_and_on(light, **data):
        await home.off(light)
        await home.off(light)
        await home.reload(entry)
        await home.on(light, **data)
        return home.attribute(light, "effect")

    await home.on(BANK, effect="chase")
    assert (home.state(RESUME), await off_and_on(BANK)) == ("off", "off")
    await home.set(RESUME, True)
    assert await off_and_on(BANK) == "off"
    await home.call("lp50xx.play_effect", BANK, effect="chase", color="red", second_color="blue")
    assert await off_and_on(BANK, brightness=255) == await off_and_on(LEDS[3]) == "chase"
    assert chip.leds() == [RED] + [BLUE] * 7
    await home.on(BANK, effect="rainbow")
    assert await off_and_on(BANK, color="red") == "off"
    await home.on(ring, "red", effect="comet")
    assert await off_and_on(ring) == "off"
    await home.set("switch.ring_resume_effect", True)
    await home.on(ring, "red", effect="comet")
    assert await off_and_on(ring) == "comet"


@pytest.mark.parametrize("action", ["adjust", "play_effect", "notify", "show_progress"])
@pytest.mark.parametrize(
    ("data", "shown"),
    [
        ({"rgb_color": [0, 255, 0]}, GREEN),
        ({"color": " 0 255  0"}, GREEN),
        ({"color_name": "Lime", "brightness_pct": "100 %"}, GREEN),
        ({"hs_color": [240, 100], "brightness": "50%"}, (0, 0, duty(128))),
        ({"hs_color": "(240, 100%)", "brightness_pct": "40,0"}, (0, 0, duty(102))),
        ({"color_temp_kelvin": "9000 K"}, WHITE),
    ],
)
async def test_the_fields_of_turn_on(home, chip, action, data, shown):
    await home.on(BANK, "red")
    own = {"play_effect": {"effect": "static"}, "show_progress": {"percent": "100%"}}
    await home.call(f"lp50xx.{action}", BANK, **data, **own.get(action, {}))
    assert chip.leds()[7] == pytest.approx(shown, abs=0.001)


@pytest.mark.parametrize(
    "colors",
    [
        "red, lime, #0000ff",
        "Red LIME blue",
        "red;lime\nblue,",
        "255 0 0, 0 255 0, 0 0 255",
        "[[255, 0, 0], 'lime', \"#00f\"]",
        "RGB(255,0,0), lime, (0, 0, 255)",
        ["red, lime", [0, 0, 255]],
    ],
)
async def test_a_list_of_colors_as_text(home, chip, colors):
    await home.call("lp50xx.set_leds", BANK, colors=colors)
    assert chip.leds()[:4] == [RED, GREEN, BLUE, DARK]


@pytest.mark.parametrize(
    ("typed", "seconds"), [("5 s", 5), ("1,5", 1.5), ("0,500", 0.5), ("2000ms", 2), ("1,5 Min", 90)]
)
async def test_times_with_units(home, clock, bus, chip, typed, seconds):
    await home.call("lp50xx.set_leds", BANK, colors="red", transition=typed)
    await clock(bus, seconds / 2 - 1 / 60)
    assert chip.leds()[0][0] == pytest.approx(duty(127.5), abs=0.002)


@pytest.mark.parametrize(("typed", "speed"), [("1,5", "1.5"), ("2x", "2.0"), ("50 %", "0.5")])
async def test_speeds(home, typed, speed):
    await home.call("lp50xx.play_effect", BANK, effect="chase", speed=typed)
    assert home.state("number.lp5024_0x28_effect_speed") == speed


async def test_actions_reach_through_light_group_helpers(home, hass, chip, other, caplog):
    hass.states.async_set("light.lamp", "on")
    inner = await home.helper("inner", [*LEDS[:2], "light.lamp"])
    outer = await home.helper("outer", [inner, OTHER_BANK])
    await home.call("lp50xx.notify", [outer, LEDS[7]], color="blue")
    assert (chip.leds(), other.leds()) == ([BLUE] * 2 + [DARK] * 5 + [BLUE], [BLUE] * 8)
    area = ar.async_get(hass).async_create("Hall")
    er.async_get(hass).async_update_entity(inner, area_id=area.id)
    await home.call("lp50xx.dismiss", area_id=area.id)
    assert chip.leds() == [DARK] * 7 + [BLUE]
    assert "missing" not in caplog.text


@pytest.mark.parametrize(
    ("typed", "effect"),
    [("colorloop", "color_loop"), ("Pulse", "breathe"), ("static", "off"), ("Colour-Wipe", "wipe")],
)
async def test_other_lights_names_for_effects(home, typed, effect):
    await home.on(BANK, effect=typed)
    assert home.attribute(BANK, "effect") == effect


async def test_the_default_fade_in_the_docs(home, hass, clock, ring, bus, chip, tmp_path):
    (table,) = re.findall(r"```csv\n(.*?)```", (ROOT / "docs/lights.md").read_text(), re.DOTALL)
    (tmp_path / "light_profiles.csv").write_text(table)
    hass.config.config_dir = str(tmp_path)
    await hass.data[DATA_PROFILES].async_initialize()
    await home.on(ring, "red")
    assert 0 < chip.leds()[0][0] < 0.1
    await clock(bus, 0.4)
    assert chip.leds() == [RED] * 8


@pytest.mark.parametrize(
    ("action", "data", "key"),
    [
        ("notify", {"duration": "1:xx"}, "out_of_range"),
        ("notify", {"duration": {"days": 1e30}}, "out_of_range"),
        ("notify", {"duration": {"fortnights": 1}}, "out_of_range"),
        ("set_leds", {"colors": "red, , blue"}, "invalid_color"),
        ("set_leds", {"colors": ",red"}, "invalid_color"),
        ("save_preset", {"name": "\N{ZERO WIDTH SPACE}"}, "invalid_preset_name"),
    ],
)
async def test_what_has_no_plain_meaning_is_refused(home, chip, action, data, key):
    await home.on(BANK, "lime")
    with fails(key):
        await home.call(f"lp50xx.{action}", BANK, **data)
    assert chip.leds() == [GREEN] * 8


async def test_an_effect_resumes_after_starting_up_off(home, entry):
    await home.rewire(entry, "basics", startup="off")
    await home.set("switch.lp5024_0x28_resume_effect", True)
    await home.on(BANK, effect="rainbow")
    await home.shut_down(entry)
    await home.start_up(entry)
    assert home.state(BANK) == "off"
    await home.on(BANK)
    assert home.attribute(BANK, "effect") == "rainbow"
