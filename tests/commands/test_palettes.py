"""Palettes, and the gradient."""

import asyncio

import pytest
from pytest_homeassistant_custom_component.common import async_capture_events

from custom_components.lp50xx.driver.render.effects import EFFECTS
from custom_components.lp50xx.driver.render.palettes import PALETTES

from ..common import BANK, BLUE, GREEN, LEDS, RED, Eye, checks_pass, fails, until

pytestmark = pytest.mark.usefixtures("entry")
SELECT = "select.lp5024_0x28_palette"


@pytest.mark.parametrize("effect", [name for name, each in EFFECTS.items() if not each.still])
async def test_every_effect_keeps_to_it_and_uses_both_ends(home, bus, chip, effect):
    eye = Eye(bus, chip)
    data = {"effect": effect, "color": "lime", "palette": ["red", "blue"], "speed": 7}
    await home.call("lp50xx.play_effect", BANK, **data)

    def has(part):
        return any(led[part] > 0.3 > led[2 - part] for each in list(eye.instants) for led in each)

    await until(lambda: has(0) and has(2))
    assert {led[1] for each in list(eye.instants) for led in each} == {0}
    assert home.attribute(BANK, "effect") == effect


async def test_a_gradient_lies_still_along_a_ring(home, ring, bus, chip, other):
    await home.call("lp50xx.play_effect", ring, effect="gradient", palette="red, lime, lime, blue")
    leds = chip.leds() + other.leds()
    assert (leds[0], leds[1], leds[5:11], leds[15]) == (RED, (0.8, 0.2, 0), [GREEN] * 6, BLUE)
    eye = Eye(bus, chip)
    await checks_pass(bus, 30)
    assert not eye.writes
    await home.call("lp50xx.play_effect", ring, effect="gradient", reverse=True)
    assert chip.leds() + other.leds() == leds[::-1]
    await home.set("select.ring_palette", "none")
    assert (other.leds()[7], len(set(chip.leds() + other.leds()))) == (RED, 16)


async def test_the_select_has_every_palette_and_changes_a_running_effect(home, chip):
    assert home.attribute(SELECT, "options") == ["none", *PALETTES]
    await home.on(BANK, effect="gradient")
    seen = set()
    for palette in PALETTES:
        await home.set(SELECT, palette)
        seen.add(tuple(chip.leds()))
    assert len(seen) == len(PALETTES) == 10
    await home.call("lp50xx.play_effect", BANK, effect="gradient", palette=" Holiday")
    assert (home.state(SELECT), chip.leds()[::7]) == ("holiday", [RED, GREEN])


async def test_it_colors_effects_alone_and_a_color_ends_one(home, chip):
    await home.set(SELECT, "ocean")
    await home.on(BANK, "red")
    assert chip.leds() == [RED] * 8
    await home.on(BANK, effect="chase")
    await home.on(BANK, "lime")
    assert (chip.leds(), home.attribute(BANK, "effect")) == ([GREEN] * 8, "off")


async def test_a_scene_holds_a_palette_of_ones_own_over_a_reload(home, entry, chip):
    await home.load("scene")
    await home.call("lp50xx.play_effect", BANK, effect="gradient", palette="red blue")
    shown = chip.leds()
    await home.call("scene.create", scene_id="kept", snapshot_entities=[BANK, SELECT, *LEDS])
    await home.call("lp50xx.play_effect", BANK, effect="rainbow", palette="lime, white")
    await home.reload(entry)
    await home.call("scene.turn_on", "scene.kept")
    assert (chip.leds(), home.state(SELECT)) == (shown, "#ff0000 #0000ff")
    for shade in range(20):
        await home.call("lp50xx.play_effect", BANK, effect="off", palette=["red", [shade] * 3])
    assert len(home.attribute(SELECT, "options")) == 11 + 8


async def test_an_led_can_have_a_palette_of_its_own(home, entry, chip):
    await home.call("lp50xx.play_effect", BANK, effect="gradient", palette="red, red")
    await home.call("lp50xx.play_effect", LEDS[7], effect="gradient", palette="red, blue")
    await home.reload(entry)
    assert (chip.leds(), home.attribute(BANK, "effect")) == ([RED] * 7 + [BLUE], "mixed")
    await home.set(SELECT, "holiday")
    assert (chip.leds()[7], home.attribute(BANK, "effect")) == (GREEN, "gradient")


async def test_leds_without_colors_have_no_palette(home, entry, chip):
    await home.rewire(entry, "modules", module_7="single")
    data = {"effect": "candle", "palette": "ocean"}
    await home.call("lp50xx.play_effect", "light.lp5024_0x28_bank_a", **data)
    assert chip.leds()[7][0] > 0.1
    await home.call("lp50xx.play_effect", BANK, **data)
    assert min(chip.leds()[7]) > 0.1


@pytest.mark.parametrize(
    ("palette", "key", "named"),
    [
        ("plaid", "unknown_palette", "sunset"),
        ("red", "palette_size", "has 1"),
        (["red"] * 17, "palette_size", "has 17"),
        ("red, blurple", "invalid_color", "palette[1]"),
        (7, "colors_not_a_list", "palette"),
    ],
)
async def test_bad_palettes(home, palette, key, named):
    with fails(key) as caught:
        await home.call("lp50xx.play_effect", BANK, effect="rainbow", palette=palette)
    assert named in str(caught.value)
    assert (home.state(BANK), home.state(SELECT)) == ("off", "none")


@pytest.mark.parametrize("light", [BANK, LEDS[0]])
async def test_an_effect_that_is_given_a_color_shows_it(home, chip, light):
    await home.set(SELECT, "ocean")
    await home.call("lp50xx.play_effect", light, effect="candle", color="red")
    red, green, blue = chip.leds()[0]
    assert red > 0 == green == blue


async def test_an_uneven_picture_comes_back_with_its_palette(home, entry, chip):
    await home.call("lp50xx.play_effect", BANK, effect="gradient", palette="ice")
    await home.off(LEDS[3])
    shown = chip.leds()
    await home.call("lp50xx.play_effect", BANK, effect="blink", color="red")
    await home.reload(entry)
    await home.on(BANK, effect="mixed")
    assert (chip.leds(), home.state(SELECT)) == (shown, "ice")


async def test_a_gradient_leaves_leds_without_colors_lit(home, entry, chip):
    await home.rewire(entry, "modules", module_4="single")
    await home.call("lp50xx.play_effect", BANK, effect="gradient", palette=["ocean"])
    assert (chip.leds()[4], home.state(SELECT)) == ((1, 1, 1), "ocean")


@pytest.mark.parametrize("action", ["light.turn_on", "lp50xx.play_effect", "scene.apply"])
async def test_a_red_alert_is_red_whichever_way_it_comes(home, clock, chip, action):
    await home.load("scene")
    await home.set(SELECT, "ocean")
    data = {"effect": "blink", "rgb_color": [255, 0, 0]}
    if action == "scene.apply":
        await home.call(action, entities={BANK: {"state": "on", **data}})
    else:
        await home.call(action, BANK, **data)
    assert (chip.leds(), home.state(SELECT)) == ([RED] * 8, "none")


@pytest.mark.parametrize("select_is_right", [False, True])
async def test_a_scene_that_holds_the_palette_gets_it(home, clock, chip, select_is_right):
    await home.load("scene")
    blues = "#0000ff #0000ff"
    if select_is_right:
        await home.call("lp50xx.play_effect", BANK, effect="off", palette=blues)
    light = {"state": "on", "effect": "blink", "rgb_color": [255, 0, 0]}
    await home.call("scene.apply", entities={BANK: light, LEDS[0]: light, SELECT: blues})
    assert (chip.leds(), home.state(SELECT)) == ([BLUE] * 8, blues)


async def test_a_scene_gets_one_that_has_left_the_select(home, chip):
    await home.load("scene")
    await home.call("lp50xx.play_effect", BANK, effect="gradient", palette="red blue")
    shown = chip.leds()
    await home.call("scene.create", scene_id="kept", snapshot_entities=[BANK, SELECT])
    for shade in range(9):
        await home.call("lp50xx.play_effect", BANK, effect="gradient", palette=["red", [shade] * 3])
    assert "#ff0000 #0000ff" not in home.attribute(SELECT, "options")
    await home.call("scene.turn_on", "scene.kept")
    assert (chip.leds(), home.state(SELECT)) == (shown, "#ff0000 #0000ff")


@pytest.mark.parametrize("turns", range(4))
@pytest.mark.parametrize("first", ["ice", "#ff0000 #0000ff", "#00ff00 #ffffff"])
async def test_it_gets_that_while_another_scene_is_on_its_way(home, hass, first, turns):
    await home.load("scene")
    earlier = hass.async_create_task(home.call("scene.apply", entities={SELECT: first}))
    for _ in range(turns):
        await asyncio.sleep(0)
    await asyncio.gather(earlier, home.call("scene.apply", entities={SELECT: "#ff0000 #0000ff"}))
    assert home.state(SELECT) == "#ff0000 #0000ff"
    assert first in home.attribute(SELECT, "options")


async def test_a_snapshot_of_an_earlier_release_leaves_it_set(home, hass, clock, chip):
    await home.load("scene")
    await home.call("lp50xx.play_effect", BANK, effect="blink", palette="blue, blue")
    kept = {"state": "on", **hass.states.get(BANK).attributes}
    del kept["palette"], kept["speed"]
    await home.off(BANK)
    await home.call("scene.apply", entities={BANK: kept})
    assert chip.leds() == [BLUE] * 8


async def test_alternating_two_leaves_the_entity_registry_alone(home, hass):
    updates = async_capture_events(hass, "entity_registry_updated")
    for palette in ("red, blue", "lime, white", "ocean") * 2:
        await home.call("lp50xx.play_effect", BANK, effect="comet", palette=palette)
    assert not updates


@pytest.mark.parametrize("way", ["turn_on", "startup"])
async def test_a_gradient_is_back_after_being_off(home, entry, chip, way):
    await home.rewire(entry, "basics", startup="on")
    await home.call("lp50xx.play_effect", BANK, effect="gradient", palette="sunset")
    shown = chip.leds()
    await home.off(BANK)
    if way == "startup":
        await home.shut_down(entry)
        await home.start_up(entry)
    else:
        await home.on(BANK)
    assert (chip.leds(), home.attribute(BANK, "effect")) == (shown, "gradient")
    await home.off(BANK)
    await home.on(BANK, "red")
    assert chip.leds() == [RED] * 8


async def test_a_color_for_a_dark_ring_ends_its_gradient_but_off_clears_no_palette(home, chip):
    await home.call("lp50xx.play_effect", BANK, effect="gradient", palette="ocean")
    await home.call("lp50xx.play_effect", BANK, effect="blink", color="lime", brightness=0)
    await home.call("lp50xx.adjust", BANK, color="red")
    await home.on(BANK)
    assert (chip.leds(), home.state(SELECT)) == ([RED] * 8, "ocean")


async def test_a_new_one_at_every_call_is_no_reason_for_a_bug_report(home, caplog):
    for shade in range(110):
        await home.call("lp50xx.play_effect", BANK, effect="off", palette=["red", [shade] * 3])
    assert home.state(SELECT) == "#ff0000 #6d6d6d" and "too often" not in caplog.text
