"""What the card's tests do in the browser."""

import os
import re

from playwright.async_api import expect
import pytest

from custom_components.lp50xx.driver.render.effects import EFFECTS

HASS = "document.querySelector('home-assistant').hass"
LEDS = "lp50xx-card .led"
CARD = {"type": "custom:lp50xx-card", "entity": "light.ring"}
PHONE = {"width": 340, "height": 700}
RED, GREEN, BLUE, DARK = "#ff0000", "#00ff00", "#0000ff", ""


def lacking(browser):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"no {browser} to test the card in")


async def ready(page):
    """Wait until the dashboard takes input, and its cards are where they will stay."""
    # Logging in loads two more documents after the first, and only the last has a view.
    await expect(page.locator("hui-view")).to_be_attached()
    # The launch screen fades out over a card that is already drawn, and catches every pointer.
    # A finger that drags to the right on it takes the browser back a page.
    await expect(page.locator("#ha-launch-screen")).to_have_count(0)
    # Cards are dealt into columns one by one, and move when the empty columns go.
    await expect(page.locator("hui-masonry-view .column:empty")).to_have_count(0)


async def load(page, url=None):
    """Open an address, or else the same one again."""
    await (page.goto(url) if url else page.reload())
    await ready(page)


async def ask(page, **message):
    return await page.evaluate(f"message => {HASS}.callWS(message)", message)


async def call(page, action, **data):
    domain, service = action.split(".")
    await ask(
        page,
        type="call_service",
        domain=domain,
        service=service,
        service_data={"entity_id": "light.ring"} | data,
    )


async def show(page, *cards):
    await ask(
        page,
        type="lovelace/config/save",
        url_path="lp50xx-demo",
        config={"views": [{"cards": cards}]},
    )
    await load(page)


async def middle(locator):
    box = await locator.bounding_box()
    return {"x": box["x"] + box["width"] / 2, "y": box["y"] + box["height"] / 2}


async def drag(page, pointer, points):
    """Report a pointer at these points alone, as a quick hand would."""
    session = await page.context.new_cdp_session(page)
    if pointer == "touch":
        for kind, at in ("Start", points[:1]), *(("Move", [p]) for p in points[1:]), ("End", []):
            await session.send(
                "Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": at}
            )
        return
    moves = [("Moved", point) for point in points[1:]]
    for kind, at in ("Pressed", points[0]), *moves, ("Released", points[-1]):
        held = {"button": "left", "buttons": int(kind != "Released"), "clickCount": 1}
        await session.send(
            "Input.dispatchMouseEvent",
            {"type": f"mouse{kind}", "pointerType": pointer, **held, **at},
        )


async def shines(page, index, color):
    await expect(page.locator(LEDS).nth(index)).to_have_attribute(
        "style", re.compile(f"--light: {color}")
    )


async def emits(page, colors):
    """Wait until the stream says that the LEDs emit these colours."""
    read = "leds => leds.map(led => led.style.getPropertyValue('--light'))"
    for _ in range(200):
        if (seen := await page.locator(LEDS).evaluate_all(read)) == colors:
            return
        await page.wait_for_timeout(100)
    assert seen == colors


def only(color, *indices):
    return [color if index in indices else DARK for index in range(16)]


async def presets(page):
    listed = await page.evaluate(f"{HASS}.states['light.ring'].attributes.effect_list")
    return [name for name in listed if name not in ("off", *EFFECTS)]


async def speak(page, language):
    await page.evaluate(
        "language => localStorage.selectedLanguage = JSON.stringify(language)", language
    )
    await load(page)
