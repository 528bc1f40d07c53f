"""From states and overlays to what the renderer draws."""

from ..driver.render.color import WHITE, Color, Light, to_light
from ..driver.render.effects import EFFECTS, Spot
from ..driver.render.look import Fade, Look, Motion, Tempo
from .layout import Layout, Led
from .state import LedState, Overlay

_RED: Light = (1.0, 0.0, 0.0)
_BLUE: Light = (0.0, 0.0, 1.0)
_BLACK: Light = (0.0, 0.0, 0.0)


def look_of(layout: Layout, led: Led, state: LedState, fade: Fade, batch: int) -> Look:
    """Return the look of a state."""
    if not state.on:
        return Look(fade=fade, batch=batch)
    light, motion = to_light(state.color), None
    if effect := EFFECTS.get(state.effect or ""):
        tuning = state.tuning
        ring = layout.ring_of(led, tuning.ring)
        position, size = (ring.positions[led], len(ring.leds)) if ring else (0, 1)
        if tuning.reverse:
            position = size - 1 - position
        spot = Spot(position, size, light, _second_light(led, light, tuning.second_color))
        motion = Motion(effect, spot, state.tempo, tuning.second_color is not None)
    native = state.effect is not None and state.effect == led.native_effect
    return Look(light, state.brightness / 255, motion, 1.0, native, fade, batch)


def look_over(led: Led, state: LedState, overlay: Overlay, batch: int) -> Look:
    """Return the look of an overlay."""
    color = overlay.color or state.color
    light, motion = to_light(color if led.is_rgb or not any(color) else WHITE), None
    if overlay.effect:
        spot = Spot(overlay.position, overlay.size, light, _second_light(led, light, None))
        motion = Motion(overlay.effect, spot, Tempo(1, -overlay.started))
    brightness = state.brightness if overlay.brightness is None else overlay.brightness
    fill = min(1.0, max(0.0, overlay.percent * overlay.size / 100 - overlay.position))
    return Look(light, brightness / 255, motion, fill, batch=batch)


def _second_light(led: Led, first: Light, given: Color | None) -> Light:
    """Return the second colour, or one that stands out against the first."""
    if not led.is_rgb:
        return _BLACK
    if given:
        return to_light(given)
    return _RED if first[2] > first[0] else _BLUE
