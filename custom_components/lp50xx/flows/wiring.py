"""The list of LEDs that are wired their own way, and the checks on it."""

from collections.abc import Mapping, Sequence
from typing import Any, override

from homeassistant.helpers import selector

from ..calls.values import parse_whole_number
from ..config.pins import listed_pins
from ..const import CONF_LED, CONF_LEDS
from ..driver.chips.base import Model
from ..driver.chips.options import Amount
from ..driver.render.wiring import Channel
from ..model.colors import LedKind, Whites
from . import forms
from .forms import FieldError

WHITES = [
    Amount(key, default=default, minimum=1500, maximum=10_000, unit="K")
    for key, default in Whites()._asdict().items()
]
_FIELDS = (CONF_LED, *(channel.value for channel in Channel))


class _LedList(selector.ObjectSelector):
    """Leaves the checks to `read`, whose errors are translated and say what is wrong."""

    @override
    def __call__(self, data: Any) -> Any:
        return data


def led_list(model: Model) -> selector.ObjectSelector:
    """Return the list editor."""
    number = forms.number(0, len(model.pins) - 1)
    return _LedList(
        selector.ObjectSelectorConfig(
            fields={name: {"selector": number, "required": name == CONF_LED} for name in _FIELDS},
            multiple=True,
            translation_key="wiring",
        )
    )


def read(typed: object, model: Model) -> list[dict[str, int]]:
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


def read_whites(typed: Mapping[str, float]) -> dict[str, int]:
    """Return the whites' colour temperatures, of which the warm must be the lower."""
    for option in WHITES:
        forms.check_amount(option, typed[option.key])
    whites = Whites(**{key: round(typed[key]) for key in Whites._fields})
    if whites.warm_white_kelvin >= whites.cold_white_kelvin:
        raise FieldError("warm_white_kelvin", "whites_out_of_order")
    return whites._asdict()


def check_fit(leds: Sequence[Mapping[str, int]], model: Model, field: str) -> None:
    """Refuse a model that is too small for a stored list."""
    for led in leds:
        if max(led.values()) >= len(model.pins):
            raise FieldError(field, "wiring_does_not_fit", led=led[CONF_LED], model=model.part)


def _read_led(item: Mapping[object, object], model: Model) -> dict[str, int]:
    last = len(model.pins) - 1
    typed = {
        "_".join(str(name).lower().replace("-", " ").split()): value
        for name, value in item.items()
        if value is not None and str(value).strip()
    }
    if unknown := [name for name in typed if name not in _FIELDS]:
        raise FieldError(CONF_LEDS, "unknown_channel", name=unknown[0], names=", ".join(_FIELDS))
    number = parse_whole_number(typed.get(CONF_LED), prefix="led")
    if number is None or number > last:
        raise FieldError(CONF_LEDS, "invalid_led", value=typed.get(CONF_LED, "-"), last=last)
    led = {CONF_LED: number}
    for name in Channel:
        if name in typed:
            pin = parse_whole_number(typed[name], prefix="out")
            if pin is None or pin > last:
                raise FieldError(
                    CONF_LEDS,
                    "no_such_pin",
                    pin=typed[name],
                    led=number,
                    model=model.part,
                    last=last,
                )
            led[name.value] = pin
    return led
