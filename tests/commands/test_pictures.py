"""Uneven rings: gaps, steps, toggles and scenes."""

import asyncio

from homeassistant.core import Context
from homeassistant.helpers import area_registry as ar, device_registry as dr
import pytest
from pytest_homeassistant_custom_component.common import async_capture_events

from custom_components.lp50xx.driver.virtual.models import VirtualChain

from ..common import BANK, BLUE, DARK, GREEN, LEDS, OTHER_BANK, OTHER_LEDS, RED, WHITE, duty

PICTURE = ["red", "red", "blue", "blue", *["black"] * 4]
SHOWN = [RED, RED, BLUE, BLUE, *[DARK] * 4]


@pytest.fixture(autouse=True)
async def scenes(home, entry):
    await home.load("scene")


def lit(chip):
    return [number for number, led in enumerate(chip.leds()) if led != DARK]


@pytest.mark.parametrize("by_device", [False, True])
async def test_gaps_stay_dark(home, entry, chip, by_device):
    target = {"device_id": home.device_of(BANK)} if by_device else {"entity_id": BANK}
    await home.call("lp50xx.set_leds", BANK, colors=PICTURE)
    await home.call("light.turn_off", **target)
    await home.reload(entry)
    await home.call("light.turn_on", **target)
    assert chip.leds() == SHOWN
    await home.call("light.turn_on", **target, brightness=100)
    assert lit(chip) == [0, 1, 2, 3]
    await home.call("light.turn_on", **target, color_name="lime")
    assert (home.attribute(BANK, "effect"), home.attribute(BANK, "brightness")) == ("off", 100)


@pytest.mark.parametrize("level", [{"brightness": 60}, {"brightness_step": 60}])
async def test_a_gap_follows_its_ring_up_from_dark(home, chip, level):
    await home.call("lp50xx.set_leds", BANK, colors=PICTURE, brightness=0)
    await home.on(BANK, **level)
    assert lit(chip) == [0, 1, 2, 3]
    await home.on(BANK, "lime")
    assert {home.attribute(led, "brightness") for led in LEDS} == {60}


async def test_what_fills_a_gap(home, chip):
    await home.call("lp50xx.set_leds", BANK, colors=PICTURE)
    await home.on(LEDS[7])
    await home.off([LEDS[0], LEDS[7]])
    await home.on(BANK)
    assert lit(chip) == [0, 1, 2, 3, 7]
    await home.on(BANK, effect="breathe")
    assert home.attribute(BANK, "effect") == "mixed" and len(lit(chip)) == 8
    await home.call("lp50xx.set_leds", BANK, colors=["black"] * 8)
    await home.on(BANK)
    assert len(lit(chip)) == 8


@pytest.mark.parametrize("by_device", [False, True])
async def test_a_step_moves_each_lit_led_and_lights_no_other(home, by_device):
    target = {"device_id": home.device_of(BANK)} if by_device else {"entity_id": BANK}

    async def step(**data):
        await home.call("light.turn_on", **target, **data)
        return [home.attribute(led, "brightness") for led in LEDS[:4]]

    for led, brightness in zip(LEDS, (20, 30, 240), strict=False):
        await home.on(led, brightness=brightness)
    assert await step(brightness_step=25) == [45, 55, 255, None]
    assert await step(brightness_step_pct=-10) == [20, 31, 230, None]
    assert await step(brightness_step=-100) == [None, None, 130, None]
    assert await step(brightness_step=-255) == [None] * 4
    assert await step(brightness_step=7) == [7] * 4


async def test_a_step_is_not_mistaken_for_a_scripts_next_call(home, hass):
    context = Context()
    await home.on(BANK, brightness=100)
    for data, expected in (({"brightness_step": 5}, 105), ({"brightness": 9}, 9)):
        data["entity_id"] = BANK
        await hass.services.async_call("light", "turn_on", data, blocking=True, context=context)
        assert home.attribute(BANK, "brightness") == expected


async def test_toggling_what_is_partly_lit_darkens_it(home, hass, chip, other):
    area = ar.async_get(hass).async_create("Hall")
    for bank in (BANK, OTHER_BANK):
        dr.async_get(hass).async_update_device(home.device_of(bank), area_id=area.id)
    for target in (
        {"device_id": home.device_of(BANK)},
        {"area_id": area.id},
        {"entity_id": [BANK, *LEDS]},
    ):
        await home.call("lp50xx.set_leds", BANK, colors=PICTURE)
        await home.call("light.toggle", **target)
        assert lit(chip) == lit(other) == []
        await home.call("light.toggle", **target)
        assert chip.leds() == SHOWN
        await home.off(OTHER_BANK)
    await home.call("light.toggle", LEDS[3:5])
    assert lit(chip) == [0, 1, 2, 4]


@pytest.mark.parametrize("through_helper", [False, True])
async def test_a_snapshot_of_an_uneven_ring_alone(home, chip, through_helper):
    light = await home.helper("corner", [BANK]) if through_helper else BANK
    await home.call("lp50xx.set_leds", BANK, colors=PICTURE)
    await home.on(LEDS[3], effect="breathe")
    await home.call("scene.create", scene_id="before", snapshot_entities=[light])
    await home.on(BANK, "lime", effect="blink")
    await home.call("lp50xx.set_leds", BANK, colors=["white", "pink"], brightness=40)
    await home.call("scene.turn_on", "scene.before")
    assert chip.leds()[:3] + chip.leds()[4:] == SHOWN[:3] + SHOWN[4:]
    assert [home.attribute(led, "effect") for led in LEDS[2:5]] == ["off", "breathe", None]
    await home.on(BANK)
    assert lit(chip) == [0, 1, 2, 3]


async def test_without_a_match_it_is_the_newest_picture(home, chip):
    await home.on(BANK, "blue", effect="mixed")
    assert chip.leds() == [BLUE] * 8
    for colors in (["lime", "white"] * 4, PICTURE, ["teal"] * 8):
        await home.call("lp50xx.set_leds", BANK, colors=colors)
    await home.on(BANK, "pink", brightness=3, effect=" Mixed")
    assert chip.leds() == SHOWN
    await home.on(BANK, "lime", brightness=255, effect="mixed")
    assert chip.leds() == [GREEN, WHITE] * 4


async def test_a_helper_may_hand_mixed_to_single_leds(home, chip, other):
    corner = await home.helper("corner", [BANK, LEDS[0], OTHER_LEDS[0]])
    await home.call("lp50xx.set_leds", BANK, colors=["black", "blue"] * 4)
    await home.on(corner, "lime", effect="blink")
    await home.on(corner, "blue", brightness=255, effect="mixed")
    assert (chip.leds(), other.leds()[0]) == ([DARK, BLUE] * 4, BLUE)
    assert home.attribute(OTHER_LEDS[0], "effect") == "off"


async def test_mixed_brings_back_the_leds_that_have_no_parts_of_their_own(home, hass, chip):
    await home.call("lp50xx.set_leds", BANK, colors=PICTURE)
    await home.call("scene.create", scene_id="part", snapshot_entities=[BANK, LEDS[0]])
    await home.call("scene.create", scene_id="whole", snapshot_entities=[BANK, *LEDS])
    await home.on(BANK, "red")  # so that the scene skips its one LED
    await home.call("scene.turn_on", "scene.part")
    assert chip.leds() == SHOWN
    await home.on(BANK, "red")
    await home.call("scene.turn_on", "scene.whole")
    await home.on(BANK)
    assert chip.leds() == SHOWN, "the gaps are gaps again"
    bank = {"state": "on", **hass.states.get(BANK).attributes}
    await home.on(BANK, "red")
    await home.call("scene.apply", entities={BANK: bank, LEDS[1]: "off", LEDS[7]: "on"})
    assert chip.leds() == [RED, DARK, *SHOWN[2:7], RED]


@pytest.mark.parametrize("stored", [False, True])
async def test_a_written_scene_is_the_same_every_time(home, ring, chip, other, stored):
    entities = {ring: {"state": "on", "rgb_color": [0, 0, 255]}, LEDS[4]: False, OTHER_BANK: "off"}
    await home.call("scene.create", scene_id="written", entities=entities)
    for _ in range(3):
        await (
            home.call("scene.turn_on", "scene.written")
            if stored
            else home.call("scene.apply", entities=entities)
        )
        assert (chip.leds(), lit(other)) == ([BLUE] * 4 + [DARK] + [BLUE] * 3, [])


async def test_a_ring_that_is_off_spares_an_led_that_is_already_right(home, hass, chip):
    await home.on(LEDS[2], "red")
    kept = {"state": "on", **hass.states.get(LEDS[2]).attributes}
    await home.on(LEDS[3])
    await home.call("scene.apply", entities={BANK: "off", LEDS[2]: kept})
    assert lit(chip) == [2]


@pytest.mark.parametrize(
    ("action", "data"),
    [
        ("light.turn_on", {"entity_id": "light.ring"}),
        ("light.turn_on", {"entity_id": LEDS[3]}),
        ("lp50xx.set_leds", {"entity_id": BANK, "colors": "red, lime"}),
        ("lp50xx.notify", {"entity_id": BANK}),
        ("light.turn_on", {"entity_id": "light.tlc5952_0_led_0", "brightness": 99}),
    ],
)
async def test_whatever_a_call_changes_has_its_context(home, hass, kernel, ring, action, data):
    await home.add(bus=kernel.spi(VirtualChain(1).transfer).path)
    await home.on("light.tlc5952_0_bank")
    context, changes = Context(), async_capture_events(hass, "state_changed")
    await hass.services.async_call(*action.split("."), data, blocking=True, context=context)
    assert len(changes) > 1 and {each.context.id for each in changes} == {context.id}


async def test_two_calls_in_one_batch_keep_their_own_contexts(hass):
    contexts = {BANK: Context(), OTHER_BANK: Context()}
    await asyncio.gather(
        *(
            hass.services.async_call("light", "turn_on", {"entity_id": bank}, True, context)
            for bank, context in contexts.items()
        )
    )
    assert [hass.states.get(leds[0]).context for leds in (LEDS, OTHER_LEDS)] == [*contexts.values()]


@pytest.mark.parametrize("members", [[BANK], LEDS, [BANK, *LEDS]])
async def test_a_step_that_comes_by_several_ways_moves_once(home, hass, members):
    helper = await home.helper("corner", members)
    await home.on(BANK, "red", brightness=100)
    await hass.async_block_till_done()
    await home.on([helper, BANK], brightness_step=20)
    assert [home.attribute(led, "brightness") for led in LEDS] == [120] * 8


@pytest.mark.parametrize("members", [LEDS, [BANK, *LEDS], [BANK, "light.inner"]])
async def test_a_step_through_helpers_does_not_finish_a_sunrise(home, clock, bus, chip, members):
    await home.helper("inner", [BANK])
    helper = await home.helper("corner", members)
    await home.call("lp50xx.set_leds", BANK, colors=PICTURE, transition=1020)
    await clock(bus, 100)
    await home.on(helper, brightness_step=-5)
    assert lit(chip) == [0, 1, 2, 3]
    assert chip.leds()[0] == pytest.approx((duty(20), 0, 0), rel=0.1)


@pytest.mark.parametrize("members", [[BANK], LEDS])
async def test_a_written_scene_with_a_helper_is_the_same_every_time(home, hass, chip, members):
    helper = await home.helper("corner", members)
    for _ in range(3):
        scene = {helper: {"state": "on", "rgb_color": [0, 0, 255]}, LEDS[4]: "off"}
        await home.call("scene.apply", entities=scene)
        await hass.async_block_till_done()
        assert chip.leds() == [*[BLUE] * 4, DARK, *[BLUE] * 3]


async def test_stopping_an_effect_fills_no_gap(home, chip):
    await home.call("lp50xx.set_leds", BANK, colors=PICTURE)
    await home.on(LEDS[0], effect="breathe")
    await home.on(BANK, effect="off")
    assert chip.leds() == SHOWN


async def test_a_picture_without_brightness_waits_for_the_ring(home, chip):
    await home.call("lp50xx.set_leds", BANK, colors=PICTURE, brightness=0)
    assert not lit(chip)
    await home.on(BANK)
    assert chip.leds() == SHOWN
