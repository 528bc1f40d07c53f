"""Chips whose outputs only switch, under one level per colour."""

from collections.abc import Sequence

from ..chips.base import Pixel
from .color import Color, lightness, perceptual, to_color, to_light


def duties(pixel: Pixel, steps: int) -> list[float]:
    """Return what a pixel asks of each colour's level. Its strongest colour is always lit."""
    *shares, gain = pixel
    peak = max(shares)
    asked = [
        max(share * gain, 1 / steps) if share == peak and peak * gain else share * gain
        for share in shares
    ]
    return [duty if round(duty * steps) else 0.0 for duty in asked]


def asked_duties(color: Color, brightness: int, steps: int) -> list[float]:
    """Return the duties of a colour at a brightness."""
    return duties((*to_light(color), perceptual(brightness / 255)), steps)


def describe(shown: Sequence[float]) -> tuple[Color, int]:
    """Return the colour and brightness that come closest to three duties."""
    peak = max(shown)
    red, green, blue = (duty / peak for duty in shown)
    return to_color((red, green, blue)), max(1, round(255 * lightness(peak)))


def share(pixels: Sequence[Pixel], ranks: Sequence[int], steps: int, ceiling: float) -> list[Pixel]:
    """Return what the chip can make of some pixels.

    For each colour, the brightest output of the highest rank sets the level. Its equals are
    lit where that is nearer than dark to what they ask, and lower ranks follow along. To stay
    under a ceiling, the three levels come down together.
    """
    asked = [duties(pixel, steps) for pixel in pixels]
    wishes = [
        [(rank, duty[color]) for rank, duty in zip(ranks, asked, strict=True)] for color in range(3)
    ]
    winners = [max((wish for wish in own if wish[1]), default=(0, 0.0)) for own in wishes]
    scale = ceiling / max(ceiling, *(level for _, level in winners))
    colors = [
        [
            max(level * scale, 1 / steps)
            if duty and (rank < top or 2 * round(duty * steps) >= round(level * steps))
            else 0.0
            for rank, duty in own
        ]
        for own, (top, level) in zip(wishes, winners, strict=True)
    ]
    return [(a, b, c, 1.0) for a, b, c in zip(*colors, strict=True)]
