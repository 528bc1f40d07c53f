"""What the sentences and the tools for LLMs both need of the lights."""

from collections.abc import Iterable

from homeassistant.components.light import ATTR_EFFECT, EFFECT_OFF
from homeassistant.const import (
    ATTR_ENTITY_ID,
    ATTR_GROUP_ENTITIES,
    STATE_OFF,
    STATE_ON,
    STATE_UNAVAILABLE,
)
from homeassistant.core import Context, HomeAssistant, State, callback

from ..const import DOMAIN
from ..driver.render.effects import EFFECTS


@callback
def async_available(hass: HomeAssistant, entity_ids: Iterable[str]) -> list[str]:
    """Return the lights that an action would reach. It passes over the others in silence."""
    return [
        state.entity_id for state in _states(hass, entity_ids) if state.state != STATE_UNAVAILABLE
    ]


async def async_stop_effects(
    hass: HomeAssistant, entity_ids: Iterable[str], context: Context | None
) -> bool:
    """Make steady what plays an effect, with nothing turned on, and return whether any did."""
    playing = {each for light in _states(hass, entity_ids) for each in _playing(hass, light)}
    if playing:
        data = {ATTR_ENTITY_ID: sorted(playing), ATTR_EFFECT: EFFECT_OFF}
        await hass.services.async_call(DOMAIN, "play_effect", data, blocking=True, context=context)
    return bool(playing)


def _playing(hass: HomeAssistant, light: State) -> list[str]:
    """Return a light that plays an effect, or if it has dark LEDs, those of the others that do."""
    if light.state != STATE_ON or light.attributes.get(ATTR_EFFECT) == EFFECT_OFF:
        return []
    # Disabled LEDs have no state, so there is only their ring to go by.
    leds = _states(hass, light.attributes.get(ATTR_GROUP_ENTITIES, ()))
    playing = [led.entity_id for led in leds if led.attributes.get(ATTR_EFFECT) in EFFECTS]
    if any(led.state == STATE_OFF for led in leds):
        return playing
    plays = playing or not leds or light.attributes.get(ATTR_EFFECT) in EFFECTS
    return [light.entity_id] if plays else []


def _states(hass: HomeAssistant, entity_ids: Iterable[str]) -> list[State]:
    return [state for each in entity_ids if (state := hass.states.get(each))]
