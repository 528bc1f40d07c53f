"""What the sentences and the tools for LLMs both need of the lights."""

import asyncio
from collections import defaultdict
from collections.abc import Collection, Iterable
from functools import partial

from homeassistant.auth.permissions.const import POLICY_CONTROL
from homeassistant.components.light import ATTR_EFFECT, EFFECT_OFF
from homeassistant.const import ATTR_ENTITY_ID, ATTR_GROUP_ENTITIES, STATE_UNAVAILABLE
from homeassistant.core import Context, HomeAssistant, callback
from homeassistant.exceptions import Unauthorized, UnknownUser
from homeassistant.helpers.entity_platform import async_get_platforms

from ..commands.lights import carry_out
from ..commands.request import Part, Request
from ..const import DOMAIN
from ..coordinator import Lp50xxCoordinator
from ..light import Lp50xxLight
from ..model.layout import Led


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
    await _async_check_permission(hass, entity_ids, context)
    playing: dict[Lp50xxCoordinator, set[Led]] = defaultdict(set)
    for platform in async_get_platforms(hass, DOMAIN):
        for light in map(platform.entities.get, entity_ids):
            if isinstance(light, Lp50xxLight):
                for led in light.leds:
                    if light.coordinator.picture.states[led].effect:
                        playing[light.coordinator].add(led)
    steady = Request(effect=EFFECT_OFF, turns_on=False)
    await asyncio.gather(
        *(
            coordinator.async_command(
                partial(carry_out, parts=[Part(leds=[*leds], ring=None, request=steady)]),
                {led.chip for led in leds},
                context=context,
            )
            for coordinator, leds in playing.items()
        )
    )
    return bool(playing)


async def _async_check_permission(
    hass: HomeAssistant, entity_ids: Iterable[str], context: Context | None
) -> None:
    if not context or not context.user_id:
        return
    if not (user := await hass.auth.async_get_user(context.user_id)):
        raise UnknownUser(context=context)
    for entity_id in entity_ids:
        if not user.permissions.check_entity(entity_id, POLICY_CONTROL):
            raise Unauthorized(context=context, entity_id=entity_id, permission=POLICY_CONTROL)
