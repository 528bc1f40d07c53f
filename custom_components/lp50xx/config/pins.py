"""Which LEDs a chip has, and on which of its pins."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from homeassistant.const import CONF_MODEL

from ..const import CONF_COLOR_ORDER, CONF_LED, CONF_MODULES, CONF_WIRING, ModuleUse
from ..driver.chips import MODELS
from ..driver.render.wiring import RGB, Channel, Channels
from ..model.colors import LedKind

ROLE_LED, ROLE_OUTPUT = "led", "output"


@dataclass(frozen=True, kw_only=True)
class WiredLed:
    """An LED as a chip's options describe it."""

    role: str
    number: int
    kind: LedKind
    channels: Channels
    native_effect: str | None = None

    @property
    def module(self) -> int:
        """The three pins that it has by default, counted from 0."""
        return self.number // 3 if self.role == ROLE_OUTPUT else self.number


def module_uses(data: Mapping[str, Any]) -> list[ModuleUse]:
    """Return what is connected to each three of a chip's pins."""
    count = len(MODELS[data[CONF_MODEL]].pins) // 3
    uses = [*data.get(CONF_MODULES, ()), *[ModuleUse.RGB] * count]
    return [ModuleUse(use) for use in uses[:count]]


def listed_pins(listed: Mapping[str, int]) -> dict[Channel, int]:
    """Return the pin of each channel of an LED in the wiring form. A lone white is just white."""
    pins = {channel: listed[channel] for channel in Channel if channel in listed}
    whites = [channel for channel in pins if channel not in RGB]
    if len(whites) == 1:
        pins[Channel.WHITE] = pins.pop(whites[0])
    return pins


def wired_leds(data: Mapping[str, Any]) -> list[WiredLed]:
    """Return a chip's LEDs in order: those in its wiring form, and the defaults that they spare."""
    model = MODELS[data[CONF_MODEL]]
    listed = {each[CONF_LED]: listed_pins(each) for each in data.get(CONF_WIRING, ())}
    taken = {pin for pins in listed.values() for pin in pins.values()}
    pinned = {key: pins for key, pins in _defaults(data) if taken.isdisjoint(pins.values())}
    pinned |= {(ROLE_LED, number): pins for number, pins in listed.items()}
    leds = []
    for (role, number), pins in pinned.items():
        kind = LedKind.with_channels(pins)
        assert kind, "the form takes no other sets of channels"
        channels = {channel: model.pins[pins[channel]] for channel in kind.channels}
        leds.append(WiredLed(role=role, number=number, kind=kind, channels=channels))
    leds.sort(key=lambda led: (led.module, led.role != ROLE_LED, led.number))
    if auxiliary := model.driver.auxiliary:
        leds.append(
            WiredLed(
                role=auxiliary.key,
                number=0,
                kind=LedKind.WHITE,
                channels={Channel.WHITE: 3 * model.modules},
                native_effect=auxiliary.effect,
            )
        )
    return leds


def _defaults(data: Mapping[str, Any]) -> Iterator[tuple[tuple[str, int], dict[Channel, int]]]:
    """Yield the role, number and pins of each LED that the modules' uses give."""
    order = data[CONF_COLOR_ORDER]
    for module, use in enumerate(module_uses(data)):
        pins = range(3 * module, 3 * module + 3)
        if use is ModuleUse.RGB:
            yield (ROLE_LED, module), {channel: pins[order.index(channel[0])] for channel in RGB}
        elif use is ModuleUse.SINGLE:
            yield from (((ROLE_OUTPUT, pin), {Channel.WHITE: pin}) for pin in pins)
