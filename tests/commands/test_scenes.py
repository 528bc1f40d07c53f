"""A scene with more of a ring's lights in it is no less exact."""

import random

import pytest

from ..common import BANK, BLUE, DARK, LEDS, OTHER_BANK, OTHER_LEDS, RED

COLORS = ["red", "lime", "blue", "orange", "black"]


@pytest.fixture(autouse=True)
async def scenes(home, entry):
    await home.load("scene")


async def some_call(home, pick, lights):
    light = pick.choice(lights)
    # The clock stands at a whole number of their laps, as a scene does not keep the phase.
    effect = pick.choice(["chase", "breathe", "gradient", "rainbow"])
    match pick.randrange(7):
        case 0:
            await home.call("lp50xx.set_leds", BANK, colors=pick.choices(COLORS, k=8))
        case 1:
            await home.on(light, pick.choice(COLORS), brightness=pick.randint(1, 255))
        case 2:
            await home.on(light, pick.choice(COLORS[:4]), effect=effect)
        case 3:
            palette, speed = pick.choice(["ocean", "none", "red, blue"]), pick.choice([1, 2])
            await home.call(
                "lp50xx.play_effect", light, effect=effect, palette=palette, speed=speed
            )
        case 4:
            await home.off(pick.choice(LEDS))
        case 5:
            await home.on(light, brightness_step=pick.randint(-60, 60))
        case 6 if home.state(BANK) == "on":
            await home.call("lp50xx.save_preset", BANK, name=f"Look {pick.randrange(3)}")


@pytest.mark.parametrize("seed", range(4))
async def test_a_ring_and_any_more_lights_come_back(clock, home, entry, ring, chip, other, seed):
    pick = random.Random(seed)
    await home.add_group(entry, name="Bridge", leds=LEDS[6:] + OTHER_LEDS[:2])
    helper = await home.helper("corner", LEDS[1:4])
    rings = [BANK, OTHER_BANK, "light.bridge"]
    for _ in range(12):
        for _ in range(3):
            await some_call(home, pick, [ring, *rings, *LEDS[:4]])
        shown = chip.leds() + other.leds()
        more = pick.sample([*rings, helper, *LEDS, *OTHER_LEDS], k=pick.choice([0, 1, 3, 20]))
        await home.call("scene.create", scene_id="kept", snapshot_entities=[ring, *more])
        await home.on(ring, "pink", brightness=7, effect="blink")
        await home.call("scene.turn_on", "scene.kept")
        assert chip.leds() + other.leds() == shown, more


async def test_a_helper_that_is_already_off_stays_so(home, chip):
    helper = await home.helper("corner", LEDS[:2])
    for _ in range(2):
        scene = {BANK: {"state": "on", "rgb_color": [0, 0, 255]}, helper: "off"}
        await home.call("scene.apply", entities=scene)
        assert chip.leds() == [DARK] * 2 + [BLUE] * 6


async def test_an_led_adds_to_what_its_ring_is_given(home, chip):
    scene = {
        LEDS[0]: {"state": "on", "rgb_color": [255, 0, 0]},
        BANK: {"state": "on", "effect": "gradient", "palette": "#0000ff #0000ff"},
    }
    await home.call("scene.apply", entities=scene)
    assert chip.leds() == [RED] + [BLUE] * 7
