"""The fields of an indicator's forms, and the checks on them."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, override

from homeassistant.components.light import EFFECT_OFF
from homeassistant.const import (
    ATTR_UNIT_OF_MEASUREMENT,
    CONF_BRIGHTNESS,
    CONF_EFFECT,
    CONF_MAXIMUM,
    CONF_MINIMUM,
    CONF_STATE,
    MAX_LENGTH_STATE_STATE,
    STATE_OFF,
    STATE_ON,
)
from homeassistant.core import State
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import selector
from homeassistant.helpers.typing import VolDictType
import probatio

from ..calls.values import find_effect, parse_color, parse_palette
from ..driver.chips.options import Amount
from ..driver.render import palettes
from ..driver.render.effects import EFFECTS
from ..indicators.gauge import SCALES
from ..indicators.options import CONF_COLOR, CONF_DURATION, CONF_PALETTE, CONF_PRIORITY, CONF_STATES
from ..indicators.source import WHITE
from ..indicators.status import MAX_ROWS, state_key
from ..model.layout import Led, common_effects
from ..model.overlays import MAX_PRIORITY
from . import forms
from .forms import FieldError

_FAR = 10**15
_AMOUNTS = {
    each.key: each
    for each in (
        Amount(CONF_MINIMUM, default=None, minimum=-_FAR, maximum=_FAR, step=0),
        Amount(CONF_MAXIMUM, default=None, minimum=-_FAR, maximum=_FAR, step=0),
        Amount(CONF_DURATION, default=None, minimum=0, maximum=86_400, step=0.1, unit="s"),
        Amount(CONF_BRIGHTNESS, default=None, minimum=1, maximum=255),
        Amount(CONF_PRIORITY, default=None, minimum=-MAX_PRIORITY, maximum=MAX_PRIORITY),
    )
}
_ROW = (CONF_STATE, CONF_COLOR, CONF_EFFECT)


class _Unchecked(selector.Selector[Any]):
    """Leaves the checks to `read`, whose errors are translated and say what is wrong."""

    def __call__(self, data: Any) -> Any:
        return data


class _Color(_Unchecked, selector.ColorRGBSelector): ...


class _Select(_Unchecked, selector.SelectSelector): ...


class _Table(_Unchecked, selector.ObjectSelector): ...


class _Light(selector.EntitySelector):
    """Offers only some lights, and leaves it to the flow to refuse another by name."""

    @override
    def __call__(self, data: Any) -> Any:
        return selector.EntitySelector()(data)


def light_among(entity_ids: Iterable[str]) -> selector.EntitySelector:
    """Return the field for the light."""
    return _Light(selector.EntitySelectorConfig(include_entities=list(entity_ids)))


def fields(options: Mapping[str, Any], source: State, leds: Sequence[Led]) -> VolDictType:
    """Return a field for each of some options, with its value as the default."""
    return {
        probatio.Required(key, default=value): _selector(key, source, leds)
        for key, value in options.items()
    }


def read(user_input: Mapping[str, Any], leds: Sequence[Led]) -> dict[str, Any]:
    """Return the options as they are stored, once all are found sound."""
    options = {key: _read(key, value, leds) for key, value in user_input.items()}
    if CONF_MINIMUM in options and (low := options[CONF_MINIMUM]) >= (
        high := options[CONF_MAXIMUM]
    ):
        if low == high:
            raise FieldError(CONF_MAXIMUM, "empty_range", value=f"{low:g}")
        raise FieldError(CONF_MAXIMUM, "backwards_range", minimum=f"{low:g}", maximum=f"{high:g}")
    return options


def _selector(key: str, source: State, leds: Sequence[Led]) -> selector.Selector[Any]:
    dropdown = selector.SelectSelectorMode.DROPDOWN
    if key in (CONF_MINIMUM, CONF_MAXIMUM):
        config = selector.NumberSelectorConfig(step="any", mode=selector.NumberSelectorMode.BOX)
        if unit := source.attributes.get(ATTR_UNIT_OF_MEASUREMENT):
            config["unit_of_measurement"] = str(unit)
        return selector.NumberSelector(config)
    if amount := _AMOUNTS.get(key):
        return forms.number(amount.minimum, amount.maximum, amount.step, amount.unit)
    if key == CONF_COLOR:
        return _Color()
    if key == CONF_EFFECT:
        effects = [EFFECT_OFF, *_effects_of(leds)]
        return _Select({"options": effects, "translation_key": CONF_EFFECT, "mode": dropdown})
    if key == CONF_PALETTE:
        names = [palettes.NO_PALETTE, *SCALES, *palettes.PALETTES]
        return _Select(
            {"options": names, "translation_key": "scale", "mode": dropdown, "custom_value": True}
        )
    state = selector.StateSelector({"entity_id": source.entity_id})
    row: dict[str, selector.ObjectSelectorField] = {
        CONF_STATE: {"selector": state, "required": True},
        **{each: {"selector": _selector(each, source, leds)} for each in (CONF_COLOR, CONF_EFFECT)},
    }
    return _Table({"fields": row, "multiple": True, "translation_key": CONF_STATES})


def _read(key: str, value: Any, leds: Sequence[Led]) -> Any:
    if amount := _AMOUNTS.get(key):
        forms.check_amount(amount, value)
        return int(value) if amount.step == 1 else value
    if key == CONF_COLOR:
        return _color(key, value)
    if key == CONF_EFFECT:
        return _effect(key, value, leds)
    return _palette(value) if key == CONF_PALETTE else _table(value, leds)


def _effects_of(leds: Sequence[Led]) -> list[str]:
    return [name for name in common_effects(leds) if name in EFFECTS]


def _color(field: str, value: object) -> list[int]:
    try:
        return list(parse_color(value, field))
    except ServiceValidationError as error:
        raise FieldError(field, "invalid_color", value=value) from error


def _effect(field: str, value: object, leds: Sequence[Led]) -> str:
    offered = _effects_of(leds)
    if not (effect := find_effect(value or EFFECT_OFF, offered)):
        raise FieldError(field, "unknown_effect", effect=value, effects=", ".join(offered))
    return effect


def _palette(value: object) -> str:
    if scale := next((each for each in SCALES if state_key(each) == state_key(str(value))), None):
        return scale
    try:
        return parse_palette(value or palettes.NO_PALETTE)
    except ServiceValidationError as error:
        limits = {"minimum": palettes.MIN_COLORS, "maximum": palettes.MAX_COLORS}
        raise FieldError(CONF_PALETTE, "invalid_palette", value=value, **limits) from error


def _table(value: object, leds: Sequence[Led]) -> list[dict[str, object]]:
    typed = [value] if isinstance(value, Mapping) else value
    if not isinstance(typed, list) or not 0 < len(typed) <= MAX_ROWS:
        raise FieldError(CONF_STATES, "table_size", limit=MAX_ROWS)
    rows: dict[str, dict[str, object]] = {}
    for number, row in enumerate(typed, start=1):
        if not isinstance(row, Mapping) or set(row) - set(_ROW) or not (state := _state_in(row)):
            raise FieldError(CONF_STATES, "invalid_row", number=number)
        if state_key(state) in rows:
            raise FieldError(CONF_STATES, "state_twice", state=state)
        rows[state_key(state)] = {
            CONF_STATE: state,
            CONF_COLOR: _color(CONF_STATES, row.get(CONF_COLOR) or WHITE),
            CONF_EFFECT: _effect(CONF_STATES, row.get(CONF_EFFECT), leds),
        }
    return list(rows.values())


def _state_in(row: Mapping[str, object]) -> str | None:
    state = row.get(CONF_STATE)
    if isinstance(state, bool):  # as YAML reads a bare `on` or `off`
        return STATE_ON if state else STATE_OFF
    text = str(state).strip() if isinstance(state, str | int | float) else ""
    return text if len(text) <= MAX_LENGTH_STATE_STATE else None
