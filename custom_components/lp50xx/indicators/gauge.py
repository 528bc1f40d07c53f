"""A number, as a bar in the palette's colour for that value."""

from collections.abc import Sequence
from math import ceil, log10
from typing import Any, override

from homeassistant.components.sensor.const import ATTR_STATE_CLASS, NON_NUMERIC_DEVICE_CLASSES
from homeassistant.const import (
    ATTR_DEVICE_CLASS,
    ATTR_SUPPORTED_FEATURES,
    ATTR_UNIT_OF_MEASUREMENT,
    CONF_BRIGHTNESS,
    CONF_MAXIMUM,
    CONF_MINIMUM,
    PERCENTAGE,
    Platform,
)
from homeassistant.core import State

from ..driver.color import Color, to_color, to_linear
from ..driver.render.palettes import NO_PALETTE, along, colors_of
from ..model.layout import Led
from ..model.overlays import Overlay
from .options import CONF_COLOR, CONF_DURATION, CONF_PALETTE
from .source import BLUE, BRIGHTNESS, ValueSource
from .values import as_number

SCALES = {
    "green_to_red": "#00ff00 #ffc000 #ff0000",
    "red_to_green": "#ff0000 #ffc000 #00ff00",
    "blue_to_red": "#0000ff #00ffff #00ff00 #ffc000 #ff0000",
}
"""Palettes that run from low to high, which only gauges have."""
_SCALE_OF_CLASS = {
    **dict.fromkeys(("battery", "energy_storage", "moisture", "signal_strength"), "red_to_green"),
    "temperature": "blue_to_red",
}
_USUAL_RANGES = {
    "W": (0, 5000),
    "kW": (0, 5),
    "°C": (-10, 40),
    "°F": (15, 105),
    "ppm": (400, 2000),
    "hPa": (950, 1050),
    "dBm": (-100, -30),
}
_WITH_POSITION = (Platform.COVER, Platform.VALVE)
_POSITION, _SETS_POSITION = "current_position", 4


class Gauge(ValueSource[float]):
    """A range around zero grows both ways from the first LED."""

    kind = form = "gauge"

    @classmethod
    @override
    def fits(cls, state: State) -> bool:
        attributes = state.attributes
        if state.domain in _WITH_POSITION:  # one that is unavailable has only its features
            features = attributes.get(ATTR_SUPPORTED_FEATURES) or 0
            return _POSITION in attributes or bool(features & _SETS_POSITION)
        if state.domain != Platform.SENSOR:
            return state.domain in (Platform.NUMBER, "input_number", "counter")
        signs = (ATTR_DEVICE_CLASS, ATTR_STATE_CLASS, ATTR_UNIT_OF_MEASUREMENT)
        return attributes.get(ATTR_DEVICE_CLASS) not in NON_NUMERIC_DEVICE_CLASSES and (
            any(map(attributes.get, signs)) or as_number(state.state) is not None
        )

    @classmethod
    @override
    def defaults(cls, state: State, leds: Sequence[Led]) -> dict[str, Any]:
        own = cls.given_by(state)
        low, high = _usual_range(state, len(leds))
        if CONF_MAXIMUM in own:
            low = min(low, own[CONF_MAXIMUM] - 1)
        high = max(high, own.get(CONF_MINIMUM, low) + 1)
        scale = _SCALE_OF_CLASS.get(state.attributes.get(ATTR_DEVICE_CLASS, ""), "green_to_red")
        return {
            CONF_MINIMUM: low,
            CONF_MAXIMUM: high,
            **own,
            CONF_PALETTE: scale,
            CONF_COLOR: BLUE,
            CONF_DURATION: 0,
            CONF_BRIGHTNESS: BRIGHTNESS,
        }

    @staticmethod
    @override
    def given_by(state: State) -> dict[str, Any]:
        if state.domain == Platform.SENSOR:  # where these names stand for its statistics
            return {}
        ends = {
            key: as_number(state.attributes.get(key, state.attributes.get(short)))
            for key, short in ((CONF_MINIMUM, "min"), (CONF_MAXIMUM, "max"))
        }
        return {key: end for key, end in ends.items() if end is not None}

    @override
    def value_of(self, state: State) -> float | None:
        has_position = state.domain in _WITH_POSITION
        return as_number(state.attributes.get(_POSITION) if has_position else state.state)

    @override
    def overlay_for(self, value: float, state: State) -> Overlay | None:
        ends = {CONF_MINIMUM: 0, CONF_MAXIMUM: 100, **self.given_by(state), **self.options}
        low, high = ends[CONF_MINIMUM], ends[CONF_MAXIMUM]
        if low >= high:
            return None
        value = min(max(value, low), high)
        share = (value - low) / (high - low)
        color = self._color_at(share)
        if len(self.leds) == 1:  # the colour tells, or else the brightness has to
            tells = color and self.leds[0].has_color
            return self.overlay(color=color, percent=100 if tells else 100 * share)
        length = value / (high - low) if low < 0 < high else share
        return self.overlay(color=color, percent=100 * length)

    def _color_at(self, share: float) -> Color | None:
        if (palette := self.options[CONF_PALETTE]) == NO_PALETTE:
            return None
        colors = [to_linear(each) for each in colors_of(SCALES.get(palette, palette))]
        return to_color(along(colors, round(share * 1000), 1001))[:3]


def _usual_range(state: State, leds: int) -> tuple[float, float]:
    """Return a range that suits the unit, and that holds the present value."""
    unit = state.attributes.get(ATTR_UNIT_OF_MEASUREMENT, "")
    if unit == PERCENTAGE or state.domain in _WITH_POSITION:
        return 0, 100
    # A counter lights one more LED at each step.
    low, high = _USUAL_RANGES.get(unit, (0, leds if state.domain == "counter" else 100))
    if (value := as_number(state.state)) is None or low <= value <= high:
        return low, high
    reach = max(high, 10 ** ceil(log10(max(abs(value), 1))))
    return -reach if value < 0 else 0, reach
