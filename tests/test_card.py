"""The card, in Chromium, inside the demo's real frontend."""

import json
import os
from pathlib import Path
import re
import shutil
import subprocess

from playwright.async_api import async_playwright, expect
import pytest

from .common import ROOT

pytestmark = pytest.mark.timeout(900)  # the first to run may have to install Home Assistant
expect.set_options(timeout=30_000)

HASS = "document.querySelector('home-assistant').hass"
LEDS = "lp50xx-card .led"
OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


@pytest.fixture(scope="module")
def url(newest_home_assistant):
    with subprocess.Popen([ROOT / "script/demo"], stdout=subprocess.PIPE, text=True) as demo:
        try:
            yield next(line.split()[1] for line in demo.stdout if line.startswith("Open "))
        finally:
            demo.terminate()


@pytest.fixture
async def page(request):
    async with async_playwright() as playwright:
        names = (os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
        path = next(filter(None, map(shutil.which, names)), playwright.chromium.executable_path)
        if not Path(path).exists():
            (pytest.fail if os.environ.get("CI") else pytest.skip)(
                "no Chromium, so the card is not tested"
            )
        browser = await playwright.chromium.launch(executable_path=path, args=OFFLINE)
        page = await browser.new_page(service_workers="block")
        page.sent = []
        page.on(
            "websocket",
            lambda socket: socket.on(
                "framesent", lambda frame: page.sent.append(json.loads(frame))
            ),
        )
        yield page
        await browser.close()


@pytest.fixture
async def dashboard(page, url):
    await page.goto(url)
    await expect(page.locator(LEDS)).to_have_count(16)
    saved = await ask(page, type="lovelace/config", url_path="lp50xx-demo")
    yield page
    await ask(page, type="lovelace/config/save", url_path="lp50xx-demo", config=saved)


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
    await page.reload()


async def shines(page, index, color):
    await expect(page.locator(LEDS).nth(index)).to_have_attribute(
        "style", re.compile(f"--light: {color}")
    )


async def test_it_shows_pictures_overlays_and_effects(dashboard):
    await call(dashboard, "lp50xx.set_leds", colors=["red", "blue"] * 8, brightness=255)
    await shines(dashboard, 0, "#ff0000")
    await shines(dashboard, 15, "#0000ff")
    await dashboard.get_by_role("button", name="Doorbell").first.click()
    await shines(dashboard, 0, "#..9.ff")
    await call(dashboard, "lp50xx.dismiss")
    await call(
        dashboard,
        "lp50xx.play_effect",
        effect="alarm",
        color="lime",
        second_color="white",
        speed=0.3,
    )
    await shines(dashboard, 3, "#00ff00")
    await shines(dashboard, 3, "#ffffff")
    await expect(dashboard.locator("lp50xx-card .state")).to_have_text("Alarm")


@pytest.mark.parametrize(("button", "overlay"), [("Voice", "voice"), ("Timer", "progress")])
async def test_the_demos_buttons(dashboard, button, overlay):
    await dashboard.get_by_role("button", name=button).first.click()
    await dashboard.wait_for_function(f"{HASS}.states['sensor.ring_overlay'].state === '{overlay}'")
    await call(dashboard, "script.turn_off", entity_id="script.timer")
    await dashboard.wait_for_function(f"{HASS}.states['sensor.ring_overlay'].state === 'none'")


async def test_a_tap_and_the_keyboard_open_an_leds_dialog(dashboard):
    dialog = dashboard.locator("ha-more-info-dialog")
    await dashboard.get_by_role("button", name="LP5024 0x29 LED 1").click()
    await expect(dialog.get_by_text("LED 1").first).to_be_visible()
    await dashboard.reload()
    await dashboard.locator(LEDS).first.focus()
    for key in ("Tab", "Tab", "Enter"):
        await dashboard.keyboard.press(key)
    await expect(dialog.get_by_text("LED 2").first).to_be_visible()


async def test_it_streams_only_while_on_screen(dashboard):
    async def subscriptions_become(count):
        for _ in range(300):
            opened = {each["id"] for each in dashboard.sent if each["type"] == "lp50xx/subscribe"}
            if len(opened - {each.get("subscription") for each in dashboard.sent}) == count:
                return
            await dashboard.wait_for_timeout(100)
        pytest.fail(f"not {count} subscriptions")

    filler = {"type": "markdown", "content": "line\n\n" * 200}
    await show(
        dashboard,
        {
            "type": "vertical-stack",
            "cards": [filler, {"type": "custom:lp50xx-card", "entity": "light.ring"}],
        },
    )
    dashboard.sent.clear()
    await expect(dashboard.get_by_text("line", exact=True).last).to_be_attached()
    await subscriptions_become(0)
    await dashboard.locator("lp50xx-card").scroll_into_view_if_needed()
    await subscriptions_become(1)
    await dashboard.get_by_text("line", exact=True).first.scroll_into_view_if_needed()
    await subscriptions_become(0)


@pytest.mark.parametrize("scheme", ["light", "dark"])
async def test_on_a_phone_with_names_that_stay_text(dashboard, scheme):
    await dashboard.set_viewport_size({"width": 340, "height": 900})
    await dashboard.emulate_media(color_scheme=scheme)
    name, card = "<img src=x> & <b>", {"type": "custom:lp50xx-card", "entity": "light.ring"}
    await show(
        dashboard, card | {"name": name, "layout": " Row"}, card, card | {"entity": "light.other"}
    )
    await expect(dashboard.locator("lp50xx-card .name").first).to_have_text(name)
    await expect(dashboard.locator("lp50xx-card img")).to_have_count(0)
    await expect(dashboard.locator(LEDS)).to_have_count(32)
    for led in await dashboard.locator(LEDS).all():
        box = await led.bounding_box()
        assert box["width"] >= 24 and 0 <= box["x"] <= 340 - box["width"]
    red = await dashboard.locator("lp50xx-card .name").first.evaluate(
        "e => parseInt(getComputedStyle(e).color.slice(4))"
    )
    assert (red > 128) == (scheme == "dark")
    await dashboard.locator("lp50xx-card").last.scroll_into_view_if_needed()
    await expect(dashboard.get_by_text("light.other is not an LP50xx light")).to_be_visible()


async def test_the_picker_lists_it_and_it_has_a_visual_editor(dashboard, url):
    await show(dashboard)
    await dashboard.goto(f"{url}/lp50xx-demo/0?edit=1")
    await dashboard.get_by_role("button", name="Add card").click()
    await dashboard.get_by_role("tab", name="By card").click()
    await dashboard.get_by_placeholder("Search cards").fill("LP50xx")
    await (
        dashboard.locator("hui-card-picker .card", has_text="LP50xx LEDs")
        .locator(".overlay")
        .click()
    )
    editor = dashboard.locator("hui-dialog-edit-card")
    await editor.get_by_role("textbox", name="Name").fill("Porch")
    await expect(editor.locator("lp50xx-card .name")).to_have_text("Porch")
    await expect(editor.locator(LEDS)).to_have_count(16)
