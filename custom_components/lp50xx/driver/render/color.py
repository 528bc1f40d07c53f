"""Colour and dimming."""

from collections.abc import Callable

from ..chips.base import Pixel

type Color = tuple[int, int, int]
"""As people give it: 0 to 255, gamma-encoded."""
type Light = tuple[float, float, float]
"""As LEDs emit it: 0 to 1, linear."""
type Curve = Callable[[float], float]

GAMMA = 2.2
WHITE: Color = (255, 255, 255)

_LINEAR = tuple((value / 255) ** GAMMA for value in range(256))
_KNEE, _SLOPE = 0.08, 24389 / 2700  # where CIE 1976 lightness turns from a line to a cube


def to_light(color: Color) -> Light:
    """Decode a colour."""
    red, green, blue = color
    return _LINEAR[red], _LINEAR[green], _LINEAR[blue]


def to_color(light: Light) -> Color:
    """Encode a colour."""
    red, green, blue = (round(255 * min(share, 1) ** (1 / GAMMA)) for share in light)
    return red, green, blue


def perceptual(level: float) -> float:
    """Return the gain that looks like a level."""
    return level / _SLOPE if level <= _KNEE else ((level + 0.16) / 1.16) ** 3


def lightness(gain: float) -> float:
    """Return the level that a gain looks like."""
    return gain * _SLOPE if gain <= _KNEE / _SLOPE else float(1.16 * gain ** (1 / 3) - 0.16)


def straight(level: float) -> float:
    """Return a level as it is, for linear dimming and for a chip that bends it itself."""
    return level


def blend(start: Pixel, end: Pixel, progress: float, curve: Curve) -> Pixel:
    """Return a step of a fade between two pixels whose gains are still levels.

    Each colour counts by its light. So a fade from dark has its final colour all along,
    and no output passes above both of its ends.
    """
    old, new = curve(start[3]) * (1 - progress), curve(end[3]) * progress
    if not (total := old + new):
        return end[0], end[1], end[2], 0.0
    share = new / total
    return (
        start[0] + (end[0] - start[0]) * share,
        start[1] + (end[1] - start[1]) * share,
        start[2] + (end[2] - start[2]) * share,
        start[3] + (end[3] - start[3]) * progress,
    )
