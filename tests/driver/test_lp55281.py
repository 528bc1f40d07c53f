"""The LP55281, on both of its buses."""

from unittest.mock import patch

import pytest

from custom_components.lp50xx.driver.chips import lp55281
from custom_components.lp50xx.driver.virtual.models import VirtualLp55281

from ..common import BLUE, DARK, RED, fails, until

TABLE_11 = bytes.fromhex("3f 5f 90 c8 1f 10 07 03 01 00 00 00")
TABLE_11_CURRENTS = [25, 50, 75, 100] + [25] * 8
TABLE_11_DUTIES = [100, 50, 25.4, 12.7, 50, 25.4, 11.1, 4.8, 1.6, 0, 0, 0]


@pytest.fixture
def chip():
    return VirtualLp55281(0x4C)


@pytest.fixture(params=["i2c", "spi"])
async def name(request, home, kernel, chip):
    bus = kernel.i2c(chip) if request.param == "i2c" else kernel.spi(chip.transfer)
    await home.add(bus=bus.path, model="lp55281")
    return "lp55281_0x4c" if request.param == "i2c" else "lp55281_0"


@pytest.fixture
def entry(hass, name):
    return hass.config_entries.async_entries("lp50xx")[0]


def test_table_11_in_the_model(chip):
    chip.receive(b"\x00" + TABLE_11)
    chip.receive(b"\x0f\x0f\x07\xcf")
    currents, duties = zip(*map(chip.pulse, range(12)), strict=True)
    assert [100 * current for current in currents] == TABLE_11_CURRENTS
    # The table calls 31 of 63 a half.
    assert [100 * duty for duty in duties] == pytest.approx(TABLE_11_DUTIES, abs=0.8)
    assert chip.supply_volts == pytest.approx(4.7)


async def test_table_11_from_the_driver(home, entry, chip, name):
    pairs = zip(TABLE_11_CURRENTS, TABLE_11_DUTIES, strict=True)
    assert (
        bytes(lp55281.output_byte(current // 25, int(duty * 0.63 + 0.1)) for current, duty in pairs)
        == TABLE_11
    )
    await home.rewire(entry, "electrical", boost_voltage="4_70")
    await home.on(f"light.{name}_bank")
    assert chip.registers[0x0F:0x12] == b"\x0f\x07\xcf"


async def test_lights_and_the_finest_dimming(home, chip, name):
    await home.on(f"light.{name}_bank", "red")
    await home.on(f"light.{name}_led_3", "blue")
    assert chip.leds() == [RED, RED, RED, BLUE]
    levels = []
    for brightness in range(1, 256):
        await home.on(f"light.{name}_led_0", brightness=brightness)
        levels.append(round(chip.leds()[0][0] * 252))
    assert levels == sorted(levels) and (levels[0], levels[-1]) == (1, 252)
    assert len(set(levels)) > 140


async def test_effects_overlays_and_recovery(home, chip, name):
    await home.on(f"light.{name}_bank", "red", effect="blink")
    await until(lambda: chip.leds() == [DARK] * 4)
    await home.call("lp50xx.notify", f"light.{name}_bank", color="blue")
    chip.power_cycle()
    await until(lambda: chip.leds() == [BLUE] * 4)
    await home.call("button.press", f"button.{name}_reset")
    assert chip.leds() == [BLUE] * 4


async def test_aled_and_audio(home, entry, chip, name):
    await home.enable_all(entry)
    await home.on(f"light.{name}_aled", brightness=1)
    assert chip.aled == 1 / 255
    await home.on(f"light.{name}_aled", effect="Audio Sync")
    for setting, value in (
        ("select.{}_audio_gain", "31"),
        ("select.{}_audio_filter_corner", "510"),
        ("select.{}_audio_refresh_rate", "7_6"),
        ("select.{}_pwm_frequency", "40"),
        ("switch.{}_automatic_audio_gain", False),
        ("number.{}_audio_threshold", 9),
    ):
        await home.set(setting.format(name), value)
    assert (chip.registers[0x0D], chip.registers[0x0E], chip.registers[0x10]) == (
        0b101_1_0_1_10,
        9,
        0x27,
    )
    await home.set(f"switch.{name}_blackout", True)
    assert (chip.registers[0x0D] & 4, chip.aled) == (0, 0)
    await home.set(f"switch.{name}_blackout", False)
    assert chip.registers[0x0D] & 4
    await home.off(f"light.{name}_aled")
    assert (chip.registers[0x0D] & 4, chip.aled) == (0, 0)


async def test_the_boost_converter(home, entry, chip, name, monkeypatch):
    await home.rewire(entry, "electrical", boost_frequency="1_67", active_load=True)
    assert chip.supply_volts == 3.7
    with patch.object(lp55281, "time", wraps=lp55281.time) as time:
        await home.on(f"light.{name}_bank")
    time.sleep.assert_called_once_with(0.01)
    await home.off(f"light.{name}_bank")
    assert (chip.supply_volts, chip.registers[0x10:0x12]) == (5, b"\x03\xef")
    monkeypatch.setattr(lp55281, "BOOST_LINGER", 0)
    await until(lambda: chip.supply_volts == 3.7)
    await home.rewire(entry, "electrical", boost=False)
    await home.on(f"light.{name}_bank")
    assert chip.supply_volts == 3.7


async def test_the_led_test(home, chip, name):
    await home.on(f"light.{name}_led_0", "red")
    before = bytes(chip.registers)
    await home.call("button.press", f"button.{name}_test_leds")
    assert home.state(f"sensor.{name}_led_test") == "ok"
    chip.forward_volts[4], chip.forward_volts[12] = 99, 0
    (report,) = (await home.call("lp50xx.test_leds", f"light.{name}_bank", response=True))["chips"]
    assert (len(report["outputs"]), report["boost_volts"]) == (13, 5)
    assert report["outputs"]["R1"] == {"verdict": "ok", "volts": pytest.approx(3, abs=0.02)}
    assert {
        pin: each["verdict"] for pin, each in report["outputs"].items() if each["verdict"] != "ok"
    } == {
        "G2": "open",
        "ALED": "shorted",
    }
    assert (bytes(chip.registers), home.state(f"sensor.{name}_led_test")) == (before, "fault")


async def test_the_picture_is_back_after_a_test_that_fails(home, kernel, chip):
    bus = kernel.i2c(chip)
    await home.add(bus=bus.path, model="lp55281")
    await home.on("light.lp55281_0x4c_led_0", "red")
    before, failures = bytes(chip.registers), iter(range(3))
    bus.spoil = lambda _: chip.registers[0x12] == 0x13 and next(failures, None) is not None
    with fails("no_answer"):
        await home.call("lp50xx.test_leds", "light.lp55281_0x4c_bank")
    assert bytes(chip.registers) == before


async def test_spi_notices_an_absent_chip(home, kernel, chip):
    bus = kernel.spi(lambda data: b"\xff" * len(data))
    flow = await home.flow()
    assert (await flow.finish(bus="spidev0.0", model="lp55281", chain_length=2))["errors"] == {
        "chain_length": "cannot_chain"
    }
    await flow.submit(model="lp55281")
    assert (await flow.submit(clock_speed=250))["errors"] == {"base": "no_answer"}
    bus.exchange = chip.transfer
    await flow.submit(clock_speed=250)
    assert (bus.mode, bus.hz, home.state("light.lp55281_0_bank")) == (0, 250_000, "off")
    bus.exchange = lambda data: bytes(len(data))
    await until(lambda: home.state("light.lp55281_0_bank") == "unavailable")


async def test_nrst_diagnostics_and_removal(home, hass, kernel, entry, chip, name, diagnostics):
    gpio = kernel.gpio()
    await home.rewire(entry, "electrical", enable_line="GPIO5")
    await home.on(f"light.{name}_bank", "red")
    registers = (await diagnostics(entry))["chips"][0]["registers"]
    assert gpio.is_held(5) and registers["read_back"] == registers["intended"]
    await hass.config_entries.async_remove(entry.entry_id)
    assert (chip.registers[0x11], bytes(chip.registers[:13])) == (0, bytes(13))


@pytest.mark.parametrize("bus", ["virtual_lp55281", "virtual_spi"])
async def test_virtual_boards(home, bus):
    entry = await home.add(bus=bus, model="lp55281")
    await home.on("all", "blue")
    assert entry.runtime_data.engine.bus.leds() == [BLUE] * 4


async def test_estimated_current(home, entry, name):
    await home.on([f"light.{name}_led_0", f"light.{name}_aled"], "yellow")
    await home.rewire(entry, "electrical", iref_resistor=12.3)
    assert home.state(f"sensor.{name}_estimated_current") == "35.0"
