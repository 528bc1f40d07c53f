"""Chromium, inside the demo's real frontend."""

import json
import os
from pathlib import Path
import shutil
import subprocess

from playwright.async_api import async_playwright, expect
import pytest

from ..common import ROOT
from .common import CARD, LEDS, ask, call, lacking, load, presets, show

expect.set_options(timeout=30_000)

OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


@pytest.fixture(scope="module")
def url(newest_home_assistant):
    # Two workers may each start a demo, and would race for the usual port.
    command = [ROOT / "script/demo", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as demo:
        try:
            yield next(line.split()[1] for line in demo.stdout if line.startswith("Open "))
        finally:
            demo.terminate()
            demo.communicate()  # its last words would meet a closed pipe


@pytest.fixture
async def page():
    async with async_playwright() as playwright:
        names = (os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
        path = next(filter(None, map(shutil.which, names)), playwright.chromium.executable_path)
        if not Path(path).exists():
            lacking("Chromium")
        browser = await playwright.chromium.launch(executable_path=path, args=OFFLINE)
        page = await browser.new_page(service_workers="block", has_touch=True)
        page.sent = []

        def record(frame):
            # The frontend reports errors of its own with a call, at any time.
            if (message := json.loads(frame)).get("domain") != "system_log":
                page.sent.append(message)

        page.on("websocket", lambda socket: socket.on("framesent", record))
        yield page
        await browser.close()


@pytest.fixture
async def dashboard(page, url):
    await load(page, url)
    await expect(page.locator(LEDS)).to_have_count(16)
    saved = await ask(page, type="lovelace/config", url_path="lp50xx-demo")
    yield page
    await ask(page, type="lovelace/config/save", url_path="lp50xx-demo", config=saved)


@pytest.fixture
async def card(dashboard):
    """The card with its controls, on a dark ring with no presets."""
    await call(dashboard, "lp50xx.set_leds", colors=["white"] * 16, brightness=255)
    await call(dashboard, "light.turn_off")
    for name in await presets(dashboard):
        await call(dashboard, "lp50xx.delete_preset", name=name)
    await show(
        dashboard, CARD | {"controls": True}, {"type": "markdown", "content": "line\n\n" * 50}
    )
    await expect(dashboard.locator(LEDS)).to_have_count(16)
    dashboard.sent.clear()
    return dashboard.locator("lp50xx-card")
