"""From each LED's light to the outputs that its channels are on."""

from collections.abc import Mapping, Sequence
from enum import StrEnum

from ..chips.base import Drive
from ..color import Curve, LinearColor
from .plan import Pixel


class Channel(StrEnum):
    """One colour of an LED, which has an output to itself."""

    RED = "red"
    GREEN = "green"
    BLUE = "blue"
    WHITE = "white"
    WARM_WHITE = "warm_white"
    COLD_WHITE = "cold_white"


type Channels = Mapping[Channel, int]
"""An LED, as the output that each of its channels is on."""

RGB = (Channel.RED, Channel.GREEN, Channel.BLUE)
PART = {
    Channel.RED: 0,
    Channel.GREEN: 1,
    Channel.BLUE: 2,
    Channel.WHITE: 3,
    Channel.COLD_WHITE: 3,
    Channel.WARM_WHITE: 4,
}
"""The part of a colour that each channel shows."""
_ON_SCREEN = ((1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 1, 1), (1, 0.39, 0.09))
"""The red, green and blue that each of those parts looks like."""


class Wiring:
    """A chip's LEDs, in the order of its plan."""

    def __init__(self, leds: Sequence[Channels], balance: Mapping[Channel, float]) -> None:
        """Take the LEDs, and a factor for each channel that white balance holds back."""
        self._leds = leds
        self._sources = [
            [(PART[channel], balance.get(channel, 1.0)) for channel in led] for led in leds
        ]

    def drive(self, index: int, pixel: Pixel, curve: Curve) -> Drive:
        """Return what an LED asks of its outputs."""
        color, level = pixel
        shares = [color[part] * factor for part, factor in self._sources[index]]
        return Drive(tuple(shares), curve(level))

    def colors(self, duties: Sequence[float]) -> list[LinearColor]:
        """Return the red, green and blue that each LED looks like, given each output's duty."""
        colors = []
        for led in self._leds:
            total = [
                sum(
                    duties[output] * _ON_SCREEN[PART[channel]][part]
                    for channel, output in led.items()
                )
                for part in range(3)
            ]
            colors.append(tuple(share / max(1, *total) for share in total))
        return colors
