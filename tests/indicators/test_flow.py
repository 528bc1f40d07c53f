"""The two forms of an indicator."""

from math import inf, nan

from homeassistant.helpers import device_registry as dr, entity_registry as er
import pytest

from custom_components.lp50xx.flows import indicator as flows

from ..common import BANK, GREEN, LEDS, OTHER_BANK, RED

LAST = ["brightness", "priority"]


def suggested(flow, name):
    return (flow.field(name).description or {}).get("suggested_value")


@pytest.mark.parametrize(
    ("source", "state", "attributes", "form", "fields"),
    [
        ("timer.tea", "idle", {}, "countdown", "color effect duration"),
        ("timer_list.hall", 0, {}, "countdown", "color effect duration"),
        ("sensor.done", "2030-01-01T10:00:00+01:00", {}, "countdown", "color effect duration"),
        ("sensor.big", 20300101, {}, "gauge", "minimum maximum palette color duration"),
        (
            "cover.blind",
            "unavailable",
            {"supported_features": 15},
            "gauge",
            "minimum maximum palette color duration",
        ),
        ("media_player.den", "off", {}, "volume", "color duration"),
        ("event.bell", "unknown", {}, "event", "color effect duration"),
        ("weather.home", "rainy", {}, "status", "states duration"),
        ("sensor.bins", "2030-01-01", {"device_class": "date"}, "status", "states duration"),
    ],
)
async def test_the_second_form_fits_the_source_and_needs_no_answers(
    home, entry, tell, source, state, attributes, form, fields
):
    await tell(source, state, **attributes)
    flow = await home.subflow(entry, "indicator")
    step = await flow.submit(source=source, light=BANK)
    assert (step["step_id"], list(step["data_schema"].schema)) == (form, [*fields.split(), *LAST])
    assert (await flow.submit())["type"] == "create_entry"
    assert home.state(f"switch.{source.partition('.')[2]}_indicator") == "on"


@pytest.mark.parametrize(
    ("source", "answers", "field", "error"),
    [
        ("sensor.gone", {}, "source", "no_such_source"),
        ("sensor.lp5024_0x28_overlay", {}, "source", "source_is_overlay"),
        ("sensor.car", {"light": "light.of_another"}, "light", "not_our_light"),
        ("sensor.car", {"minimum": 5, "maximum": 5}, "maximum", "empty_range"),
        ("sensor.car", {"minimum": 101}, "maximum", "backwards_range"),
        ("sensor.car", {"minimum": nan}, "minimum", "invalid_number"),
        ("sensor.car", {"maximum": inf}, "maximum", "invalid_number"),
        ("sensor.car", {"duration": nan}, "duration", "invalid_number"),
        ("sensor.car", {"priority": 1.5}, "priority", "invalid_number"),
        ("sensor.car", {"color": "reddish"}, "color", "invalid_color"),
        ("sensor.car", {"palette": "volcano"}, "palette", "invalid_palette"),
        ("event.bell", {"effect": "disco"}, "effect", "unknown_effect"),
        ("lock.door", {"states": []}, "states", "table_size"),
        ("lock.door", {"states": [{"state": n} for n in range(33)]}, "states", "table_size"),
        ("lock.door", {"states": ["locked"]}, "states", "invalid_row"),
        ("lock.door", {"states": [{"state": " "}]}, "states", "invalid_row"),
        ("lock.door", {"states": [{"state": "a", "colour": "red"}]}, "states", "invalid_row"),
        ("lock.door", {"states": [{"state": "a"}, {"state": " A"}]}, "states", "state_twice"),
        ("lock.door", {"states": [{"state": "a", "color": [256]}]}, "states", "invalid_color"),
        ("lock.door", {"states": [{"state": "a", "effect": "x"}]}, "states", "unknown_effect"),
    ],
)
async def test_what_is_refused(home, entry, tell, source, answers, field, error):
    for each in ("sensor.car", "event.bell", "lock.door"):
        await tell(each, 50)
    flow = await home.subflow(entry, "indicator")
    step = await flow.finish(**{"source": source, "light": BANK} | answers)
    assert (step["errors"], entry.get_subentries_of_type("indicator")) == ({field: error}, [])


async def test_an_edit_starts_from_what_is_stored(home, entry, tell, indicate, chip, other, lit):
    await tell("sensor.grid", 100)
    subentry = await indicate("sensor.grid", maximum=400, color="red", brightness=255)
    await tell("sensor.grid", "unavailable")
    flow = await home.subflow(entry, "indicator", subentry)
    assert [suggested(flow, each) for each in ("source", "light")] == ["sensor.grid", BANK]
    step = await flow.finish(source="sensor.grid", light=OTHER_BANK, minimum=-400)
    assert step["reason"] == "reconfigure_successful"
    await tell("sensor.grid", 100)
    assert (lit(), other.leds().count(RED)) == ([], 1)

    await tell("lock.door", "locked")
    flow = await home.subflow(entry, "indicator", subentry)
    await flow.finish(source="lock.door", light=LEDS[3], brightness=255)
    assert (subentry.title, chip.leds()[3], other.leds().count(RED)) == ("door", GREEN, 0)


@pytest.mark.parametrize(
    ("old", "new", "attributes", "count"),
    [
        (("lock.door", "locked"), ("alarm_control_panel.house", "disarmed"), {}, 8),
        (("sensor.car", 50), ("sensor.oven", 2500), {"unit_of_measurement": "W"}, 4),
    ],
)
async def test_another_source_brings_what_suits_it(
    home, entry, tell, indicate, lit, old, new, attributes, count
):
    await tell(*old)
    await tell(*new, **attributes)
    subentry = await indicate(old[0], brightness=200)
    await (await home.subflow(entry, "indicator", subentry)).finish(source=new[0], light=BANK)
    assert (lit(), subentry.data["brightness"]) == (list(range(count)), 200)


async def test_their_number_is_limited(home, entry, tell, indicate, monkeypatch):
    monkeypatch.setattr(flows, "MAX_INDICATORS", 2)
    await tell("sensor.car", 50)
    first = await indicate("sensor.car")
    begun = await home.subflow(entry, "indicator")
    await begun.submit(source="sensor.car", light=BANK)
    await indicate("sensor.car")
    for step in (await begun.submit(), (await home.subflow(entry, "indicator")).step):
        assert step["reason"] == "too_many_indicators"
    flow = await home.subflow(entry, "indicator", first)
    assert (await flow.finish(source="sensor.car", light=BANK))[
        "reason"
    ] == "reconfigure_successful"


async def test_a_rings_satellite_has_its_timers_suggested_once(home, hass, entry, tell, indicate):
    device = dr.async_get(hass).async_get_or_create(
        config_entry_id=entry.entry_id, identifiers={("voices", "hall")}
    )
    for domain in ("assist_satellite", "timer_list"):
        er.async_get(hass).async_get_or_create(
            domain, "voices", "hall", device_id=device.id, suggested_object_id="hall"
        )
    await home.add_group(entry, name="Arc", leds=LEDS[:3], satellite="assist_satellite.hall")
    flow = await home.subflow(entry, "indicator")
    assert [suggested(flow, each) for each in ("source", "light")] == [
        "timer_list.hall",
        "light.arc",
    ]
    await tell("timer_list.hall", 0)
    await indicate("timer_list.hall", "light.arc")
    flow = await home.subflow(entry, "indicator")
    assert [suggested(flow, each) for each in ("source", "light")] == [None, BANK]


async def test_a_palette_goes_by_its_name_in_the_houses_language(home, hass, entry, tell, chip):
    hass.config.language = "de"
    await tell("sensor.car", 100, device_class="battery")
    flow = await home.subflow(entry, "indicator")
    await flow.submit(source="sensor.car", light=BANK)
    assert flow.field("palette").default() == "Rot bis Grün"
    await flow.submit(palette="grün bis rot", brightness=255)
    assert chip.leds() == [RED] * 8
