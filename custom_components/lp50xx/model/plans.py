"""From states and overlays to the layers of a plan."""

from collections.abc import Hashable

from ..driver.color import BLACK, Color, LinearColor, to_linear
from ..driver.render.effects import EFFECTS, Effect, EffectParams, without_hues
from ..driver.render.palettes import along, colors_of
from ..driver.render.plan import Animation, Fade, Layer, Timing
from .colors import as_taken_by, mix
from .layout import Led
from .overlays import Overlay
from .picture import Picture
from .state import LedState

_RED: Color = (255, 0, 0)
_BLUE: Color = (0, 0, 255)
_CHANGING_COLOR, _STEADY_COLOR, _OVERLAY = range(3)
"""The priorities of layers."""
_INSTANT = 1e-6
"""Seconds. A fade this short is a jump."""


def state_layer(picture: Picture, led: Led, *, batch: int) -> Layer:
    """Return the layer that shows an LED's state."""
    state = picture.states[led]
    if not state.on:
        return Layer(twin_key=batch)
    color, animation = mix(led.gamut, state.color, state.kelvin), None
    if effect := EFFECTS.get(state.effect or ""):
        params = _params(picture, led, effect, color)
        color = params.color
        animation = Animation(
            effect=effect if led.has_color else without_hues(effect),
            params=params,
            timing=state.timing,
            has_background=state.options.second_color is not None,
            hard_edges=led.only_switches,
        )
    return Layer(
        color=color,
        level=state.brightness / 255,
        animation=animation,
        native=state.effect is not None and state.effect == led.native_effect,
        twin_key=_twin_key(led, batch, animation, color, state.brightness),
        priority=_CHANGING_COLOR if animation and _changes_color(animation) else _STEADY_COLOR,
    )


def overlay_layer(led: Led, state: LedState, overlay: Overlay, *, batch: int) -> Layer:
    """Return the layer that shows an overlay."""
    color, animation = mix(led.gamut, state.color, state.kelvin), None
    if overlay.color:
        taken = as_taken_by(led.gamut, overlay.color, overlay.kelvin)
        color = mix(led.gamut, overlay.color, taken and taken[1])
    if overlay.effect:
        animation = Animation(
            effect=overlay.effect if led.has_color else without_hues(overlay.effect),
            params=EffectParams(
                position=overlay.position,
                size=overlay.size,
                color=color,
                second_color=_second_color(led, color, None),
            ),
            timing=Timing(offset=-overlay.started),
            hard_edges=led.only_switches,
        )
    brightness = state.brightness if overlay.brightness is None else overlay.brightness
    brightness = max(brightness, overlay.least_brightness)
    fill, level_fade = (
        _fill(led, overlay, overlay.percent),
        _passing(led, overlay, brightness / 255),
    )
    return Layer(
        color=color,
        level=brightness / 255,
        fill=fill,
        animation=animation,
        level_fade=level_fade,
        twin_key=_twin_key(led, batch, animation, color, (brightness * fill, level_fade)),
        priority=_OVERLAY,
    )


def _fill(led: Led, overlay: Overlay, percent: float) -> float:
    """Return how much of an LED a bar of some length reaches."""
    place = overlay.size - 1 - overlay.position if percent < 0 else overlay.position
    # Rounded, as the faintest share is still lit, even if it is only an error of arithmetic.
    reach = round(abs(percent) * overlay.size / 100 - place, 9)
    return float(reach > _threshold(place)) if led.only_switches else min(1.0, max(0.0, reach))


def _threshold(place: int) -> float:
    """Return the fill that lights an LED which cannot dim. Only an empty bar is all dark."""
    return 0.5 if place else 0.0


def _passing(led: Led, overlay: Overlay, level: float) -> Fade[float] | None:
    """Return the fade that an LED makes while the end of a gliding bar passes over it."""
    if not (glide := overlay.glide):
        return None
    first, last = _fill(led, overlay, glide.start), _fill(led, overlay, overlay.percent)
    if first == last:
        return None
    seconds_per_led = glide.seconds * 100 / overlay.size / (overlay.percent - glide.start)

    def moment_of(fill: float) -> float:
        ahead = overlay.percent * overlay.size / 100 - overlay.position - fill
        return glide.end - ahead * seconds_per_led

    # From full or dark, if need be in the past: a brightness limit scales only those exactly.
    whole = float(first > last)
    if led.only_switches:
        end, seconds = moment_of(_threshold(overlay.position)), _INSTANT
    else:
        end, seconds = moment_of(last), (last - whole) * seconds_per_led
    return Fade(start=level * whole, end=end, seconds=seconds)


def _params(picture: Picture, led: Led, effect: Effect, color: LinearColor) -> EffectParams:
    state = picture.states[led]
    options = state.options
    ring = picture.layout.ring_of(led, options.ring)
    position, size = (ring.positions[led], len(ring.leds)) if ring else (0, 1)
    if options.reverse:
        position = size - 1 - position
    second_color = _second_color(led, color, options.second_color)
    palette = tuple(mix(led.gamut, each) for each in colors_of(picture.palette_of(led, state)))
    if palette and effect.tinted and effect.colorful:  # it shows two colours
        color, second_color = palette[0], second_color if options.second_color else palette[-1]
    elif palette and effect.tinted:
        color = along(palette, position, size)
    return EffectParams(
        position=position, size=size, color=color, second_color=second_color, palette=palette
    )


def _twin_key(
    led: Led, batch: int, animation: Animation | None, color: LinearColor, level: Hashable
) -> int:
    pattern = animation and (
        led if animation.effect.spatial else (animation.effect, animation.timing)
    )
    return hash((batch, pattern, color, level))


def _changes_color(animation: Animation) -> bool:
    return animation.effect.colorful or animation.has_background or bool(animation.params.palette)


def _second_color(led: Led, first: LinearColor, given: Color | None) -> LinearColor:
    """Return the second colour, or one that stands out against the first."""
    if not led.has_color:
        return to_linear(BLACK)
    return mix(led.gamut, given or (_RED if first[2] > first[0] else _BLUE))
