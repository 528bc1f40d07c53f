"""Any other entity, by a table with a colour and an effect for each state."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import cycle
from typing import Any, override

from homeassistant.components.light import EFFECT_OFF
from homeassistant.const import (
    ATTR_DEVICE_CLASS,
    CONF_BRIGHTNESS,
    CONF_EFFECT,
    CONF_STATE,
    STATE_OFF,
    STATE_ON,
    STATE_UNAVAILABLE,
    STATE_UNKNOWN,
    Platform,
)
from homeassistant.core import State

from ..model.layout import Led
from ..model.names import folded
from ..model.overlays import Overlay
from .options import CONF_COLOR, CONF_DURATION, CONF_STATES
from .source import AMBER, BLUE, BRIGHTNESS, STATUS_PRIORITY, WHITE, ValueSource

MAX_ROWS = 32
RED, GREEN = [255, 0, 0], [0, 255, 0]

type _Table = Mapping[str, tuple[list[int], str]]

_GOOD, _NOTABLE, _BAD = (GREEN, EFFECT_OFF), (AMBER, EFFECT_OFF), (RED, EFFECT_OFF)
_CHANGING, _URGENT = (AMBER, "breathe"), (RED, "blink")
_OPENING: _Table = {"open": _NOTABLE, "opening": _CHANGING, "closing": _CHANGING}
_ARMED = ("home", "away", "night", "vacation", "custom_bypass")
_OF_DOMAIN: Mapping[str, _Table] = {
    Platform.ALARM_CONTROL_PANEL: {
        "disarmed": _GOOD,
        "arming": _CHANGING,
        **{f"armed_{mode}": _BAD for mode in _ARMED},
        "disarming": _CHANGING,
        "pending": (AMBER, "blink"),
        "triggered": _URGENT,
    },
    Platform.LOCK: {
        "locked": _GOOD,
        "unlocked": _BAD,
        "open": _BAD,
        **dict.fromkeys(("locking", "unlocking", "opening"), _CHANGING),
        "jammed": _URGENT,
    },
    Platform.COVER: _OPENING,
    Platform.VALVE: _OPENING,
    Platform.DEVICE_TRACKER: {"home": _GOOD},
    "person": {"home": _GOOD},
}
_ON_OF_CLASS = {
    **dict.fromkeys(("door", "garage_door", "lock", "opening", "window"), _NOTABLE),
    **dict.fromkeys(("battery", "cold", "heat", "moisture", "problem", "safety", "tamper"), _BAD),
    **dict.fromkeys(("carbon_monoxide", "gas", "smoke"), _URGENT),
}
_COLORS = (GREEN, AMBER, RED, BLUE, [255, 0, 255], [0, 255, 255], WHITE)


class Status(ValueSource[str]):
    """A state that has no row shows nothing."""

    kind = form = "status"
    standing_priority = STATUS_PRIORITY

    @classmethod
    @override
    def fits(cls, state: State) -> bool:
        return True

    @classmethod
    @override
    def defaults(cls, state: State, leds: Sequence[Led]) -> dict[str, Any]:
        rows = [table_row(name, *look) for name, look in _usual_table(state).items()]
        return {CONF_STATES: rows, CONF_DURATION: 0, CONF_BRIGHTNESS: BRIGHTNESS}

    @cached_property
    def _rows(self) -> Mapping[str, Mapping[str, Any]]:
        return {state_key(row[CONF_STATE]): row for row in self.options[CONF_STATES]}

    @override
    def can_show(self, state: State) -> bool:
        return state.state not in (STATE_UNAVAILABLE, STATE_UNKNOWN) or state.state in self._rows

    @override
    def value_of(self, state: State) -> str:
        return state_key(state.state)

    @override
    def overlay_for(self, value: str, state: State) -> Overlay | None:
        if not (row := self._rows.get(value)):
            return None
        return self.overlay(color=row[CONF_COLOR], effect=row.get(CONF_EFFECT, EFFECT_OFF))


def table_row(state: str, color: list[int], effect: str) -> dict[str, Any]:
    """Return a row. A steady one names no effect, as the form would list it as `off`."""
    row = {CONF_STATE: state, CONF_COLOR: color}
    return row if effect == EFFECT_OFF else {**row, CONF_EFFECT: effect}


def state_key(state: str) -> str:
    """Return what the ways to type a state have in common, as `Armed away` and `armed_away`."""
    return folded(state.replace("_", " "))


def _usual_table(state: State) -> _Table:
    if table := _OF_DOMAIN.get(state.domain):
        return table
    if state.domain == Platform.BINARY_SENSOR:
        return {STATE_ON: _ON_OF_CLASS.get(state.attributes.get(ATTR_DEVICE_CLASS, ""), _GOOD)}
    options = state.attributes.get("options")
    listed = map(str, options[:MAX_ROWS] if isinstance(options, list | tuple) else ())
    if names := {state_key(each): each for each in listed if each.strip()}.values():
        return {name: (color, EFFECT_OFF) for name, color in zip(names, cycle(_COLORS))}
    is_telling = state.state not in (STATE_OFF, STATE_UNAVAILABLE, STATE_UNKNOWN, "")
    return {state.state if is_telling else STATE_ON: _GOOD}
