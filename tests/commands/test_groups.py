"""Groups, effect speed and scenes."""

import random

from ..common import BANK, BLUE, DARK, GREEN, LEDS, OTHER_BANK, OTHER_LEDS, RED, fails


async def test_order_offset_and_direction(home, entry, chip, other):
    leds = [OTHER_LEDS[0], LEDS[5], LEDS[1], LEDS[7]]
    await home.add_group(entry, name=" Arc ", leds=leds, offset=1, reverse=True)
    assert home.attribute("light.arc", "group_entities") == [leds[1], leds[0], leds[3], leds[2]]
    await home.call("lp50xx.set_leds", "light.arc", colors=["red", "lime", "blue"])
    assert (chip.leds()[5], other.leds()[0], chip.leds()[7], chip.leds()[1]) == (
        RED,
        GREEN,
        BLUE,
        DARK,
    )


async def test_a_chase_crosses_the_chips(clock, home, bus, ring, chip, other):
    await home.on(ring, "red", effect="chase")
    heads = []
    for _ in range(4):
        leds = chip.leds() + other.leds()
        heads.append(leds.index(max(leds)))
        await clock(bus, 0.4)
    assert heads == [0, 4, 8, 12]
    assert (home.attribute(ring, "effect"), home.attribute(BANK, "effect")) == ("chase", "mixed")


async def test_a_new_speed_makes_no_jump(clock, home, bus, ring, chip):
    await home.on(BANK, "red", effect="chase")
    await clock(bus, 0.2)
    await home.set("number.ring_effect_speed", 5)  # not the ring that is playing
    await home.set("number.lp5024_0x28_effect_speed", 2)
    assert chip.leds()[1] == RED
    await clock(bus, 0.3)
    assert chip.leds()[4] == RED
    await home.on(LEDS[4], effect="off")
    await home.on(LEDS[4], effect="chase")
    await clock(bus, 0.1)
    assert chip.leds()[4:6] == [DARK, RED]
    with fails("out_of_range"):
        await home.set("number.lp5024_0x28_effect_speed", "nan")


async def test_play_effect_sets_everything(clock, home, bus, entry, chip):
    data = {"color": "red", "second_color": "#00f", "brightness": 255, "speed": 2, "reverse": True}
    await home.call("lp50xx.play_effect", BANK, effect="Chase", **data)
    await clock(bus, 0.2)
    assert chip.leds() == [BLUE] * 5 + [RED] + [BLUE] * 2
    assert home.state("number.lp5024_0x28_effect_speed") == "2.0"
    await home.call("lp50xx.play_effect", BANK, effect="alarm", second_color="lime")
    assert chip.leds() == [RED] * 4 + [GREEN] * 4
    await home.call("lp50xx.play_effect", BANK, effect="alarm", brightness=0)
    assert chip.leds() == [DARK] * 8


async def test_an_led_can_have_a_speed_of_its_own(clock, home, bus, entry, chip):
    await home.on(BANK, "red", effect="blink")
    await home.call("lp50xx.play_effect", LEDS[0], effect="blink", speed=2)
    await clock(bus, 0.3)
    assert chip.leds()[:2] == [DARK, RED]
    assert home.state("number.lp5024_0x28_effect_speed") == "1.0"


async def test_scenes_come_back_exactly(clock, home, hass, entry, ring, chip, other):
    await home.add_group(entry, name="Bridge", leds=LEDS[6:] + OTHER_LEDS[:2])
    await home.load("scene")
    lights = [*LEDS, *OTHER_LEDS, BANK, OTHER_BANK, ring, "light.bridge"]
    shuffle = random.Random(5).shuffle
    setups = [
        [(ring, {"color": "red", "effect": "comet"})],
        [
            (BANK, {"color": "blue", "effect": "rainbow"}),
            (OTHER_LEDS[3], {"color_temp_kelvin": 3000}),
        ],
        [
            (ring, {"color": "lime", "brightness": 90}),
            (LEDS[2], {"color": "red", "effect": "breathe"}),
        ],
        [("light.bridge", {"color": "orange", "effect": "chase"}), (LEDS[0], {"color": "blue"})],
        [(ring, {"color": "blue", "effect": "breathe"})],
        [],
    ]

    def look():
        states = {
            light: (home.state(light), dict(hass.states.get(light).attributes)) for light in lights
        }
        return chip.leds(), other.leds(), states

    looks = []
    for number, setup in enumerate(setups):
        await home.off(ring)
        for light, data in setup:
            await home.on(light, **data)
        shuffle(lights)
        await home.call("scene.create", scene_id=f"s{number}", snapshot_entities=lights)
        looks.append(look())
    for first in range(len(setups)):
        for second in range(len(setups)):
            for number in (first, second):
                await home.call("scene.turn_on", f"scene.s{number}")
                assert look() == looks[number], (first, second)


async def test_in_one_scene_an_led_outweighs_its_bank(home, entry, chip):
    await home.load("scene")
    scene = {
        LEDS[0]: {"state": "on", "rgb_color": [255, 0, 0]},
        BANK: {"state": "on", "rgb_color": [0, 0, 255]},
    }
    await home.call("scene.apply", entities=scene)
    assert chip.leds() == [RED] + [BLUE] * 7


async def test_the_form_refuses_by_name(home, entry):
    flow = await home.subflow(entry, "group")
    for change, errors in (
        ({"name": "  "}, {"name": "invalid_name"}),
        ({"name": "x" * 65}, {"name": "invalid_name"}),
        ({"leds": []}, {"leds": "no_leds"}),
        ({"leds": [BANK, LEDS[3]]}, {"leds": "led_twice"}),
        ({"offset": 8}, {"offset": "invalid_number"}),
        ({"offset": 1.5}, {"offset": "invalid_number"}),
    ):
        assert (await flow.submit(**{"name": "Ring", "leds": [BANK]} | change))["errors"] == errors


async def test_a_group_can_change_and_outlives_its_chips(home, hass, entry, ring, other):
    flow = await home.subflow(entry, "group", entry.get_subentries_of_type("group")[0])
    assert flow.field("leds").description["suggested_value"] == LEDS + OTHER_LEDS
    await flow.submit(name="Halo", leds=[LEDS[0], OTHER_LEDS[1]])
    assert home.attribute(ring, "friendly_name") == "Halo"
    first, second = entry.get_subentries_of_type("chip")
    hass.config_entries.async_remove_subentry(entry, first.subentry_id)
    await hass.async_block_till_done()
    await home.on(ring, "red")
    assert other.leds()[:3] == [DARK, RED, DARK]
    hass.config_entries.async_remove_subentry(entry, second.subentry_id)
    await hass.async_block_till_done()
    assert home.state(ring) == "unavailable"
    assert (await home.subflow(entry, "group")).step["reason"] == "no_leds"
    assert (await home.options(entry)).step["reason"] == "no_options"


async def test_a_scene_finds_the_ring_of_an_effect_again(clock, home, hass, ring, chip, other):
    await home.load("scene")
    await home.call("lp50xx.play_effect", ring, effect="comet", color="red", reverse=True)
    await home.on(LEDS[2], "blue", effect="off")
    picture = chip.leds() + other.leds()
    await home.call(
        "scene.create", scene_id="kept", snapshot_entities=hass.states.async_entity_ids("light")
    )
    await home.call("lp50xx.play_effect", OTHER_BANK, effect="rainbow")
    await home.call("scene.turn_on", "scene.kept")
    assert chip.leds() + other.leds() == picture


async def test_one_leds_tuning_does_not_spoil_its_ring(clock, home, entry, chip):
    await home.on(BANK, "red", effect="chase")
    await home.call("lp50xx.play_effect", LEDS[1], effect="chase", second_color="blue")
    assert home.attribute(BANK, "effect") == "mixed"
    await home.on(BANK, effect="chase")
    assert (chip.leds(), home.attribute(BANK, "effect")) == ([RED] + [DARK] * 7, "chase")


async def test_a_rainbow_over_different_colors_is_not_mixed(home, entry, chip):
    await home.load("scene")
    await home.call("lp50xx.set_leds", BANK, colors=["red", "blue"] * 4)
    await home.on(BANK, effect="rainbow")
    await home.call("scene.create", scene_id="kept", snapshot_entities=[BANK])
    await home.off(BANK)
    await home.call("scene.turn_on", "scene.kept")
    assert home.attribute(BANK, "effect") == "rainbow"
    await home.on(BANK, effect="off")
    assert chip.leds() == [RED, BLUE] * 4


async def test_a_speed_whose_lap_is_rounded_makes_no_jump(clock, home, bus, entry, chip):
    await home.on(BANK, "red", effect="comet")
    for speed in (0.7, 1.3, 9.3):
        await clock(bus, 0.2)
        before = chip.leds()
        await home.set("number.lp5024_0x28_effect_speed", speed)
        assert chip.leds() == before
