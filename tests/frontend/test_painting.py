"""Painting LEDs on the card."""

from playwright.async_api import expect
import pytest

from .common import (
    BLUE,
    CARD,
    DARK,
    GREEN,
    HASS,
    LEDS,
    PHONE,
    RED,
    ask,
    call,
    drag,
    emits,
    middle,
    only,
    shines,
    show,
)

pytestmark = pytest.mark.timeout(900)  # the first to run may have to install Home Assistant

FIRST = "light.lp5024_0x28_led_0"


async def over(page, *indices):
    return [await middle(page.locator(LEDS).nth(index)) for index in indices]


async def test_a_tap_paints_and_the_eraser_leaves_a_gap(page, card):
    await page.locator(LEDS).nth(1).click()
    await card.get_by_role("radio", name="Blue").tap()
    await page.locator(LEDS).nth(2).tap()
    await card.get_by_label("Another color").fill("#ff00ff")
    await page.locator(LEDS).nth(3).click()
    await emits(page, [DARK, RED, BLUE, "#ff00ff", *[DARK] * 12])
    await card.get_by_role("radio", name="Eraser").click()
    await page.locator(LEDS).nth(2).click()
    await emits(page, picture := [DARK, RED, DARK, "#ff00ff", *[DARK] * 12])
    await card.get_by_role("button", name="On or off").click()
    await emits(page, [DARK] * 16)
    await card.get_by_role("button", name="On or off").click()
    await emits(page, picture)
    await card.get_by_role("radio", name="Green").click()
    await card.get_by_role("button", name="Paint all LEDs").click()
    await emits(page, [GREEN] * 16)


@pytest.mark.parametrize("pointer", ["mouse", "touch", "pen"])
async def test_a_quick_drag_skips_no_led_and_does_nothing_else(page, card, pointer):
    await page.set_viewport_size(PHONE)
    await card.get_by_role("radio", name="Red").click()
    before = await card.bounding_box()
    await drag(page, pointer, await over(page, 7, 2, 14))
    await emits(page, only(RED, 14, 15, *range(8)))
    assert await card.bounding_box() == before
    await expect(page.locator("ha-more-info-dialog")).to_have_count(0)


async def test_a_drag_through_the_middle_paints_its_ends_alone(page, card):
    start, end = await over(page, 0, 7)
    await drag(page, "mouse", [start, await middle(card.locator(".board")), end])
    await emits(page, only(RED, 0, 7))


async def test_a_drag_along_a_row(page, card):
    await show(page, CARD | {"controls": " On", "layout": "row"})
    await expect(page.locator(LEDS)).to_have_count(16)
    await drag(page, "touch", await over(page, 1, 6))
    await emits(page, only(RED, *range(1, 7)))


async def test_a_touch_beside_the_leds_scrolls_the_page(page, card):
    await page.set_viewport_size(PHONE)
    await card.get_by_role("radio", name="Red").click()
    start = await middle(card.locator(".board"))
    await drag(page, "touch", [start | {"y": start["y"] - 20 * step} for step in range(9)])
    await page.wait_for_function("scrollY > 50")
    assert not [each for each in page.sent if each["type"] == "call_service"]


async def test_scribbling_sends_each_led_once(page, card):
    await call(page, "light.turn_on", color_name="blue")
    await emits(page, [BLUE] * 16)
    page.sent.clear()
    await drag(page, "mouse", await over(page, 0, 4, 8, 12) * 10)
    await emits(page, [RED] * 16)
    calls = [each["target"]["entity_id"] for each in page.sent if each["type"] == "call_service"]
    assert sum(map(len, calls)) == 16
    assert len(calls) <= 5


async def test_painting_over_an_effect_stills_those_leds(page, card):
    await call(page, "lp50xx.play_effect", effect="rainbow")
    await card.get_by_role("radio", name="Green").click()
    await drag(page, "mouse", await over(page, 0, 5, 10, 15))
    await emits(page, [GREEN] * 16)
    await expect(card.get_by_role("combobox", name="Effect")).to_have_value("off")


async def rewire(page, leds):
    """Send the first chip's wiring form."""

    async def post(path, **data):
        flows = "config/config_entries/subentries/flow"
        return await page.evaluate(f"data => {HASS}.callApi('POST', '{flows}{path}', data)", data)

    led = await ask(page, type="config/entity_registry/get", entity_id=FIRST)
    flow = await post(
        "", handler=[led["config_entry_id"], "chip"], subentry_id=led["config_subentry_id"]
    )
    await post(f"/{flow['flow_id']}", next_step_id="wiring")
    assert (await post(f"/{flow['flow_id']}", leds=leds))["reason"] == "reconfigure_successful"


@pytest.mark.parametrize(
    ("pins", "brushes", "kelvin"),
    [
        ({"warm_white": 0, "cold_white": 1}, ["Warm white", "Neutral white", "Cold white"], 2700),
        ({"white": 0}, ["Lit"], None),
    ],
)
async def test_white_leds_get_the_whites_that_they_have(page, card, pins, brushes, kelvin):
    await show(page, CARD | {"entity": FIRST, "controls": True})
    await expect(page.locator(LEDS)).to_have_count(1)
    await rewire(page, [{"led": 0, **pins}])
    try:
        await expect(card.get_by_role("radio", name=brushes[0])).to_be_checked()
        await expect(card.get_by_role("radio")).to_have_count(len(brushes) + 1)
        await expect(card.get_by_label("Another color")).to_be_hidden()
        await page.locator(LEDS).click()
        await shines(page, 0, "#ff")
        assert (
            await page.evaluate(f"{HASS}.states['{FIRST}'].attributes.color_temp_kelvin") == kelvin
        )
        await card.get_by_role("radio", name="Eraser").click()
        await page.locator(LEDS).click()
        await emits(page, [DARK])
    finally:
        await rewire(page, [])
        await expect(card.get_by_role("radio", name="Red")).to_be_enabled()


async def test_warm_and_cold_white_are_the_ends_of_the_lights_range(page, card):
    await show(page, CARD | {"entity": FIRST, "controls": True})
    await expect(page.locator(LEDS)).to_have_count(1)
    tunable = {"supported_color_modes": ["color_temp"]}
    await card.evaluate(
        f"""(card, attributes) => {{
            const light = {{ ...{HASS}.states["{FIRST}"], attributes }};
            const states = {{ ...{HASS}.states, "{FIRST}": light }};
            card.hass = {{ ...{HASS}, states }};
            Object.defineProperty(card, "hass", {{ set() {{}} }});
        }}""",
        tunable | {"min_color_temp_kelvin": 2200, "max_color_temp_kelvin": 7000},
    )
    page.sent.clear()
    for brush in ("Warm white", "Cold white"):
        await card.get_by_role("radio", name=brush).click()
        await page.locator(LEDS).click()
    await page.wait_for_function(f"{HASS}.states['{FIRST}'].attributes.color_temp_kelvin > 6000")
    calls = [each["service_data"] for each in page.sent if each["type"] == "call_service"]
    assert [each["color_temp_kelvin"] for each in calls] == [2200, 7000]
