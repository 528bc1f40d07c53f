"""Presets."""

import asyncio
from contextlib import nullcontext

from homeassistant.core import Context
from homeassistant.helpers import area_registry as ar, device_registry as dr
import pytest

from custom_components.lp50xx.driver.virtual.models import VirtualLp50xx

from ..common import (
    BANK,
    BLUE,
    DARK,
    GREEN,
    LEDS,
    OTHER_BANK,
    OTHER_LEDS,
    RED,
    WHITE,
    Eye,
    duty,
    fails,
)

FLAG = [RED, DARK, BLUE, DARK] * 2
NAME = "Fête <b>[1|2]"


@pytest.fixture(autouse=True)
async def flag(home, entry):
    await home.load("scene")
    await home.call("lp50xx.set_leds", BANK, colors=["red", "black", "blue", "black"] * 2)
    await home.call("lp50xx.save_preset", BANK, name=f" {NAME} ")


def levels(home):
    return [home.attribute(led, "brightness") for led in LEDS[:3]]


async def test_it_is_an_effect_that_the_ring_reports_while_it_shows(home, entry, chip):
    assert (home.attribute(BANK, "effect_list")[-1], home.attribute(BANK, "effect")) == (NAME, NAME)
    assert NAME not in home.attribute(OTHER_BANK, "effect_list") + home.attribute(
        LEDS[0], "effect_list"
    )
    await home.call("lp50xx.notify", BANK)
    await home.call("lp50xx.dismiss", BANK)
    await home.off(BANK)
    await home.reload(entry)
    await home.on(BANK)
    assert (chip.leds(), home.attribute(BANK, "effect")) == (FLAG, NAME)
    await home.on(LEDS[0], "lime")
    assert home.attribute(BANK, "effect") == "mixed"
    await home.on(BANK, effect="FE\u0302TE  <B>[1|2]")
    assert (chip.leds(), home.attribute(BANK, "effect")) == (FLAG, NAME)


@pytest.mark.parametrize("way", ["twin deleted", "scene of its LEDs", "painted"])
async def test_it_is_reported_however_it_comes_to_show(home, chip, way):
    await home.call("scene.create", scene_id="kept", snapshot_entities=LEDS)
    await home.call("lp50xx.save_preset", BANK, name="Twin")
    if way != "twin deleted":
        await home.on(BANK, "lime", effect="blink")
    await home.call("lp50xx.delete_preset", BANK, name="Twin")
    if way == "painted":
        await home.call("lp50xx.set_leds", BANK, colors=["red", "black", "blue", "black"] * 2)
    elif way == "scene of its LEDs":
        await home.call("scene.turn_on", "scene.kept")
    assert (chip.leds(), home.attribute(BANK, "effect")) == (FLAG, NAME)


async def test_it_keeps_effects_palette_direction_and_speed(home, clock, entry, bus, chip):
    data = {"effect": "comet", "palette": "red, blue", "reverse": True, "speed": 2}
    await home.call("lp50xx.play_effect", BANK, **data, second_color="#002000")
    await home.on(LEDS[2], color_temp_kelvin=3000, brightness=80, effect="off")
    await home.off(LEDS[5])
    shown = chip.leds()
    await home.call("lp50xx.save_preset", BANK, name=2026)
    await home.call(
        "lp50xx.play_effect", BANK, effect="comet", palette="ice", speed=1, color="pink"
    )
    await home.reload(entry)
    await home.call("lp50xx.play_effect", BANK, effect=2026)
    assert (chip.leds(), home.attribute(BANK, "effect")) == (shown, "2026")
    assert home.attribute(LEDS[0], "speed") == 2
    assert home.state("number.lp5024_0x28_effect_speed") == "1.0"
    await home.call("lp50xx.play_effect", BANK, effect=2026, speed=3)
    assert home.attribute(BANK, "effect") == "mixed"


async def test_it_can_be_played_the_other_way_round(home, chip):
    await home.call("lp50xx.play_effect", BANK, effect="gradient", palette="red, blue")
    await home.call("lp50xx.save_preset", BANK, name="Dusk")
    shown = chip.leds()
    await home.call("lp50xx.play_effect", BANK, effect="Dusk", reverse=True)
    assert chip.leds() == shown[::-1] != shown


@pytest.mark.parametrize("by_device", [False, True])
async def test_dimming_keeps_its_levels_in_proportion(home, chip, by_device):
    target = {"device_id": home.device_of(BANK)} if by_device else {"entity_id": BANK}
    await home.on(LEDS[2], brightness=51)
    await home.call("lp50xx.save_preset", **target, name="Dusk")
    for action, data, expected in (
        ("light.turn_on", {"brightness": 100}, [100, None, 20]),
        ("light.turn_on", {"brightness": 1}, [1, None, 1]),
        ("light.turn_on", {"brightness_step": 149}, [150, None, 30]),
        ("lp50xx.adjust", {"brightness": 200}, [200, None, 40]),
        ("light.turn_on", {"effect": "dusk"}, [255, None, 51]),
    ):
        await home.call(action, **target, **data)
        assert levels(home) == expected
        assert (home.attribute(BANK, "effect"), home.attribute(BANK, "brightness")) == (
            "Dusk",
            expected[0],
        )
    await home.off(BANK)
    await home.call("light.turn_on", **target, brightness=50)
    assert (levels(home), home.attribute(BANK, "effect")) == ([50, None, 10], "Dusk")


@pytest.mark.parametrize(
    ("action", "data"),
    [
        ("light.turn_on", {"brightness": 100}),
        ("light.turn_on", {"brightness_step": -155}),
        ("lp50xx.adjust", {"brightness": 100}),
    ],
)
async def test_it_stays_when_dimmed_along_with_a_wider_ring(home, ring, chip, other, action, data):
    await home.on(OTHER_BANK, "blue")
    await home.on(LEDS[2], brightness=51)
    await home.call("lp50xx.save_preset", BANK, name="Dusk")
    await home.call(action, ["light.ring", BANK, OTHER_BANK, *LEDS], **data)
    assert (levels(home), home.attribute(BANK, "effect")) == ([100, None, 20], "Dusk")
    assert chip.leds()[2][2] == pytest.approx(duty(20), abs=0.001)
    assert [led[2] for led in other.leds()] == pytest.approx(
        [duty(100)] * len(other.leds()), abs=0.001
    )


@pytest.mark.parametrize("wider", [{"state": "off"}, {"state": "on", "brightness": 200}])
async def test_its_ring_outweighs_a_wider_one_in_a_scene(home, ring, chip, wider):
    await home.call("scene.apply", entities={ring: wider, BANK: {"state": "on", "brightness": 100}})
    assert (chip.leds()[0][0], chip.leds()[1]) == (pytest.approx(duty(100), abs=0.001), DARK)
    assert home.attribute(BANK, "effect") == NAME


@pytest.mark.parametrize("members", [[], LEDS, [*LEDS, OTHER_BANK, "light.ring"]])
async def test_a_scene_is_exact(home, ring, chip, members):
    await home.on(BANK, brightness=128)
    shown = chip.leds()
    await home.call("scene.create", scene_id="kept", snapshot_entities=[BANK, *members])
    await home.call("lp50xx.set_leds", BANK, colors=["lime", "white"] * 4, brightness=255)
    await home.call("scene.turn_on", "scene.kept")
    assert (chip.leds(), home.attribute(BANK, "effect")) == (shown, NAME)
    assert shown[0][0] == pytest.approx(duty(128), abs=0.001)


async def test_a_scene_is_exact_beside_a_bank_that_reports_as_it_did(home, clock, ring, chip):
    await home.on(LEDS[2], effect="comet")
    await home.call("lp50xx.save_preset", ring, name="Spark")
    await home.call("lp50xx.delete_preset", BANK, name=NAME)
    shown = chip.leds()
    await home.call("scene.create", scene_id="kept", snapshot_entities=[ring, BANK])
    await home.call("lp50xx.set_leds", BANK, colors=["red", "lime"] * 4)
    await home.call("scene.turn_on", "scene.kept")
    assert (chip.leds(), home.attribute(ring, "effect")) == (shown, "Spark")


async def test_a_mixed_bank_that_is_right_outweighs_a_wider_ring(home, hass, ring, chip, other):
    await home.on(ring, "blue")
    await home.call("lp50xx.set_leds", BANK, colors=["red", "lime"] * 4)
    bank = {"state": "on", **hass.states.get(BANK).attributes}
    await home.call("scene.apply", entities={ring: "off", BANK: bank})
    assert (chip.leds(), other.leds()) == ([RED, GREEN] * 4, [DARK] * 8)


async def test_a_scene_brings_it_back_on_a_white_that_had_no_temperature(home, entry):
    await home.rewire(entry, "wiring", leds=[{"led": 1, "warm_white": 3, "cold_white": 4}])
    await home.on(LEDS[1])
    await home.call("lp50xx.save_preset", BANK, name="Whites")
    await home.call("scene.create", scene_id="kept", snapshot_entities=[BANK, *LEDS])
    await home.on(BANK, color_temp_kelvin=3000)
    await home.call("scene.turn_on", "scene.kept")
    assert home.attribute(BANK, "effect") == "Whites"


async def test_a_ring_reports_the_effect_that_it_was_asked_for(home):
    await home.on(BANK, effect="rainbow")
    for name in ("Party", "Disco"):
        await home.call("lp50xx.save_preset", BANK, name=name)
    for effect in ("Party", "Disco", "rainbow"):
        await home.on(BANK, effect=effect)
        assert home.attribute(BANK, "effect") == effect


async def test_saving_again_replaces_and_deleting_leaves_the_leds(home, entry, bus, chip):
    await home.call("lp50xx.save_preset", BANK, name="Other")
    await home.on(BANK, "lime")
    await home.call("lp50xx.save_preset", BANK, name=NAME.upper())
    assert home.attribute(BANK, "effect_list")[-2:] == [NAME.upper(), "Other"]
    await home.on(BANK, effect="other")
    await home.on(BANK, effect=NAME)
    eye = Eye(bus, chip)
    await home.call("lp50xx.delete_preset", BANK, name=NAME)
    await home.reload(entry)
    assert (eye.instants, home.attribute(BANK, "effect")) == ([[GREEN] * 8], "off")
    with fails("unknown_effect") as caught:
        await home.on(BANK, effect=NAME)
    assert "Other" in str(caught.value)


async def test_it_outlives_rewiring_and_a_change_of_size(home, entry, chip, other):
    await home.rewire(entry, "modules", bank=[])
    await home.rewire(entry, "modules", bank=list("01234567"))
    await home.rewire(entry, "wiring", leds=[{"led": 0, "red": 3, "green": 1, "blue": 2}])
    await home.on(BANK, "white")
    await home.on(BANK, effect=NAME)
    assert (chip.leds(), home.attribute(BANK, "effect")) == ([DARK, RED, *FLAG[2:]], NAME)

    await home.add_group(entry, name="Arc", leds=LEDS[5:])
    await home.call("lp50xx.set_leds", "light.arc", colors="lime, white, black")
    await home.call("lp50xx.save_preset", "light.arc", name="Dots")
    flow = await home.subflow(entry, "group", entry.get_subentries_of_type("group")[0])
    await flow.submit(name="Arc", leds=[*LEDS[5:], OTHER_BANK])
    await home.on("light.arc", effect="dots")
    assert (chip.leds() + other.leds())[5:] == ([GREEN, WHITE, DARK] * 4)[:11]
    assert home.attribute("light.arc", "effect") == "Dots"


@pytest.mark.parametrize(
    ("action", "light", "name", "key"),
    [
        *(
            ("save", BANK, name, "name_of_an_effect")
            for name in ("Rainbow", "color-loop", "PULSE", "mixed", False, "audio sync")
        ),
        *(
            ("save", BANK, name, "invalid_preset_name")
            for name in (" ", "x" * 65, "a\0b", None, ["a"])
        ),
        ("save", LEDS[0], "Dot", "not_a_ring"),
        ("save", [BANK, OTHER_BANK], "Both", "nothing_to_save"),
        ("delete", [BANK, OTHER_BANK], NAME, "unknown_preset"),
    ],
)
async def test_refusals_change_nothing(home, action, light, name, key):
    before = home.attribute(BANK, "effect_list")
    with fails(key):
        await home.call(f"lp50xx.{action}_preset", light, name=name)
    assert home.attribute(BANK, "effect_list") == before


async def test_a_single_led_and_an_overlay_do_not_take_one(home, chip):
    await home.on(BANK, "lime")
    for action, light in (("light.turn_on", LEDS[0]), ("lp50xx.notify", BANK)):
        with fails("unknown_effect"):
            await home.call(action, light, effect=NAME)
    assert chip.leds() == [GREEN] * 8


async def test_actions_find_it_in_an_area_with_other_rings(home, hass, ring, chip, other):
    den = ar.async_get(hass).async_create("Den").id
    for light in (ring, BANK, OTHER_BANK):
        dr.async_get(hass).async_update_device(home.device_of(light), area_id=den)
    await home.on(ring, "lime")
    await home.call("lp50xx.play_effect", area_id=den, effect=NAME)
    assert (chip.leds(), other.leds()) == (FLAG, [GREEN] * 8)

    def having(name):
        return [each for each in (ring, BANK) if name in home.attribute(each, "effect_list")]

    await home.call("lp50xx.save_preset", area_id=den, name="Widest")
    await home.call("lp50xx.save_preset", [ring, BANK], name="Both")
    assert (having("Widest"), having("Both")) == ([ring], [ring, BANK])
    for name in ("Both", NAME):
        await home.call("lp50xx.delete_preset", area_id=den, name=name)
        assert having(name) == []


async def test_a_ring_may_be_named_along_with_its_banks(home, ring):
    everything = [ring, BANK, OTHER_BANK]
    await home.call("lp50xx.save_preset", everything, name="All")
    having = ["All" in home.attribute(each, "effect_list") for each in everything]
    assert having == [True, True, False]
    await home.call("lp50xx.delete_preset", everything, name="All")
    assert not any("All" in home.attribute(each, "effect_list") for each in everything)


async def test_the_limit(home):
    for number in range(31):
        await home.call("lp50xx.save_preset", BANK, name=f"Preset {number}")
    with fails("too_many_presets"):
        await home.call("lp50xx.save_preset", BANK, name="One more")
    await home.call("lp50xx.save_preset", BANK, name="preset 0")


async def test_a_damaged_preset_costs_no_other(home, hass_storage, entry, caplog):
    await home.call("lp50xx.save_preset", BANK, name="Other")
    await home.shut_down(entry)
    for presets in hass_storage[f"lp50xx.{entry.entry_id}.presets"]["data"]["presets"].values():
        for preset in presets[:1]:
            preset["speed"] = 0
    await home.start_up(entry)
    assert (home.attribute(BANK, "effect"), caplog.text.count("is damaged")) == ("Other", 1)


@pytest.mark.parametrize("own_bus", [False, True])
async def test_a_helper_may_hand_it_to_a_ring_that_lacks_it(home, kernel, chip, other, own_bus):
    second = OTHER_BANK
    if own_bus:
        other, second = VirtualLp50xx(0x2A), "light.lp5024_0x2a_bank"
        await home.add(bus=kernel.i2c(other, number=3).path)
    helper = await home.helper("corner", [BANK, second])
    await home.on(second, "red")
    await home.on(helper, effect=NAME)
    assert (chip.leds(), other.leds()) == (FLAG, [RED] * 8)
    await home.on(helper, "lime", effect="blink")
    await home.on(helper, "blue", effect=NAME)
    assert (chip.leds(), other.leds()) == (FLAG, [BLUE] * 8)
    assert home.attribute(second, "effect") == "off"
    context = Context()
    for light, outcome in ((BANK, nullcontext()), (second, fails("unknown_effect"))):
        with outcome:
            await home.hass.services.async_call(
                "light",
                "turn_on",
                {"entity_id": light, "effect": NAME},
                blocking=True,
                context=context,
            )


async def test_it_passes_through_nested_helpers_and_the_last_command_wins(home, chip, other):
    inner = await home.helper("inner", [BANK, OTHER_BANK])
    outer = await home.helper("outer", [inner, LEDS[0], OTHER_LEDS[0]])
    await home.off(BANK)
    await home.on(outer, effect=NAME, brightness=255)
    assert (chip.leds(), other.leds()) == (FLAG, [WHITE] * 8)
    both = [BANK, OTHER_BANK]
    await asyncio.gather(home.on(both, effect=NAME, brightness=100), home.off(both))
    assert chip.leds() == other.leds() == [DARK] * 8


@pytest.mark.parametrize(("played", "saved"), [(BANK, "light.ring"), ("light.ring", BANK)])
async def test_it_keeps_an_effect_that_another_ring_started(
    home, clock, ring, bus, chip, played, saved
):
    await home.call("lp50xx.play_effect", played, effect="gradient", palette="red, blue")
    await home.call("lp50xx.save_preset", saved, name="Dusk")
    shown = chip.leds()
    assert home.attribute(saved, "effect") == "Dusk"
    await home.call("lp50xx.play_effect", played, effect="gradient", palette="forest")
    assert home.attribute(saved, "effect") != "Dusk"
    await home.on(saved, effect="Dusk")
    assert (chip.leds(), home.attribute(saved, "effect")) == (shown, "Dusk")


async def test_one_without_effects_leaves_speed_and_palette(home):
    await home.call("lp50xx.play_effect", BANK, effect="chase", palette="ice", speed=2)
    await home.on(BANK, effect=NAME)
    assert home.state("select.lp5024_0x28_palette") == "ice"
    assert home.state("number.lp5024_0x28_effect_speed") == "2.0"


@pytest.mark.parametrize("typed", ["kid's room - 2", " KID\u02bcS\u00a0ROOM \u2014 2\u200b"])
async def test_it_is_found_as_another_keyboard_spells_it(home, chip, typed):
    await home.call("lp50xx.save_preset", BANK, name="Kid\u2019s room \u2013 2")
    await home.on(BANK, "lime")
    await home.on(BANK, effect=typed)
    assert (chip.leds(), home.attribute(BANK, "effect")) == (FLAG, "Kid\u2019s room \u2013 2")


@pytest.mark.parametrize("light", [BANK, LEDS[0]])
@pytest.mark.parametrize("data", [{}, {"rgb_color": [255, 0, 0]}])
async def test_its_speed_and_palette_end_with_it(home, clock, bus, chip, light, data):
    await home.call("lp50xx.play_effect", BANK, effect="blink", palette="blue, blue", speed=0.2)
    await home.call("lp50xx.save_preset", BANK, name="Sea")
    await home.call("lp50xx.play_effect", BANK, effect="off", color="red", palette="none", speed=1)
    await home.on(BANK, effect="Sea")
    await clock(bus, 0.6)
    assert chip.leds() == [BLUE] * 8
    await home.on(light, effect="blink", **data)
    seen = []
    for _ in range(4):
        seen.append(chip.leds()[0])
        await clock(bus, 0.5)
    assert seen in ([RED, DARK] * 2, [DARK, RED] * 2)


@pytest.mark.parametrize("is_off", [False, True])
@pytest.mark.parametrize("lights", [BANK, "light.ring", LEDS])
async def test_a_color_ends_it_and_so_its_speed(home, ring, lights, is_off):
    slow = {"name": "Slow", "effect": "breathe", "speed": 0.2, "leds": ["blue"]}
    await home.call("lp50xx.import_presets", BANK, presets=[slow])
    await home.on(BANK, effect="Slow")
    if is_off:
        await home.set("switch.lp5024_0x28_resume_effect", True)
        await home.off(BANK)
    await home.on(lights, "red")
    assert (home.attribute(BANK, "effect"), home.attribute(BANK, "speed")) == ("breathe", 1)


async def test_an_effect_that_a_scene_gives_with_the_color_runs_over_its_own_ring(home, ring):
    slow = {"name": "Slow", "effect": "breathe", "speed": 0.2, "leds": ["blue"]}
    await home.call("lp50xx.import_presets", BANK, presets=[slow])
    await home.on(BANK, effect="Slow")
    leds = {led: {"state": "on", "rgb_color": [255, 0, 0]} for led in (*LEDS, *OTHER_LEDS)}
    await home.call("scene.apply", entities={ring: {"state": "on", "effect": "chase"}} | leds)
    assert home.attribute(ring, "effect") == "chase"
