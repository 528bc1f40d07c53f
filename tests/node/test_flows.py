"""Choosing a node as the bus, and what the forms offer on one."""

from homeassistant.config_entries import SOURCE_RECONFIGURE
from homeassistant.helpers import device_registry as dr, entity_registry as er
import pytest
import yaml

from custom_components.lp50xx.driver.virtual.models import VirtualLp50xx
from tools.node.home import join

from ..common import BANK, BLUE, DARK, GREEN, OTHER_BANK, RED, ROOT, SOURCE, until
from .conftest import PORCH, reflash


def choices(flow):
    options = flow.step["data_schema"].schema["bus"].config["options"]
    return {each["value"]: each["label"] for each in options}


def suggested(flow, field):
    return (flow.field(field).description or {}).get("suggested_value")


def via(hass, entry):
    """Return the names of the devices that an entry's devices are connected through."""
    registry = dr.async_get(hass)
    return {
        device.name: device.via_device_id and registry.async_get(device.via_device_id).name
        for device in dr.async_entries_for_config_entry(registry, entry.entry_id)
    }


@pytest.fixture
def satellite(hass, esphome):
    registry = er.async_get(hass)
    registry.async_get_or_create("assist_satellite", "esphome", "another node's")
    entity = registry.async_get_or_create(
        "assist_satellite", "esphome", "own", config_entry=esphome
    )
    return entity.entity_id


async def test_with_no_bus_the_first_form_has_the_lines_for_a_node(home, hass):
    flow = await home.flow()
    assert flow.step["step_id"] == "no_buses"
    lines = yaml.load(flow.step["description_placeholders"]["package"], yaml.BaseLoader)
    included = ROOT / "esphome" / lines["packages"]["lp50xx"]  # as seen from the add-on's folder
    package = yaml.load(included.read_text(), yaml.BaseLoader)
    assert included.resolve().is_relative_to(SOURCE.resolve())
    assert lines["substitutions"].items() <= package["substitutions"].items()
    assert (await flow.submit(bus="esphome:porch"))["errors"] == {"base": "node_missing"}
    assert "esphome" not in hass.config.components


async def test_a_node_is_listed_and_scanned(home, hass, esphome, wire):
    flow = await home.flow()
    assert flow.step["step_id"] == "user"
    assert next(iter(choices(flow).items())) == (PORCH, "porch, esphome:porch")
    await flow.submit(bus=PORCH)
    assert not wire.writes() and "satellite" not in flow.step["data_schema"].schema
    entry = (await flow.finish())["result"]
    await home.add_group(entry, name="Ring", leds=[BANK, OTHER_BANK])
    assert via(hass, entry) == {"LP5024 0x28": "Porch", "LP5024 0x29": "Porch", "Ring": None}
    assert (await (await home.flow()).submit(bus=PORCH))["reason"] == "already_configured"


async def test_a_node_may_be_typed_in_any_case_or_by_its_title(home, hass, esphome):
    hass.config_entries.async_update_entry(esphome, title="Front Porch")
    for typed in (" ESPHome : Porch ", "esphome:front porch"):
        assert (await (await home.flow()).submit(bus=typed))["step_id"] == "chip"
    for typed in ("esphome", "esphome:", "esphome:porc"):
        assert (await (await home.flow()).submit(bus=typed))["errors"] == {"base": "node_missing"}


@pytest.mark.parametrize("firmware", ["bare"])
@pytest.mark.parametrize("moving", [False, True])
async def test_a_node_without_the_package_gets_the_lines(home, node, esphome, moving):
    context = {}
    if moving:
        entry = await home.add(bus="virtual")
        context = {"source": SOURCE_RECONFIGURE, "entry_id": entry.entry_id}
    flow = await home.flow(**context)
    assert PORCH not in choices(flow)
    for _ in range(2):
        step = await flow.submit(bus=PORCH)
        assert step["step_id"] == "no_package" and suggested(flow, "bus") == PORCH
        assert "enable_line" not in step["data_schema"].schema
        assert "!include ../custom_components/" in step["description_placeholders"]["package"]
    await reflash(home.hass, node, "stock")
    step = await flow.submit(bus=PORCH)
    assert step["reason"] == "reconfigure_successful" if moving else step["step_id"] == "chip"


@pytest.mark.parametrize("firmware", ["future"])
async def test_an_unknown_version_is_named(home, esphome):
    flow = await home.flow()
    assert PORCH in choices(flow)
    step = await flow.submit(bus=PORCH)
    assert step["errors"] == {"base": "package_version"}
    assert step["description_placeholders"].items() >= {"found": "99", "known": "2"}.items()


async def test_what_stands_in_the_way_is_named(home, node, esphome, wire):
    flow = await home.flow()
    step = await flow.submit(bus=PORCH, enable_line="GPIO17")
    assert step["errors"] == {"enable_line": "no_lines_on_node"}
    wire.devices.clear()
    assert (await flow.submit(bus=PORCH))["errors"] == {"base": "nothing_on_node"}
    node.link.cut()
    await until(lambda: not esphome.runtime_data.available)
    assert (await flow.submit(bus=PORCH, scan=False))["errors"] == {"base": "node_away"}


@pytest.mark.parametrize("firmware", ["narrowed"])
async def test_a_narrowed_node_shows_only_its_chips(home, esphome, caplog):
    entry = await home.add(bus="esphome:hall")
    assert (home.state(BANK), home.state(OTHER_BANK)) == ("off", None)
    flow = await home.subflow(entry, "chip")
    await flow.submit(next_step_id="manual")
    await flow.submit(address="0x29")
    await until(lambda: "esphome:hall does not allow the address 0x29" in caplog.text)
    await until(lambda: (home.state(BANK), home.state(OTHER_BANK)) == ("off", "unavailable"))


async def test_what_a_node_cannot_honour_is_not_offered(home, entry, wire):
    assert (await home.options(entry)).step["reason"] == "no_options"
    flow = await home.chip_form(entry, "electrical")
    assert set(flow.step["data_schema"].schema) == {
        "high_current",
        "iref_resistor",
        "current_budget",
    }
    await flow.submit(iref_resistor=10)

    wire.devices.append(third := VirtualLp50xx(0x2A))
    flow = await home.subflow(entry, "chip")
    assert not (await flow.submit(next_step_id="scan"))["data_schema"].schema
    assert (await flow.finish())["type"] == "create_entry"
    await home.on("light.lp5024_0x2a_bank", "red", brightness=255)
    assert third.leds() == [RED] * 8


async def test_reconfigure_moves_between_local_virtual_and_node(home, hass, kernel, esphome, chip):
    async def move(bus):
        flow = await home.flow(source=SOURCE_RECONFIGURE, entry_id=entry.entry_id)
        assert bus in choices(flow)
        assert (await flow.submit(bus=bus))["reason"] == "reconfigure_successful"
        assert set(er.async_get(hass).entities) == entities and home.state(BANK) == "on"

    kernel.gpio()
    local = kernel.i2c(near := VirtualLp50xx(0x28), VirtualLp50xx(0x29))
    entry = await home.add(bus=local.path, enable_line="GPIO17")
    await (await home.options(entry)).submit(broadcast=True)
    entities = set(er.async_get(hass).entities)
    await home.on([BANK, OTHER_BANK], "red", brightness=255)

    await move(PORCH)
    assert (near.leds(), chip.leds()) == ([DARK] * 8, [RED] * 8)
    assert set(via(hass, entry).values()) == {"Porch"} and entry.title == "porch, esphome:porch"
    await home.on([BANK, OTHER_BANK], "blue")  # with the local bus's EN line and broadcast unused
    assert chip.leds() == [BLUE] * 8
    await move("virtual")
    assert chip.leds() == [DARK] * 8 and set(via(hass, entry).values()) == {None}
    await home.on(BANK, "lime")
    await move(PORCH)
    assert chip.leds() == [GREEN] * 8
    await move(local.path)
    assert (near.leds(), chip.leds()) == ([GREEN] * 8, [DARK] * 8) and "node" not in entry.data


async def test_an_entry_survives_its_nodes_renaming(home, hass, node, entry, chip):
    await home.on(BANK, "red", brightness=255)
    node.stop()
    await until(lambda: home.state(BANK) == "unavailable")
    await reflash(hass, node, "narrowed")
    await until(lambda: entry.data["bus"] == "esphome:hall" and home.state(BANK) == "on")
    assert entry.title.endswith(", esphome:hall")
    await home.on(BANK, "blue")
    assert chip.leds() == [BLUE] * 8
    await until(lambda: entry.runtime_data.engine.bus.path == "esphome:hall")
    assert (await (await home.flow()).submit(bus="esphome:hall"))["reason"] == "already_configured"


async def test_a_node_that_is_added_again_has_its_chips_back(home, hass, node, esphome, entry):
    await hass.config_entries.async_remove(esphome.entry_id)
    await until(lambda: home.state(BANK) == "unavailable")
    assert set(via(hass, entry).values()) == {None}
    again = await join(hass, node)
    await until(lambda: entry.data["node"]["entry_id"] == again.entry_id)
    assert home.state(BANK) == "off" and set(via(hass, entry).values()) == {"Porch"}


@pytest.mark.parametrize("scan", [True, False])
async def test_the_nodes_satellite_is_suggested_for_a_lone_chip(
    home, hass, wire, satellite, chip, scan
):
    wire.devices[:] = [chip]
    flow = await home.flow()
    await flow.submit(bus=PORCH, scan=scan)
    assert suggested(flow, "satellite") == satellite
    await flow.submit(satellite=satellite)
    hass.states.async_set(satellite, "listening")
    await until(lambda: chip.leds() != [DARK] * 8)


async def test_the_nodes_satellite_is_suggested_for_the_first_group(home, satellite):
    flow = await home.flow()
    await flow.submit(bus=PORCH)
    assert suggested(flow, "satellite") is None
    entry = (await flow.finish())["result"]
    assert suggested(await home.chip_form(entry, "basics"), "satellite") is None
    for expected in (satellite, None):
        flow = await home.subflow(entry, "group")
        assert suggested(flow, "satellite") == expected
        await flow.submit(name="Ring", leds=[BANK, OTHER_BANK], satellite=satellite)


async def test_a_satellite_that_came_later_is_suggested_until_declined(home, hass, esphome, entry):
    own = er.async_get(hass).async_get_or_create(
        "assist_satellite", "esphome", "own", config_entry=esphome
    )
    for expected in (own.entity_id, None):
        flow = await home.chip_form(entry, "basics")
        assert suggested(flow, "satellite") == expected
        await flow.submit()


async def test_diagnostics_read_the_chips_and_leave_out_the_mac(esphome, entry, diagnostics):
    report = await diagnostics(entry)
    assert esphome.unique_id not in str(report)
    registers = report["chips"][0]["registers"]
    assert registers["intended"] == registers["read_back"]
