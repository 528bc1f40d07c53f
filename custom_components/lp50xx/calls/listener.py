"""Hear each call as it was made, so that its parts can be told from those of other calls.

A light learns only a context, which a whole run of an automation shares. By then Home Assistant has
turned a step into a brightness, toggled each light by itself, and left out the parts of a scene
that already hold. The `call_service` event still has it all.
"""

from collections.abc import Callable, Hashable, Mapping, Sequence
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import partial
from itertools import count
from typing import Any, NamedTuple, Protocol

from homeassistant.components.light import ATTR_BRIGHTNESS_STEP, ATTR_BRIGHTNESS_STEP_PCT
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
    SERVICE_TURN_ON,
    Platform,
)
from homeassistant.core import Context, Event, HomeAssistant, State, callback
from homeassistant.helpers import config_validation as cv

from ..commands.request import Part, Step
from ..const import DOMAIN
from ..model.layout import Led
from . import scenes
from .entities import async_group_members, async_members, async_targeted
from .requests import as_in_scene

_ENTITY_DOMAINS = (
    Platform.BUTTON,
    Platform.LIGHT,
    Platform.NUMBER,
    Platform.SELECT,
    Platform.SWITCH,
)

_OTHER_TARGETS = {str(key) for key in cv.ENTITY_SERVICE_FIELDS} - {ATTR_ENTITY_ID}

PATIENCE = 16
"""Turns of the event loop for a call to reach our entities. A scene takes four, and each helper in
a helper one more. One that takes longer was refused, or its light is unavailable."""
LAST_HEARD: ContextVar[int | None] = ContextVar("lp50xx_last_heard", default=None)
"""The number of the event that the running task, or the one that started it, fired last."""


@dataclass(kw_only=True, eq=False)
class Call:
    """One call, with those that a scene or a light group helper makes on its behalf."""

    context: Context | None
    awaited: list[Awaited] = field(default_factory=list)
    turns: int = 0
    step: Step | None = None
    toggled_together: set[Led] | None = None
    """If it toggles: the LEDs that it reaches as a whole device, area or floor."""
    holding: list[Part] = field(default_factory=list)
    """The parts of a scene that already hold."""
    settings: set[tuple[str, str]] = field(default_factory=set)
    """Those that a scene holds, each as the key of its owner and its own."""


class Awaited(NamedTuple):
    """What a call is yet to reach: an entity, an action, or the entities of a further call."""

    call: Call
    target: Hashable
    event: int
    entry: State | None = None
    """What a scene says of the light or helper that this is for."""
    via_helper: bool = False

    def could_bring(self, part: Part) -> bool:
        """Return whether a light's part could be this. A step up turns nothing off."""
        step, brightness = self.call.step, part.request.brightness
        return not step or (brightness is not None and (brightness > 0 or step.amount <= 0))

    def completed(self, part: Part) -> Part:
        """Return a light's part with what only its call knows."""
        part = part._replace(step=self.call.step, via_helper=self.via_helper)
        return as_in_scene(part, self.entry) if self.entry else part


class Recipient(Protocol):
    """One of our entities."""

    leds: Sequence[Led]

    def async_expect_scene(self, call: Call, entry: State, *, holds: bool) -> None:
        """Get ready for a scene's entry, and tell the call what it will not learn otherwise."""


class CallListener:
    """Tells of the calls that concern our entities, and keeps what each is yet to reach."""

    def __init__(self, hass: HomeAssistant, on_call: Callable[[Call], None]) -> None:
        """Start listening."""
        self._hass = hass
        self._on_call = on_call
        self._events = count()
        self.recipients: dict[str, Recipient] = {}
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
        awaited = max(found, key=lambda each: (each.event == last_heard, each.event))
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
        domain, service = event.data[ATTR_DOMAIN], event.data[ATTR_SERVICE]
        data, number = event.data[ATTR_SERVICE_DATA], next(self._events)
        new = Call(context=event.context)
        if domain == DOMAIN:
            new.awaited.append(Awaited(call=new, target=service, event=number))
        elif domain == Platform.SCENE:
            for entry in scenes.async_entries(self._hass, data):
                self._await_scene_entry(new, entry, number)
        else:
            self._await_entities(new, event, number)
        LAST_HEARD.set(number)
        if new.awaited:
            self._by_context.setdefault(event.context.id, []).append(new)
            self._on_call(new)

    def _await_scene_entry(self, call: Call, entry: State, number: int) -> None:
        entity_id = entry.entity_id
        holds = scenes.holds(entry, self._hass.states.get(entity_id))
        reached = [entity_id, *async_group_members(self._hass, [entity_id])]
        ours = [self.recipients[each] for each in reached if each in self.recipients]
        for recipient in ours:
            recipient.async_expect_scene(call, entry, holds=holds)
        if ours and not holds:
            target = frozenset([entity_id])
            call.awaited.append(Awaited(call=call, target=target, event=number, entry=entry))

    def _await_entities(self, new: Call, event: Event[Mapping[str, Any]], number: int) -> None:
        domain, service = event.data[ATTR_DOMAIN], event.data[ATTR_SERVICE]
        data = event.data[ATTR_SERVICE_DATA]
        named = data.get(ATTR_ENTITY_ID)
        # The commonest call, for which a second search of its target would delay the light.
        if isinstance(named, str) and named in self.recipients and _OTHER_TARGETS.isdisjoint(data):
            targeted = {named}
        else:
            targeted = async_targeted(self._hass, data, domain)

        def fits(each: Awaited) -> bool:
            if each.via_helper or not each.entry or domain != Platform.LIGHT:
                return True
            return scenes.is_replayed_by(each.entry, service, data)

        parent = self.async_claim(
            event.context, frozenset(targeted), last_heard=LAST_HEARD.get(), fits=fits
        )
        call, entry = (parent.call, parent.entry) if parent else (new, None)
        awaited = partial(Awaited, call=call, event=number, entry=entry)
        for entity_id in targeted:
            if entity_id in self.recipients:
                via_helper = parent is not None and parent.via_helper
                call.awaited.append(awaited(target=entity_id, via_helper=via_helper))
            elif self.recipients.keys() & async_group_members(self._hass, [entity_id]):
                members = frozenset(async_members(self._hass, entity_id))
                call.awaited.append(awaited(target=members, via_helper=True))
        if new.awaited and domain == Platform.LIGHT:
            if service == SERVICE_TOGGLE:
                new.toggled_together = self._leds_of_wholes(data, targeted)
            elif service == SERVICE_TURN_ON:
                new.step = _step_in(data)

    def _leds_of_wholes(self, data: Mapping[str, Any], targeted: set[str]) -> set[Led]:
        keys = [ATTR_AREA_ID, ATTR_DEVICE_ID, ATTR_FLOOR_ID]
        if data.get(ATTR_ENTITY_ID) == ENTITY_MATCH_ALL:
            keys.append(ATTR_ENTITY_ID)
        wholes = {key: data[key] for key in keys if key in data}
        lights = targeted & async_targeted(self._hass, wholes, Platform.LIGHT)
        return {
            led for each in lights & self.recipients.keys() for led in self.recipients[each].leds
        }


@callback
def _may_concern_us(call: Mapping[str, Any]) -> bool:
    if call[ATTR_DOMAIN] == Platform.SCENE:
        return call[ATTR_SERVICE] in (SERVICE_TURN_ON, "apply")
    return call[ATTR_DOMAIN] in (DOMAIN, *_ENTITY_DOMAINS)


def _step_in(data: Mapping[str, Any]) -> Step | None:
    for key in (ATTR_BRIGHTNESS_STEP, ATTR_BRIGHTNESS_STEP_PCT):
        if key in data:
            return Step(amount=float(data[key]), in_percent=key == ATTR_BRIGHTNESS_STEP_PCT)
    return None
