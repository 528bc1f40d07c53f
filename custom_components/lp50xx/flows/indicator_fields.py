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

from ..calls.colors import parse_color, parse_palette
from ..calls.values import find_effect
from ..const import DOMAIN
from ..driver.chips.options import Amount
from ..driver.render import palettes
from ..driver.render.effects import EFFECTS
from ..indicators.gauge import SCALES
from ..indicators.options import CONF_COLOR, CONF_DURATION, CONF_PALETTE, CONF_PRIORITY, CONF_STATES
from ..indicators.source import WHITE
from ..indicators.status import MAX_ROWS, state_key, table_row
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
_ROW = {CONF_STATE, CONF_COLOR, CONF_EFFECT}
_DROPDOWN = selector.SelectSelectorMode.DROPDOWN


class _Color(forms.Unchecked, selector.ColorRGBSelector): ...


class _Select(forms.Unchecked, selector.SelectSelector): ...


class LightAmong(selector.EntitySelector):
    """Offers only some lights, and leaves it to the flow to refuse another by name."""

    @override
    def __call__(self, data: Any) -> Any:
        return selector.EntitySelector()(data)


class OptionFields:
    """The fields of the second form, for one source on some LEDs."""

    def __init__(self, source: State, leds: Sequence[Led], texts: Mapping[str, str]) -> None:
        """Take the selectors' texts in the house's language.

        The frontend translates neither a field that can be typed in, nor a table's choices.
        """
        self._source = source
        self._effects = [name for name in common_effects(leds) if name in EFFECTS]
        self._effect_labels = _labels(texts, CONF_EFFECT, self._effects)
        self._palette_labels = _labels(
            texts, "scale", (palettes.NO_PALETTE, *SCALES, *palettes.PALETTES)
        )

    def with_defaults(self, options: Mapping[str, Any]) -> VolDictType:
        """Return a field for each of some options, with its value as the default."""
        defaults = dict(options)
        if palette := options.get(CONF_PALETTE):
            defaults[CONF_PALETTE] = self._palette_labels.get(palette, palette)
        return {
            probatio.Required(key, default=value): self._selector(key)
            for key, value in defaults.items()
        }

    def read(self, user_input: Mapping[str, Any]) -> dict[str, Any]:
        """Return the options as they are stored, once all are found sound."""
        options = {key: self._read(key, value) for key, value in user_input.items()}
        if CONF_MINIMUM in options:
            _check_range(options[CONF_MINIMUM], options[CONF_MAXIMUM])
        return options

    def _selector(self, key: str) -> selector.Selector[Any]:
        if key in (CONF_MINIMUM, CONF_MAXIMUM):
            config = selector.NumberSelectorConfig(step="any", mode=selector.NumberSelectorMode.BOX)
            if unit := self._source.attributes.get(ATTR_UNIT_OF_MEASUREMENT):
                config["unit_of_measurement"] = str(unit)
            return selector.NumberSelector(config)
        if amount := _AMOUNTS.get(key):
            return forms.number(amount.minimum, amount.maximum, amount.step, amount.unit)
        if key == CONF_COLOR:
            return _Color()
        if key == CONF_EFFECT:
            effects = [EFFECT_OFF, *self._effects]
            return _Select({"options": effects, "translation_key": CONF_EFFECT, "mode": _DROPDOWN})
        if key == CONF_PALETTE:
            labels = list(self._palette_labels.values())
            return _Select({"options": labels, "mode": _DROPDOWN, "custom_value": True})
        return self._table_editor()

    def _table_editor(self) -> selector.ObjectSelector:
        effects = [
            selector.SelectOptionDict(value=name, label=label)
            for name, label in self._effect_labels.items()
        ]
        state = selector.StateSelector({"entity_id": self._source.entity_id})
        row: dict[str, selector.ObjectSelectorField] = {
            CONF_STATE: {"selector": state, "required": True},
            CONF_COLOR: {"selector": _Color()},
            CONF_EFFECT: {"selector": _Select({"options": effects, "mode": _DROPDOWN})},
        }
        return forms.RowList({"fields": row, "multiple": True, "translation_key": CONF_STATES})

    def _read(self, key: str, value: Any) -> Any:
        if amount := _AMOUNTS.get(key):
            forms.check_amount(amount, value)
            return int(value) if amount.step == 1 else value
        if key == CONF_COLOR:
            return _color(key, value)
        if key == CONF_EFFECT:
            return self._effect(key, value)
        return self._palette(value) if key == CONF_PALETTE else self._table(value)

    def _effect(self, field: str, value: object) -> str:
        if effect := find_effect(value or EFFECT_OFF, self._effects):
            return effect
        raise FieldError(field, "unknown_effect", effect=value, effects=", ".join(self._effects))

    def _palette(self, value: object) -> str:
        for name, label in self._palette_labels.items():
            if state_key(str(value)) in (state_key(name), state_key(label)):
                return name
        try:
            return parse_palette(value or palettes.NO_PALETTE)
        except ServiceValidationError as error:
            limits = {"minimum": palettes.MIN_COLORS, "maximum": palettes.MAX_COLORS}
            raise FieldError(CONF_PALETTE, "invalid_palette", value=value, **limits) from error

    def _table(self, value: object) -> list[dict[str, Any]]:
        typed = [value] if isinstance(value, Mapping) else value
        if not isinstance(typed, list) or not 0 < len(typed) <= MAX_ROWS:
            raise FieldError(CONF_STATES, "table_size", limit=MAX_ROWS)
        rows: dict[str, dict[str, Any]] = {}
        for number, row in enumerate(typed, start=1):
            if not isinstance(row, Mapping) or set(row) - _ROW or not (state := _state_in(row)):
                raise FieldError(CONF_STATES, "invalid_row", number=number)
            if state_key(state) in rows:
                raise FieldError(CONF_STATES, "state_twice", state=state)
            color = _color(CONF_STATES, row.get(CONF_COLOR) or WHITE)
            effect = self._effect(CONF_STATES, row.get(CONF_EFFECT))
            rows[state_key(state)] = table_row(state, color, effect)
        return list(rows.values())


def _labels(texts: Mapping[str, str], key: str, names: Iterable[str]) -> dict[str, str]:
    prefix = f"component.{DOMAIN}.selector.{key}.options"
    return {name: texts.get(f"{prefix}.{name}", name) for name in names}


def _check_range(low: float, high: float) -> None:
    if low == high:
        raise FieldError(CONF_MAXIMUM, "empty_range", value=f"{low:.15g}")
    if low > high:
        ends = {"minimum": f"{low:.15g}", "maximum": f"{high:.15g}"}
        raise FieldError(CONF_MAXIMUM, "backwards_range", **ends)


def _color(field: str, value: object) -> list[int]:
    try:
        return list(parse_color(value, field))
    except ServiceValidationError as error:
        raise FieldError(field, "invalid_color", value=value) from error


def _state_in(row: Mapping[str, object]) -> str | None:
    state = row.get(CONF_STATE)
    if isinstance(state, bool):  # as YAML reads a bare `on` or `off`
        return STATE_ON if state else STATE_OFF
    text = str(state).strip() if isinstance(state, str | int | float) else ""
    return text if len(text) <= MAX_LENGTH_STATE_STATE else None
