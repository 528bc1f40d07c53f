"""States, fades and overlays as they are stored. Each reader refuses what is damaged."""

from collections.abc import Callable
from math import isfinite
from typing import Any

import probatio

from ..driver.render.effects import EFFECTS
from ..driver.render.plan import Fade, Layer, Timing
from ..model.fades import is_long
from ..model.history import Memory
from ..model.layout import Layout
from ..model.overlays import Overlay, OverlayKind
from ..model.presets import Preset, RingPresets
from ..model.settings import PALETTE, SPEED
from ..model.state import EffectOptions, LedState

_NUMBER = probatio.All(probatio.Any(int, float), probatio.truth(isfinite))
_POSITIVE = probatio.All(_NUMBER, probatio.Range(min=0, min_included=False))
_SHARE = probatio.All(_NUMBER, probatio.Range(0, 1))
_BYTE = probatio.All(int, probatio.Range(0, 255))
_COLOR = probatio.All([_BYTE], probatio.Length(min=3, max=5), probatio.Coerce(tuple))
_LINEAR_COLOR = probatio.All([_SHARE], probatio.Length(min=5, max=5), probatio.Coerce(tuple))
_KELVIN = probatio.Maybe(probatio.All(int, probatio.Range(1000, 40_000)))
_SPEED = probatio.truth(SPEED.accepts)
_PALETTE = probatio.truth(PALETTE.accepts)


def _fields(fields: dict[Any, Any]) -> Callable[[object], Any]:
    return probatio.Schema(fields, required=True)


_STATE = _fields(
    {
        "on": bool,
        "gap": bool,
        "color": _COLOR,
        "kelvin": _KELVIN,
        "brightness": probatio.All(int, probatio.Range(1, 255)),
        "effect": probatio.Maybe(str),
        "last_effect": probatio.Maybe(str),
        "tempo": _fields({"speed": _SPEED, "offset": _NUMBER}),
        "tunings": {
            probatio.Optional(str): _fields(
                {
                    "ring": probatio.Maybe(str),
                    "second_color": probatio.Maybe(_COLOR),
                    "reverse": bool,
                    "speed": probatio.Maybe(_SPEED),
                    probatio.Optional("palette"): probatio.Maybe(_PALETTE),
                }
            )
        },
    }
)
_FADE = {"left": _POSITIVE, "seconds": _POSITIVE, "over_effect": bool, "weight": _POSITIVE}
_FADES = _fields(
    {
        "color": _LINEAR_COLOR,
        "color_fade": probatio.Maybe(_fields({"start": _LINEAR_COLOR, **_FADE})),
        "level_fade": probatio.Maybe(_fields({"start": _SHARE, **_FADE})),
    }
)
_OVERLAY = _fields(
    {
        "kind": probatio.In([OverlayKind.NOTIFICATION, OverlayKind.PROGRESS]),
        "priority": int,
        "id": probatio.Maybe(str),
        "color": _COLOR,
        "kelvin": _KELVIN,
        "brightness": _BYTE,
        "effect": probatio.Maybe(probatio.In(EFFECTS)),
        "percent": _NUMBER,
        "duration": _NUMBER,
        "age": _NUMBER,
        "position": int,
        "size": probatio.All(int, probatio.Range(min=1)),
    }
)
_MEMORY = _fields(
    {
        "brightness": _BYTE,
        "color": _COLOR,
        "kelvin": _KELVIN,
        "states": dict,
        "speed": _SPEED,
        "palette": _PALETTE,
    }
)
_PRESET = _fields(
    {
        "name": probatio.All(str, probatio.Length(min=1)),
        "states": probatio.All(dict, probatio.Length(min=1)),
        "speed": _SPEED,
        "palette": _PALETTE,
        "latest": bool,
    }
)


def read_state(data: object) -> LedState:
    """Return a state, of which `LedState.as_dict` gives the stored form."""
    fields = _STATE(data)
    return LedState(
        on=fields["on"],
        gap=fields["gap"],
        color=fields["color"],
        kelvin=fields["kelvin"],
        brightness=fields["brightness"],
        effect=fields["effect"] if fields["on"] else None,
        last_effect=fields["last_effect"],
        timing=Timing(**fields["tempo"]),
        last_options={effect: EffectOptions(**each) for effect, each in fields["tunings"].items()},
    )


def write_fades(layer: Layer, now: float) -> dict[str, Any] | None:
    """Return a layer's long fades, if it has any."""

    def write[T](fade: Fade[T] | None) -> dict[str, Any] | None:
        if not fade or not is_long(fade, now):
            return None
        fields = fade._asdict()
        return {"left": fields.pop("end") - now, **fields}

    fades = {"color_fade": write(layer.color_fade), "level_fade": write(layer.level_fade)}
    return {"color": layer.color, **fades} if any(fades.values()) else None


def read_fades(data: object, saved_at: float) -> Layer:
    """Return a layer with the stored fades. `saved_at` is on the clock of fades."""

    def read(fade: dict[str, Any] | None) -> Fade[Any] | None:
        return Fade(end=saved_at + fade.pop("left"), **fade) if fade else None

    fields = _FADES(data)
    return Layer(
        color=fields["color"],
        color_fade=read(fields["color_fade"]),
        level_fade=read(fields["level_fade"]),
    )


def write_overlay(overlay: Overlay, now: float) -> dict[str, Any]:
    """Return a notification or bar."""
    return {
        "kind": overlay.kind.value,
        "priority": overlay.priority,
        "id": overlay.id,
        "color": overlay.color,
        "kelvin": overlay.kelvin,
        "brightness": overlay.brightness,
        "effect": overlay.effect and overlay.effect.name,
        "percent": overlay.percent,
        "duration": overlay.duration,
        "age": now - overlay.started,
        "position": overlay.position,
        "size": overlay.size,
    }


def read_overlay(data: object, saved_at: float) -> Overlay:
    """Return a notification or bar. `saved_at` is on the clock of fades."""
    fields = _OVERLAY(data)
    fields |= {"kind": OverlayKind(fields["kind"]), "effect": EFFECTS.get(fields["effect"])}
    return Overlay(started=saved_at - fields.pop("age"), **fields)


def write_memory(memory: Memory) -> dict[str, Any]:
    """Return one of a ring's earlier pictures."""
    states = {led.key: state.bare().as_dict() for led, state in memory.states.items()}
    return memory._asdict() | {"states": states}


def read_memory(data: object, layout: Layout) -> Memory:
    """Return one of a ring's earlier pictures, without the LEDs that are gone."""
    fields = _MEMORY(data)
    stored = fields.pop("states").items()
    states = {layout.leds[key]: read_state(each) for key, each in stored if key in layout.leds}
    return Memory(states=states, **fields)


def write_preset(preset: Preset, *, latest: bool) -> dict[str, Any]:
    """Return a preset, and whether it is its ring's latest."""
    return {
        "name": preset.name,
        "states": {key: state.as_dict() for key, state in preset.states.items()},
        "speed": SPEED.default,
        "palette": PALETTE.default,
        "latest": latest,
    }


def read_preset(data: object, others: RingPresets) -> RingPresets:
    """Return a ring's presets with one more."""
    fields = _PRESET(data)
    is_latest = fields.pop("latest")
    states = {key: read_state(each) for key, each in fields["states"].items()}
    for key, state in states.items():
        if state.effect:
            speed, palette = state.options.speed, state.options.palette
            options = state.options._replace(
                speed=speed or fields["speed"], palette=palette or fields["palette"]
            )
            states[key] = state.playing(options, state.timing)
    preset = Preset(name=fields["name"], states=states)
    return RingPresets(saved=(*others.saved, preset), latest=preset if is_latest else others.latest)
