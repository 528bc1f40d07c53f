"""What the sentences and the tools for LLMs both need of the lights."""

from collections.abc import Collection, Iterable

from homeassistant.auth.permissions.const import POLICY_CONTROL
from homeassistant.components.light import ATTR_EFFECT, EFFECT_OFF
from homeassistant.const import ATTR_ENTITY_ID, ATTR_GROUP_ENTITIES, STATE_UNAVAILABLE
from homeassistant.core import Context, HomeAssistant, callback

from ..calls.dispatcher import Job, async_get_dispatcher
from ..calls.targets import async_permitted
from ..commands.request import Part, Request
from ..const import DOMAIN


@callback
def async_available(hass: HomeAssistant, entity_ids: Iterable[str]) -> list[str]:
    """Return the lights that an action would reach. It passes over the others in silence."""
    return [
        each
        for each in entity_ids
        if (state := hass.states.get(each)) and state.state != STATE_UNAVAILABLE
    ]


async def async_next_effect(
    hass: HomeAssistant, entity_ids: list[str], context: Context | None, **fields: object
) -> str:
    """Go on to the next effect, and return the one that the widest of the lights now plays."""
    data = {ATTR_ENTITY_ID: entity_ids, **fields}
    await hass.services.async_call(DOMAIN, "next_effect", data, blocking=True, context=context)
    states = filter(None, map(hass.states.get, entity_ids))
    widest = max(states, key=lambda state: len(state.attributes.get(ATTR_GROUP_ENTITIES, ())))
    return str(widest.attributes.get(ATTR_EFFECT))


async def async_stop_effects(
    hass: HomeAssistant, entity_ids: Collection[str], context: Context | None
) -> bool:
    """Make steady what plays an effect, with nothing turned on, and return whether any did.

    No action can do this: the effect `off` turns a whole ring on, and an LED may have no entity.
    """
    jobs, steady = [], Request(effect=EFFECT_OFF, turns_on=False)
    for light in await async_permitted(hass, entity_ids, context, POLICY_CONTROL):
        if playing := [led for led in light.leds if light.coordinator.picture.states[led].effect]:
            part = Part(leds=playing, ring=None, request=steady)
            chips = {led.chip for led in playing}
            jobs.append(Job(coordinator=light.coordinator, chips=chips, work=part))
    await async_get_dispatcher(hass).async_dispatch("stop_effect", context, *jobs)
    return bool(jobs)
