"""Colour and dimming."""

from collections.abc import Callable
from typing import NamedTuple

type Color = tuple[int, ...]
"""As people give it, 0 to 255 and gamma-encoded: red, green, blue, and up to two whites."""
type LinearColor = tuple[float, ...]
"""As LEDs emit it, 0 to 1 and in proportion to the light: red, green, blue, white, warm white."""
type Curve = Callable[[float], float]
"""From a level, which is how bright something should look, to a gain. Both are 0 to 1."""

GAMMA = 2.2
WHITE: Color = (255, 255, 255)
BLACK: Color = (0, 0, 0)

_LINEAR = tuple((value / 255) ** GAMMA for value in range(256))
_KNEE, _SLOPE = 0.08, 24389 / 2700  # where CIE 1976 lightness turns from a line to a cube


def to_linear(color: Color) -> LinearColor:
    """Decode a colour."""
    return (*[_LINEAR[part] for part in color], 0.0, 0.0)[:5]


def to_color(color: LinearColor) -> Color:
    """Encode a colour."""
    return tuple(round(255 * min(share, 1) ** (1 / GAMMA)) for share in color)


def between(start: LinearColor, end: LinearColor, part: float) -> LinearColor:
    """Return the colour that is some part of the way from one to another."""
    return tuple([a + (b - a) * part for a, b in zip(start, end, strict=True)])


def perceptual(level: float) -> float:
    """Return the gain that looks like a level."""
    return level / _SLOPE if level <= _KNEE else ((level + 0.16) / 1.16) ** 3


def lightness(gain: float) -> float:
    """Return the level that a gain looks like."""
    return gain * _SLOPE if gain <= _KNEE / _SLOPE else float(1.16 * gain ** (1 / 3) - 0.16)


def straight(level: float) -> float:
    """Return a level as it is, for linear dimming and for a chip that bends it itself."""
    return level


class Dimming(NamedTuple):
    """How levels become gains."""

    curve: Curve = perceptual
    limit: float = 1.0
    """The highest level that an LED may have."""
