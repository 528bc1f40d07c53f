"""Read colours and palettes as people type them, and refuse the rest by name."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import batched, groupby
from math import isnan
import re

from homeassistant.util.color import color_hs_to_RGB, color_name_to_rgb

from ..driver.color import Color
from ..driver.render import palettes
from ..model.colors import converted
from ..model.errors import refusal
from ..model.state import EFFECT_OFF
from .lists import places_in
from .values import PERCENT, check_length, number_in, squeezed, to_float

MAX_COLORS = 384  # sixteen TLC5952s with single-colour LEDs
MAX_LIST_LENGTH = 16_000
"""Characters, which is room for that many colours however they are written."""

_HEX = re.compile(r"#?([0-9a-f]{6})|#([0-9a-f]{3})")
_SIZES = (3, 4, 5)


def parse_color(value: object, field: str, sizes: Sequence[int] = _SIZES) -> Color:
    """Return the colour meant by `[r, g, b]` with any whites, `r g b`, `#rrggbb` or a CSS name."""
    check_length(value, field)
    if (color := _find_color(value)) and len(color) in sizes:
        return color
    if len(sizes) == 1 and sizes[0] > 3:
        raise refusal("invalid_channels", field=field, value=value, count=sizes[0])
    raise refusal("invalid_color", field=field, value=value)


def parse_hs_color(value: object, field: str) -> Color:
    """Return the colour of a hue and a saturation."""
    parts = _words(value)
    if len(parts) != 2:
        raise refusal("invalid_hs_color", value=value)
    hue = number_in(f"{field}[0]", 0, 360)(parts[0])
    return color_hs_to_RGB(hue, number_in(f"{field}[1]", 0, 100, PERCENT)(parts[1]))


def parse_colors(value: object, field: str) -> list[Color]:
    """Return the colours in a list, or in a text such as `red, lime, #0000ff`."""
    if isinstance(value, list | tuple) and len(value) > 3 * MAX_COLORS:
        raise refusal("too_many_colors", count=len(value), limit=MAX_COLORS)
    check_length(value, field, MAX_LIST_LENGTH)
    places = places_in(value) or []
    items = places if len(places) > 3 * MAX_COLORS else list(_one_color_each(places))
    if len(items) > MAX_COLORS:
        raise refusal("too_many_colors", count=len(items), limit=MAX_COLORS)
    if not items:
        raise refusal("colors_not_a_list", field=field)
    return [parse_color(item, f"{field}[{index}]") for index, item in enumerate(items)]


def parse_palette(value: object, field: str = "palette") -> str:
    """Return the palette meant by a name or by some colours."""
    check_length(value, field)
    places = [EFFECT_OFF] if value is False else places_in(value)
    if places and len(places) == 1 and isinstance(only := places[0], str):
        if (name := squeezed(only)) in palettes.PALETTES:
            return name
        if name in (palettes.NO_PALETTE, EFFECT_OFF, "false"):
            return palettes.NO_PALETTE
        if not all(map(_find_color, _one_color_each(places))):
            raise refusal("unknown_palette", palette=only, palettes=", ".join(palettes.PALETTES))
    if value is None:  # a template's `None`
        return palettes.NO_PALETTE
    colors = parse_colors(value, field)
    if not palettes.MIN_COLORS <= len(colors) <= palettes.MAX_COLORS:
        raise refusal(
            "palette_size",
            count=len(colors),
            minimum=palettes.MIN_COLORS,
            maximum=palettes.MAX_COLORS,
        )
    return palettes.spell_out([converted(color) for color in colors])


def _one_color_each(places: Sequence[object]) -> Iterator[object]:
    """Join places that are one colour's numbers, and split those that hold several colours."""
    for is_channel, run in groupby(places, key=_is_channel):
        if is_channel:
            yield from _in_colors(list(run))
            continue
        for place in run:
            several = _colors_in(place) if isinstance(place, str) and not _find_color(place) else []
            yield from several if several and all(map(_find_color, several)) else [place]


def _colors_in(place: str) -> list[object]:
    colors: list[object] = []
    for is_channel, run in groupby(place.split(), key=_is_channel):
        words = list(run)
        if is_channel:
            colors += _in_colors(words)
        else:
            colors += [name] if _find_color(name := " ".join(words)) else words
    return colors


def _in_colors(numbers: Sequence[object]) -> Iterable[object]:
    return batched(numbers, 3, strict=True) if len(numbers) % 3 == 0 else [numbers]


def _is_channel(value: object) -> bool:
    return not isnan(to_float(value)) and not _HEX.fullmatch(str(value))


def _words(value: object) -> list[object]:
    places = places_in(value) or ()
    return [
        w for each in places for w in ((each.split() or [""]) if isinstance(each, str) else [each])
    ]


def _find_color(value: object) -> Color | None:
    numbers = [to_float(part) for part in _words(value)]
    if len(numbers) in _SIZES and all(0 <= number <= 255 for number in numbers):
        return tuple(map(round, numbers))
    # A template makes a number of a hex colour that has no letters.
    if isinstance(value, str | int) and not (len(numbers) > 1 and all(n >= 0 for n in numbers)):
        text = "".join(str(value).lower().split())
        if match := _HEX.fullmatch(text):
            return tuple(bytes.fromhex(match[1] or "".join(digit * 2 for digit in match[2])))
        with suppress(ValueError):
            return tuple(color_name_to_rgb(re.sub("[_-]", "", text)))
    return None
