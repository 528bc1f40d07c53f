"""Registers that something else has changed."""

import pytest

from custom_components.lp50xx.driver import engine
from custom_components.lp50xx.driver.chips import registers
from custom_components.lp50xx.driver.virtual.models import VirtualLp50xx, VirtualLp55281

from ..common import BANK, BLUE, OTHER_BANK, checks_pass, repairs, until


@pytest.mark.parametrize("model", ["lp5036", "lp55281", "lp55281 on SPI"])
async def test_every_register_is_compared(home, kernel, monkeypatch, model):
    monkeypatch.setattr(engine, "CHECK_INTERVAL", 0.005)
    chip = VirtualLp50xx(0x30, 12) if model == "lp5036" else VirtualLp55281(0x4C)
    bus = kernel.spi(chip.transfer) if "SPI" in model else kernel.i2c(chip)
    await home.add(bus=bus.path, model=model.split()[0])
    (bank,) = (each for each in home.hass.states.async_entity_ids("light") if "bank" in each)
    await home.on(bank, "orange")
    await home.on(bank.replace("bank", "led_0"), "blue")
    right = chip.leds()
    for register in range(0x38 if model == "lp5036" else 0x12):
        chip.registers[register] ^= 0x41
        await until(lambda: chip.leds() == right)
    assert home.state(bank) == "on"


def test_they_are_all_compared_within_ten_seconds():
    assert (registers._PARTS + 1) * engine.CHECK_INTERVAL <= 10


async def test_a_little_at_a_time_between_frames_and_no_false_alarm(home, hass, entry, bus):
    await home.on([BANK, OTHER_BANK], effect="rainbow")
    since = len(bus.log)
    await checks_pass(bus, 200)
    reads = [each for each in bus.log[since:] if len(each.sent) < 2]
    assert 0 < max(each.bits for each in reads) < 150
    assert repairs(hass) == []


async def test_a_repair_while_it_keeps_happening(home, hass, entry, chip, monkeypatch):
    await home.on(BANK, "blue")
    for _ in range(3):
        assert repairs(hass) == []
        chip.receive(b"\x04\xff")  # as a display's traffic at the broadcast address would
        await until(lambda: chip.leds() == [BLUE] * 8)
    await until(lambda: repairs(hass) == ["overwritten"])
    assert home.state(BANK) == "on"
    monkeypatch.setattr(registers, "OVERWRITE_WINDOW", 0)
    await until(lambda: repairs(hass) == [])


async def test_a_chip_that_a_kernel_driver_takes_is_given_up(home, entry, bus):
    bus.claimed.add(0x28)
    await until(lambda: home.state(BANK) == "unavailable")
    bus.claimed.clear()
    await until(lambda: home.state(BANK) == "off")
