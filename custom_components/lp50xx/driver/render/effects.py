"""The effects. To add one, write its function here and give it a label in the translations."""

from collections.abc import Callable
from colorsys import hsv_to_rgb
from dataclasses import dataclass, replace
from functools import cache
from math import cos, exp, pi, sin, tau
from typing import NamedTuple

from ..color import GAMMA, LinearColor
from .palettes import along, around


class EffectParams(NamedTuple):
    """What an effect knows of an LED: its place in a ring of some size, and its colours."""

    position: int
    size: int
    color: LinearColor
    second_color: LinearColor
    palette: tuple[LinearColor, ...] = ()


type Sample = tuple[LinearColor, float]
"""A colour, and its intensity: how bright it should look, from 0 to 1."""
type Draw = Callable[[float, EffectParams], Sample]
"""Takes the part of a lap that has passed, from 0 up to 1."""


@dataclass(frozen=True, eq=False)
class Effect:
    """An effect, and what has to be known to offer and drive it."""

    name: str
    draw: Draw
    lap: float
    """Seconds, at speed 1."""
    steps: int = 0
    """If it jumps rather than glides: into how many equal, steady parts a lap falls."""
    still: bool = False
    """Whether it never changes."""
    spatial: bool = False
    """Whether the LEDs of a ring differ."""
    tinted: bool = True
    """Whether it uses the light's colour."""
    colorful: bool = False
    """Whether it needs an RGB LED."""
    switchable: bool = False
    """Whether it looks right on outputs that only switch, under a level that they share."""


EFFECTS: dict[str, Effect] = {}
"""What users can ask for."""
SIGNALS: dict[str, Effect] = {}
"""What only overlays show."""

# Every fully saturated colour that eight bits have.
_HUES = [
    (red**GAMMA, green**GAMMA, blue**GAMMA, 0.0, 0.0)
    for red, green, blue in (hsv_to_rgb(step / 1530, 1, 1) for step in range(1530))
]


def effect(
    lap: float, *, among: dict[str, Effect] = EFFECTS, steps: int = 0, **traits: bool
) -> Callable[[Draw], Draw]:
    """Register a function as the effect of its name."""

    def register(draw: Draw) -> Draw:
        among[draw.__name__] = Effect(name=draw.__name__, draw=draw, lap=lap, steps=steps, **traits)
        return draw

    return register


@cache  # effects are compared by identity
def without_hues(original: Effect) -> Effect:
    """Return an effect as an LED without colours shows it: as bright as its red would be."""
    if original.tinted:
        return original
    if original.still:  # where there is no red, it would be dark for good
        return replace(original, draw=lambda _phase, led: (led.color, 1.0))

    def draw(phase: float, led: EffectParams) -> Sample:
        hue, intensity = original.draw(phase, led)
        return tuple(share * hue[0] for share in led.color), intensity

    return replace(original, draw=draw)


@effect(lap=1, steps=2, switchable=True)
def blink(phase: float, led: EffectParams) -> Sample:
    """On for half of the time."""
    return led.color, float(phase < 0.5)


@effect(lap=2, switchable=True)
def breathe(phase: float, led: EffectParams) -> Sample:
    """A slow swell that never quite goes out."""
    return led.color, 0.08 + 0.92 * _wave(phase)


@effect(lap=1.6, spatial=True, switchable=True)
def chase(phase: float, led: EffectParams) -> Sample:
    """One dot that runs round."""
    behind = _behind(phase, led)
    return led.color, _dot(min(behind, led.size - behind))


@effect(lap=2, spatial=True, tinted=False, colorful=True)
def rainbow(phase: float, led: EffectParams) -> Sample:
    """Every hue at once, turning."""
    return _hue(led.position / led.size - phase, led), 1.0


@effect(lap=1.5, spatial=True)
def comet(phase: float, led: EffectParams) -> Sample:
    """A head with a fading tail."""
    return led.color, _comet(_behind(phase, led), led.size)


@effect(lap=2, spatial=True, switchable=True)
def scanner(phase: float, led: EffectParams) -> Sample:
    """A dot that swings from end to end."""
    head = (1 - _wave(phase)) * max(led.size - 1, 1)
    return led.color, _dot(abs(head - led.position) / max(1, led.size / 10))


@effect(lap=2, spatial=True, switchable=True)
def wipe(phase: float, led: EffectParams) -> Sample:
    """Fills up from the start, then empties from the start."""
    edge = phase * 2 * led.size - led.position
    return led.color, _clamp(edge) - _clamp(edge - led.size)


@effect(lap=24, spatial=True, switchable=True)
def twinkle(phase: float, led: EffectParams) -> Sample:
    """Stars that come and go over a faint glow."""
    turns = 14 + led.position * 3 % 7
    turn, age = divmod(phase * turns + _random(led.position, -1), 1)
    shines = _random(led.position, int(turn) % turns) < 0.55
    return led.color, 0.12 + 0.88 * shines * sin(pi * age) ** 2


@effect(lap=20, spatial=True)
def candle(phase: float, led: EffectParams) -> Sample:
    """A restless flame, in the light's colour."""
    draught, flicker = _noise(phase, 26, -1), _noise(phase, 100, led.position)
    return led.color, 1 - 0.3 * draught - 0.25 * flicker**2


@effect(lap=1.2, switchable=True)
def heartbeat(phase: float, led: EffectParams) -> Sample:
    """A strong beat, a weaker one, and a rest."""
    beats = exp(-(((phase - 0.12) / 0.07) ** 2)) + 0.65 * exp(-(((phase - 0.4) / 0.08) ** 2))
    return led.color, min(1.0, 0.1 + 0.9 * beats)


@effect(lap=12, tinted=False, colorful=True)
def color_loop(phase: float, led: EffectParams) -> Sample:
    """Every hue in turn."""
    return _hue(phase, led), 1.0


@effect(lap=1, steps=2, spatial=True, colorful=True, switchable=True)
def alarm(phase: float, led: EffectParams) -> Sample:
    """Two halves that swap two colours."""
    first = (phase < 0.5) == (2 * led.position < led.size)
    return led.color if first else led.second_color, 1.0


@effect(lap=1, still=True, spatial=True, tinted=False, colorful=True)
def gradient(phase: float, led: EffectParams) -> Sample:
    """The palette, or else every hue, laid along the ring."""
    if led.palette:
        return along(led.palette, led.position, led.size), 1.0
    return _hue(led.position / led.size, led), 1.0


@effect(lap=0.5, steps=2, among=SIGNALS)
def flash(phase: float, led: EffectParams) -> Sample:
    """A quick blink."""
    return blink(phase, led)


@effect(lap=0.8, among=SIGNALS, spatial=True)
def listening(phase: float, led: EffectParams) -> Sample:
    """Two opposite comets, turning forwards."""
    half = led.size / 2
    if half < 2:
        return comet(phase, led)
    return led.color, _comet(_behind(phase, led) % half, half)


@effect(lap=1, among=SIGNALS, spatial=True)
def processing(phase: float, led: EffectParams) -> Sample:
    """The comets, stopped and pulsing."""
    return led.color, listening(0, led)[1] * (0.2 + 0.8 * _wave(phase))


@effect(lap=1.2, among=SIGNALS, spatial=True)
def responding(phase: float, led: EffectParams) -> Sample:
    """The comets, turning backwards at more leisure."""
    return listening(phase, led._replace(position=-led.position % led.size))


def _clamp(value: float) -> float:
    return 0.0 if value < 0 else min(value, 1.0)


def _wave(phase: float) -> float:
    return 0.5 + 0.5 * cos(tau * phase)


def _behind(phase: float, led: EffectParams) -> float:
    """Return how many LEDs ago a head that runs round passed this one."""
    return (phase * led.size - led.position) % led.size


def _dot(distance: float) -> float:
    """Share a dot between neighbours so that it keeps its brightness as it glides."""
    # Rounded, as the faintest share is still lit, even if it is only an error of arithmetic.
    return float(round(_clamp(1 - distance), 6) ** (1 / GAMMA))


def _comet(behind: float, size: float) -> float:
    return max(_clamp(1 - behind / (0.7 * size)), _clamp(1 - (size - behind) / min(1, 0.3 * size)))


def _hue(hue: float, led: EffectParams) -> LinearColor:
    if led.palette:
        return around(led.palette, hue)
    return _HUES[round(hue * len(_HUES)) % len(_HUES)]


def _random(*seeds: int) -> float:
    """Return a number from 0 to 1 that depends on the seeds alone."""
    state = 0x9E3779B9
    for seed in (*seeds, 0):
        state = (state ^ state >> 15 ^ seed * 0x632BE5AB) * 0x85EBCA6B & 0xFFFFFFFF
    return state / 2**32


def _noise(phase: float, knots: int, seed: int) -> float:
    """Wander smoothly through random values, and end a lap where it began."""
    knot, part = divmod(phase * knots, 1)
    start, end = _random(seed, int(knot) % knots), _random(seed, (int(knot) + 1) % knots)
    return start + (end - start) * part * part * (3 - 2 * part)
