"""GPIO lines on bridges that look alike, come and go, and are shared."""

from pathlib import Path

import pytest

from custom_components.lp50xx.config.connection import create_bus
from custom_components.lp50xx.driver.virtual.models import VirtualLp50xx, VirtualLp55281
from tools.emulator import USB_BRIDGE

from ..common import BANK, RED, until

LABEL, LINE = "cp2112_gpio", "cp2112_gpio:3"


def descriptors(kernel):
    """Return how many descriptors are open on the emulated devices, gone ones included."""
    links = Path("/proc/self/fd").iterdir()
    return sum(link.resolve().is_relative_to(kernel.root) for link in links)


async def test_each_bridge_uses_its_own_line(home, kernel):
    buses = [kernel.i2c(VirtualLp50xx(0x28), number=n, kind=USB_BRIDGE) for n in (1, 2)]
    chips = [kernel.gpio(n, LABEL, beside=bus) for n, bus in enumerate(buses)]
    await home.add(bus=buses[1].path, enable_line=LINE)
    assert [each.high for each in chips] == [set(), {3}]
    await home.add(bus=buses[0].path, enable_line=LINE)
    assert [each.high for each in chips] == [{3}, {3}]


@pytest.mark.parametrize("serials", [(None, None), ("00A1", "00B2")])
async def test_a_twin_does_not_break_a_working_line(home, hass, kernel, bus, chip, serials):
    ours = kernel.gpio(1, LABEL, port="2-1", serial=serials[0])
    entry = await home.add(bus=bus.path, enable_line=LINE)
    await home.on(BANK, "red")
    await hass.config_entries.async_unload(entry.entry_id)
    await hass.async_block_till_done()
    assert not ours.is_held(3)
    twin = kernel.gpio(0, LABEL, port="2-2", serial=serials[1])
    await home.reload(entry)
    assert (home.state(BANK), ours.is_held(3), twin.requests) == ("on", True, 0)


async def test_a_held_line_settles_it_where_places_cannot(home, kernel, bus):
    ours = kernel.gpio(1, LABEL)
    entry = await home.add(bus=bus.path, enable_line=LINE)
    twin = kernel.gpio(0, LABEL)
    await home.reload(entry)
    assert (home.state(BANK), ours.is_held(3), twin.requests) == ("off", True, 0)


async def test_another_bridge_does_not_stand_in(home, kernel, bus, diagnostics):
    ours = kernel.gpio(1, LABEL, port="2-1", serial="00A1")
    entry = await home.add(bus=bus.path, enable_line=LINE)
    twin = kernel.gpio(0, LABEL, port="2-2", serial="00B2")
    kernel.unplug(ours)
    await until(lambda: home.state(BANK) == "unavailable")
    ours = kernel.gpio(2, LABEL, port="2-3", serial="00A1")
    await until(lambda: home.state(BANK) == "off")
    assert (ours.high, twin.requests) == ({3}, 0)
    assert "00A1" not in str(await diagnostics(entry))


@pytest.mark.parametrize("name", [" 00b2 : 3", "gpiochip1:3"])
async def test_twins_can_be_told_apart_by_name(home, kernel, bus, name):
    chips = [kernel.gpio(n, LABEL, port=f"2-{n}", serial=s) for n, s in enumerate(("00A1", "00B2"))]
    flow = await home.flow()
    assert (await flow.submit(bus=bus.path, enable_line=LINE))["errors"] == {"base": "line_missing"}
    await home.add(bus=bus.path, enable_line=name)
    assert [each.high for each in chips] == [set(), {3}]


async def test_replugging_leaks_nothing(home, kernel, bus, chip):
    gpio = kernel.gpio(0, LABEL, port="2-1")
    await home.add(bus=bus.path, enable_line=LINE)
    await home.on(BANK, "red")
    before = descriptors(kernel)
    for number in (1, 1, 2):
        kernel.unplug(gpio)
        await until(lambda: home.state(BANK) == "unavailable" and not descriptors(kernel))
        gpio = kernel.gpio(number, LABEL, port="2-1")
        await until(lambda: home.state(BANK) == "on")
        await home.hass.async_block_till_done()  # or a look at the lines may still have one open
        assert (gpio.high, descriptors(kernel), chip.leds()) == ({3}, before, [RED] * 8)


async def test_a_line_is_lowered_only_when_nothing_else_needs_it(home, hass, kernel, bus):
    gpio = kernel.gpio()
    entry = await home.add(bus=bus.path, enable_line="GPIO17")
    other = await home.add(bus=kernel.i2c(VirtualLp50xx(0x14, 4), number=2).path, enable_line="17")
    successor = create_bus(hass, entry, [])

    async def lower(name, *keep):
        await hass.async_add_executor_job(lambda: successor.lower_line(name, keep=keep))

    await lower("GPIO17")
    assert gpio.high == {17}, "another bus holds it"
    await hass.config_entries.async_unload(other.entry_id)
    await hass.async_block_till_done()
    await lower("GPIO17", "", "GPIO99", "pinctrl-bcm2711:17")
    await lower("")
    await lower("GPIO99")
    assert gpio.high == {17}, "a chip that stays has it under another name"
    await lower("GPIO17", "GPIO4")
    assert gpio.high == set()
    await hass.async_add_executor_job(successor.release_lines)


@pytest.mark.parametrize("form", ["user", "spi_wiring"])
async def test_an_lp55281_on_spi_whose_nrst_is_low(home, kernel, form):
    gpio, chip = kernel.gpio(), VirtualLp55281()
    spi = kernel.spi(lambda data: chip.transfer(data) if 5 in gpio.high else bytes(2))
    flow = await home.flow()
    await flow.submit(bus=spi.path, enable_line="GPIO5" if form == "user" else "")
    await flow.submit(model="lp55281")
    if form == "user":
        step = await flow.submit()
    else:
        assert (await flow.submit())["errors"] == {"base": "no_answer"}
        step = await flow.submit(enable_line="GPIO5")
    (subentry,) = step["result"].subentries.values()
    assert subentry.data["enable_line"] == "GPIO5"
    assert "enable_line" not in step["result"].options
    await home.on("light.lp55281_0_bank", "red")
    assert (chip.leds(), gpio.is_held(5)) == ([RED] * 4, True)
