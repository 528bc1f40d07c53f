"""The effects. To add one, write its function here and give it a label in the translations."""

from collections.abc import Callable
from colorsys import hsv_to_rgb
from dataclasses import dataclass
from math import cos, exp, pi, sin, tau
from typing import NamedTuple

from .color import GAMMA, Light


class Spot(NamedTuple):
    """One LED of a ring, and the colours that it was given."""

    position: int
    size: int
    color: Light
    second_color: Light


type Shade = tuple[Light, float]
"""A colour, and how bright it should look from 0 to 1."""
type Draw = Callable[[float, Spot], Shade]
"""Takes the part of a lap that has passed, from 0 up to 1."""


@dataclass(frozen=True, eq=False)
class Effect:
    """An effect, and what has to be known to offer and drive it."""

    name: str
    draw: Draw
    lap: float
    """Seconds, at speed 1."""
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
    (red**GAMMA, green**GAMMA, blue**GAMMA)
    for red, green, blue in (hsv_to_rgb(step / 1530, 1, 1) for step in range(1530))
]


def effect(
    lap: float, *, among: dict[str, Effect] = EFFECTS, **traits: bool
) -> Callable[[Draw], Draw]:
    """Register a function as the effect of its name."""

    def register(draw: Draw) -> Draw:
        among[draw.__name__] = Effect(draw.__name__, draw, lap, **traits)
        return draw

    return register


@effect(1, switchable=True)
def blink(phase: float, spot: Spot) -> Shade:
    """On for half of the time."""
    return spot.color, float(phase < 0.5)


@effect(2, switchable=True)
def breathe(phase: float, spot: Spot) -> Shade:
    """A slow swell that never quite goes out."""
    return spot.color, 0.08 + 0.92 * _wave(phase)


@effect(1.6, spatial=True, switchable=True)
def chase(phase: float, spot: Spot) -> Shade:
    """One dot that runs round."""
    behind = _behind(phase, spot)
    return spot.color, _dot(min(behind, spot.size - behind))


@effect(2, spatial=True, tinted=False, colorful=True)
def rainbow(phase: float, spot: Spot) -> Shade:
    """Every hue at once, turning."""
    return _hue(spot.position / spot.size - phase), 1.0


@effect(1.5, spatial=True)
def comet(phase: float, spot: Spot) -> Shade:
    """A head with a fading tail."""
    return spot.color, _comet(_behind(phase, spot), spot.size)


@effect(2, spatial=True, switchable=True)
def scanner(phase: float, spot: Spot) -> Shade:
    """A dot that swings from end to end."""
    head = (1 - _wave(phase)) * max(spot.size - 1, 1)
    return spot.color, _dot(abs(head - spot.position) / max(1, spot.size / 10))


@effect(2, spatial=True, switchable=True)
def wipe(phase: float, spot: Spot) -> Shade:
    """Fills up from the start, then empties from the start."""
    edge = phase * 2 * spot.size - spot.position
    return spot.color, _clamp(edge) - _clamp(edge - spot.size)


@effect(24, spatial=True, switchable=True)
def twinkle(phase: float, spot: Spot) -> Shade:
    """Stars that come and go over a faint glow."""
    turns = 14 + spot.position * 3 % 7
    turn, age = divmod(phase * turns + _random(spot.position, -1), 1)
    shines = _random(spot.position, int(turn) % turns) < 0.55
    return spot.color, 0.12 + 0.88 * shines * sin(pi * age) ** 2


@effect(20, spatial=True)
def candle(phase: float, spot: Spot) -> Shade:
    """A restless flame, in the light's colour."""
    draught, flicker = _noise(phase, 26, -1), _noise(phase, 100, spot.position)
    return spot.color, 1 - 0.3 * draught - 0.25 * flicker**2


@effect(1.2, switchable=True)
def heartbeat(phase: float, spot: Spot) -> Shade:
    """A strong beat, a weaker one, and a rest."""
    beats = exp(-(((phase - 0.12) / 0.07) ** 2)) + 0.65 * exp(-(((phase - 0.4) / 0.08) ** 2))
    return spot.color, min(1.0, 0.1 + 0.9 * beats)


@effect(12, tinted=False, colorful=True)
def color_loop(phase: float, spot: Spot) -> Shade:
    """Every hue in turn."""
    return _hue(phase), 1.0


@effect(1, spatial=True, colorful=True, switchable=True)
def alarm(phase: float, spot: Spot) -> Shade:
    """Two halves that swap two colours."""
    first = (phase < 0.5) == (2 * spot.position < spot.size)
    return spot.color if first else spot.second_color, 1.0


@effect(0.5, among=SIGNALS)
def flash(phase: float, spot: Spot) -> Shade:
    """A quick blink."""
    return blink(phase, spot)


@effect(0.8, among=SIGNALS, spatial=True)
def listening(phase: float, spot: Spot) -> Shade:
    """Two opposite comets, turning forwards."""
    half = spot.size / 2
    if half < 2:
        return comet(phase, spot)
    return spot.color, _comet(_behind(phase, spot) % half, half)


@effect(1, among=SIGNALS, spatial=True)
def processing(phase: float, spot: Spot) -> Shade:
    """The comets, stopped and pulsing."""
    return spot.color, listening(0, spot)[1] * (0.2 + 0.8 * _wave(phase))


@effect(1.2, among=SIGNALS, spatial=True)
def responding(phase: float, spot: Spot) -> Shade:
    """The comets, turning backwards at more leisure."""
    return listening(phase, spot._replace(position=-spot.position % spot.size))


def _clamp(value: float) -> float:
    return 0.0 if value < 0 else min(value, 1.0)


def _wave(phase: float) -> float:
    return 0.5 + 0.5 * cos(tau * phase)


def _behind(phase: float, spot: Spot) -> float:
    """Return how many LEDs ago a head that runs round passed this one."""
    return (phase * spot.size - spot.position) % spot.size


def _dot(distance: float) -> float:
    """Share a dot between neighbours so that it keeps its brightness as it glides."""
    return float(_clamp(1 - distance) ** (1 / GAMMA))


def _comet(behind: float, size: float) -> float:
    return max(_clamp(1 - behind / (0.7 * size)), _clamp(1 - (size - behind) / min(1, 0.3 * size)))


def _hue(hue: float) -> Light:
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
