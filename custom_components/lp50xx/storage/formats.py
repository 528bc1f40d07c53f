"""States, fades and overlays as they are stored. Each reader refuses what is damaged."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import probatio

from ..driver.color import WHITE
from ..driver.render.clock import FRAME_TIME
from ..driver.render.effects import EFFECTS
from ..driver.render.plan import Fade, Layer, Timing
from ..model.fades import is_long
from ..model.history import Memory
from ..model.layout import Layout, Led
from ..model.overlays import Overlay, OverlayKind
from ..model.presets import Preset
from ..model.settings import PALETTE, SPEED
from ..model.state import EffectOptions, LedState

_NUMBER = probatio.All(probatio.Any(int, float), probatio.truth(lambda value: abs(value) < 1e15))
_POSITIVE = probatio.All(_NUMBER, probatio.Range(min=1e-9))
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
_ALERT = _fields(
    {
        "kind": probatio.In([OverlayKind.NOTIFICATION, OverlayKind.PROGRESS]),
        "priority": int,
        "id": probatio.Maybe(str),
        "color": _COLOR,
        "kelvin": _KELVIN,
        "brightness": _BYTE,
        "effect": probatio.Maybe(probatio.In(list(EFFECTS))),
        "percent": _NUMBER,
        "duration": _NUMBER,
        "age": _NUMBER,
        "leds": {probatio.Optional(str): probatio.All(int, probatio.Range(0, 10_000))},
        probatio.Optional("glide"): _fields({"start": _NUMBER, **_FADE}),
        "size": probatio.All(int, probatio.Range(1, 10_000)),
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
        # Only in format 2, where they stood for those of the LEDs that had none.
        probatio.Optional("speed", default=SPEED.default): _SPEED,
        probatio.Optional("palette", default=PALETTE.default): _PALETTE,
        probatio.Optional("latest", default=False): bool,
    }
)


_DEFAULTS = LedState().as_dict()

read_number: Callable[[object], float] = probatio.Schema(_NUMBER)


def write_state(state: LedState) -> dict[str, Any]:
    """Return a state, without what it has in common with that of a new LED."""
    return {key: value for key, value in state.as_dict().items() if value != _DEFAULTS[key]}


def read_state(data: object) -> LedState:
    """Return a state."""
    fields = _STATE(_DEFAULTS | {"color": list(WHITE)} | data if isinstance(data, dict) else data)
    options = {effect: EffectOptions(**each) for effect, each in fields.pop("tunings").items()}
    state = LedState(timing=Timing(**fields.pop("tempo")), last_options=options, **fields)
    return state if state.on else state._replace(effect=None)


def write_fades(layer: Layer, now: float) -> dict[str, Any] | None:
    """Return a layer's long fades, if it has any."""

    def write(fade: Fade[Any] | None) -> dict[str, Any] | None:
        return _write_fade(fade, now) if is_long(fade, now) else None

    fades = {"color_fade": write(layer.color_fade), "level_fade": write(layer.level_fade)}
    return {"color": layer.color, **fades} if any(fades.values()) else None


def read_fades(data: object, saved_at: float) -> Layer:
    """Return a layer with the stored fades. `saved_at` is on the clock of fades."""
    fields = _FADES(data)
    return Layer(
        color=fields["color"],
        color_fade=_read_fade(fields["color_fade"], saved_at),
        level_fade=_read_fade(fields["level_fade"], saved_at),
    )


def write_alerts(stacks: Mapping[Led, Sequence[Overlay]], now: float) -> list[dict[str, Any]]:
    """Return the notifications and bars from the lowest up, each once with its LEDs' positions."""
    positions: dict[tuple[int, Overlay], dict[str, int]] = {}
    for led, stack in stacks.items():
        for depth, overlay in enumerate(each for each in stack if each.from_action):
            alike = depth, replace(overlay, position=0)
            positions.setdefault(alike, {})[led.key] = overlay.position
    return [
        {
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
            "size": overlay.size,
            "leds": leds,
        }
        | ({"glide": glide} if (glide := _write_fade(overlay.glide, now)) else {})
        for (_, overlay), leds in sorted(positions.items(), key=lambda each: each[0][0])
    ]


def read_alert(data: object, saved_at: float) -> dict[str, Overlay]:
    """Return a notification or bar, by each LED's key. `saved_at` is on the clock of fades."""
    fields = _ALERT(data)
    positions, started = fields.pop("leds"), saved_at - fields.pop("age")
    fields |= {
        "kind": OverlayKind(fields["kind"]),
        "effect": EFFECTS.get(fields["effect"]),
        "glide": _read_fade(fields.get("glide"), saved_at),
    }
    return {key: Overlay(started=started, position=at, **fields) for key, at in positions.items()}


def write_memory(memory: Memory) -> dict[str, Any]:
    """Return one of a ring's earlier pictures."""
    states = {led.key: write_state(state.bare()) for led, state in memory.states.items()}
    return memory._asdict() | {"states": states}


def read_memory(data: object, layout: Layout) -> Memory:
    """Return one of a ring's earlier pictures, without the LEDs that are gone."""
    fields = _MEMORY(data)
    stored = fields.pop("states").items()
    states = {layout.leds[key]: read_state(each) for key, each in stored if key in layout.leds}
    return Memory(states=states, **fields)


def write_preset(preset: Preset) -> dict[str, Any]:
    """Return a preset."""
    return {"name": preset.name, "states": {k: write_state(s) for k, s in preset.states.items()}}


def read_preset(data: object) -> tuple[Preset, bool]:
    """Return a preset, and whether format 2 had it as its ring's latest."""
    fields = _PRESET(data)
    states = {key: read_state(each) for key, each in fields["states"].items()}
    for key, state in states.items():
        if state.effect:
            own = state.options
            speed, palette = own.speed or fields["speed"], own.palette or fields["palette"]
            states[key] = state.playing(own._replace(speed=speed, palette=palette), state.timing)
    return Preset(name=fields["name"], states=states), fields["latest"]


def _write_fade[T](fade: Fade[T] | None, now: float) -> dict[str, Any] | None:
    if not fade or fade.end < now + FRAME_TIME:
        return None
    fields = fade._asdict()
    return {"left": fields.pop("end") - now, **fields}


def _read_fade(fields: dict[str, Any] | None, saved_at: float) -> Fade[Any] | None:
    return Fade(end=saved_at + fields.pop("left"), **fields) if fields else None
