"""The kinds of LED, and what a colour means on each."""

from bisect import bisect_left
from collections.abc import Collection, Sequence
from enum import Enum
from math import inf
from typing import NamedTuple

from homeassistant.util import color as color_util

from ..driver.color import GAMMA, WHITE, Color, LinearColor, to_color, to_linear
from ..driver.render.wiring import RGB, Channel
from .state import LedState

MIN_KELVIN, MAX_KELVIN = 1800, 6600
"""What red, green and blue alone can show."""
NEUTRAL_KELVIN = 4000

_TWO_WHITES = (Channel.COLD_WHITE, Channel.WARM_WHITE)


class LedKind(Enum):
    """The sets of channels that make an LED, in the order of Home Assistant's colours."""

    WHITE = (Channel.WHITE,)
    TUNABLE = _TWO_WHITES
    RGB = RGB
    RGBW = (*RGB, Channel.WHITE)
    RGBWW = (*RGB, *_TWO_WHITES)

    def __init__(self, *channels: Channel) -> None:
        """Keep the channels under their name."""
        self.channels = channels
        self.has_color = Channel.RED in channels

    @classmethod
    def with_channels(cls, channels: Collection[Channel]) -> LedKind | None:
        """Return the kind that has just these channels."""
        return next((kind for kind in cls if set(kind.channels) == set(channels)), None)


class Whites(NamedTuple):
    """The colour temperatures of white channels. The defaults are the most common LEDs."""

    white_kelvin: int = NEUTRAL_KELVIN
    warm_white_kelvin: int = 2700
    cold_white_kelvin: int = 6500


class Gamut(NamedTuple):
    """What a light can show."""

    kind: LedKind
    kelvin_range: tuple[int, int]
    white_kelvin: int = NEUTRAL_KELVIN

    @classmethod
    def of(cls, kind: LedKind, whites: Whites) -> Gamut:
        """Return that of one LED."""
        plain, warm, cold = whites
        if kind is LedKind.RGBW:
            return cls(kind, (min(plain, warm), max(plain, cold)), white_kelvin=plain)
        has_two = kind in (LedKind.TUNABLE, LedKind.RGBWW)
        return cls(kind, (warm, cold) if has_two else (MIN_KELVIN, MAX_KELVIN))

    @classmethod
    def of_all(cls, gamuts: Collection[Gamut]) -> Gamut:
        """Return what a light over some LEDs goes by. Every coloured one takes RGB."""
        kinds = {each.kind for each in gamuts}
        colored = [kind for kind in kinds if kind.has_color]
        kind = LedKind.TUNABLE if LedKind.TUNABLE in kinds else LedKind.WHITE
        if colored:
            kind = colored[0] if len(colored) == 1 else LedKind.RGB
        ends = [
            end for each in gamuts if each.kind is not LedKind.WHITE for end in each.kelvin_range
        ]
        return cls(kind, (min(ends, default=MIN_KELVIN), max(ends, default=MAX_KELVIN)))


PLAIN_RGB = Gamut.of(LedKind.RGB, Whites())


def clamp_kelvin(kelvin: float, limits: tuple[int, int]) -> int:
    """Return the nearest colour temperature within some limits."""
    return round(min(max(kelvin, limits[0]), limits[1]))


def kelvin_to_rgb(kelvin: int, limits: tuple[int, int] = (MIN_KELVIN, MAX_KELVIN)) -> Color:
    """Return the colour of the nearest colour temperature within some limits."""
    return tuple(map(round, color_util.color_temperature_to_rgb(clamp_kelvin(kelvin, limits))))


def converted(color: Color, gamut: Gamut = PLAIN_RGB) -> Color:
    """Return a colour with as many parts as a coloured LED has, as Home Assistant converts it."""
    if len(color) == len(gamut.kind.channels):
        return color
    red, green, blue, *whites = color
    if len(whites) == 1:
        red, green, blue = color_util.color_rgbw_to_rgb(red, green, blue, whites[0])
    elif whites:
        red, green, blue = color_util.color_rgbww_to_rgb(*(*color, *gamut.kelvin_range))
    if gamut.kind is LedKind.RGBW:
        return color_util.color_rgb_to_rgbw(red, green, blue)
    if gamut.kind is LedKind.RGBWW:
        return color_util.color_rgb_to_rgbww(red, green, blue, *gamut.kelvin_range)
    return red, green, blue


def as_taken_by(gamut: Gamut, color: Color, kelvin: int | None) -> tuple[Color, int | None] | None:
    """Return the colour and temperature that an LED keeps when it is given them, if it has any."""
    if gamut.kind is LedKind.TUNABLE:
        return WHITE, kelvin or clamp_kelvin(_nearest_white(color, gamut), gamut.kelvin_range)
    return (color, kelvin) if gamut.kind.has_color else None


def as_reported(gamut: Gamut, state: LedState) -> tuple[Color | None, int | None]:
    """Return the colour or else the temperature that a light reports for a state."""
    if gamut.kind is LedKind.WHITE:
        return None, None
    if state.kelvin or gamut.kind is LedKind.TUNABLE:
        return None, clamp_kelvin(state.kelvin or NEUTRAL_KELVIN, gamut.kelvin_range)
    return converted(state.color, gamut), None


def mix(gamut: Gamut, color: Color, kelvin: int | None = None) -> LinearColor:
    """Return how an LED's channels show a colour, or the colour temperature that it stands for."""
    if gamut.kind is LedKind.RGB or not any(color):
        return to_linear(converted(color))
    if gamut.kind is LedKind.WHITE:
        return 0, 0, 0, 1, 0
    if kelvin is None and gamut.kind.has_color:
        color = converted(color, gamut)
        shares = [*(_tint(gamut, color, part) for part in range(3)), *to_linear(color)[3:]]
        peak = max(to_linear(color))
        return tuple(share / max(shares) * peak for share in shares)
    kelvin = clamp_kelvin(kelvin or NEUTRAL_KELVIN, gamut.kelvin_range)
    if gamut.kind is LedKind.RGBW:
        return _tinted_white(gamut, kelvin)
    # The two add up to one, so that the light is as bright at every temperature.
    lowest, highest = gamut.kelvin_range
    warm = (1 / kelvin - 1 / highest) / (1 / lowest - 1 / highest)
    return 0, 0, 0, 1 - warm, warm


def unmix(gamut: Gamut, duties: Sequence[float]) -> tuple[Color, int | None, float]:
    """Return the colour, colour temperature and gain that come closest to channels' duties."""
    if gamut.kind is LedKind.TUNABLE:
        cold, warm = duties
        return WHITE, round(_kelvin_of_both(gamut, cold, warm)), min(1, cold + warm)
    if not gamut.kind.has_color:
        return WHITE, None, max(duties)
    shares = tuple(duty / max(duties) for duty in duties)
    plain = to_color(shares)

    def needed(part: int) -> int:
        def tint(value: int) -> float:
            rgb = [value if each == part else min(plain[:3]) for each in range(3)]
            return _tint(gamut, (*rgb, *plain[3:]), part)

        return bisect_left(range(plain[part]), shares[part], lo=min(plain[:3]), key=tint)

    color = (*map(needed, range(3)), *plain[3:])
    return tuple(round(255 * part / max(color)) for part in color), None, max(duties)


def _tint(gamut: Gamut, color: Color, part: int) -> float:
    """Return the light of red, green or blue in a colour with whites.

    Home Assistant takes the white out of a colour before the curve. So what is left of a part
    counts from on top of that white, where the curve is steeper.
    """
    value, whites = color[part] / 255, [each / 255 for each in color[3:]]
    if not any(whites):
        return float(value**GAMMA)
    white, tint = max(whites), value - min(color[:3]) / 255
    strength = sum((each / white) ** GAMMA for each in whites)
    if gamut.kind is LedKind.RGBWW:
        white *= color_util.color_temperature_to_rgb(_kelvin_of_both(gamut, *whites))[part] / 255
    on_top = strength * ((white + tint) ** GAMMA - white**GAMMA)
    return float(on_top + value**GAMMA - tint**GAMMA)


def _kelvin_of_both(gamut: Gamut, cold: float, warm: float) -> float:
    lowest, highest = gamut.kelvin_range
    return (cold + warm) / (cold / highest + warm / lowest)


def _nearest_white(color: Color, gamut: Gamut) -> float:
    """Return the colour temperature that Home Assistant takes a colour for."""
    red, green, blue = converted(color, gamut)
    try:
        return color_util.color_xy_to_temperature(*color_util.color_RGB_to_xy(red, green, blue))
    except ZeroDivisionError:  # far from any white
        return inf


def _tinted_white(gamut: Gamut, kelvin: int) -> LinearColor:
    """Use as much of a white channel as fits a colour temperature, and colours for the rest."""
    wanted, own = (
        to_linear(kelvin_to_rgb(each, gamut.kelvin_range))[:3]
        for each in (kelvin, gamut.white_kelvin)
    )
    white = min(share / part for share, part in zip(wanted, own, strict=True) if part)
    shares = [
        *(max(0, share - white * part) for share, part in zip(wanted, own, strict=True)),
        white,
    ]
    return *(share / max(shares) for share in shares), 0
