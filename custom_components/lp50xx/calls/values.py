"""Read values as people type them, and refuse the rest by name."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from math import nan
import re

from homeassistant.util.color import color_name_to_rgb

from ..driver.chips import MODELS
from ..driver.color import Color
from ..driver.render import palettes
from ..driver.render.effects import EFFECTS
from ..model import presets
from ..model.errors import refusal
from ..model.names import tidy
from ..model.state import EFFECT_MIXED, EFFECT_OFF

MAX_ID_LENGTH = 64
MAX_COLORS = 384  # sixteen TLC5952s with single-colour LEDs

SECONDS: Mapping[str, float] = {
    "ms": 0.001,
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1),
    **dict.fromkeys(("m", "min", "mins", "minute", "minutes"), 60),
    **dict.fromkeys(("h", "hour", "hours"), 3600),
}

# What WLED, ESPHome, Hue, LIFX and Zigbee lights call the same.
_OTHER_NAMES = {
    EFFECT_OFF: ("none", "solid", "static", "steady", "no effect", "stop effect"),
    "alarm": ("police", "siren"),
    "blink": ("blinking", "strobe"),
    "breathe": ("pulse", "slow pulse", "fast pulse", "breath", "breathing"),
    "candle": ("candle flicker", "candlelight", "fire", "flicker"),
    "chase": ("running", "theater chase"),
    "color_loop": ("color cycle", "prism"),
    "comet": ("meteor",),
    "rainbow": ("rainbow cycle",),
    "scanner": ("cylon", "larson scanner", "scan"),
    "twinkle": ("sparkle",),
    "wipe": ("color wipe",),
}
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]")
_HEX = re.compile(r"#?([0-9a-f]{6})|#([0-9a-f]{3})")
_TRIPLE = re.compile(
    r"(?:rgb\s*)?(?:[\[(]\s*)?(\d{1,3})[,\s]+(\d{1,3})[,\s]+(\d{1,3})\b(?:\s*[\])])?"
)
_LIST_ITEM = re.compile(rf"{_TRIPLE.pattern}|[^\s,;'\"\[\]][^,;\n'\"\[\]]*", re.IGNORECASE)
_EMPTY_PLACE = re.compile(r"(?:^|[,;])[ \t]*[,;]")
_UNIT = re.compile(r"[a-z%\N{MULTIPLICATION SIGN}]{1,8}$")
# "1,000" could be one or a thousand, and so is neither.
_DECIMAL_COMMA = re.compile(r"[+-]?(?:0?,\d+|\d+,(?!\d{3}$)\d+)")


def _squeezed(name: object) -> str:
    return re.sub(r"[\s_-]", "", str(name).lower()).replace("colour", "color")


_EFFECT_KEYS = {_squeezed(name): name for name in (EFFECT_OFF, *EFFECTS)} | {
    _squeezed(other): name for name, others in _OTHER_NAMES.items() for other in others
}


def typed_effect(value: object) -> str:
    """Return an effect's name as text, whatever YAML or a template has made of it."""
    return EFFECT_OFF if value is False else str(value)  # YAML reads a bare `off` as false


def find_effect(value: object, offered: Sequence[str]) -> str | None:
    """Return the offered effect that goes by a name, or `off` for a steady light."""
    name = _squeezed(typed_effect(value))
    name = _squeezed(_EFFECT_KEYS.get(name, name))
    return next((each for each in (EFFECT_OFF, *offered) if _squeezed(each) == name), None)


def parse_effect(
    value: object, offered: Sequence[str], saved: presets.RingPresets | None = None
) -> str:
    """Return the name of a preset, or what `find_effect` finds, and refuse any other name."""
    if saved and (preset := saved.find(value)):
        return preset.name
    if effect := find_effect(value, offered):
        return effect
    raise refusal(
        "unknown_effect",
        effect=value,
        effects=", ".join([*offered, *(saved.names if saved else ())]),
    )


def parse_color(value: object, field: str) -> Color:
    """Return the colour meant by `[r, g, b]`, `r g b`, `#rrggbb` or a CSS name."""
    if color := _find_color(value):
        return color
    raise refusal("invalid_color", field=field, value=value)


def parse_colors(value: object, field: str) -> list[Color]:
    """Return the colours in a list, or in a text such as `red, lime, #0000ff`."""
    entries = [value] if isinstance(value, str) else value
    if not isinstance(entries, list | tuple):
        raise refusal("colors_not_a_list", field=field)
    items: list[object] = list(entries)
    if len(items) <= MAX_COLORS:
        items = [item for entry in entries for item in _split_colors(entry)]
    if len(items) > MAX_COLORS:
        raise refusal("too_many_colors", count=len(items), limit=MAX_COLORS)
    if not items:
        raise refusal("colors_not_a_list", field=field)
    return [parse_color(item, f"{field}[{index}]") for index, item in enumerate(items)]


def parse_palette(value: object) -> str:
    """Return the palette meant by a name or by some colours."""
    if isinstance(value, list) and len(value) == 1 and isinstance(value[0], str):
        value = value[0]
    if (name := _squeezed(value)) in palettes.PALETTES:
        return name
    if name in (palettes.NO_PALETTE, EFFECT_OFF, "false"):
        return palettes.NO_PALETTE
    if isinstance(value, str) and len(_split_colors(value)) == 1 and not _find_color(value):
        raise refusal("unknown_palette", palette=value, palettes=", ".join(palettes.PALETTES))
    colors = parse_colors(value, "palette")
    if not palettes.MIN_COLORS <= len(colors) <= palettes.MAX_COLORS:
        raise refusal(
            "palette_size",
            count=len(colors),
            minimum=palettes.MIN_COLORS,
            maximum=palettes.MAX_COLORS,
        )
    return palettes.spell_out(colors)


def parse_preset_name(value: object) -> str:
    """Return a name that a preset can have."""
    if value is False:
        value = EFFECT_OFF  # YAML reads a bare `off` as false
    name = tidy(value) if isinstance(value, str | int | float) else ""
    visible = any(each.isprintable() and each != " " for each in name)
    if not visible or len(name) > presets.MAX_NAME_LENGTH or _UNPRINTABLE.search(name):
        raise refusal("invalid_preset_name", limit=presets.MAX_NAME_LENGTH)
    return name


def is_built_in(name: str) -> bool:
    """Return whether a name means an effect, on any light."""
    native = [model.driver.auxiliary.effect for model in MODELS.values() if model.driver.auxiliary]
    return find_effect(name, [*EFFECTS, *native, EFFECT_MIXED]) is not None


def parse_id(value: object) -> str | None:
    """Return an overlay's id, or None for a blank one."""
    text = "" if value is None else str(value).strip()
    if len(text) > MAX_ID_LENGTH:
        raise refusal("id_too_long", limit=MAX_ID_LENGTH)
    return text or None


def number_in(
    field: str, minimum: float, maximum: float, units: Mapping[str, float] | None = None
) -> Callable[[object], float]:
    """Return a validator for a number, which may be typed with one of some units."""

    def validate(value: object) -> float:
        number = _to_float(value)
        if isinstance(value, str) and (unit := _UNIT.search(text := value.strip().lower())):
            number = round(_to_float(text[: unit.start()]) * (units or {}).get(unit[0], nan), 9)
        if not minimum <= number <= maximum:  # NaN is in no range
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


def _find_color(value: object) -> Color | None:
    parts = value
    if isinstance(value, str):
        text = value.strip().lower()
        if match := _TRIPLE.fullmatch(text):
            parts = match.groups()
        elif match := _HEX.fullmatch("".join(text.split())):
            parts = list(bytes.fromhex(match[1] or "".join(digit * 2 for digit in match[2])))
        else:
            with suppress(ValueError):
                parts = color_name_to_rgb(re.sub(r"[\s_-]", "", text))
    if isinstance(parts, list | tuple) and len(parts) == 3:
        numbers = [_to_float(part) for part in parts]
        if all(0 <= number <= 255 for number in numbers):
            return tuple(map(round, numbers))
    return None


def _split_colors(entry: object) -> Sequence[object]:
    # An empty place would shift every later colour to the wrong LED.
    if not isinstance(entry, str) or _find_color(entry) or _EMPTY_PLACE.search(entry):
        return [entry]
    items: list[str] = []
    for match in _LIST_ITEM.finditer(entry):
        item, words = match[0].strip(), match[0].split()
        items += words if not _find_color(item) and all(map(_find_color, words)) else [item]
    return items or [entry]


def _to_float(value: object) -> float:
    if isinstance(value, str) and _DECIMAL_COMMA.fullmatch(value.strip()):
        value = value.replace(",", ".")
    if isinstance(value, str | int | float) and not isinstance(value, bool):
        with suppress(ValueError, OverflowError):
            return float(value)
    return nan
