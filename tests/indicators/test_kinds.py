"""What each kind of source shows. Countdowns have a file of their own."""

from datetime import timedelta

from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
import pytest

from ..common import BANK, BLUE, DARK, GREEN, LEDS, RED, Eye, until

WATTS = {"unit_of_measurement": "W", "device_class": "power"}
OVERLAY = "sensor.lp5024_0x28_overlay"


@pytest.mark.parametrize(
    ("source", "state", "attributes", "count"),
    [
        ("sensor.car", 50, {"unit_of_measurement": "%", "min": 40, "max": 60}, 4),
        ("sensor.bare", 25, {}, 2),
        ("sensor.oven", 2500, WATTS, 4),
        ("sensor.tank", 750, {"unit_of_measurement": "L"}, 6),
        ("sensor.signal", -65, {"unit_of_measurement": "dBm"}, 4),
        ("number.target", 25, {"min": 10, "max": 30}, 6),
        ("input_number.share", 10, {"min": 0, "max": 40, "unit_of_measurement": "%"}, 2),
        ("counter.cups", 3, {"minimum": 0, "maximum": 4}, 6),
        ("counter.letters", 3, {}, 3),
        ("cover.blind", "open", {"current_position": 75}, 6),
    ],
)
async def test_a_number_needs_no_settings(tell, indicate, lit, source, state, attributes, count):
    await tell(source, state, **attributes)
    await indicate(source)
    assert lit() == list(range(count))


async def test_a_range_that_is_the_entitys_own_stays_so(tell, indicate, lit):
    await tell("number.limit", 8, min=0, max=16)
    await indicate("number.limit")
    await tell("number.limit", 8, min=0, max=32)
    assert lit() == [0, 1]
    await tell("number.limit", 8, min=8, max=8)
    assert lit() == []


async def test_a_range_around_zero_grows_both_ways(tell, indicate, lit):
    await tell("sensor.grid", 0, **WATTS)
    await indicate("sensor.grid", minimum=-2000, maximum=6000)
    for value, places in {
        0: [],
        1000: [0],
        6000: [0, 1, 2, 3, 4, 5],
        1e30: [0, 1, 2, 3, 4, 5],
        -500: [7],
        -2000: [6, 7],
        -9000: [6, 7],
    }.items():
        await tell("sensor.grid", value, **WATTS)
        assert lit() == places, value


@pytest.mark.parametrize("state", ["unavailable", "unknown", "", "many", "nan", "inf", "1e999"])
async def test_what_is_not_a_number_shows_nothing(home, tell, indicate, chip, state):
    await home.on(BANK, "blue")
    await tell("sensor.grid", 2500, **WATTS)
    await indicate("sensor.grid")
    assert chip.leds()[7] == DARK
    await tell("sensor.grid", state, **WATTS)
    assert (chip.leds(), home.state(OVERLAY)) == ([BLUE] * 8, "none")


async def test_a_gauge_has_the_palettes_color_and_one_led_only_that(tell, indicate, chip):
    await tell("sensor.level", 50)
    await indicate("sensor.level", palette="red, lime, blue", brightness=255)
    assert chip.leds() == [GREEN] * 4 + [DARK] * 4
    await indicate("sensor.level", LEDS[7], palette="Red to green", brightness=255)
    await tell("sensor.level", 0)
    assert chip.leds() == [DARK] * 7 + [RED]
    await tell("sensor.level", 100)
    assert chip.leds() == [BLUE] * 7 + [GREEN]


async def test_a_color_that_is_picked_takes_the_palettes_place(tell, indicate, chip):
    await tell("sensor.level", 100)
    await indicate("sensor.level", color="blue", brightness=255)
    assert chip.leds() == [BLUE] * 8


async def test_a_gauge_with_a_duration_shows_after_a_change(home, tell, indicate, lit, shows):
    await tell("sensor.level", 50)
    await indicate("sensor.level", duration=60)
    for state, attributes in ((50, {"note": 1}), ("unavailable", {}), ("50.0", {})):
        await tell("sensor.level", state, **attributes)
        assert lit() == []
    await tell("sensor.level", 25)
    assert lit() == [0, 1]
    await home.skip(61)
    await shows([])


async def test_volume(clock, home, tell, indicate, chip, lit):
    await home.on(BANK, "blue")
    await tell("media_player.den", "off")
    await indicate("media_player.den")
    await tell("media_player.den", "playing", volume_level=0.25)
    await tell("media_player.den", "paused", volume_level=0.25, media_title="Next")
    assert chip.leds() == [BLUE] * 8
    await tell("media_player.den", "paused", volume_level=0.75)
    assert lit() == [0, 1, 2, 3, 4, 5]
    await tell("media_player.den", "paused", volume_level=0.75, is_volume_muted=True)
    assert lit() == []
    await home.skip(2.1)
    await until(lambda: chip.leds() == [BLUE] * 8)


async def test_an_event_shows_when_it_fires_and_not_when_it_returns(
    clock, home, hass, entry, tell, indicate, bus, chip, shows
):
    def ago(**time):
        return (dt_util.utcnow() - timedelta(**time)).isoformat(timespec="milliseconds")

    await tell("event.bell", last := ago(seconds=1))
    await indicate("event.bell", color="red", effect="none")
    eye = Eye(bus, chip)
    for state in ("unavailable", last, "unavailable", "unknown", ago(seconds=30)):
        await tell("event.bell", state)
    hass.states.async_remove("event.bell")
    await tell("event.bell", ago(seconds=20))
    await home.reload(entry)
    assert eye.seen(0) == {DARK}

    # A battery's button is back online only because it was pressed.
    for before in (None, "unavailable", "unknown"):
        if before:
            await tell("event.bell", before)
        await tell("event.bell", ago(seconds=-1))
        assert chip.leds() == [RED] * 8
        await clock(bus, 11)
        await home.skip(11)
        await shows([])


async def test_what_fired_long_before_its_return_is_old_news(tell, indicate, lit, monkeypatch):
    await tell("event.bell", "unavailable")
    await indicate("event.bell", effect="none")
    fired = dt_util.utcnow() + timedelta(minutes=1)
    monkeypatch.setattr(dt_util, "utcnow", lambda: fired + timedelta(hours=1))
    await tell("event.bell", fired.isoformat())
    assert lit() == []


async def test_a_button_is_an_event(home, hass, indicate, shows):
    assert await async_setup_component(hass, "input_button", {"input_button": {"bell": {}}})
    await indicate("input_button.bell", duration=0)
    await home.call("input_button.press", "input_button.bell")
    await shows(range(8))


@pytest.mark.parametrize(
    ("source", "attributes", "different", "dark"),
    [
        ("binary_sensor.leak", {"device_class": "moisture"}, ["on"], "off"),
        ("switch.pump", {}, ["on"], "off"),
        ("lock.door", {}, ["locked", "unlocked"], "unknown"),
        ("alarm_control_panel.house", {}, ["disarmed", "armed_away"], "unavailable"),
        ("select.mode", {"options": ["", "Eco", "eco", "Max"]}, ["Eco", "Max"], "unknown"),
        ("person.me", {}, ["home"], "not_home"),
        ("cover.gate", {"supported_features": 3}, ["open"], "closed"),
        ("sensor.bin", {"device_class": "enum", "options": ["1", "2"]}, ["1", "2"], "unknown"),
    ],
)
async def test_tables_come_filled_in(tell, indicate, chip, source, attributes, different, dark):
    await tell(source, dark, **attributes)
    await indicate(source, LEDS[0])
    seen = [chip.leds()[0]]
    for state in different:
        await tell(source, state, **attributes)
        seen.append(chip.leds()[0])
    assert seen[0] == DARK and len(set(seen)) == len(seen)


async def test_a_table_of_ones_own(home, tell, indicate, bus, chip):
    await tell("vacuum.robot", "docked")
    rows = [
        {"state": " Needs WATER ", "color": "#0000ff"},
        {"state": "Unavailable", "color": [255, 0, 0]},
        {"state": True, "color": "lime", "effect": "Blink"},
    ]
    await indicate("vacuum.robot", LEDS[2], states=rows, brightness=255)
    for state, color in (("needs_water", BLUE), ("unavailable", RED), ("unknown", DARK)):
        await tell("vacuum.robot", state)
        assert chip.leds() == [DARK, DARK, color, *[DARK] * 5]
    await tell("vacuum.robot", "ON")
    eye = Eye(bus, chip)
    await until(lambda: eye.seen(2) >= {GREEN, DARK})
