"""Start an LED's fades. Its colour and its level fade apart."""

from typing import NamedTuple

from ..driver.color import Dimming
from ..driver.render import clock
from ..driver.render.animate import pixel_of_layer
from ..driver.render.plan import Fade, Layer, Pixel

LONG_FADE = 3.0
"""Seconds. With more than this left, a fade's target says little of what is shown."""


class Transition(NamedTuple):
    """Seconds for each thing that a command names. A fade of anything else carries on."""

    color: float | None = None
    level: float | None = None
    effect: float | None = None
    joining: Fade[float] | None = None
    """A long fade that the level falls in with, in place of one of its own."""

    @property
    def longest(self) -> float:
        """The seconds of whatever takes longest."""
        return max(self.color or 0, self.level or 0, self.effect or 0)

    def then(self, later: Transition) -> Transition:
        """Return what two commands in a row come to."""
        return Transition(
            color=self.color if later.color is None else later.color,
            level=self.level if later.level is None else later.level,
            effect=self.effect if later.effect is None else later.effect,
            joining=self.joining if later.level is None else later.joining,
        )


AT_ONCE = Transition(color=0, level=0)


def fade[T](start: T, *, seconds: float, now: float) -> Fade[T]:
    """Return a fade that began a frame ago, so that the frame that a call waits for is a step."""
    return Fade(start=start, end=now + seconds - clock.FRAME_TIME, seconds=seconds)


def is_long[T](under_way: Fade[T] | None, now: float) -> bool:
    """Return whether a fade has more than a few seconds left."""
    return under_way is not None and under_way.end - now > LONG_FADE


def without_effect(layer: Layer, now: float, dimming: Dimming) -> Pixel:
    """Return how far a layer's colour and level have got."""
    return pixel_of_layer(layer._replace(animation=None), now, dimming)


def with_fades(
    new: Layer, old: Layer, transition: Transition, now: float, dimming: Dimming
) -> Layer:
    """Return a new layer, with the fades that lead to it from what an old one shows."""
    color_fade = old.color_fade if old.color_fade and old.color_fade.end > now else None
    level_fade = old.level_fade if old.level_fade and old.level_fade.end > now else None
    color_seconds, level_seconds = transition.color, transition.level
    swaps = (old.animation and old.animation.effect) != (new.animation and new.animation.effect)
    if swaps and color_seconds is None and not color_fade:
        color_seconds = transition.effect
    if swaps and level_seconds is None and not level_fade:
        level_seconds = transition.effect

    # From one effect to another, the fade leads from the light itself, not from its settings.
    over_effect = swaps or any(each and each.over_effect for each in (color_fade, level_fade))
    shown = pixel_of_layer(old, now, dimming) if over_effect else without_effect(old, now, dimming)
    start_level = shown.level if level_seconds is None or any(shown.color) else 0.0
    over_effect = over_effect and start_level > 0

    if transition.joining:
        level_fade, level_seconds = transition.joining, None
    elif level_seconds and (start_level or new.level):
        level_fade = fade(start_level, seconds=level_seconds, now=now)
        level_fade = level_fade._replace(over_effect=over_effect)
    elif level_seconds is not None:
        level_fade = None
    if not new.level:
        # Light on its way out keeps the colour that it has.
        return new._replace(color=shown.color, level_fade=level_fade) if level_fade else new
    if color_seconds and start_level:
        weight = 1.0
        if color_seconds == level_seconds:
            end_level = min(new.level, dimming.limit)
            weight = dimming.curve(end_level) / dimming.curve(start_level)
        color_fade = fade(shown.color, seconds=color_seconds, now=now)
        color_fade = color_fade._replace(over_effect=over_effect, weight=weight)
    elif color_seconds is not None:
        color_fade = None
    return new._replace(color_fade=color_fade, level_fade=level_fade)
