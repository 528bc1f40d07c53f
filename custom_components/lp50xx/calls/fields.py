"""The fields that several actions have."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import timedelta
from enum import StrEnum
from functools import partial
from typing import Any

from homeassistant.components.light import (
    ATTR_BRIGHTNESS,
    ATTR_BRIGHTNESS_PCT,
    ATTR_COLOR_NAME,
    ATTR_COLOR_TEMP_KELVIN,
    ATTR_HS_COLOR,
    ATTR_RGB_COLOR,
    ATTR_RGBW_COLOR,
    ATTR_RGBWW_COLOR,
    ATTR_TRANSITION,
)
from homeassistant.const import ATTR_ID
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.typing import VolDictType
import probatio

from ..model.errors import refusal
from ..model.names import folded
from ..model.overlays import MAX_PRIORITY
from ..model.settings import SPEED
from .colors import parse_color, parse_hs_color
from .values import PERCENT, SECONDS, check_length, number_in, parse_id

ATTR_COLOR = "color"
MAX_DURATION = 86_400
MAX_TRANSITION = 6553
KELVIN = 1000, 40_000

_LISTS = ("colors", "presets")
"""These fields have higher limits of their own."""
TIMES = {"x": 1, "\N{MULTIPLICATION SIGN}": 1, "%": 0.01}


def _seconds(field: str, maximum: float) -> Callable[[object], float]:
    """Return a validator for seconds, or a period as the rest of Home Assistant writes it."""

    def validate(value: object) -> float:
        if isinstance(value, dict | timedelta) or (isinstance(value, str) and ":" in value):
            with suppress(probatio.Invalid, OverflowError, ValueError):  # refused by name below
                value = cv.time_period(value).total_seconds()
        return number_in(field, 0, maximum, SECONDS)(value)

    return validate


def yes_or_no(value: object, field: str) -> bool:
    """Return what `true`, `on`, `yes` or their opposites mean."""
    try:
        return cv.boolean(value)
    except probatio.Invalid as error:
        raise refusal("not_yes_or_no", field=field, value=value) from error


def one_of[T: StrEnum](value: object, choices: type[T], field: str) -> T:
    """Return the choice with a name."""
    try:
        return choices(folded(value))
    except ValueError as error:
        listed = ", ".join(choices)
        raise refusal("unknown_choice", field=field, value=value, choices=listed) from error


def color_field(name: str, sizes: Sequence[int] = (3, 4, 5)) -> VolDictType:
    """Return an optional field for one colour, with some number of channels."""
    return {probatio.Optional(name): partial(parse_color, field=name, sizes=sizes)}


def limited(fields: VolDictType) -> VolDictType:
    """Return fields that refuse a value by its length before they read it."""
    return {
        key: read if key in _LISTS else probatio.All(partial(check_length, field=str(key)), read)
        for key, read in fields.items()
    }


COLOR: VolDictType = {
    **color_field(ATTR_COLOR),
    **color_field(ATTR_RGB_COLOR, [3]),
    **color_field(ATTR_RGBW_COLOR, [4]),
    **color_field(ATTR_RGBWW_COLOR, [5]),
    **color_field(ATTR_COLOR_NAME),
    probatio.Optional(ATTR_HS_COLOR): partial(parse_hs_color, field=ATTR_HS_COLOR),
    probatio.Optional(ATTR_COLOR_TEMP_KELVIN): number_in(ATTR_COLOR_TEMP_KELVIN, *KELVIN, {"k": 1}),
}
BRIGHTNESS: VolDictType = {
    probatio.Optional(ATTR_BRIGHTNESS): number_in(ATTR_BRIGHTNESS, 0, 255, {"%": 2.55}),
    probatio.Optional(ATTR_BRIGHTNESS_PCT): number_in(ATTR_BRIGHTNESS_PCT, 0, 100, PERCENT),
}
TRANSITION: VolDictType = {
    probatio.Optional(ATTR_TRANSITION): _seconds(ATTR_TRANSITION, MAX_TRANSITION)
}
SPEED_FIELD: VolDictType = {
    probatio.Optional(SPEED.key): number_in(SPEED.key, SPEED.minimum, SPEED.maximum, TIMES)
}
OVERLAY: VolDictType = {
    **COLOR,
    **BRIGHTNESS,
    probatio.Optional("duration"): _seconds("duration", MAX_DURATION),
    probatio.Optional("priority"): probatio.All(
        number_in("priority", -MAX_PRIORITY, MAX_PRIORITY), round
    ),
    probatio.Optional(ATTR_ID): parse_id,
}


def in_one_form(data: dict[str, Any]) -> dict[str, Any]:
    """Bring any way of giving them to the fields that a light would get."""
    for ways in (COLOR, BRIGHTNESS):
        if len(given := [str(way) for way in ways if str(way) in data]) > 1:
            raise refusal("said_twice", first=given[0], second=given[1])
    for way in (ATTR_COLOR_NAME, ATTR_HS_COLOR):
        if way in data:
            data[ATTR_COLOR] = data.pop(way)
    if ATTR_BRIGHTNESS_PCT in data:
        data[ATTR_BRIGHTNESS] = 255 * data.pop(ATTR_BRIGHTNESS_PCT) / 100
    if ATTR_BRIGHTNESS in data:
        data[ATTR_BRIGHTNESS] = round(data[ATTR_BRIGHTNESS])
    return data
