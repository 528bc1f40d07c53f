"""Long fades, alerts and pictures carry on through a reload or restart."""

from copy import deepcopy

import pytest

from ..common import BANK, BLUE, DARK, GREEN, LEDS, OTHER_BANK, RED, Eye, duty, until

SENSOR = "sensor.lp5024_0x28_overlay"


def at(brightness):
    return pytest.approx((duty(brightness), 0, 0), rel=0.04)


@pytest.fixture
async def sunrise(home, clock, bus, entry):
    """A red one of 1020 s, a quarter done."""
    await home.on(BANK, "red", brightness=255, transition=1020)
    await clock(bus, 255)


@pytest.mark.parametrize(("later", "brightness"), [(0, 64), (255, 128), (5000, 255), (-9e8, 64)])
async def test_a_sunrise_holds_and_then_goes_by_the_wall_clock(
    home, clock, bus, chip, entry, sunrise, later, brightness
):
    await home.shut_down(entry)
    assert chip.leds()[0] == at(64)
    await home.start_up(entry, later)
    assert (chip.leds()[0], home.attribute(BANK, "brightness")) == (at(brightness), 255)
    await clock(bus, 255)
    assert chip.leds()[0] == at(min(255, brightness + 64))


async def test_fades_of_color_and_to_off_carry_on_and_short_ones_end(home, clock, bus, entry, chip):
    await home.on(BANK, "red")
    await home.on(LEDS[0], "blue", transition=1000)
    await home.off(LEDS[1], transition=1000)
    await clock(bus, 250)
    await home.on(LEDS[2], "lime", transition=2)
    await home.reload(entry)
    assert chip.leds()[:3] == [pytest.approx((0.75, 0, 0.25), abs=0.01), at(191), GREEN]
    await clock(bus, 750)
    assert chip.leds()[:3] == [BLUE, DARK, GREEN]


async def test_a_power_cut_with_a_wrong_clock_loses_a_minute_at_most(
    home, hass_storage, clock, bus, chip, entry, sunrise
):
    await home.skip(4)
    await clock(bus, 255)
    await home.skip(65)
    await home.skip(69)
    on_disk = deepcopy(hass_storage)
    await home.off(BANK)
    await home.shut_down(entry)
    hass_storage.update(on_disk)
    await home.start_up(entry, later=-86_400)
    assert chip.leds()[0] == at(128)


async def test_the_start_up_option_outweighs_a_fade(home, chip, entry, sunrise):
    await home.rewire(entry, "basics", startup="off")
    assert chip.leds()[0] == at(64)
    await home.shut_down(entry)
    await home.start_up(entry)
    assert chip.leds() == [DARK] * 8


async def test_alerts_outlive_a_changed_option_unseen(home, entry, ring, bus, chip, other):
    await home.on(ring, "lime")
    await home.call("lp50xx.show_progress", ring, percent=75, color="blue", duration=0)
    await home.call("lp50xx.notify", BANK, color="red", id="Leak", priority=5, duration=60)
    await home.on(LEDS[0], flash="long")
    await until(lambda: chip.leds()[0] == GREEN)
    await home.rewire(entry, "electrical", iref_resistor=10)
    eye = Eye(bus, chip)
    await home.reload(entry)
    assert (eye.instants, home.attribute(SENSOR, "id")) == ([[RED] * 8], "Leak")
    await home.skip(61)
    await until(lambda: chip.leds() + other.leds() == [BLUE] * 12 + [DARK] * 4)
    await home.call("lp50xx.dismiss", ring, id="progress")
    await home.reload(entry)
    assert chip.leds() == [GREEN] * 8


@pytest.mark.parametrize(("later", "shown"), [(30, BLUE), (-9e8, BLUE), (61, DARK)])
async def test_alerts_over_a_restart(home, clock, entry, bus, chip, other, later, shown):
    await home.call("lp50xx.notify", BANK, color="red", effect="blink", duration=0)
    await home.call("lp50xx.notify", OTHER_BANK, color="blue", duration=60)
    await clock(bus, 0.6)
    assert chip.leds() == [DARK] * 8
    await home.shut_down(entry)
    assert (chip.leds(), other.leds()) == ([RED] * 8, [DARK] * 8)
    await home.start_up(entry, later)
    assert (other.leds(), home.state(SENSOR)) == ([shown] * 8, "notification")
    before = chip.leds()
    await clock(bus, 0.5)
    assert chip.leds() != before


async def test_an_alert_is_saved_without_a_clean_stop(home, hass_storage, entry, chip):
    await home.skip(4)
    await home.call("lp50xx.notify", BANK, color="red", duration=0)
    await home.skip(8)
    on_disk = deepcopy(hass_storage)
    await home.call("lp50xx.dismiss", BANK)
    await home.shut_down(entry)
    hass_storage.update(on_disk)
    await home.start_up(entry)
    assert chip.leds() == [RED] * 8


async def test_a_rings_earlier_pictures_are_kept(home, entry, chip):
    await home.call("lp50xx.set_leds", BANK, colors=["red", "black"] * 4)
    await home.on(BANK, "lime")
    await home.reload(entry)
    await home.on(BANK, effect="mixed")
    assert chip.leds() == [RED, DARK] * 4


@pytest.mark.parametrize("part", ["fades", "alerts", "history"])
async def test_damage_to_these_costs_no_state(home, hass_storage, entry, chip, caplog, part):
    await home.call("lp50xx.set_leds", BANK, colors=["red", "black"] * 4, transition=600)
    await home.call("lp50xx.notify", OTHER_BANK, duration=0)
    await home.shut_down(entry)
    key = f"lp50xx.{entry.entry_id}" + ("" if part == "fades" else f".{part}")
    stored = hass_storage[key]["data"][part]
    for each in stored if part == "alerts" else stored.values():
        (each[0] if part == "history" else each)["color"] = "pink"
    await home.start_up(entry)
    assert (home.state(LEDS[0]), caplog.text.count("is damaged")) == ("on", 1)
