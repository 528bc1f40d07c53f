"""Keep a sentence trigger in step with the lights. Only imported once Assist is there."""

import asyncio
from collections.abc import Mapping
from typing import Any

from homeassistant.components.conversation import ConversationInput
from homeassistant.components.homeassistant.exposed_entities import async_listen_entity_updates
from homeassistant.components.light import ATTR_EFFECT_LIST
from homeassistant.const import (
    ATTR_RESTORED,
    CONF_COMMAND,
    CONF_PLATFORM,
    EVENT_HOMEASSISTANT_STOP,
    EVENT_STATE_CHANGED,
)
from homeassistant.core import (
    CALLBACK_TYPE,
    Context,
    EventStateChangedData,
    HomeAssistant,
    callback,
)
from homeassistant.helpers import area_registry as ar, device_registry as dr, entity_registry as er
from homeassistant.helpers.floor_registry import EVENT_FLOOR_REGISTRY_UPDATED
from homeassistant.helpers.script import ScriptRunResult
from homeassistant.helpers.translation import async_get_translations
from homeassistant.helpers.trigger import async_initialize_triggers
from homeassistant.util.language import Dialect

from ..const import DOMAIN, LOGGER
from . import ASSIST, house
from .catalog import Exposed, Place, async_exposed_lights, async_places
from .grammar import Vocabulary, trigger_sentences, understand
from .languages import ENGLISH, LANGUAGES
from .replies import Labels, async_carry_out, find_target

# Lets a burst of changes, such as a bus's lights being added, count as one.
SETTLE_TIME = 0.1
_ATTRIBUTES = (ATTR_EFFECT_LIST, ATTR_RESTORED)
_LABEL = ".state_attributes.effect.state."


async def async_teach(hass: HomeAssistant) -> None:
    """Give Assist the sentences for the lights of all buses, from now on."""
    labels = {}
    for language in LANGUAGES:
        texts = await async_get_translations(hass, language.code, "entity", [DOMAIN])
        labels[language.code] = {
            key.partition(_LABEL)[2]: text for key, text in texts.items() if _LABEL in key
        }
    Sentences(hass, Labels(labels))


class Sentences:
    """The trigger, and what it does."""

    def __init__(self, hass: HomeAssistant, labels: Labels) -> None:
        """Follow everything that the sentences are made from."""
        self._hass = hass
        self._labels = labels
        self._sentences: list[str] = []
        self._last: list[str] = []
        self._detach: CALLBACK_TYPE | None = None
        self._stale = False
        self._updater: asyncio.Task[None] | None = None

        listen, changed = hass.bus.async_listen, self._async_changed
        listen(EVENT_STATE_CHANGED, changed, event_filter=_state_matters)
        listen(er.EVENT_ENTITY_REGISTRY_UPDATED, changed)
        listen(dr.EVENT_DEVICE_REGISTRY_UPDATED, changed)
        listen(ar.EVENT_AREA_REGISTRY_UPDATED, changed)
        listen(EVENT_FLOOR_REGISTRY_UPDATED, changed)
        listen(EVENT_HOMEASSISTANT_STOP, self._async_stop)
        async_listen_entity_updates(hass, ASSIST, changed)
        house.async_follow_triggers(hass, self._async_triggers_changed)
        changed()

    @callback
    def _async_stop(self, _event: object) -> None:
        if self._updater:
            self._updater.cancel()

    @callback
    def _async_changed(self, _event: object = None) -> None:
        self._stale = True
        if not self._hass.is_stopping and (not self._updater or self._updater.done()):
            self._updater = self._hass.async_create_task(self._async_update(), eager_start=False)

    @callback
    def _async_triggers_changed(self, last: list[str]) -> None:
        self._last = last
        self._async_changed()

    async def _async_update(self) -> None:
        while self._stale:
            self._stale = False
            lights = async_exposed_lights(self._hass, ASSIST)
            areas = {light.area_id for light in lights}
            places = [place for place in async_places(self._hass) if place.area_ids & areas]
            vocabulary = self._vocabulary_of(lights, places)
            sentences = await self._hass.async_add_executor_job(trigger_sentences, vocabulary)
            # Assist tries no more triggers after one that matches in two ways, so ours stays last.
            overtaken = sentences and self._last and self._last != sentences[-1:]
            if sentences != self._sentences or overtaken:
                await self._async_attach(sentences)
            await asyncio.sleep(SETTLE_TIME)

    async def _async_attach(self, sentences: list[str]) -> None:
        """Replace the trigger, after which Assist parses all triggers anew, on the event loop."""
        if self._detach:
            self._detach()
        self._sentences, self._detach = sentences, None
        if sentences:
            trigger = {CONF_PLATFORM: ASSIST, CONF_COMMAND: sentences}
            self._detach = await async_initialize_triggers(
                self._hass, [trigger], self._async_triggered, DOMAIN, "effects", LOGGER.log
            )

    def _vocabulary_of(self, lights: list[Exposed], places: list[Place]) -> Vocabulary:
        effects = {effect for light in lights for effect in light.effects}
        return Vocabulary(
            name=frozenset(name for light in lights for name in light.names),
            place=frozenset(name for place in places for name in place.names),
            effect=frozenset(word for effect in effects for word in self._labels.words(effect)),
        )

    async def _async_triggered(self, variables: Mapping[str, Any]) -> ScriptRunResult:
        fields = variables["trigger"]["user_input"]
        said = ConversationInput(**fields | {"context": Context(**fields["context"])})
        theirs = await house.async_has_other_trigger(self._hass, said)
        answer = None if theirs else await self._async_answer(said)
        return ScriptRunResult(conversation_response=answer, service_response=None, variables={})

    async def _async_answer(self, said: ConversationInput) -> str:
        hass, labels = self._hass, self._labels
        # With every name in the house, so that none is taken for one of ours.
        lights, places = async_exposed_lights(hass, ASSIST, others=True), async_places(hass)
        vocabulary = self._vocabulary_of(lights, places)
        expected = Dialect.parse(said.language).language
        meaning = await hass.async_add_executor_job(understand, said.text, vocabulary, expected)
        room = _speakers_room(hass, said)
        target = meaning and find_target(meaning, lights, places, room, labels)
        answer = await house.async_ask_assist(hass, said, meaning if target else None)
        if answer is not None:
            return answer
        if meaning and target:
            preset = meaning.effect and any(map(labels.is_preset, target.effects.values()))
            if not (preset and await house.async_is_loosely_assists(hass, said, room)):
                return await async_carry_out(hass, meaning, target, labels, said.context)
        answer = await house.async_hand_back(hass, said)
        language = meaning.language if meaning else ENGLISH
        return language.answers.failed if answer is None else answer


def _speakers_room(hass: HomeAssistant, said: ConversationInput) -> str | None:
    if satellite := er.async_get(hass).async_get(said.satellite_id or ""):
        return er.async_get_effective_area_id(hass, satellite)
    device = dr.async_get(hass).async_get(said.device_id or "")
    return dr.async_get_effective_area_id(hass, device) if device else None


@callback
def _state_matters(data: EventStateChangedData) -> bool:
    """Return whether a light came, went or got other effects. Its names are in the registry."""
    old, new = data["old_state"], data["new_state"]
    return data["entity_id"].startswith("light.") and not (
        old and new and all(old.attributes.get(it) == new.attributes.get(it) for it in _ATTRIBUTES)
    )
