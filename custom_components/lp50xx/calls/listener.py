"""Hear each call as it was made, so that its parts can be told from those of other calls.

A light learns only a context, which a whole run of an automation shares. By then Home Assistant has
turned a step into a brightness, toggled each light by itself, and left out the parts of a scene
that already hold. The `call_service` event still has it all.
"""

from collections.abc import Callable, Hashable, Iterator, Mapping
from itertools import count
from typing import TYPE_CHECKING, Any

from homeassistant.const import (
    ATTR_AREA_ID,
    ATTR_DEVICE_ID,
    ATTR_DOMAIN,
    ATTR_ENTITY_ID,
    ATTR_FLOOR_ID,
    ATTR_SERVICE,
    ATTR_SERVICE_DATA,
    ENTITY_MATCH_ALL,
    EVENT_CALL_SERVICE,
    SERVICE_TOGGLE,
    SERVICE_TURN_OFF,
    SERVICE_TURN_ON,
    Platform,
)
from homeassistant.core import DOMAIN as HOMEASSISTANT, Context, Event, HomeAssistant, callback

from ..const import DOMAIN, PLATFORMS
from ..model.layout import Led
from . import scenes
from .call import LAST_HEARD, Awaited, Call, Heard
from .entities import async_group_members, async_members, async_targeted

if TYPE_CHECKING:
    from ..entity import Lp50xxEntity

_FORWARDING = {
    HOMEASSISTANT: (SERVICE_TURN_ON, SERVICE_TURN_OFF, SERVICE_TOGGLE),
    Platform.SCENE: (SERVICE_TURN_ON, "apply"),
}

PATIENCE = 16
"""Turns of the event loop for a call to reach our entities. A scene takes four, and each helper in
a helper one more. One that takes longer was refused, or its light is unavailable."""


class CallListener:
    """Tells of the calls that concern our entities, and keeps what each is yet to reach."""

    def __init__(self, hass: HomeAssistant, on_call: Callable[[Call], None]) -> None:
        """Start listening."""
        self._hass = hass
        self._on_call = on_call
        self._events = count()
        self.recipients: dict[str, Lp50xxEntity] = {}
        self._latest: Awaited | None = None
        self._by_context: dict[str, list[Call]] = {}
        hass.bus.async_listen(EVENT_CALL_SERVICE, self._hear, event_filter=_may_concern_us)

    @callback
    def async_claim(
        self,
        context: Context | None,
        target: Hashable,
        *,
        last_heard: int | None,
        fits: Callable[[Awaited], bool],
    ) -> Awaited | None:
        """Return the call that something belongs to, which then waits for it no longer.

        An event that is fired during another is heard only after its call has begun, and so leaves
        no mark on the task. The newest call is then the one, as an older one has reached nothing.
        """
        found = [
            each
            for call in self._by_context.get(context.id if context else "", ())
            for each in call.awaited
            if each.target == target and fits(each)
        ]
        if not found:
            return None
        awaited = max(found, key=lambda each: (each.heard.number == last_heard, each.heard.number))
        awaited.call.awaited.remove(awaited)
        return awaited

    @callback
    def async_count_turn(self) -> None:
        """Give up on what has been awaited for too long."""
        for context, calls in [*self._by_context.items()]:
            for call in calls:
                call.turns += 1
                if call.turns > PATIENCE:
                    call.awaited.clear()
            calls[:] = [call for call in calls if call.awaited]
            if not calls:
                del self._by_context[context]

    @callback
    def _hear(self, event: Event[Mapping[str, Any]]) -> None:
        heard = Heard(
            number=next(self._events),
            context=event.context,
            domain=event.data[ATTR_DOMAIN],
            service=event.data[ATTR_SERVICE],
            data=event.data[ATTR_SERVICE_DATA],
        )
        # The commonest call, for which a second search of its target would delay the light.
        if heard.domain == Platform.LIGHT and (named := heard.only_light or "") in self.recipients:
            targeted = frozenset([named])
        else:
            targeted = async_targeted(self._hass, heard.data, heard.domain)
        earlier = self.async_claim(
            heard.context,
            targeted,
            last_heard=LAST_HEARD.get(),
            fits=lambda each: each.could_make(heard),
        )
        if not earlier and self._latest and self._latest.goes_on_with(heard):
            earlier = self._latest
        if earlier:
            origin = earlier._replace(heard=heard, step=earlier.step or heard.step)
        else:
            origin = Awaited(call=Call(context=heard.context), heard=heard, step=heard.step)
        call = origin.call
        call.awaited += self._reached_from(origin, targeted)
        if (heard.domain, heard.service) == (Platform.LIGHT, SERVICE_TOGGLE):
            call.toggled_together = self._leds_of_wholes(heard.data, targeted)
        LAST_HEARD.set(heard.number)
        if call.awaited and not earlier:
            self._latest = origin
            self._by_context.setdefault(heard.context.id, []).append(call)
            self._on_call(call)

    def _reached_from(self, origin: Awaited, targeted: frozenset[str]) -> Iterator[Awaited]:
        """Yield the action or entities that an event leads to, and its further calls."""
        hass, heard = self._hass, origin.heard
        if heard.domain == DOMAIN:
            yield origin._replace(target=heard.service)
        elif heard.domain == HOMEASSISTANT:
            for domain in (Platform.LIGHT, Platform.SCENE, Platform.SWITCH):
                if entity_ids := async_targeted(hass, heard.data, domain):
                    yield origin._replace(target=entity_ids)
        elif heard.domain == Platform.SCENE:
            for entity_id, entry in scenes.async_entries(hass, heard.data, targeted):
                holds = scenes.holds(entry, hass.states.get(entity_id))
                for recipient in (ours := self._ours_in(entity_id)):
                    recipient.async_expect_scene(origin.call, entry, holds=holds)
                if ours and not holds:
                    yield origin._replace(target=frozenset([entity_id]), entry=entry)
        else:
            for entity_id in targeted:
                if entity_id in self.recipients:
                    yield origin._replace(target=entity_id)
                elif self._ours_in(entity_id):
                    members = frozenset(async_members(hass, entity_id))
                    goes_out = heard.dims_out(hass.states.get(entity_id))
                    yield origin._replace(target=members, via_helper=True, goes_out=goes_out)

    def _ours_in(self, entity_id: str) -> list[Lp50xxEntity]:
        reached = (entity_id, *async_group_members(self._hass, [entity_id]))
        return [self.recipients[each] for each in reached if each in self.recipients]

    def _leds_of_wholes(self, data: Mapping[str, Any], targeted: frozenset[str]) -> set[Led]:
        keys = [ATTR_AREA_ID, ATTR_DEVICE_ID, ATTR_FLOOR_ID]
        if data.get(ATTR_ENTITY_ID) == ENTITY_MATCH_ALL:
            keys.append(ATTR_ENTITY_ID)
        wholes = {key: data[key] for key in keys if key in data}
        lights = targeted & async_targeted(self._hass, wholes, Platform.LIGHT)
        return {led for each in lights if (ours := self.recipients.get(each)) for led in ours.leds}


@callback
def _may_concern_us(call: Mapping[str, Any]) -> bool:
    domain = call[ATTR_DOMAIN]
    return domain in (DOMAIN, *PLATFORMS) or call[ATTR_SERVICE] in _FORWARDING.get(domain, ())
