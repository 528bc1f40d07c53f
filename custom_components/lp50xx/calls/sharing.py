"""Presets as people pass them on: short, readable, and for any ring. This is a released format."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any

from homeassistant.util.json import JSON_DECODE_EXCEPTIONS, json_loads

from ..driver.color import WHITE, Color
from ..driver.render.effects import EFFECTS
from ..driver.render.palettes import NO_PALETTE
from ..model.colors import PLAIN_RGB, Gamut, as_reported, kelvin_to_rgb
from ..model.errors import refusal
from ..model.layout import Ring
from ..model.names import folded
from ..model.presets import MAX_PRESETS, Preset
from ..model.settings import SPEED
from ..model.state import EFFECT_OFF, EffectOptions, LedState
from .colors import MAX_COLORS, parse_color, parse_palette
from .fields import KELVIN, TIMES, yes_or_no
from .lists import places_in
from .values import check_length, is_built_in, number_in, parse_effect, parse_preset_name

MAX_LENGTH = 100_000
"""Characters in one import."""

_GAP = "black"
_DEFAULTS: Mapping[str, Any] = {
    "color": "#ffffff",
    "brightness": 255,
    "effect": EFFECT_OFF,
    "speed": SPEED.default,
    "palette": NO_PALETTE,
    "second_color": None,
    "reverse": False,
}

type Pattern = Sequence[LedState]
"""States for LEDs in a row, which a longer ring repeats."""


def exported(preset: Preset, ring: Ring) -> dict[str, Any]:
    """Return a ring's preset, with what its lit LEDs have in common said once."""
    leds = [_written(led.gamut, state) for led, state in preset.states_for(ring).items()]
    if not any(leds):  # its lit LEDs have left the ring
        leds = [_written(PLAIN_RGB, state) for state in preset.states.values()]
    lit = [each for each in leds if each]
    common = {
        key: lit[0][key]
        for key, default in _DEFAULTS.items()
        if key != "color" and lit and all(each[key] == lit[0][key] != default for each in lit)
    }
    rows: list[object] = []
    for each in leds:
        own = {key: v for key, v in each.items() if v != common.get(key, _DEFAULTS[key])}
        rows.append(each.get("color", _GAP) if own.keys() <= {"color"} else own)
    size = len(rows)
    period = next((n for n in range(1, size) if rows == rows[:n] * (size // n)), size)
    return {"name": preset.name, **common, "leds": rows[:period]}


def parse_presets(value: object) -> dict[str, Pattern]:
    """Return exported presets by their names, or refuse them all by naming the first fault."""
    if isinstance(check_length(value, "presets", MAX_LENGTH), str):
        with suppress(*JSON_DECODE_EXCEPTIONS):
            value = json_loads(str(value))
    # The whole answer for one light, or one preset alone, will do as well.
    for _ in range(2):
        if isinstance(value, dict) and len(value) == 1:
            (value,) = value.values()
    listed = [value] if isinstance(value, dict) else value
    if not isinstance(listed, list | tuple):
        raise refusal("invalid_presets", field="presets")
    if len(listed) > MAX_PRESETS:
        raise refusal("too_many_presets", limit=MAX_PRESETS)
    patterns: dict[str, Pattern] = {}
    for index, each in enumerate(listed):
        name, pattern = _preset(each, f"presets[{index}]")
        if folded(name) in map(folded, patterns):
            raise refusal("preset_exists", name=name)
        patterns[name] = pattern
    return patterns


def _written(gamut: Gamut, state: LedState) -> dict[str, Any]:
    if not state.on:
        return {}
    kelvin, options = as_reported(gamut, state)[1], state.options
    fields = {
        "color": f"{kelvin} K" if kelvin else _text_of(state.color),
        "brightness": state.brightness,
    }
    if state.effect in EFFECTS:
        fields |= {
            "effect": state.effect,
            "speed": options.speed,
            "palette": options.palette,
            "second_color": options.second_color and _text_of(options.second_color),
            "reverse": options.reverse,
        }
    return {**_DEFAULTS, **fields}


def _text_of(color: Color) -> str:
    return f"#{bytes(color).hex()}" if len(color) == 3 else " ".join(map(str, color))


def _preset(value: object, field: str) -> tuple[str, Pattern]:
    leds = value.get("leds") if isinstance(value, dict) else None
    leds = places_in(leds) if isinstance(leds, str) else leds
    if not isinstance(value, dict) or not isinstance(leds, list | tuple):
        raise refusal("invalid_presets", field=field)
    name = parse_preset_name(check_length(value.get("name"), f"{field}.name"))
    if is_built_in(name):
        raise refusal("name_of_an_effect", name=name)
    if len(leds) > MAX_COLORS:
        raise refusal("too_many_colors", count=len(leds), limit=MAX_COLORS)
    common = _fields({k: v for k, v in value.items() if k not in ("name", "leds")}, field)
    pattern = []
    for index, each in enumerate(leds):
        own = _fields(each if isinstance(each, dict) else {"color": each}, f"{field}.leds[{index}]")
        pattern.append(_state(common | own))
    if not any(state.on for state in pattern):
        raise refusal("invalid_presets", field=f"{field}.leds")
    return name, pattern


def _color_or_white(value: object, field: str) -> tuple[Color, int | None]:
    if isinstance(value, str) and value.strip()[:1].isdigit() and value.strip()[-1] in "kK":
        kelvin = round(number_in(field, *KELVIN, {"k": 1})(value))
        return kelvin_to_rgb(kelvin), kelvin
    return parse_color(value, field), None


_READERS: Mapping[str, Callable[[object, str], object]] = {
    "color": _color_or_white,
    "brightness": lambda value, field: round(number_in(field, 1, 255)(value)),
    "effect": lambda value, _field: parse_effect(value, list(EFFECTS)),
    "speed": lambda value, field: number_in(field, SPEED.minimum, SPEED.maximum, TIMES)(value),
    "palette": parse_palette,
    "second_color": parse_color,
    "reverse": yes_or_no,
}


def _fields(given: Mapping[Any, object], where: str) -> dict[str, Any]:
    fields = {}
    for key, value in given.items():
        if value is None and key != "color":
            continue
        if key not in _READERS:
            known = ", ".join(_READERS)
            raise refusal(
                "unknown_choice", field=where, value=check_length(key, where), choices=known
            )
        fields[key] = _READERS[key](check_length(value, f"{where}.{key}"), f"{where}.{key}")
    return fields


def _state(fields: Mapping[str, Any]) -> LedState:
    color, kelvin = fields.get("color", (WHITE, None))
    if not any(color):
        return LedState(gap=True)
    state = LedState(on=True, color=color, kelvin=kelvin, brightness=fields.get("brightness", 255))
    if (effect := fields.get("effect", EFFECT_OFF)) == EFFECT_OFF:
        return state
    keys = ("second_color", "reverse", "speed", "palette")
    options = EffectOptions(**{key: fields.get(key, _DEFAULTS[key]) for key in keys})
    return state._replace(effect=effect).playing(options, state.timing)
