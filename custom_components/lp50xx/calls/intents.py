"""What a call meant, where Home Assistant has changed that by the time it reaches a light.

It turns a brightness step into a brightness, toggles each light by itself, and leaves out the
parts of a scene that already hold. The call's own event still has it all.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

from homeassistant.components import light
from homeassistant.components.homeassistant.scene import STATES_SCHEMA, HomeAssistantScene
from homeassistant.components.scene.const import DATA_COMPONENT as SCENES, DOMAIN as SCENE_DOMAIN
from homeassistant.const import (
    ATTR_AREA_ID,
    ATTR_DEVICE_ID,
    ATTR_DOMAIN,
    ATTR_ENTITY_ID,
    ATTR_FLOOR_ID,
    ATTR_SERVICE,
    ATTR_SERVICE_DATA,
    CONF_ENTITIES,
    ENTITY_MATCH_ALL,
    EVENT_CALL_SERVICE,
    SERVICE_TOGGLE,
    SERVICE_TURN_ON,
    STATE_ON,
)
from homeassistant.core import CALLBACK_TYPE, Context, Event, HomeAssistant, State, callback
from homeassistant.helpers.singleton import singleton

from ..const import DOMAIN
from ..model.layout import Led, Ring
from ..model.state import EFFECT_MIXED
from .entities import async_group_members, async_targeted

KEPT_FOR = 10
"""Seconds. A call can fail before it reaches a light, which then never takes its intent."""
_STEPS = frozenset({light.ATTR_BRIGHTNESS_STEP, light.ATTR_BRIGHTNESS_STEP_PCT})
_WHOLES = (ATTR_AREA_ID, ATTR_DEVICE_ID, ATTR_FLOOR_ID)
_COMPARED_BY_SCENES = (
    light.ATTR_BRIGHTNESS,
    light.ATTR_COLOR_TEMP_KELVIN,
    light.ATTR_EFFECT,
    light.ATTR_HS_COLOR,
    light.ATTR_RGB_COLOR,
    light.ATTR_RGBW_COLOR,
    light.ATTR_RGBWW_COLOR,
    light.ATTR_XY_COLOR,
)


@dataclass(frozen=True, kw_only=True, eq=False)
class Step:
    """A change of brightness. All the lights of one call share one."""

    amount: float
    in_percent: bool
    _takers: dict[Led, object] = field(default_factory=dict)

    def claim(self, leds: Sequence[Led], taker: object) -> list[Led]:
        """Return the LEDs that are a taker's to move.

        An area can reach an LED by itself, by its rings and by helpers, and it is to move once.
        """
        return [led for led in leds if self._takers.setdefault(led, taker) is taker]

    def after(self, brightness: int) -> int:
        """Return where it leads from a brightness, rounded as Home Assistant does."""
        if self.in_percent and self.amount:
            target = (round(brightness / 255 * 100) + self.amount) / 100 * 255
        else:
            target = brightness + int(self.amount)
        return round(min(255, max(0, target)))


class Intent(NamedTuple):
    """What a call meant for one light."""

    step: Step | None = None
    through_helper: bool = False
    """Whether the step was for a light group helper that has the light in it."""
    darken: bool = False
    """Whether it is toggled as part of something that is lit."""
    already_right: Sequence[Led] = ()
    """The LEDs that a scene has parts for, which hold or will have been carried out."""
    already_mixed: Sequence[Ring] = ()
    """The rings whose parts hold as `mixed`, which many pictures do."""
    scene_names_leds: bool = False


class _Light(NamedTuple):
    leds: frozenset[Led]
    ring: Ring | None

    def outweighs(self, other: _Light) -> bool:
        """Return whether a scene's part for this light counts over that for a ring around it."""
        narrower = len(self.leds) < len(other.leds) or not self.ring
        return bool(other.ring) and narrower and not self.leds.isdisjoint(other.leds)


class _Waiting(NamedTuple):
    context: Context
    entity_id: str
    intent: Intent
    expires: float


_PLAIN = Intent()


class Intents:
    """Hears calls, and keeps what they meant for each of our lights.

    An event that is fired during another is heard only after its call has begun. So a light takes
    its intent in the next turn of the event loop, when its command is applied.
    """

    def __init__(self, hass: HomeAssistant) -> None:
        """Start listening."""
        self._hass = hass
        self._lights: dict[str, _Light] = {}
        self._waiting: list[_Waiting] = []
        hass.bus.async_listen(EVENT_CALL_SERVICE, self._hear, event_filter=_may_mean_more)

    @callback
    def async_add_light(
        self, entity_id: str, leds: Sequence[Led], ring: Ring | None
    ) -> CALLBACK_TYPE:
        """Listen on behalf of a light, until the returned function is called."""
        self._lights[entity_id] = _Light(frozenset(leds), ring)
        return partial(self._lights.__delitem__, entity_id)

    @callback
    def async_take(self, context: Context | None, entity_id: str) -> Intent:
        """Return what a call meant for a light."""
        for each in self._waiting:
            if (each.context, each.entity_id) == (context, entity_id):
                self._waiting.remove(each)
                return each.intent if each.expires > self._hass.loop.time() else _PLAIN
        return _PLAIN

    @callback
    def _hear(self, event: Event[Mapping[str, Any]]) -> None:
        service, data = event.data[ATTR_SERVICE], event.data[ATTR_SERVICE_DATA]
        if event.data[ATTR_DOMAIN] == SCENE_DOMAIN:
            found = [each for scene in self._scenes(data) for each in self._in_scene(scene)]
        elif service == SERVICE_TOGGLE:
            found = list(self._toggled(data))
        else:
            found = list(self._stepped(data))
        now = self._hass.loop.time()
        self._waiting = [each for each in self._waiting if each.expires > now]
        self._waiting += (
            _Waiting(event.context, entity_id, intent, expires=now + KEPT_FOR)
            for entity_id, intent in found
        )

    def _stepped(self, data: Mapping[str, Any]) -> Iterator[tuple[str, Intent]]:
        in_percent = light.ATTR_BRIGHTNESS_STEP_PCT in data
        amount = data[light.ATTR_BRIGHTNESS_STEP_PCT if in_percent else light.ATTR_BRIGHTNESS_STEP]
        step = Step(amount=float(amount), in_percent=in_percent)
        targeted = async_targeted(self._hass, data)
        for entity_id in self._lights.keys() & targeted:
            yield entity_id, Intent(step=step)
        for entity_id in async_group_members(self._hass, targeted):
            if entity_id in self._lights:
                yield entity_id, Intent(step=step, through_helper=True)

    def _toggled(self, data: Mapping[str, Any]) -> Iterator[tuple[str, Intent]]:
        """Darken all of a device or area that is partly lit, and all of a ring that is."""
        targeted = self._lights.keys() & async_targeted(self._hass, data)
        lit = {each for each in targeted if self._hass.states.is_state(each, STATE_ON)}
        wholes = {key: data[key] for key in _WHOLES if key in data}
        whole = targeted if data.get(ATTR_ENTITY_ID) == ENTITY_MATCH_ALL else set()
        whole |= targeted & async_targeted(self._hass, wholes)
        going_out = {led for each in lit for led in self._lights[each].leds}
        for entity_id in targeted - lit:
            if (entity_id in whole and whole & lit) or self._lights[entity_id].leds & going_out:
                yield entity_id, Intent(darken=True)

    def _scenes(self, data: Mapping[str, Any]) -> Iterator[Mapping[str, State]]:
        if CONF_ENTITIES in data:
            yield STATES_SCHEMA(data[CONF_ENTITIES])
            return
        for entity_id in async_targeted(self._hass, data):
            if isinstance(
                scene := self._hass.data[SCENES].get_entity(entity_id), HomeAssistantScene
            ):
                yield scene.scene_config.states

    def _in_scene(self, scene: Mapping[str, State]) -> Iterator[tuple[str, Intent]]:
        """Tell each light that a scene will command which of its LEDs other parts decide."""
        ours = {each: self._lights[each] for each in scene if each in self._lights}
        sent = [each for each in scene if not _holds(scene[each], self._hass.states.get(each))]
        for entity_id in ours.keys() & sent:
            own = ours[entity_id]
            within = {each: other for each, other in ours.items() if other.outweighs(own)}
            settled, mixed = [], []
            for each in within.keys() - sent:
                ring = within[each].ring
                if ring and scene[each].attributes.get(light.ATTR_EFFECT) == EFFECT_MIXED:
                    mixed.append(ring)
                else:
                    settled.append(within[each])
            intent = _scene_intent(own, within.values(), settled=settled)
            yield entity_id, intent._replace(already_mixed=mixed)
        # A helper passes its part on only after the scene's own lights have had theirs.
        for entity_id in async_group_members(self._hass, sent):
            if entity_id in self._lights:
                own = self._lights[entity_id]
                parts = [each for each in ours.values() if each is own or each.outweighs(own)]
                yield entity_id, _scene_intent(own, parts, settled=parts)


@singleton(f"{DOMAIN}_intents")
def async_get_intents(hass: HomeAssistant) -> Intents:
    """Return the one listener that all buses share."""
    return Intents(hass)


@callback
def _may_mean_more(call: Mapping[str, Any]) -> bool:
    domain, service = call[ATTR_DOMAIN], call[ATTR_SERVICE]
    if domain == light.DOMAIN:
        return service == SERVICE_TOGGLE or not _STEPS.isdisjoint(call[ATTR_SERVICE_DATA])
    return domain == SCENE_DOMAIN and service in (SERVICE_TURN_ON, "apply")


def _scene_intent(own: _Light, parts: Iterable[_Light], *, settled: Iterable[_Light]) -> Intent:
    return Intent(
        already_right=[led for part in settled for led in part.leds & own.leds],
        scene_names_leds=not all(part.ring for part in parts),
    )


def _holds(wanted: State, current: State | None) -> bool:
    """Return whether a scene will skip a light."""
    if current is None or current.state != wanted.state:
        return False
    mode = wanted.attributes.get(light.ATTR_COLOR_MODE, light.ColorMode.UNKNOWN)
    return mode in (light.ColorMode.UNKNOWN, current.attributes.get(light.ATTR_COLOR_MODE)) and all(
        current.attributes.get(name) == wanted.attributes.get(name) for name in _COMPARED_BY_SCENES
    )
