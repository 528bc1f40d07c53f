"""Sets of colours for effects. A palette goes by a name, or by its colours as `#rrggbb #rrggbb`."""

from collections.abc import Sequence
import re

from ..color import Color, LinearColor, between

NO_PALETTE = "none"
MIN_COLORS, MAX_COLORS = 2, 16

PALETTES = {
    "aurora": "#00ff70 #00c8ff #6a30ff #ff40c0",
    "candy": "#ff4090 #ffffff #40e0ff #ffd060",
    "embers": "#ff2000 #ff6a00 #ffb030",
    "forest": "#00a020 #80ff00 #c0a000 #00ff60",
    "holiday": "#ff0000 #ffb040 #00ff00",
    "ice": "#ffffff #80e0ff #2070ff",
    "lava": "#800000 #ff0000 #ff7000 #ffe060",
    "ocean": "#0020ff #0090ff #00ffc0",
    "party": "#ff00a0 #ff7000 #ffff00 #00e0ff #8000ff",
    "sunset": "#ffb000 #ff4000 #ff0060 #6000c0",
}
_SPELLED_OUT = re.compile(rf"#[0-9a-f]{{6}}( #[0-9a-f]{{6}}){{{MIN_COLORS - 1},{MAX_COLORS - 1}}}")


def is_palette(value: object) -> bool:
    """Return whether a value stands for a palette, or for none."""
    return isinstance(value, str) and (
        value == NO_PALETTE or value in PALETTES or bool(_SPELLED_OUT.fullmatch(value))
    )


def spell_out(colors: Sequence[Color]) -> str:
    """Return the palette that has some colours."""
    return " ".join(f"#{bytes(color).hex()}" for color in colors)


def colors_of(palette: str) -> list[Color]:
    """Return a palette's colours."""
    spelled = "" if palette == NO_PALETTE else PALETTES.get(palette, palette)
    return [tuple(bytes.fromhex(each[1:])) for each in spelled.split()]


def along(colors: Sequence[LinearColor], position: int, size: int) -> LinearColor:
    """Return an LED's colour, where a row begins with the first colour and ends with the last."""
    return _at(colors, position / max(1, size - 1) * (len(colors) - 1))


def around(colors: Sequence[LinearColor], turn: float) -> LinearColor:
    """Return the colour at a part of a circle, on which the last leads back to the first."""
    return _at(colors, turn % 1 * len(colors))


def _at(colors: Sequence[LinearColor], place: float) -> LinearColor:
    index, part = divmod(round(place, 6), 1)
    start, end = colors[int(index) % len(colors)], colors[(int(index) + 1) % len(colors)]
    return between(start, end, part)
