"""Read values as people type them, and refuse the rest by name."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from math import nan
import re

from homeassistant.components.light import EFFECT_OFF
from homeassistant.util.color import color_name_to_rgb

from ..driver.color import Color
from .errors import refusal

MAX_ID_LENGTH = 64

_STEADY = (EFFECT_OFF, "none", "solid")
_HEX = re.compile(r"#?([0-9a-f]{6})|#([0-9a-f]{3})")
_TRIPLE = re.compile(r"(?:rgb)?[\[(]?(\d{1,3}),(\d{1,3}),(\d{1,3})[\])]?")


def parse_effect(value: object, offered: Sequence[str]) -> str:
    """Return an offered effect's name, or `off` for a steady light."""
    name = "_".join(str(value).lower().replace("-", " ").split()).replace("colour", "color")
    if name in _STEADY or value is False:  # YAML reads a bare `off` as false
        return EFFECT_OFF
    if name not in offered:
        raise refusal("unknown_effect", effect=value, effects=", ".join(offered))
    return name


def parse_color(value: object, field: str) -> Color:
    """Return the colour meant by `[r, g, b]`, `#rrggbb` or a CSS name."""
    parts = value
    if isinstance(value, str):
        text = "".join(value.split()).lower()
        if match := _HEX.fullmatch(text):
            parts = list(bytes.fromhex(match[1] or "".join(digit * 2 for digit in match[2])))
        elif match := _TRIPLE.fullmatch(text):
            parts = match.groups()
        else:
            with suppress(ValueError):
                parts = color_name_to_rgb(text.replace("_", "").replace("-", ""))
    if isinstance(parts, list | tuple) and len(parts) == 3:
        red, green, blue = numbers = [_to_float(part) for part in parts]
        if all(0 <= number <= 255 for number in numbers):
            return round(red), round(green), round(blue)
    raise refusal("invalid_color", field=field, value=value)


def parse_id(value: object) -> str | None:
    """Return an overlay's id, or None for a blank one."""
    text = "" if value is None else str(value).strip()
    if len(text) > MAX_ID_LENGTH:
        raise refusal("id_too_long", limit=MAX_ID_LENGTH)
    return text or None


def number_in(field: str, minimum: float, maximum: float) -> Callable[[object], float]:
    """Return a validator for a number. NaN is in no range."""

    def validate(value: object) -> float:
        if not minimum <= (number := _to_float(value)) <= maximum:
            raise refusal(
                "out_of_range", field=field, value=value, minimum=minimum, maximum=maximum
            )
        return number

    return validate


def parse_address(value: object, valid: Sequence[int]) -> int | None:
    """Return a valid address, typed as `0x28`, `40`, `28h` or, as i2cdetect prints it, `28`."""
    text = "".join(str(value).split()).lower().removesuffix(".0")
    for digits, base in ((text, 10), (text.removesuffix("h"), 16)):
        with suppress(ValueError):
            if (address := int(digits, base)) in valid:
                return address
    return None


def parse_whole_number(value: object, *, prefix: str) -> int | None:
    """Return a number from 0 up, which may be typed with its prefix, as in `OUT3`."""
    if isinstance(value, str):
        value = "".join(value.split()).lower().removeprefix(prefix)
    number = _to_float(value)
    return int(number) if number >= 0 and number.is_integer() else None


def _to_float(value: object) -> float:
    if isinstance(value, str | int | float) and not isinstance(value, bool):
        with suppress(ValueError, OverflowError):
            return float(value)
    return nan
