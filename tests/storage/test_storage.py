"""Restarts, reloads, removal, and what earlier releases stored."""

from copy import deepcopy
import json

from homeassistant.core import CoreState
from homeassistant.helpers import entity_registry as er
import pytest
from pytest_homeassistant_custom_component.common import MockConfigEntry

from custom_components.lp50xx.driver.virtual.models import (
    VirtualChain,
    VirtualLp50xx,
    VirtualLp55281,
)

from ..common import BANK, BLUE, DARK, GREEN, LEDS, OTHER_BANK, RED, ROOT, Eye, until


async def test_a_reload_is_invisible(home, entry, bus, chip, other):
    await home.on(BANK, "blue")
    await home.on(LEDS[1], "lime")
    await home.off(LEDS[1])
    await home.call(
        "lp50xx.play_effect", OTHER_BANK, effect="alarm", color="red", second_color="lime", speed=3
    )
    eye = Eye(bus, chip)
    await home.reload(entry)
    assert not eye.writes
    assert home.attribute(OTHER_BANK, "effect") == "alarm"
    for color in (RED, GREEN):
        await until(lambda color=color: other.leds()[0] == color)
    await home.on(LEDS[1])
    assert chip.leds()[1] == GREEN


async def test_a_killed_process_loses_only_the_last_seconds(home, hass, hass_storage, entry, chip):
    await home.on(BANK, "red")
    await home.skip(2)
    await home.on(LEDS[0], "blue")  # does not put the save off
    await home.skip(3.5)
    on_disk = deepcopy(hass_storage)
    await home.on(BANK, "lime")
    await hass.config_entries.async_unload(entry.entry_id)
    hass_storage.update(on_disk)
    await home.reload(entry)
    assert chip.leds() == [BLUE] + [RED] * 7


def spoil_leds(**fields):
    return lambda file: [led.update(fields) for led in file["data"]["leds"].values()]


@pytest.mark.parametrize(
    "spoil",
    [
        lambda file: file.update(data=[1, 2]),
        lambda file: file.update(data={"leds": None}),
        lambda file: file.update(version=99),
        spoil_leds(color=[1, 2]),
        spoil_leds(brightness=999),
        spoil_leds(tempo={"speed": 0, "offset": 0}),
        spoil_leds(tempo={}),
        spoil_leds(tunings={"chase": {"reverse": True}}),
        spoil_leds(on="yes"),
    ],
)
async def test_damaged_state_gives_off_lights_and_one_warning(
    home, hass, hass_storage, entry, chip, caplog, spoil
):
    await home.on(BANK, "red")
    await hass.config_entries.async_unload(entry.entry_id)
    spoil(hass_storage[f"lp50xx.{entry.entry_id}"])
    await home.reload(entry)
    assert (home.state(BANK), chip.leds()) == ("off", [DARK] * 8)
    assert caplog.text.count("is damaged") == 1


async def test_a_damaged_setting_falls_back_alone(home, hass, hass_storage, entry, chip, caplog):
    await home.on(BANK, "red")
    await hass.config_entries.async_unload(entry.entry_id)
    for settings in hass_storage[f"lp50xx.{entry.entry_id}"]["data"]["settings"].values():
        settings.update(brightness_limit="dim", dimming_curve=[], speed=None)
    await home.reload(entry)
    assert (chip.leds(), caplog.text.count("is damaged")) == ([RED] * 8, 1)


@pytest.mark.parametrize(
    ("startup", "shown"), [("restore", [RED, DARK]), ("off", [DARK] * 2), ("on", [RED, BLUE])]
)
async def test_the_start_up_option_applies_to_a_restart_only(
    home, hass, entry, chip, startup, shown
):
    await home.call("lp50xx.set_leds", BANK, colors=["red", "blue"])
    await home.off(LEDS[1])
    await home.rewire(entry, "basics", startup=startup)
    assert chip.leds()[:2] == [RED, DARK]
    hass.set_state(CoreState.not_running)
    await home.reload(entry)
    hass.set_state(CoreState.running)
    assert chip.leds()[:2] == shown


async def test_removing_leaves_chips_dark_and_in_standby(
    home, hass, hass_storage, kernel, entry, bus, chip, other
):
    await home.on("all", "red")
    hass.config_entries.async_remove_subentry(
        entry, entry.get_subentries_of_type("chip")[0].subentry_id
    )
    await hass.async_block_till_done()
    assert (chip.registers[0], home.state(BANK), other.leds()) == (0, None, [RED] * 8)
    await hass.config_entries.async_remove(entry.entry_id)
    assert (other.registers[0], kernel.open_count(bus.path)) == (0, 0)
    chip.registers[0] = other.registers[0] = 0x40
    assert set(chip.leds() + other.leds()) == {DARK}
    assert not [key for key in hass_storage if key.startswith("lp50xx")]


@pytest.mark.parametrize(
    "path", sorted((ROOT / "tests/fixtures").glob("*.json")), ids=lambda path: path.stem
)
async def test_what_a_release_stored_still_opens(home, hass, hass_storage, kernel, path, caplog):
    """A fixture is never edited. A new format gets a new one, and a migration."""
    fixture = json.loads(path.read_text().replace("/dev/", f"{kernel.dev}/"))
    devices = [
        VirtualLp50xx(0x28),
        VirtualLp50xx(0x14, 4),
        VirtualLp55281(0x4C),
        chain := VirtualChain(2),
    ]
    kernel.i2c(*devices[:3])
    kernel.spi(chain.transfer)
    kernel.gpio()
    hass_storage.update(fixture["storage"])
    for stored in fixture["entries"]:
        MockConfigEntry(subentries_data=stored.pop("subentries"), **stored).add_to_hass(hass)
    await hass.config_entries.async_setup(fixture["entries"][0]["entry_id"])
    await hass.async_block_till_done()

    for entity_id, (unique_id, state, attributes) in fixture["entities"].items():
        assert er.async_get(hass).async_get(entity_id).unique_id == unique_id
        assert state is None or home.state(entity_id) == state, entity_id
        assert {
            name: json.loads(json.dumps(home.attribute(entity_id, name))) for name in attributes
        } == attributes
    if path.stem == "format_2":  # which showed red with white, a pale red, far too pale
        fixture["steady_leds"][0]["1"][0] = 1 / (2**2.2 - 1)
    for device, leds in zip(devices, fixture["steady_leds"], strict=True):
        for module, led in leds.items():
            assert device.leds()[int(module)] == pytest.approx(led, abs=0.001)
    assert "damaged" not in caplog.text
