"""The card in WebKitGTK, whose engine is also that of Safari and of iOS."""

import asyncio
from contextlib import contextmanager, suppress
import os
import shutil
import signal
import socket
import subprocess

import aiohttp
import pytest

from tools.home import HOST, free_port

from .common import BLUE, DARK, HASS, lacking, only

pytestmark = pytest.mark.timeout(900)  # the first to run may have to install Home Assistant

# WebDriver's own selectors stop at a shadow root.
PRELUDE = """
const within = (root) => [...root.querySelectorAll("*")].flatMap(
  (each) => [each, ...(each.shadowRoot ? within(each.shadowRoot) : [])]);
const all = (selector) => within(document).filter((each) => each.matches(selector));
"""
READY = "all('.led').length && !all('#ha-launch-screen, .column:empty').length"
COLORS = "all('.led').map((led) => led.style.getPropertyValue('--light'))"


class WebKit:
    """As much of a WebDriver client as one test needs."""

    def __init__(self, http):
        self.http, self.path = http, "/session"

    async def send(self, command="", **body):
        async with self.http.post(self.path + command, json=body) as response:
            value = (await response.json())["value"]
            assert response.ok, value
            return value

    async def read(self, expression):
        return await self.send("/execute/sync", script=f"{PRELUDE} return {expression}", args=[])

    async def until(self, expression, wanted=True):
        for _ in range(300):
            if (seen := await self.read(expression)) == wanted:
                return
            await asyncio.sleep(0.2)
        assert seen == wanted

    async def point(self, selector, index=0, across=0.5):
        box = await self.read(f"all('{selector}')[{index}].getBoundingClientRect().toJSON()")
        return {
            "x": round(box["x"] + box["width"] * across),
            "y": round(box["y"] + box["height"] / 2),
        }

    async def drag(self, *points):
        first, *rest = [{"type": "pointerMove", **point} for point in points]
        down, up = ({"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp"))
        mouse = {"type": "pointer", "id": "mouse", "actions": [first, down, *rest, up]}
        await self.send("/actions", actions=[mouse])


@contextmanager
def running(*command, **options):
    """Run a program, and end it with all that it started."""
    with subprocess.Popen(command, start_new_session=True, **options) as process:
        try:
            yield process
        finally:
            os.killpg(process.pid, signal.SIGTERM)


@pytest.fixture
def driver(tmp_path):
    """The port of WebKit's driver, which has a screen of its own."""
    if not all(map(shutil.which, ("WebKitWebDriver", "Xvfb"))):
        lacking("WebKitWebDriver or Xvfb")
    with running("Xvfb", "-displayfd", "1", "-nolisten", "tcp", stdout=subprocess.PIPE) as screen:
        display, port = f":{int(screen.stdout.readline())}", free_port()
        env = {"PATH": os.environ["PATH"], "HOME": tmp_path, "DISPLAY": display}
        with running("WebKitWebDriver", f"--host={HOST}", f"--port={port}", env=env):
            yield port


@pytest.fixture
async def webkit(socket_enabled, driver):
    async with aiohttp.ClientSession(f"http://{HOST}:{driver}") as http:
        async with asyncio.timeout(60):
            while True:
                with suppress(aiohttp.ClientConnectorError):
                    async with http.get("/status"):
                        break
                await asyncio.sleep(0.1)
        # What is meant for another host goes to a proxy that never listens.
        with socket.socket() as nowhere:
            nowhere.bind((HOST, 0))
            # Not WebDriver's `proxy`, whose list of exceptions crashes one start in ten.
            proxy = f"--proxy=http://{HOST}:{nowhere.getsockname()[1]}"
            options = {"args": ["--automation", proxy, f"--ignore-host={HOST}"]}
            webkit = WebKit(http)
            wanted = {"alwaysMatch": {"webkitgtk:browserOptions": options}}
            session = await webkit.send(capabilities=wanted)
            webkit.path += f"/{session['sessionId']}"
            yield webkit


async def test_it_renders_paints_and_dims(webkit, url):
    await webkit.send("/url", url=url)
    await webkit.until(f"Boolean({READY})")
    await webkit.read(f"{HASS}.callService('light', 'turn_off', {{entity_id: 'light.ring'}})")
    await webkit.until(COLORS, [DARK] * 16)
    top, right, bottom, left = [await webkit.point(".led", index) for index in (0, 4, 8, 12)]
    assert bottom["y"] - top["y"] == pytest.approx(right["x"] - left["x"], abs=2)
    assert bottom["y"] - top["y"] > 150

    await webkit.drag(await webkit.point(".brush [title=Blue]"))
    await webkit.drag(top, right)
    await webkit.until(COLORS, only(BLUE, *range(5)))

    await webkit.drag(*[await webkit.point(".slider", across=share) for share in (0.2, 0.5)])
    dimmed = f"{COLORS}.map((color) => /^#0000[78].$/.test(color))"
    await webkit.until(dimmed, [index < 5 for index in range(16)])
