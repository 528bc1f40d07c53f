"""Long fades, and what may happen during one."""

import asyncio

from homeassistant.setup import async_setup_component
import pytest

from custom_components.lp50xx.driver.virtual.models import VirtualChain

from ..common import BANK, BLUE, DARK, LEDS, RED, duty

pytestmark = pytest.mark.usefixtures("clock", "entry")


def near(*brightnesses):
    """Return the duties of primaries at some brightnesses, give or take a step."""
    return pytest.approx([duty(each) for each in brightnesses], rel=0.04, abs=1e-4)


@pytest.fixture
async def sunrise(home, clock, bus, entry):
    """A red one of 1020 s, a quarter done."""
    await home.on(BANK, "red", brightness=255, transition=1020)
    await clock(bus, 255)


@pytest.mark.parametrize(
    ("action", "data"),
    [
        ("light.turn_on", {"color_name": "blue"}),
        ("light.turn_on", {"color_name": "blue", "transition": 2}),
        ("lp50xx.set_leds", {"colors": ["blue"] * 8}),
        ("lp50xx.play_effect", {"effect": "off", "color": "blue"}),
    ],
)
async def test_a_color_leaves_a_sunrise_running(home, clock, bus, chip, sunrise, action, data):
    await home.call(action, BANK, **data)
    assert max(chip.leds()[0]) <= duty(65)
    await clock(bus, 255)
    assert chip.leds()[0] == near(0, 0, 128)
    await clock(bus, 510)
    assert chip.leds() == [BLUE] * 8


async def test_so_do_an_effect_and_a_bare_turn_on(home, clock, bus, chip, sunrise):
    await home.on(BANK)
    assert chip.leds()[0] == near(64, 0, 0)
    for effect in ("rainbow", "chase", "off"):
        await home.on(BANK, effect=effect, transition=1)
        await clock(bus, 1)
        assert 0 < max(map(max, chip.leds())) < duty(66)


async def test_a_brightness_leaves_a_color_fade_running(home, clock, bus, chip):
    await home.on(BANK, "red")
    await home.on(BANK, "blue", transition=100)
    await clock(bus, 25)
    await home.on(BANK, brightness=128)
    assert chip.leds()[0] == pytest.approx((0.75 * duty(128), 0, 0.25 * duty(128)), abs=0.002)
    await home.on(BANK, brightness=255, transition=1)
    await clock(bus, 25)
    assert chip.leds()[0] == pytest.approx((0.5, 0, 0.5), abs=0.005)


async def test_an_effect_plays_on_through_a_fade_of_its_color(home, clock, bus, chip):
    await home.on(BANK, "red", effect="chase")
    await home.on(BANK, "blue", transition=3.6)
    await clock(bus, 1.8)
    assert chip.leds() == [DARK, pytest.approx((0.5, 0, 0.5), abs=0.01), *[DARK] * 6]


async def test_one_effect_fades_into_another(home, clock, bus, chip):
    await home.on(BANK, "red")
    await home.on(BANK, effect="chase", transition=3.2)
    await clock(bus, 1.6)
    assert chip.leds()[:2] == [RED, pytest.approx((0.5, 0, 0), abs=0.01)]


@pytest.mark.parametrize("seconds", [0.2, 0.25, 0.7, 1, 1.2])
async def test_a_fade_to_off_ends_dark_however_its_end_is_rounded(home, clock, bus, chip, seconds):
    await home.on(BANK, "red")
    await home.off(BANK, transition=seconds)
    await clock(bus, 2)
    assert chip.leds() == [DARK] * 8


async def test_off_ends_both_and_keeps_the_color_shown(home, clock, bus, chip):
    await home.on(BANK, "red")
    await home.on(BANK, "blue", transition=100)
    await clock(bus, 50)
    await home.off(BANK, transition=60)
    await clock(bus, 30)
    assert chip.leds()[0] == pytest.approx((duty(128) / 2, 0, duty(128) / 2), abs=0.003)
    await home.on(LEDS[0])
    assert chip.leds()[0] == BLUE


@pytest.mark.parametrize(
    ("step", "brightness"),
    [
        ({"brightness_step": -10}, 54),
        ({"brightness_step_pct": "10"}, 89),
        ({"brightness_step": 0}, 64),
    ],
)
@pytest.mark.parametrize("way", ["ring", "LEDs", "device", "helper of a ring", "helper of LEDs"])
async def test_a_step_starts_from_what_is_shown(
    home, clock, bus, chip, sunrise, way, step, brightness
):
    if way.startswith("helper"):
        target = {"entity_id": await home.helper("corner", [BANK] if "ring" in way else LEDS)}
    else:
        target = {"entity_id": BANK if way == "ring" else ", ".join(LEDS)}
    await home.call(
        "light.turn_on",
        **({"device_id": home.device_of(BANK)} if way == "device" else target),
        **step,
    )
    await clock(bus, 300)
    assert (home.attribute(BANK, "brightness"), home.attribute(BANK, "effect")) == (
        brightness,
        "off",
    )
    assert chip.leds()[7] == near(brightness, 0, 0)


async def test_also_from_a_button_whose_automation_runs_within_its_event(home, hass, chip, sunrise):
    action = {"action": "light.turn_on", "entity_id": BANK, "data": {"brightness_step": 6}}
    automation = {"triggers": {"trigger": "event", "event_type": "press"}, "actions": [action] * 2}
    await async_setup_component(hass, "automation", {"automation": automation})
    hass.bus.async_fire("press")
    await hass.async_block_till_done()
    assert home.attribute(BANK, "brightness") == 76


async def test_a_step_during_a_fade_to_off(home, clock, bus, chip, entry):
    await home.on(BANK, "red")
    await home.off(BANK, transition=100)
    await clock(bus, 75)
    await home.on(BANK, brightness_step=0)
    await clock(bus, 75)
    assert (home.state(BANK), chip.leds()[0]) == ("on", near(64, 0, 0))


async def test_a_step_of_zero_also_holds_the_color(home, clock, bus, chip):
    await home.on(BANK, "red")
    await home.on(BANK, "blue", transition=100)
    await clock(bus, 50)
    await home.on(BANK, brightness_step_pct=0)
    await clock(bus, 50)
    assert chip.leds()[0] == pytest.approx((0.5, 0, 0.5), abs=0.005)


async def test_the_steps_of_a_held_button_add_up(home, clock, bus, chip):
    await home.on(BANK, "red", brightness=50)
    for _ in range(5):
        await home.on(BANK, brightness_step=20, transition=1)
    await asyncio.gather(*(home.on(BANK, brightness_step=10, transition=1) for _ in range(3)))
    await clock(bus, 1)
    assert (home.attribute(BANK, "brightness"), chip.leds()[0]) == (180, near(180, 0, 0))


HALF_GAPS = ["red", "red", "blue", "blue", *["black"] * 4]


def brightest(chip):
    return max(map(max, chip.leds()))


@pytest.mark.parametrize(
    ("action", "data"),
    [
        ("light.turn_on", {"color_name": "orange"}),
        ("light.turn_on", {"effect": "rainbow"}),
        ("light.turn_on", {"effect": "Saved"}),
        ("lp50xx.set_leds", {"colors": HALF_GAPS[::-1]}),
    ],
)
async def test_what_fills_gaps_joins_a_sunrise(home, entry, bus, chip, clock, action, data):
    await home.on(BANK, "lime")
    await home.call("lp50xx.save_preset", BANK, name="Saved")
    await home.call("lp50xx.set_leds", BANK, colors=HALF_GAPS)
    await home.off(BANK)
    await home.on(BANK, brightness=255, transition=1020)
    await clock(bus, 100)
    await home.call(action, BANK, **data)
    assert max(chip.leds()[7]) > 0
    assert brightest(chip) < duty(30)
    await clock(bus, 1000)
    assert max(chip.leds()[7]) == 1


@pytest.mark.parametrize("step", [0, 10])
@pytest.mark.parametrize("sunset", [False, True])
async def test_a_step_in_a_long_fade_leaves_gaps_dark(home, entry, bus, chip, clock, step, sunset):
    await home.call("lp50xx.set_leds", BANK, colors=HALF_GAPS, transition=0 if sunset else 600)
    if sunset:
        await home.off(BANK, transition=600)
    await clock(bus, 100)
    await home.on(BANK, brightness_step=step)
    assert [any(led) for led in chip.leds()] == [True] * 4 + [False] * 4


async def test_holding_a_sunset_keeps_its_effect(home, entry, bus, chip, clock):
    await home.on(BANK, effect="gradient")
    await home.off(BANK, transition=600)
    await clock(bus, 100)
    shown = chip.leds()
    await home.on(BANK, brightness_step=0)
    assert home.attribute(BANK, "effect") == "gradient"
    assert chip.leds() == [pytest.approx(led, abs=0.02) for led in shown]


@pytest.mark.parametrize(
    ("light", "data"),
    [
        ("led_0", {"color_name": "blue"}),
        ("led_0", {"color_name": "gold"}),
        ("led_0", {"brightness_step": 0}),
        ("led_0", {"color_name": "red", "brightness": 20}),
    ],
)
async def test_giving_way_on_a_tlc5952_does_not_finish_a_sunrise(
    home, kernel, bus, clock, light, data
):
    chain = VirtualChain(1)
    await home.add(bus=kernel.spi(chain.transfer).path)
    await home.on("light.tlc5952_0_bank", "orange", brightness=255, transition=1020)
    await clock(bus, 100)
    await home.on(f"light.tlc5952_0_{light}", **data)
    assert 0 < brightest(chain) < 0.06
