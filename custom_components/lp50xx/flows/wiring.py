"""The list of LEDs that are wired their own way, and the checks on it."""

from collections.abc import Mapping, Sequence
from typing import Any

from homeassistant.const import CONF_MODEL
from homeassistant.helpers import selector
from homeassistant.helpers.typing import VolDictType
import probatio

from ..calls.values import to_float
from ..config.pins import listed_pins
from ..const import CONF_LED, CONF_LEDS, CONF_WIRING
from ..driver.chips.base import Model
from ..driver.chips.options import Amount
from ..driver.render.wiring import Channel
from ..model.colors import LedKind, Whites
from . import forms
from .forms import FieldError

_WHITES = [
    Amount(key, default=default, minimum=1500, maximum=10_000, unit="K")
    for key, default in Whites()._asdict().items()
]
_FIELDS = (CONF_LED, *(channel.value for channel in Channel))


def fields(model: Model) -> VolDictType:
    """Return the list editor, and the whites' colour temperatures."""
    number = forms.number(0, len(model.pins) - 1)
    config = selector.ObjectSelectorConfig(
        fields={name: {"selector": number, "required": name == CONF_LED} for name in _FIELDS},
        multiple=True,
        translation_key="wiring",
    )
    return {probatio.Optional(CONF_LEDS): forms.RowList(config), **forms.option_fields(_WHITES)}


def read(user_input: Mapping[str, Any], model: Model) -> dict[str, Any]:
    """Return what the form changes in a chip's data."""
    return {CONF_WIRING: _read_leds(user_input.get(CONF_LEDS), model), **_read_whites(user_input)}


def check_fit(leds: Sequence[Mapping[str, int]], model: Model) -> None:
    """Refuse a model that is too small for a stored list."""
    for led in leds:
        if max(led.values()) >= len(model.pins):
            raise FieldError(CONF_MODEL, "wiring_does_not_fit", led=led[CONF_LED], model=model.part)


def _read_leds(typed: object, model: Model) -> list[dict[str, int]]:
    """Return a list of LEDs as it is stored, once it is found to fit a chip."""
    items = [typed] if isinstance(typed, Mapping) else typed or []
    if not isinstance(items, list) or not all(isinstance(item, Mapping) for item in items):
        raise FieldError(CONF_LEDS, "not_a_list")
    leds: dict[int, dict[str, int]] = {}
    users: dict[int, int] = {}
    for item in items:
        led = _read_led(item, model)
        number = led[CONF_LED]
        if number in leds:
            raise FieldError(CONF_LEDS, "led_listed_twice", led=number)
        pins = listed_pins(led)
        for pin in pins.values():
            if pin in users:
                raise FieldError(CONF_LEDS, "pin_used_twice", pin=pin, led=number, other=users[pin])
            users[pin] = number
        if not LedKind.with_channels(pins):
            names = ", ".join(name for name in led if name != CONF_LED) or "-"
            raise FieldError(CONF_LEDS, "impossible_channels", led=number, channels=names)
        if not model.driver.can_drive([model.pins[pin] for pin in pins.values()]):
            raise FieldError(CONF_LEDS, "shared_level", led=number, model=model.part)
        leds[number] = led
    return [leds[number] for number in sorted(leds)]


def _read_whites(typed: Mapping[str, float]) -> dict[str, int]:
    """Return the whites' colour temperatures, of which the warm must be the lower."""
    for option in _WHITES:
        forms.check_amount(option, typed[option.key])
    whites = Whites(**{key: round(typed[key]) for key in Whites._fields})
    if whites.warm_white_kelvin >= whites.cold_white_kelvin:
        raise FieldError("warm_white_kelvin", "whites_out_of_order")
    return whites._asdict()


def _read_led(item: Mapping[object, object], model: Model) -> dict[str, int]:
    last = len(model.pins) - 1
    typed = {
        "_".join(str(name).lower().replace("-", " ").split()): value
        for name, value in item.items()
        if value is not None and str(value).strip()
    }
    if unknown := [name for name in typed if name not in _FIELDS]:
        raise FieldError(CONF_LEDS, "unknown_channel", name=unknown[0], names=", ".join(_FIELDS))
    if (number := _parse_number(typed.get(CONF_LED), prefix="led", last=last)) is None:
        raise FieldError(CONF_LEDS, "invalid_led", value=typed.get(CONF_LED, "-"), last=last)
    led = {CONF_LED: number}
    for name in (channel.value for channel in Channel if channel in typed):
        if (pin := _parse_number(typed[name], prefix="out", last=last)) is None:
            raise FieldError(
                CONF_LEDS, "no_such_pin", pin=typed[name], led=number, model=model.part, last=last
            )
        led[name] = pin
    return led


def _parse_number(value: object, *, prefix: str, last: int) -> int | None:
    """Return a whole number from 0 to `last`, which may be typed with its prefix, as in `OUT3`."""
    if isinstance(value, str):
        value = "".join(value.split()).lower().removeprefix(prefix)
    number = to_float(value)
    return int(number) if 0 <= number <= last and number.is_integer() else None
