"""From a plan and a time to each LED's light."""

from collections.abc import Iterable
from enum import IntEnum
from math import floor, inf
from typing import NamedTuple

from ..color import GAMMA, Dimming, LinearColor, between
from .clock import FRAME_RATE
from .effects import EffectParams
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
    color, level = layer.color, min(layer.level, dimming.limit) * layer.fill
    color_fade, level_fade = layer.color_fade, layer.level_fade
    if animation := layer.animation:
        # A fade leads either to what the effect is given, or to what it makes of that.
        params = animation.params
        if color_fade and not color_fade.over_effect:
            params, color_fade = params._replace(color=_faded_color(color_fade, color, now)), None
        if level_fade and not level_fade.over_effect:
            level, level_fade = _faded_level(level_fade, level, now, dimming), None
        color, level = _animated(animation, params, level, now)
    if color_fade:
        color = _faded_color(color_fade, color, now)
    if level_fade:
        level = _faded_level(level_fade, level, now, dimming)
    return Pixel(color, level)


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


def _animated(
    animation: Animation, params: EffectParams, level: float, now: float
) -> tuple[LinearColor, float]:
    effect, timing = animation.effect, animation.timing
    if effect.steps:
        phase = (_steps_done(animation, now) + 0.5) / effect.steps % 1
    else:
        phase = timing.laps_done(effect.lap, now) % 1
    color, intensity = effect.draw(phase, params)
    if intensity >= 1:
        return color, level
    if not effect.spatial and not animation.has_background:
        return color, level * intensity
    # Patterns dim by colour, so that the level stays put and need not be written each frame.
    gain = float(intensity > _HARD_EDGE) if animation.hard_edges else intensity**GAMMA
    behind = params.second_color if animation.has_background else DARK.color
    return between(behind, color, gain), level


def _steps_done(animation: Animation, now: float) -> int:
    effect = animation.effect
    return floor(animation.timing.laps_done(effect.lap, now) * effect.steps + _SLACK)


def _next_step(animation: Animation, now: float) -> float:
    effect, timing = animation.effect, animation.timing
    laps = (_steps_done(animation, now) + 1 - _SLACK) / effect.steps
    return now + (laps - timing.laps_done(effect.lap, now)) * timing.frames(effect.lap) / FRAME_RATE


def _faded_color(fade: Fade[LinearColor], end: LinearColor, now: float) -> LinearColor:
    return between(fade.start, end, fade.progress(now)) if now < fade.end else end


def _faded_level(fade: Fade[float], end: float, now: float, dimming: Dimming) -> float:
    start = min(fade.start, dimming.limit)
    return start + (end - start) * fade.progress(now) if now < fade.end else end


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
