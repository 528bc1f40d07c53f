"""LEDs that share a brightness register: the LP5018 in VSSOP, and single colours."""

from itertools import pairwise
import random

import pytest

from custom_components.lp50xx.driver.virtual.models import VirtualLp50xx, VirtualLp5018Vssop

from ..common import BLUE, DARK, GREEN, RED, WHITE, Eye, duty, until

BANK = "light.lp5018_0x28_bank"
LEDS = [f"light.lp5018_0x28_led_{number}" for number in range(6)]


@pytest.fixture
def small():
    return VirtualLp5018Vssop(0x28)


@pytest.fixture
async def small_bus(home, kernel, small):
    await home.add(bus=(bus := kernel.i2c(small)).path, model="LP5018_VSSOP")
    return bus


async def test_each_pin_has_the_register_that_the_datasheet_gives(home, hass, small_bus, small):
    (entry,) = hass.config_entries.async_entries("lp50xx")
    await home.rewire(entry, "modules", **{f"module_{module}": "single" for module in range(6)})
    registers = []
    for pin in range(18):
        await home.on(f"light.lp5018_0x28_output_{pin}")
        registers.append(small.registers[0x0F:0x27].index(255))
        await home.off(f"light.lp5018_0x28_output_{pin}")
    assert registers == [0, 1, 3, 4, 5, 7, 8, 9, 10, 12, 13, 14, 15, 17, 19, 20, 21, 22]
    assert home.state("light.lp5018_0x28_output_18") is None


async def test_pictures_and_effects(home, small_bus, small):
    assert home.attribute(BANK, "group_entities") == LEDS
    await home.call(
        "lp50xx.set_leds", BANK, colors=["red", "lime", "blue", "white", "black", "red"]
    )
    assert small.leds() == [RED, GREEN, BLUE, WHITE, DARK, RED]
    await home.on(BANK, "red", effect="chase")
    eye = Eye(small_bus, small)
    await until(lambda: all(max(eye.seen(number))[0] > 0.5 for number in range(6)))
    assert {led[1:] for instant in eye.instants for led in instant} == {(0, 0)}


@pytest.mark.parametrize(("others", "distinct"), [(None, 255), (255, 150)])
async def test_twelve_bits_together_and_eight_apart(home, small_bus, small, others, distinct):
    await home.on(BANK, "white", brightness=others or 1)
    shown = []
    for brightness in range(1, 256):
        await home.on(LEDS[1] if others else BANK, brightness=brightness)
        shown.append(small.leds()[1])
        assert not others or small.leds()[0] == small.leds()[2] == WHITE
    assert all(a <= b for dim, bright in pairwise(shown) for a, b in zip(dim, bright, strict=True))
    assert 0 < shown[0][0] <= (1 / 255 if others else 2 / 4095)
    assert len({round(led[0] * 4095) for led in shown}) >= distinct


async def test_no_command_strays_or_moves_a_neighbour(home, small_bus, small):
    dice = random.Random(3)
    for _ in range(150):
        lights = dice.sample(LEDS, dice.choice([1, 1, 2, 6]))
        before, eye = small.leds(), Eye(small_bus, small)
        color = dice.choice(["red", "lime", "blue", "orange", "white"])
        await home.on(lights, color, brightness=dice.choice([0, 3, 90, 255]))
        assert eye.stray <= 0.05
        for light, old, new in zip(LEDS, before, small.leds(), strict=True):
            assert light in lights or new == pytest.approx(old, abs=1 / 255)


async def test_single_colors_get_twelve_bits_while_all_are_dim(home, entry, chip):
    await home.rewire(entry, "modules", module_0="single")
    await home.on("light.lp5024_0x28_output_0", brightness=1)
    await home.on("light.lp5024_0x28_output_1", brightness=20)
    assert chip.leds()[0] == pytest.approx((0.00043, 0.0087, 0), abs=1 / 8190)


async def test_the_virtual_board_knows_its_chip(home):
    entry = await home.add(bus="virtual_lp5018_vssop")
    await home.on(BANK, "blue")
    assert entry.runtime_data.engine.bus.leds() == [BLUE] * 6


@pytest.mark.parametrize("effect", ["blink", "breathe", "comet"])
async def test_a_dim_led_does_not_flicker_with_its_neighbour(home, small_bus, small, effect):
    await home.on(LEDS[0], "blue", brightness=20)
    await home.call("lp50xx.play_effect", LEDS[1], effect=effect, color="red", speed=8)
    eye = Eye(small_bus, small)
    await until(lambda: max(eye.seen(1))[0] > 0.8 and min(eye.seen(1))[0] < 0.05)
    assert len(set(eye.seen(0))) == 1
    assert small.leds()[0][2] == pytest.approx(duty(20), abs=1 / 255)


async def test_neighbours_dip_for_a_few_bytes_only(home, kernel):
    bus = kernel.i2c(big := VirtualLp50xx(0x30, 12))
    entry = await home.add(bus=bus.path)
    await home.rewire(entry, "modules", **{f"module_{module}": "single" for module in range(12)})
    for module in range(12):
        await home.on(f"light.lp5036_0x30_output_{3 * module + 2}", brightness=40 + module)
    for brightness in (255, 0):
        eye = Eye(bus, big)
        await home.on("light.lp5036_0x30_bank_a", brightness=brightness)
        assert eye.stray <= 0.05
        for module in range(12):
            assert sum(each[module][2] < duty(40) / 2 for each in eye.instants) <= 5


async def test_the_logarithmic_curve_keeps_twelve_bits_and_an_even_ring(
    home, hass, small_bus, small
):
    await home.enable_all(*hass.config_entries.async_entries("lp50xx"))
    await home.set("select.lp5018_0x28_dimming_curve", "logarithmic")
    await home.on(BANK, "white", brightness=5)
    assert small.leds() == [pytest.approx((duty(5),) * 3, abs=1 / 4095)] * 6
