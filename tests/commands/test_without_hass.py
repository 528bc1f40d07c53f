"""The model and the commands need no Home Assistant, event loop or clock."""

import ast

from custom_components.lp50xx.commands.lights import carry_out
from custom_components.lp50xx.commands.request import Part, Request, Step
from custom_components.lp50xx.const import Startup
from custom_components.lp50xx.driver.chips import MODELS
from custom_components.lp50xx.driver.chips.base import ChipConfig
from custom_components.lp50xx.driver.render.wiring import RGB, Wiring
from custom_components.lp50xx.model.colors import PLAIN_RGB
from custom_components.lp50xx.model.draft import Draft
from custom_components.lp50xx.model.layout import ChipLayout, Layout, Led, Ring
from custom_components.lp50xx.model.picture import Picture

from ..common import SOURCE

LEDS = tuple(
    Led(
        key=f"led_{n}",
        chip="chip",
        index=n,
        gamut=PLAIN_RGB,
        channels=dict(zip(RGB, range(3 * n, 3 * n + 3), strict=True)),
        role="led",
        number=n,
        effects=("chase",),
        module=n,
    )
    for n in range(3)
)
RING = Ring(key="bank", subentry="chip", role="bank", leds=LEDS)
CHIP = ChipLayout(
    key="chip",
    name="LP5009",
    config=ChipConfig(model=MODELS["lp5009"], address=0x14, options={}, leds=()),
    wiring=Wiring([led.channels for led in LEDS], {}),
    leds=LEDS,
    startup=Startup.RESTORE,
)


def test_a_step_starts_from_where_a_fade_has_got_to():
    picture = Picture.dark(Layout([CHIP], [RING], {}))
    sunrise = Part(leds=LEDS, ring=RING, request=Request(brightness=200, transition=1000))
    brighter = Part(leds=LEDS, ring=RING, request=Request(brightness=210), step=Step(10, False))
    for now, part in ((0, sunrise), (500, brighter)):
        picture = Draft(picture, now=now)
        carry_out(picture, [part])
        picture.finish()
    assert [picture.states[led].brightness for led in LEDS] == [110] * 3


def test_they_import_only_arithmetic_and_exceptions():
    for path in (*SOURCE.glob("model/*.py"), *SOURCE.glob("commands/*.py")):
        for node in ast.walk(ast.parse(text := path.read_text())):
            if isinstance(node, ast.ImportFrom) and "homeassistant" in (node.module or ""):
                assert node.module in ("homeassistant.exceptions", "homeassistant.util"), path
        assert "asyncio" not in text and "clock.now" not in text, path
