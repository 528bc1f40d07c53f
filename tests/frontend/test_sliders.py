"""The card's sliders under a mouse, a finger and a pen."""

from playwright.async_api import expect
import pytest

from .common import HASS, PHONE, RED, call, drag, emits, middle

pytestmark = pytest.mark.timeout(900)  # the first to run may have to install Home Assistant


@pytest.fixture
async def slider(page, card):
    """Brightness, at its highest, on a phone."""
    await page.set_viewport_size(PHONE)
    await call(page, "light.turn_on", color_name="red", brightness=255)
    slider = card.get_by_role("slider", name="Brightness")
    await expect(slider).to_have_value("100")
    await card.get_by_role("radio", name="Red").click()  # waits for the new layout
    page.sent.clear()
    return slider


async def along(slider, *percents):
    box, y = await slider.bounding_box(), (await middle(slider))["y"]
    return [{"x": box["x"] + box["width"] * (each - 1) / 99, "y": y} for each in percents]


async def becomes(page, slider, percent):
    brightness = f"{HASS}.states['light.ring'].attributes.brightness"
    await page.wait_for_function(f"Math.round({brightness} / 2.55) === {percent}")
    await expect(slider).to_have_attribute("aria-valuetext", f"{percent}%")


def asked(page):
    return [each["service_data"] for each in page.sent if each["type"] == "call_service"]


@pytest.mark.parametrize("pointer", ["mouse", "touch", "pen"])
async def test_a_drag_starts_anywhere_and_may_leave_the_slider(page, slider, pointer):
    # On iOS the input itself would follow only a finger that lands on its thumb.
    await expect(slider).to_have_css("pointer-events", "none")
    await drag(page, pointer, await along(slider, 20, 45, 60))
    await becomes(page, slider, 60)
    await drag(page, pointer, await along(slider, 35))
    await becomes(page, slider, 35)
    await page.keyboard.press("ArrowRight")
    await becomes(page, slider, 36)
    start, on, beyond = await along(slider, 10, 40, 130)
    await drag(page, pointer, [start, on, beyond | {"y": beyond["y"] - 90}])
    await emits(page, [RED] * 16)
    page.sent.clear()
    await page.mouse.move(**start)
    await expect(slider).to_have_value("100")
    assert asked(page) == []


async def test_a_swipe_up_scrolls_the_page_and_leaves_the_light(page, slider):
    [start] = await along(slider, 30)
    swipe = [{"x": start["x"] + 2 * step, "y": start["y"] - 20 * step} for step in range(9)]
    await drag(page, "touch", swipe)
    await page.wait_for_function("scrollY > 50")
    await expect(slider).to_have_value("100")
    assert asked(page) == []


async def test_its_lowest_end_turns_a_dark_light_on(page, slider):
    await call(page, "light.turn_off")
    await expect(slider).to_have_attribute("aria-valuetext", "0%")
    await drag(page, "mouse", await along(slider, 1.4))
    await becomes(page, slider, 1)


async def test_another_button_and_a_disabled_slider_do_nothing(page, card, slider):
    await page.mouse.click(**await middle(slider), button="right")
    await card.locator(".controls").evaluate("controls => controls.disabled = true")
    await drag(page, "mouse", await along(slider, 20, 60))
    await expect(slider).to_have_value("100")
    assert asked(page) == []
