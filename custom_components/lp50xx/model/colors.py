"""The kinds of LED, and what a colour means on each."""

from collections.abc import Collection, Sequence
from enum import Enum

from homeassistant.util import color as color_util

from ..driver.color import WHITE, Color, LinearColor, to_color, to_linear
from ..driver.render.wiring import RGB, Channel
from .state import LedState

MIN_KELVIN, MAX_KELVIN = 1800, 6600
# What white channels are taken to be. These are the most common LEDs.
WARM_KELVIN, NEUTRAL_KELVIN, COLD_KELVIN = 2700, 4000, 6500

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

    @property
    def kelvin_range(self) -> tuple[int, int]:
        """The colour temperatures that it can show."""
        return (MIN_KELVIN, MAX_KELVIN) if self is LedKind.RGB else (WARM_KELVIN, COLD_KELVIN)


def kind_of_all(kinds: Collection[LedKind]) -> LedKind:
    """Return what a light over some kinds of LED goes by. Every coloured one takes RGB."""
    if colored := [kind for kind in kinds if kind.has_color]:
        return colored[0] if len(colored) == 1 else LedKind.RGB
    return LedKind.TUNABLE if LedKind.TUNABLE in kinds else LedKind.WHITE


def clamp_kelvin(kelvin: float, limits: tuple[int, int]) -> int:
    """Return the nearest colour temperature within some limits."""
    return round(min(max(kelvin, limits[0]), limits[1]))


def kelvin_to_rgb(kelvin: int) -> Color:
    """Return the colour of a colour temperature."""
    return tuple(round(part) for part in color_util.color_temperature_to_rgb(kelvin))


def converted(color: Color, kind: LedKind) -> Color:
    """Return a colour with as many parts as a coloured LED has, as Home Assistant converts it."""
    if len(color) == len(kind.channels):
        return color
    red, green, blue, *whites = color
    if len(whites) == 1:
        red, green, blue = color_util.color_rgbw_to_rgb(red, green, blue, whites[0])
    elif whites:
        cold, warm = whites
        red, green, blue = color_util.color_rgbww_to_rgb(
            red, green, blue, cold, warm, WARM_KELVIN, COLD_KELVIN
        )
    if kind is LedKind.RGBW:
        return color_util.color_rgb_to_rgbw(red, green, blue)
    if kind is LedKind.RGBWW:
        return color_util.color_rgb_to_rgbww(red, green, blue, WARM_KELVIN, COLD_KELVIN)
    return red, green, blue


def nearest_white(color: Color) -> int:
    """Return the colour temperature that Home Assistant takes a colour for."""
    red, green, blue = converted(color, LedKind.RGB)
    try:
        xy = color_util.color_RGB_to_xy(red, green, blue)
        return clamp_kelvin(color_util.color_xy_to_temperature(*xy), LedKind.TUNABLE.kelvin_range)
    except ZeroDivisionError:  # far from any white
        return COLD_KELVIN


def as_taken_by(kind: LedKind, color: Color, kelvin: int | None) -> tuple[Color, int | None] | None:
    """Return the colour and temperature that an LED keeps when it is given them, if it has any."""
    if kind is LedKind.TUNABLE:
        return WHITE, kelvin or nearest_white(color)
    return (color, kelvin) if kind.has_color else None


def as_reported(kind: LedKind, state: LedState) -> tuple[Color | None, int | None]:
    """Return the colour or else the temperature that a kind of light reports for a state."""
    if kind is LedKind.WHITE:
        return None, None
    if state.kelvin or kind is LedKind.TUNABLE:
        return None, clamp_kelvin(state.kelvin or NEUTRAL_KELVIN, kind.kelvin_range)
    return converted(state.color, kind), None


def mix(kind: LedKind, color: Color, kelvin: int | None = None) -> LinearColor:
    """Return how an LED's channels show a colour, or the colour temperature that it stands for."""
    if kind is LedKind.RGB or not any(color):
        return to_linear(converted(color, LedKind.RGB))
    if kind is LedKind.WHITE:
        return 0, 0, 0, 1, 0
    if kelvin is None and kind.has_color:
        return to_linear(converted(color, kind))
    kelvin = clamp_kelvin(kelvin or NEUTRAL_KELVIN, kind.kelvin_range)
    if kind is LedKind.RGBW:
        return _tinted_white(kelvin)
    # The two add up to one, so that the light is as bright at every temperature.
    warm = (1 / kelvin - 1 / COLD_KELVIN) / (1 / WARM_KELVIN - 1 / COLD_KELVIN)
    return 0, 0, 0, 1 - warm, warm


def unmix(kind: LedKind, duties: Sequence[float]) -> tuple[Color, int | None, float]:
    """Return the colour, colour temperature and gain that come closest to channels' duties."""
    if kind is LedKind.TUNABLE:
        cold, warm = duties
        kelvin = (cold + warm) / (cold / COLD_KELVIN + warm / WARM_KELVIN)
        return WHITE, round(kelvin), min(1, cold + warm)
    peak = max(duties)
    return to_color(tuple(duty / peak for duty in duties)) if kind.has_color else WHITE, None, peak


def _tinted_white(kelvin: int) -> LinearColor:
    """Use as much of a white channel as fits a colour temperature, and colours for the rest."""
    wanted, own = (to_linear(kelvin_to_rgb(each))[:3] for each in (kelvin, NEUTRAL_KELVIN))
    white = min(share / part for share, part in zip(wanted, own, strict=True))
    shares = [
        *(max(0, share - white * part) for share, part in zip(wanted, own, strict=True)),
        white,
    ]
    return *(share / max(shares) for share in shares), 0
