"""Tell a preset that a call meant for another ring from an effect that does not exist.

An area or a light group helper hands one effect to all of its lights, on whichever bus they are.
"""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

from homeassistant.components.light import ATTR_EFFECT, DOMAIN as LIGHT_DOMAIN
from homeassistant.const import ATTR_DOMAIN, ATTR_SERVICE_DATA, EVENT_CALL_SERVICE
from homeassistant.core import CALLBACK_TYPE, Context, Event, HomeAssistant, callback
from homeassistant.helpers.singleton import singleton

from ..const import DOMAIN
from ..model.layout import Led, Ring
from ..model.presets import RingPresets
from .entities import async_group_members, async_targeted
from .intents import KEPT_FOR


class _Call(NamedTuple):
    context: Context
    effect: str
    reached: set[str]
    takers: set[Led]
    expires: float


class PresetCalls:
    """Hears the calls that name a preset."""

    def __init__(self, hass: HomeAssistant) -> None:
        """Start listening."""
        self._hass = hass
        self._rings: dict[str, tuple[Ring, Callable[[], RingPresets]]] = {}
        self._calls: list[_Call] = []
        hass.bus.async_listen(EVENT_CALL_SERVICE, self._hear, event_filter=_has_effect)

    @callback
    def async_add_ring(
        self, entity_id: str, ring: Ring, presets: Callable[[], RingPresets]
    ) -> CALLBACK_TYPE:
        """Listen on behalf of a ring's light, until the returned function is called."""
        self._rings[entity_id] = ring, presets
        return partial(self._rings.__delitem__, entity_id)

    @callback
    def async_rings_with(self, name: str) -> dict[str, Ring]:
        """Return the rings that have a preset, by entity id."""
        return {each: ring for each, (ring, presets) in self._rings.items() if presets().find(name)}

    @callback
    def async_takers(self, context: Context | None, entity_id: str, name: str) -> set[Led]:
        """Return the LEDs that show a preset which a call has also handed to a light."""
        return {
            led
            for call in self._calls
            if (call.context, call.effect) == (context, name) and entity_id in call.reached
            for led in call.takers
        }

    @callback
    def _hear(self, event: Event[Mapping[str, Any]]) -> None:
        data, now = event.data[ATTR_SERVICE_DATA], self._hass.loop.time()
        self._calls = [call for call in self._calls if call.expires > now]
        if not (rings := self.async_rings_with(effect := str(data[ATTR_EFFECT]))):
            return
        targeted = async_targeted(self._hass, data)
        reached = {*targeted, *async_group_members(self._hass, targeted)}
        takers = {led for each in reached & rings.keys() for led in rings[each].leds}
        self._calls.append(
            _Call(
                context=event.context,
                effect=effect,
                reached=reached,
                takers=takers,
                expires=now + KEPT_FOR,
            )
        )


@singleton(f"{DOMAIN}_preset_calls")
def async_get_preset_calls(hass: HomeAssistant) -> PresetCalls:
    """Return the one listener that all buses share."""
    return PresetCalls(hass)


@callback
def _has_effect(call: Mapping[str, Any]) -> bool:
    return call[ATTR_DOMAIN] == LIGHT_DOMAIN and ATTR_EFFECT in call[ATTR_SERVICE_DATA]
