"""Adding a bus."""

import errno
import os
from unittest.mock import patch

import pytest

from custom_components.lp50xx.driver.chips import scan
from custom_components.lp50xx.driver.virtual.models import (
    RegisterDevice,
    VirtualChain,
    VirtualLp50xx,
    VirtualLp55281,
)
from custom_components.lp50xx.flows import forms
from tools.emulator import PC_CHIPSET, RASPBERRY_PI, RASPBERRY_PI_5, USB_BRIDGE

from ..common import BANK, BLUE, DARK, GREEN, LEDS, RED, TEXTS

FAMILIES = [
    ("lp5009", 3, 0x14),
    ("lp5012", 4, 0x17),
    ("lp5018", 6, 0x2A),
    ("lp5024", 8, 0x2B),
    ("lp5030", 10, 0x30),
    ("lp5036", 12, 0x33),
]


async def test_lists_buses_by_adapter_name(home, kernel, bus):
    bridge = kernel.i2c(number=10, kind=USB_BRIDGE)
    kernel.i2c(number=2)
    flow = await home.flow()
    options = flow.step["data_schema"].schema["bus"].config["options"]
    assert flow.step["step_id"] == "user"
    assert [option["value"].rpartition("/")[2] for option in options[:4]] == [
        "i2c-1",
        "i2c-2",
        "i2c-10",
        "virtual",
    ]
    assert options[2] == {
        "value": bridge.path,
        "label": f"CP2112 SMBus Bridge on hidraw2, {bridge.path}",
    }
    assert options[3]["label"] == "Virtual board (two LP5024s)"


async def test_without_buses_it_explains_and_offers_the_virtual_board(home):
    flow = await home.flow()
    text = TEXTS["config"]["step"][flow.step["step_id"]]["description"]
    assert "dtparam=i2c_arm=on" in text and "--device" in text
    entry = (await flow.finish(bus=" Virtual "))["result"]
    await home.on("light.lp5024_0x29_led_7", "blue")
    assert entry.runtime_data.engine.bus.leds() == [DARK] * 15 + [BLUE]


@pytest.mark.parametrize(("model", "modules", "address"), FAMILIES)
async def test_each_model(home, kernel, model, modules, address):
    chip = VirtualLp50xx(address, modules)
    await home.add(bus=kernel.i2c(chip).path, model=f" {model.upper()}")
    name = f"light.{model}_{address:#x}"
    await home.on(f"{name}_bank", "red")
    assert chip.banked == list(range(modules))
    await home.on(f"{name}_led_{modules - 1}", "blue")
    assert chip.leds() == [RED] * (modules - 1) + [BLUE]
    assert home.state(f"{name}_led_{modules}") is None


async def test_a_full_bus_and_a_second_one(home, kernel):
    chips = [
        VirtualLp50xx(first + n, size)
        for first, size in ((0x14, 4), (0x28, 8), (0x30, 12))
        for n in range(4)
    ]
    await home.add(bus=kernel.i2c(*chips).path)
    await home.add(bus=kernel.i2c(twin := VirtualLp50xx(0x28), number=3).path)
    await home.on("all", "lime")
    assert [led for chip in (*chips, twin) for led in chip.leds()] == [GREEN] * 104


@pytest.mark.parametrize("order", forms.COLOR_ORDERS)
async def test_color_order(home, bus, chip, order):
    await home.add(bus=bus.path, color_order=order)
    await home.call("lp50xx.set_leds", BANK, colors=["red", "lime", "blue"])
    assert [order[led.index(1)] for led in chip.leds()[:3]] == list("rgb")


@pytest.mark.parametrize("typed", ["1", " I2C-1 ", "/DEV/i2c-1", "i2c1", "{path} ", "{link}"])
async def test_typed_paths(home, kernel, bus, typed):
    (link := kernel.dev / "leds").symlink_to(bus.path)
    entry = await home.add(bus=typed.format(path=bus.path, link=link))
    assert entry.data["bus"] == bus.path


async def test_the_scan_harms_nobody(home, kernel):
    volume, memory, chip = RegisterDevice(0x28), RegisterDevice(0x31), VirtualLp50xx(0x14, 4)
    bus, unchosen = kernel.i2c(volume, memory, chip, kind=PC_CHIPSET), kernel.i2c(number=2)
    flow = await home.flow()
    await flow.submit(bus=bus.path)
    assert flow.field("model").default() == "lp5012"
    await flow.submit()
    assert (flow.step["step_id"], flow.field("model").default()) == ("stranger", "skip")
    assert not bus.writes()
    assert (await flow.submit())["type"] == "create_entry"
    assert [message.sent for message in bus.log if message.address == 0x28] == [b""]
    assert not [message for message in bus.log if message.address == 0x31]
    assert not unchosen.attempts


async def test_a_stranger_beside_a_chip_is_told_by_its_reserved_bits(home, kernel, chip):
    sensor = RegisterDevice(0x29)
    sensor.registers[0] = 0xA0
    entry = await home.add(bus=kernel.i2c(chip, sensor).path)
    assert [each.title for each in entry.subentries.values()] == ["LP5024 0x28"]


@pytest.mark.parametrize("address", ["0x28", " 0X28 ", "40", 40, "28h", "28"])
async def test_without_a_scan(home, bus, chip, address):
    flow = await home.flow()
    await flow.submit(bus=bus.path, scan=False)
    for wrong in ("0x14", "", "many"):
        assert (await flow.submit(address=wrong))["errors"] == {"address": "invalid_address"}
    assert not bus.attempts
    await flow.submit(address=address)
    await home.on(LEDS[0], "red")
    assert chip.leds()[0] == RED


async def test_each_failure_has_its_message_and_can_be_corrected(home, kernel, bus):
    (text := kernel.root / "notes.txt").touch()
    (impostor := kernel.dev / "i2c-8").touch()
    empty, owned = kernel.i2c(number=2), kernel.i2c(VirtualLp50xx(0x28), number=3)
    owned.claimed.add(0x28)
    flow = await home.flow()
    for path, error in (
        ("/dev/i2c-42", "bus_missing"),
        ("nul\0", "bus_missing"),
        (str(text), "not_a_bus"),
        ("/dev/null", "not_a_bus"),
        (str(impostor), "not_a_bus"),
        (empty.path, "nothing_found"),
        (owned.path, "chip_claimed"),
    ):
        assert (await flow.submit(bus=path))["errors"] == {"base": error}
    assert kernel.open_count(str(impostor)) == 0
    for code, error in ((errno.EACCES, "no_permission"), (errno.ENODEV, "bus_missing")):
        with patch("smbus2.smbus2.os.open", side_effect=OSError(code, os.strerror(code))):
            assert (await flow.submit(bus=bus.path))["errors"] == {"base": error}
            assert flow.step["description_placeholders"] == {"path": bus.path}
    await flow.submit(bus=bus.path)
    assert (await flow.finish())["type"] == "create_entry"


async def test_a_stuck_bus_ends_the_scan(home, bus, monkeypatch):
    monkeypatch.setattr(forms, "SCAN_TIME", -0.8)
    monkeypatch.setattr(scan, "SCAN_TIME", 0.1)
    bus.flowing.clear()
    flow = await home.flow()
    step = await flow.async_configure(flow.step["flow_id"], {"bus": bus.path})
    assert step["errors"] == {"base": "bus_stuck"}
    bus.flowing.set()
    await home.hass.async_block_till_done()
    assert not bus.log, "the abandoned scan went on to the chips"


async def test_a_kernel_driver_is_named_on_every_route(home, kernel):
    bus = kernel.i2c(VirtualLp50xx(0x14, 4), RegisterDevice(0x4C))
    bus.claimed.add(0x14)
    assert (await (await home.flow()).finish(bus=bus.path))["reason"] == "chip_claimed"
    step = await (await home.flow()).finish(
        bus=bus.path, scan=False, model="lp5012", address="0x14"
    )
    assert step["errors"] == {"base": "chip_claimed"}


async def test_skipping_everything(home, bus):
    assert (await (await home.flow()).finish(bus=bus.path, model="skip"))["reason"] == "all_skipped"
    assert not bus.writes()


async def test_a_bus_is_added_once(home, kernel, bus):
    slower = await home.flow()
    await slower.submit(bus=bus.path)
    await home.add(bus=bus.path)
    assert (await slower.finish())["reason"] == "already_configured"
    kernel.unplug(bus)
    kernel.plug(bus, 5, "1-1")
    assert (await (await home.flow()).submit(bus="5"))["reason"] == "already_configured"


async def test_moving_to_another_bus(home, kernel, entry, chip):
    await home.on(LEDS[1], "red")
    taken = kernel.i2c(VirtualLp50xx(0x14, 4), number=2)
    await home.add(bus=taken.path)
    new_bus = kernel.i2c(new_chip := VirtualLp50xx(0x28), number=4)
    flow = await home.flow(source="reconfigure", entry_id=entry.entry_id)
    assert (await flow.submit(bus="virtual_spi"))["errors"] == {"bus": "wrong_kind"}
    assert (await flow.submit(bus=taken.path))["reason"] == "already_configured"
    flow = await home.flow(source="reconfigure", entry_id=entry.entry_id)
    assert (await flow.submit(bus=new_bus.path))["reason"] == "reconfigure_successful"
    assert (new_chip.leds()[1], home.state(LEDS[1])) == (RED, "on")
    assert chip.leds() == [DARK] * 8


def offered(flow):
    return [each["value"] for each in flow.step["data_schema"].schema["bus"].config["options"]]


@pytest.mark.parametrize(
    ("name", "device"),
    [
        ("spidev10.0", "soc/107d004000.spi"),
        ("spidev3.0", "soc/107d004000.spi"),
        ("spidev10.0", None),
    ],
)
async def test_a_pi_5s_boot_eeprom_is_never_touched(home, kernel, name, device):
    eeprom = kernel.spi(bytes, name, device)
    (link := kernel.dev / "leds").symlink_to(eeprom.path)
    flow = await home.flow()
    assert eeprom.path not in offered(flow)
    for typed in (eeprom.path, name.upper(), str(link)):
        assert (await flow.submit(bus=typed))["errors"] == {"base": "boot_eeprom"}
    assert (eeprom.mode, eeprom.log) == (None, [])


async def test_another_spi_model_keeps_none_of_a_chains_options(home, kernel):
    bus, flow = kernel.spi(VirtualChain(3).transfer), await home.flow()
    assert (await flow.finish(bus=bus.path))["errors"] == {"base": "chain_length"}
    bus.exchange = lambda data: bytes(len(data))
    await flow.submit(model="lp55281")
    assert (await flow.submit())["errors"] == {"base": "no_answer"}
    bus.exchange = VirtualLp55281(0x4C).transfer
    assert set((await flow.submit())["result"].options) == {"clock_speed"}


async def test_another_machines_spidev10_is_an_ordinary_bus(home, kernel):
    spi = kernel.spi(VirtualChain(1).transfer, "spidev10.0", "soc/fe610000.spi")
    assert spi.path in offered(await home.flow())
    await home.add(bus=spi.path)


@pytest.mark.parametrize(
    ("kind", "device"), [(RASPBERRY_PI, "soc/fe804000.i2c"), (RASPBERRY_PI_5, "axi/1f00074000.i2c")]
)
async def test_the_headers_bus_is_preselected_until_it_is_added(home, kernel, chip, kind, device):
    kernel.i2c(number=0, kind=USB_BRIDGE)
    header = kernel.i2c(chip, kind=kind, device=device)
    assert (await home.flow()).field("bus").description == {"suggested_value": header.path}
    await home.add(bus=header.path)
    assert not (await home.flow()).field("bus").description


async def test_a_pcs_designware_bus_is_not_preselected(home, kernel):
    kernel.i2c(kind=RASPBERRY_PI_5, device="0000:00:15.1/i2c_designware.1")
    assert not (await home.flow()).field("bus").description


async def test_a_pi_5_with_its_header_off_is_told_how_to_enable_it(home, kernel):
    displays = [
        kernel.i2c(number=number, kind=RASPBERRY_PI._replace(name=name), device=f"soc/{name}").path
        for number, name in ((13, "107d508200.i2c"), (14, "107d508280.i2c"))
    ]
    flow = await home.flow()
    assert (flow.step["step_id"], flow.field("bus").description) == ("no_buses", None)
    assert offered(flow)[-2:] == displays
