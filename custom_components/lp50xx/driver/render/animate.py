"""From a plan and a time to each LED's light."""

from collections.abc import Iterable
from enum import IntEnum
from math import floor, inf
from typing import NamedTuple

from ..color import GAMMA, Dimming, between
from .clock import FRAME_RATE
from .plan import DARK, Animation, Fade, Layer, LedPlan, Pixel

_HARD_EDGE = 0.6
"""An LED with hard edges is lit where an effect is brighter than this."""
_SLACK = 1e-5
"""Of a step. One that is due exactly on a frame must not be left to rounding."""


class Movement(IntEnum):
    """How light changes, from the easiest to foresee to the hardest."""

    NONE = 0
    ONE_WAY = 1
    ANY_WAY = 2


class Forecast(NamedTuple):
    """How some LEDs' light will change, and until when that holds."""

    movement: Movement
    until: float


def pixel_of(led: LedPlan, now: float, dimming: Dimming) -> Pixel:
    """Return an LED's light."""
    pixel = pixel_of_layer(led.overlay or led.base, now, dimming)
    return _blended(led.blend, pixel, now, dimming) if led.blend else pixel


def pixel_of_layer(layer: Layer, now: float, dimming: Dimming) -> Pixel:
    """Return the light of one layer."""
    level = min(layer.level, dimming.limit) * layer.fill
    animation = layer.animation
    if not (layer.color_fade or layer.level_fade):
        return _animated(animation, level, now) if animation else Pixel(layer.color, level)
    pixel = _faded(layer, Pixel(layer.color, level), now, dimming, over_effect=False)
    if animation:
        params = animation.params._replace(color=pixel.color)
        pixel = _animated(animation._replace(params=params), pixel.level, now)
    return _faded(layer, pixel, now, dimming, over_effect=True)


def peak_gain(layer: Layer, dimming: Dimming) -> float:
    """Return the gain that a layer's effect swings up to, or 0 if nothing moves."""
    if not layer.animation or layer.animation.effect.still:
        return 0
    return dimming.curve(min(layer.level, dimming.limit) * layer.fill)


def forecast(leds: Iterable[LedPlan], now: float) -> Forecast:
    """Return what is known of how some LEDs' light goes on."""
    movement, until = Movement.NONE, inf
    for led in leds:
        for end in led.fade_ends:
            if end > now:
                movement, until = Movement.ONE_WAY, min(until, end)
        if animation := _moving(led.top):
            if not animation.effect.steps:
                return Forecast(Movement.ANY_WAY, inf)
            until = min(until, _next_step(animation, now))
    return Forecast(movement, until)


def period(led: LedPlan) -> int:
    """Return after how many frames an LED's light repeats, once its fades have ended."""
    animation = _moving(led.top)
    return animation.timing.frames(animation.effect.lap) if animation else 1


def end_of_fades(leds: Iterable[LedPlan]) -> float:
    """Return when the last fade that can be seen ends."""
    return max((end for led in leds for end in led.fade_ends), default=0)


def _moving(layer: Layer) -> Animation | None:
    animation = layer.animation
    return animation if animation and layer.level and not animation.effect.still else None


def _animated(animation: Animation, level: float, now: float) -> Pixel:
    effect, timing = animation.effect, animation.timing
    if effect.steps:
        phase = (_steps_done(animation, now) + 0.5) / effect.steps % 1
    else:
        phase = timing.laps_done(effect.lap, now) % 1
    color, intensity = effect.draw(phase, animation.params)
    if intensity >= 1:
        return Pixel(color, level)
    if not effect.spatial and not animation.has_background:
        return Pixel(color, level * intensity)
    # Patterns dim by colour, so that the level stays put and need not be written each frame.
    gain = float(intensity > _HARD_EDGE) if animation.hard_edges else intensity**GAMMA
    behind = animation.params.second_color if animation.has_background else DARK.color
    return Pixel(between(behind, color, gain), level)


def _steps_done(animation: Animation, now: float) -> int:
    effect = animation.effect
    return floor(animation.timing.laps_done(effect.lap, now) * effect.steps + _SLACK)


def _next_step(animation: Animation, now: float) -> float:
    effect, timing = animation.effect, animation.timing
    laps = (_steps_done(animation, now) + 1 - _SLACK) / effect.steps
    return now + (laps - timing.laps_done(effect.lap, now)) * timing.frames(effect.lap) / FRAME_RATE


def _faded(layer: Layer, end: Pixel, now: float, dimming: Dimming, *, over_effect: bool) -> Pixel:
    color, level = end
    if (colors := layer.color_fade) and colors.over_effect == over_effect and now < colors.end:
        color = between(colors.start, color, colors.progress(now))
    if (levels := layer.level_fade) and levels.over_effect == over_effect and now < levels.end:
        start = min(levels.start, dimming.limit)
        level = start + (level - start) * levels.progress(now)
    return Pixel(color, level)


def _blended(fade: Fade[Pixel], end: Pixel, now: float, dimming: Dimming) -> Pixel:
    """Return a step between two layers, in which each one's colour counts by its light."""
    if now >= fade.end:
        return end
    progress, start = fade.progress(now), fade.start
    start_level = min(start.level, dimming.limit) if any(start.color) else 0.0
    end_level = end.level if any(end.color) else 0.0
    old, new = dimming.curve(start_level) * (1 - progress), dimming.curve(end_level) * progress
    if not old + new:
        return DARK
    color = between(start.color, end.color, new / (old + new))
    return Pixel(color, start_level + (end_level - start_level) * progress)
