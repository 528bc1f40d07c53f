"""Buses whose numbers, names or machines change."""

from homeassistant.components.repairs import repairs_flow_manager
from homeassistant.helpers import issue_registry as ir
from homeassistant.setup import async_setup_component
import pytest

from custom_components.lp50xx.driver.virtual.models import VirtualChain, VirtualLp50xx
from tools.emulator import BYTE_WIDE, PC_CHIPSET, RASPBERRY_PI_5, USB_BRIDGE

from ..common import BANK, DARK, RED, TEXTS, Flow, checks_pass, until

PI_4, PI_5 = "soc/fe804000.i2c", "axi/1000120000.pcie/1f00074000.i2c"


def issues(hass):
    return [issue for issue in ir.async_get(hass).issues.values() if issue.domain == "lp50xx"]


async def open_repair(hass, key):
    await until(lambda: [each.translation_key for each in issues(hass)] == [key])
    assert await async_setup_component(hass, "repairs", {})
    flow = Flow(repairs_flow_manager(hass), TEXTS["issues"][key]["fix_flow"])
    return await flow.start("lp50xx", issue_id=issues(hass)[0].issue_id)


@pytest.fixture
def stopped(home, hass):
    """Light a bus red, and stop it as for a reboot."""

    async def stop(bus, **answers):
        entry = await home.add(bus=bus.path, **answers)
        await home.on("all", "red")
        await hass.config_entries.async_unload(entry.entry_id)
        for device in getattr(bus, "devices", ()):
            device.power_cycle()
        return entry

    return stop


@pytest.fixture(params=["board", "bridge with a serial number"])
def number_channels(request, kernel, chip):
    """Two multiplexers with a chip each. Returns a function that numbers their channels."""
    parent = kernel.i2c(number=20, device=PI_4)
    if request.param != "board":
        kernel.unplug(parent)
        kernel.plug(parent, 20, "1-1", "00A1")
    channels = kernel.i2c(chip, number=2), kernel.i2c(VirtualLp50xx(0x28), number=3)

    def number(*numbers):
        for channel in channels:
            kernel.unplug(channel)
        for channel, each, address in zip(channels, numbers, (0x70, 0x71), strict=True):
            kernel.multiplex(channel, each, parent, address)
        return channels

    return number


@pytest.mark.parametrize("numbers", [(3, 2), (3, 4), (7, 8)])
async def test_multiplexers_change_numbers(home, hass, stopped, number_channels, chip, numbers):
    ours, theirs = number_channels(2, 3)
    entry = await stopped(ours)
    number_channels(*numbers)
    await home.reload(entry)
    assert (chip.leds(), theirs.attempts, issues(hass)) == ([RED] * 8, 0, [])
    assert entry.title == f"i2c-20-mux (chan_id 0) via 0x70:0, {ours.path}"


async def test_two_entries_swap_numbers_while_running(home, number_channels, chip):
    ours, theirs = number_channels(2, 3)
    for channel in (ours, theirs):
        await home.add(bus=channel.path)
    await home.on(BANK, "red")
    number_channels(3, 2)
    for channel in (ours, theirs):
        channel.devices[0].power_cycle()
    await until(lambda: chip.leds() == [RED] * 8 and theirs.devices[0].registers[0])
    assert theirs.devices[0].leds() == [DARK] * 8


async def test_an_old_identity_opens_and_is_completed(home, hass, stopped, number_channels, chip):
    ours, theirs = number_channels(2, 3)
    entry = await stopped(ours)
    complete = entry.data
    old = {key: complete["identity"][key] for key in ("name", "place")}
    hass.config_entries.async_update_entry(entry, data=complete | {"identity": old}, title="Hall")
    states = []
    entry.async_on_state_change(lambda: states.append(entry.state.value))
    await home.reload(entry)
    await checks_pass(ours)
    assert (chip.leds(), entry.data, entry.title) == ([RED] * 8, complete, "Hall")
    assert states == ["setup_in_progress", "loaded"]
    await home.rewire(entry, "basics", color_order="grb")
    assert chip.leds() == [(0, 1, 0)] * 8, "the user's next change still reloads"
    number_channels(3, 2)
    await home.reload(entry)
    assert not theirs.attempts


async def test_a_reload_after_a_new_number_is_invisible(home, kernel, entry, bus, chip):
    await home.on(BANK, "red")
    kernel.unplug(bus)
    await until(lambda: home.state(BANK) == "unavailable")
    kernel.plug(bus, 5, "1-1")
    await until(lambda: entry.data["bus"] == bus.path)
    since = len(bus.log)
    await home.reload(entry)
    assert (chip.leds(), bus.writes(since)) == ([RED] * 8, [])


@pytest.mark.parametrize("number", [1, 4])
async def test_a_renamed_adapter_is_followed(home, hass, kernel, stopped, chip, number):
    entry = await stopped(bus := kernel.i2c(chip, kind=PC_CHIPSET, device="0000:00:1f.4"))
    kernel.unplug(bus)
    bus.kind = PC_CHIPSET._replace(name="SMBus I801 adapter at 0000:00:1f.4")
    kernel.mount(bus, number, "0000:00:1f.4")
    await home.reload(entry)
    assert (chip.leds(), issues(hass)) == ([RED] * 8, [])
    assert entry.data["identity"]["name"] == bus.kind.name


async def test_usb_numbers_in_a_name_do_not_count(home, hass, kernel, stopped, chip):
    name = "CH341 I2C USB bus 001 device 004"
    entry = await stopped(bus := kernel.i2c(chip, kind=USB_BRIDGE._replace(name=name)))
    identity = entry.data["identity"] | {"name": name}  # as version 0.1 stored it
    hass.config_entries.async_update_entry(entry, data=entry.data | {"identity": identity})
    kernel.unplug(bus)
    bus.kind = bus.kind._replace(name="CH341 I2C USB bus 001 device 009")
    kernel.plug(bus, 6, "1-1")
    await home.reload(entry)
    assert chip.leds() == [RED] * 8


async def test_a_controllers_other_bus_is_not_taken_for_a_renamed_one(
    home, hass, kernel, stopped, chip
):
    ours = kernel.i2c(chip, kind=BYTE_WIDE, device="0000:00:14.0")
    port_2 = BYTE_WIDE._replace(name="SMBus PIIX4 adapter port 2 at 0b00")
    theirs = kernel.i2c(VirtualLp50xx(0x28), number=2, kind=port_2, device="0000:00:14.0")
    entry = await stopped(ours)
    kernel.unplug(ours)
    await home.reload(entry)
    assert (theirs.attempts, home.state(BANK)) == (0, "unavailable")


async def test_without_a_place_neither_name_nor_path_is_proof(home, hass, kernel, stopped, chip):
    nowhere = ".."  # straight under /sys/devices, as for a driver that names no parent
    entry = await stopped(bus := kernel.i2c(chip, device=nowhere))
    namesake = kernel.i2c(VirtualLp50xx(0x28), number=2, device=nowhere)
    kernel.unplug(bus)
    bus.kind = RASPBERRY_PI_5
    kernel.mount(bus, 1, nowhere)
    await home.reload(entry)
    await (await open_repair(hass, "bus_ambiguous")).submit(bus=bus.path)
    assert (chip.leds(), namesake.attempts) == ([RED] * 8, 0)


async def test_a_backup_moves_from_a_pi_4_to_a_pi_5(home, hass, kernel, stopped, chip, caplog):
    entry = await stopped(old := kernel.i2c(chip, device=PI_4))
    kernel.unplug(old)
    new = kernel.i2c(chip, kind=RASPBERRY_PI_5, device=PI_5)
    await home.add(
        bus=(taken := kernel.i2c(VirtualLp50xx(0x14, 4), number=0, kind=USB_BRIDGE)).path
    )
    await home.reload(entry)
    flow = await open_repair(hass, "bus_changed")
    assert "does not exist" not in caplog.text and RASPBERRY_PI_5.name in caplog.text
    assert (new.attempts, flow.field("bus").description) == (0, {"suggested_value": new.path})
    for typed, error in (
        ("9", "bus_missing"),
        ("virtual_spi", "wrong_kind"),
        (taken.path, "bus_in_use"),
    ):
        assert list((await flow.submit(bus=typed))["errors"].values()) == [error]
    assert (await flow.submit(bus=new.path))["type"] == "create_entry"
    assert (chip.leds(), home.state(BANK), issues(hass)) == ([RED] * 8, "on", [])


async def test_an_spi_bus_moves_to_a_pi_5(home, hass, kernel, stopped):
    entry = await stopped(old := kernel.spi(VirtualChain(1).transfer, device="soc/fe204000.spi"))
    kernel.unplug(old)
    new = kernel.spi((chain := VirtualChain(1)).transfer, device="axi/1f00050000.spi")
    await home.reload(entry)
    await (await open_repair(hass, "bus_changed")).submit(bus=new.path)
    assert chain.leds() == [RED] * 8


async def test_an_ambiguous_bus_is_chosen_in_the_repair(home, hass, kernel, stopped, chip):
    entry = await stopped(bus := kernel.i2c(chip, kind=USB_BRIDGE))
    kernel.unplug(bus)
    kernel.i2c(number=0)
    twin = kernel.i2c(VirtualLp50xx(0x28), number=3, kind=USB_BRIDGE)
    kernel.plug(bus, 4, "1-4")
    await home.reload(entry)
    flow = await open_repair(hass, "bus_ambiguous")
    options = flow.step["data_schema"].schema["bus"].config["options"]
    assert [each["value"] for each in options[:2]] == [twin.path, bus.path]
    await flow.submit(bus=" 4 ")
    assert (chip.leds(), twin.attempts, issues(hass)) == ([RED] * 8, 0, [])


async def test_a_repair_outlives_its_entry(home, hass, kernel, entry, bus):
    kernel.unplug(bus)
    kernel.plug(bus, 4, "1-4")
    flow = await open_repair(hass, "bus_ambiguous")
    await hass.config_entries.async_remove(entry.entry_id)
    assert (await flow.submit(bus=bus.path))["type"] == "create_entry"
    assert not hass.config_entries.async_entries("lp50xx")


async def test_a_node_without_an_adapter_is_not_called_absent(home, kernel, stopped, bus, caplog):
    entry = await stopped(bus)
    kernel.unplug(bus, keep_node=True)
    await home.reload(entry)
    assert f"{bus.path} has no adapter behind it" in caplog.text
