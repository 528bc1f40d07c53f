"""Which LEDs a chip has, and on which of its pins."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from homeassistant.const import CONF_MODEL

from ..const import CONF_COLOR_ORDER, CONF_MODULES, ModuleUse
from ..driver.chips import MODELS
from ..driver.render.wiring import RGB, Channel, Channels


@dataclass(frozen=True, kw_only=True)
class WiredLed:
    """An LED as a chip's options describe it."""

    role: str
    number: int
    channels: Channels
    native_effect: str | None = None

    @property
    def module(self) -> int:
        """The three pins that it has by default, counted from 0."""
        return self.number // 3 if self.role == "output" else self.number


def module_uses(data: Mapping[str, Any]) -> list[ModuleUse]:
    """Return what is connected to each three of a chip's pins."""
    count = len(MODELS[data[CONF_MODEL]].pins) // 3
    uses = [*data.get(CONF_MODULES, ()), *[ModuleUse.RGB] * count]
    return [ModuleUse(use) for use in uses[:count]]


def wired_leds(data: Mapping[str, Any]) -> list[WiredLed]:
    """Return a chip's LEDs, in order."""
    model, order = MODELS[data[CONF_MODEL]], data[CONF_COLOR_ORDER]
    leds = []
    for module, use in enumerate(module_uses(data)):
        pins = range(3 * module, 3 * module + 3)
        if use is ModuleUse.RGB:
            channels = {channel: model.pins[pins[order.index(channel[0])]] for channel in RGB}
            leds.append(WiredLed(role="led", number=module, channels=channels))
        elif use is ModuleUse.SINGLE:
            leds += (
                WiredLed(role="output", number=pin, channels={Channel.WHITE: model.pins[pin]})
                for pin in pins
            )
    if auxiliary := model.driver.auxiliary:
        leds.append(
            WiredLed(
                role=auxiliary.key,
                number=0,
                channels={Channel.WHITE: 3 * model.modules},
                native_effect=auxiliary.effect,
            )
        )
    return leds
