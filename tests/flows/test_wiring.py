"""Changing chips, modules and lines from the UI."""

import errno

from homeassistant.helpers import entity_registry as er
import pytest

from custom_components.lp50xx.driver.virtual.models import RegisterDevice, VirtualLp50xx

from ..common import BANK, BLUE, DARK, GREEN, LEDS, OTHER_BANK, RED, WHITE, Eye, until


async def test_adding_chips(home, entry, bus):
    flow = await home.subflow(entry, "chip")
    await flow.submit(next_step_id="scan")
    assert (await flow.submit())["errors"] == {"base": "nothing_found"}
    bus.devices.append(RegisterDevice(0x4C))
    assert (await flow.submit())["errors"] == {"base": "only_strangers"}
    bus.devices.append(new := VirtualLp50xx(0x15, 4))
    await flow.submit()
    await flow.submit()
    await home.on("light.lp5012_0x15_bank", "red")
    assert new.leds() == [RED] * 4

    flow = await home.subflow(entry, "chip")
    await flow.submit(next_step_id="manual")
    assert (await flow.submit(address="41"))["errors"] == {"address": "address_in_use"}
    await flow.submit(model="lp5018", address="0x2a")
    assert home.state("light.lp5018_0x2a_bank") == "unavailable"


async def test_a_new_address_and_model_keep_entities_and_states(home, entry, bus, chip):
    await home.on(BANK, "red")
    bus.devices.append(moved := VirtualLp50xx(0x2B))
    flow = await home.chip_form(entry, "basics")
    assert (await flow.submit(address="0x29"))["errors"] == {"address": "address_in_use"}
    await flow.submit(model="lp5018", address="0x2B", color_order="grb")
    assert (moved.leds(), chip.leds()) == ([GREEN] * 6 + [DARK] * 2, [DARK] * 8)
    assert (home.attribute(BANK, "friendly_name"), home.state(LEDS[7])) == (
        "LP5018 0x2B Bank",
        None,
    )
    await home.rewire(entry, "basics", model="lp5024")
    assert home.state(LEDS[7]) == "on"


@pytest.mark.parametrize("assumed", ["rgb", "brg"])
async def test_the_color_order_helper(home, bus, chip, assumed):
    entry = await home.add(bus=bus.path, color_order=assumed)
    flow = await home.chip_form(entry, "find_order")
    for output, color in enumerate(("green", "blue")):
        assert {tuple(duty > 0 for duty in led) for led in chip.leds()} == {
            tuple(n == output for n in range(3))
        }
        await flow.submit(color=color)
    assert chip.leds() == [DARK] * 8
    await home.on(BANK, "red")
    assert chip.leds() == [(0, 0, 1)] * 8


async def test_the_helper_cleans_up_and_says_when_it_cannot_work(home, hass, entry, bus, chip):
    await home.on(BANK, "blue")
    flow = await home.chip_form(entry, "find_order")
    flow.manager.async_abort(flow.step["flow_id"])
    await until(lambda: chip.leds() == [BLUE] * 8)
    bus.devices.remove(chip)
    for _ in range(2):
        assert (await home.chip_form(entry, "find_order")).step["reason"] == "cannot_light"
    await hass.config_entries.async_unload(entry.entry_id)
    assert (await home.chip_form(entry, "find_order")).step["reason"] == "cannot_light"


async def test_identify(home, entry, bus, chip, other):
    await home.call("button.press", "button.lp5024_0x28_identify")
    await until(lambda: chip.leds() == [WHITE] * 8)
    await until(lambda: chip.leds() == [DARK] * 8)
    assert (other.leds(), home.state(BANK)) == ([DARK] * 8, "off")


async def test_single_color_outputs_and_unused_modules(home, hass, entry, chip):
    er.async_get(hass).async_update_entity(LEDS[0], name="Porch")
    await home.on(BANK, "red")
    await home.rewire(
        entry,
        "modules",
        module_0="single",
        module_1="single",
        module_2="unused",
        bank=["2", "3", "4"],
    )
    assert home.state(LEDS[0]) is home.state(LEDS[2]) is None
    assert home.attribute(BANK, "group_entities") == LEDS[3:5]
    await home.on("light.lp5024_0x28_bank_b")
    assert chip.leds()[:4] == [GREEN, GREEN, DARK, RED]

    output = "light.lp5024_0x28_output_0"
    assert home.attribute(output, "supported_color_modes") == ["brightness"]
    assert "rainbow" not in home.attribute(output, "effect_list")
    duties = []
    for brightness in range(1, 256, 2):
        await home.on(output, brightness=brightness)
        duties.append(chip.leds()[0][0])
        assert chip.leds()[0][1:] == (1, 0)
    assert duties == sorted(duties) and duties[0] > 0 and duties[-1] == 1

    await home.rewire(entry, "modules", module_0="rgb")
    assert (home.attribute(LEDS[0], "friendly_name"), chip.leds()[0]) == ("Porch", RED)


async def test_bank_a_drives_the_bank_registers(home, entry, chip):
    await home.rewire(entry, "modules", **{f"module_{module}": "single" for module in range(8)})
    await home.on("light.lp5024_0x28_bank_a")
    await home.on("light.lp5024_0x28_bank_c")
    assert (chip.leds(), len(chip.banked)) == ([(1, 0, 1)] * 8, 8)


async def test_a_bank_of_mixed_leds(home, entry, bus, chip):
    await home.rewire(entry, "modules", module_7="single")
    await home.on(BANK, "blue")
    assert (chip.leds(), home.attribute(BANK, "effect")) == ([BLUE] * 7 + [WHITE], "off")
    await home.on(BANK, effect="alarm")
    await until(lambda: chip.leds()[7] == DARK)
    await home.on(BANK, effect="rainbow")
    await home.on(BANK, "red")
    assert (chip.leds(), home.attribute(BANK, "effect")) == ([RED] * 7 + [WHITE], "off")


async def test_white_balance(home, entry, chip):
    flow = await home.chip_form(entry, "modules")
    assert (await flow.submit(white_green="nan"))["errors"] == {"white_green": "invalid_number"}
    await flow.submit(white_green=60, white_blue=80)
    await home.on(BANK, "white")
    assert chip.leds() == [(1, 0.6, 0.8)] * 8


@pytest.fixture
def gpio(kernel, bus, chip, other):
    """Both chips answer only once GPIO17 is high."""
    gpio = kernel.gpio()
    bus.devices.clear()
    gpio.on_level = lambda offset, high: bus.devices.__setitem__(
        slice(None), [chip, other] * (offset == 17 and high)
    )
    return gpio


@pytest.mark.parametrize("name", ["GPIO17", " gpio 17 ", "17", "PINCTRL-bcm2711:17"])
async def test_a_shared_en_line(home, hass, gpio, bus, chip, other, name):
    entry = await home.add(bus=bus.path, enable_line=name)
    await home.on([BANK, OTHER_BANK], "red")
    assert chip.leds() == other.leds() == [RED] * 8
    requests, eye = gpio.requests, Eye(bus, chip)
    await home.reload(entry)
    assert (gpio.is_held(17), gpio.requests, eye.writes) == (True, requests, [])
    await hass.config_entries.async_remove(entry.entry_id)
    await hass.async_block_till_done()
    assert not gpio.is_held(17)


async def test_bad_en_lines(home, kernel, gpio, bus):
    gpio.busy.add(4)
    flow = await home.flow()
    for name, error in (
        ("", "nothing_found"),
        ("GPIO99", "line_missing"),
        (":", "line_missing"),
        ("4", "line_busy"),
    ):
        assert (await flow.submit(bus=bus.path, enable_line=name))["errors"] == {"base": error}
    kernel.gpio(1, "expander")
    assert (await flow.submit(bus=bus.path, enable_line="GPIO17"))["errors"] == {
        "base": "line_missing"
    }
    assert (await flow.submit(bus=bus.path, enable_line="pinctrl-bcm2711:GPIO17"))[
        "step_id"
    ] == "chip"


async def test_an_en_line_can_be_added_and_taken_away(home, gpio, bus):
    entry = await home.add(bus=bus.path, scan=False)
    assert home.state(BANK) == "unavailable"
    await home.rewire(entry, "electrical", enable_line="GPIO17")
    assert home.state(BANK) == "off"
    await home.rewire(entry, "electrical")
    assert not gpio.is_held(17)


async def test_an_en_line_is_taken_again_after_its_bridge_was_away(home, kernel, gpio, bus, chip):
    await home.add(bus=bus.path, enable_line="GPIO17")
    await home.on(BANK, "red")
    requests, working = gpio.requests, gpio.on_level

    def dead_once(offset, high):
        gpio.on_level = working
        raise OSError(errno.ENODEV, "No such device")

    gpio.on_level = dead_once
    bus.devices.clear()
    chip.power_cycle()
    await until(lambda: chip.leds() == [RED] * 8)
    assert gpio.requests == requests + 1


async def test_a_removed_chips_en_goes_low_unless_another_shares_it(home, hass, kernel, bus):
    levels = {}
    kernel.gpio().on_level = levels.__setitem__
    bus.devices.append(VirtualLp50xx(0x2A))
    entry = await home.add(bus=bus.path, enable_line="GPIO17")
    await home.rewire(entry, "electrical", index=1, enable_line="17")
    await home.rewire(entry, "electrical", index=2, enable_line="GPIO4")
    first, _, third = entry.get_subentries_of_type("chip")
    for removed in (third, first):
        hass.config_entries.async_remove_subentry(entry, removed.subentry_id)
        await hass.async_block_till_done()
        assert levels == {17: True, 4: False}
    await hass.config_entries.async_remove(entry.entry_id)
    assert levels == {17: False, 4: False}
