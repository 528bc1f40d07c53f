"""Draw each kind of indicator, from states as its source would have them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import timedelta
from math import cos, sin, tau
from typing import Any, cast

from homeassistant.core import HomeAssistant, State
from homeassistant.util import dt as dt_util
from PIL import Image, ImageDraw

from custom_components.lp50xx.driver.color import Color, Dimming, perceptual, to_color
from custom_components.lp50xx.driver.render import clock
from custom_components.lp50xx.driver.render.animate import pixel_of_layer
from custom_components.lp50xx.indicators.kinds import kind_of
from custom_components.lp50xx.model.colors import PLAIN_RGB
from custom_components.lp50xx.model.layout import Led
from custom_components.lp50xx.model.overlays import Overlay
from custom_components.lp50xx.model.plans import overlay_layer
from custom_components.lp50xx.model.state import LedState

LED = Led(
    key="", chip="", index=0, gamut=PLAIN_RGB, channels={}, role="", number=0, effects=(), module=0
)
SIZE = 16
CELL, SHRINK = 480, 4
BOARD, UNLIT, CAPTION = "#1b1e25", (52, 56, 66), "#c9ced8"


def _timer(state: str, *, left: int, **attributes: str) -> State:
    ends = dt_util.utcnow() + timedelta(minutes=left)
    times = {"duration": "0:10:00", "remaining": f"0:{left}:00", "finishes_at": ends.isoformat()}
    return State("timer.tea", state, times | attributes)


def pictures() -> Iterator[tuple[str, Image.Image]]:
    """Yield each kind's name and picture."""
    countdown = {
        "10 min left": _timer("active", left=10),
        "6 min left": _timer("active", left=6),
        "Paused": _timer("paused", left=6),
        "1 min left": _timer("active", left=1),
        "Ended": _timer("idle", left=0, last_transition="finished"),
    }
    yield "countdown", _row(countdown)
    battery = {"unit_of_measurement": "%", "device_class": "battery"}
    charges = {
        f"{each}%": State("sensor.car", str(each), battery) for each in (10, 30, 50, 75, 100)
    }
    yield "gauge", _row(charges)
    watts = {
        f"{each} W": State("sensor.grid", str(each)) for each in (-2000, -500, 800, 3000, 6000)
    }
    yield "gauge_around_zero", _row(watts, minimum=-2000, maximum=6000)
    volumes = {
        f"{each:.0%}": State("media_player.den", "on", {"volume_level": each})
        for each in (0.2, 0.45, 0.8)
    }
    yield "volume", _row(volumes, duration=0)
    now = dt_util.utcnow().isoformat()
    rings = {"Waiting": State("event.bell", "unknown"), "Pressed": State("event.bell", now)}
    yield "event", _row(rings)
    locks = {each.title(): State("lock.door", each) for each in ("locked", "unlocking", "unlocked")}
    yield "status", _row(locks, size=1)


def _row(states: Mapping[str, State], size: int = SIZE, **options: Any) -> Image.Image:
    """Return the rings that one indicator shows for some states in turn, with their captions."""
    first, leds = next(iter(states.values())), [LED] * size
    kind = kind_of(first)
    options = kind.defaults(first, leds) | {"brightness": 255, "priority": 0} | options
    source = kind(cast(HomeAssistant, None), options, leds, refresh=lambda: None)
    image = Image.new("RGB", (CELL * len(states), CELL + CELL // 6), BOARD)
    pen = ImageDraw.Draw(image)
    for column, (caption, state) in enumerate(states.items()):
        source.update(state)
        middle = (column + 0.5) * CELL
        _ring(pen, middle, _colors(source.brief or source.standing, size))
        pen.text((middle, CELL), caption, CAPTION, anchor="mt", font_size=CELL // 9)
    return image.reduce(SHRINK)


def _colors(overlay: Overlay | None, size: int) -> list[Color]:
    if not overlay:
        return [UNLIT] * size
    if overlay.glide:  # so that the picture is the same each time
        overlay = replace(overlay, percent=round(overlay.percent_at(clock.now())), glide=None)
    moment = overlay.started + 0.45  # where a blink is lit, and a breath is half out
    colors = []
    for position in range(size):
        own = replace(overlay, position=position, size=size)
        layer = overlay_layer(LED, LedState(), own, batch=0)
        color, level = pixel_of_layer(layer, moment, Dimming())
        emitted = to_color(tuple(share * perceptual(level) for share in color[:3]))
        colors.append(tuple(map(max, emitted, UNLIT, strict=True)))
    return colors


def _ring(pen: ImageDraw.ImageDraw, middle: float, colors: Sequence[Color]) -> None:
    radius, dot = (0.36 * CELL, 0.055 * CELL) if len(colors) > 1 else (0, 0.12 * CELL)
    for position, color in enumerate(colors):
        angle = tau * position / len(colors)
        pen.circle((middle + radius * sin(angle), CELL / 2 - radius * cos(angle)), dot, color)
