"""Keep a sentence trigger in step with the lights. Only imported once Assist is there."""

import asyncio
from collections.abc import Mapping
from typing import Any

from homeassistant.components.homeassistant.exposed_entities import async_listen_entity_updates
from homeassistant.components.light import ATTR_EFFECT_LIST
from homeassistant.const import (
    ATTR_FRIENDLY_NAME,
    ATTR_RESTORED,
    CONF_COMMAND,
    CONF_PLATFORM,
    EVENT_HOMEASSISTANT_STOP,
    EVENT_STATE_CHANGED,
    Platform,
)
from homeassistant.core import CALLBACK_TYPE, EventStateChangedData, HomeAssistant, State, callback
from homeassistant.helpers import area_registry as ar, device_registry as dr, entity_registry as er
from homeassistant.helpers.script import ScriptRunResult
from homeassistant.helpers.translation import async_get_translations
from homeassistant.helpers.trigger import async_initialize_triggers
from homeassistant.util.language import Dialect

from ..const import DOMAIN, LOGGER
from . import ASSIST
from .catalog import APPLIANCES, Catalog, async_catalog, plays_music
from .grammar import Grammar, Wish
from .languages import ENGLISH, LANGUAGES
from .replies import async_grant

# Lets a burst of changes, such as a bus's lights being added, count as one.
SETTLE_TIME = 0.1
_DOMAINS = tuple(f"{domain}." for domain in (Platform.LIGHT, *APPLIANCES))
_LABEL = ".state_attributes.effect.state."


class Sentences:
    """The sentences for the lights of all buses."""

    def __init__(self, hass: HomeAssistant) -> None:
        """Start with none."""
        self._hass = hass
        self._catalog: Catalog | None = None
        self._grammars: list[Grammar] = []
        self._detach: CALLBACK_TYPE | None = None
        self._stale = False
        self._updater: asyncio.Task[None] | None = None

    @callback
    def async_start(self) -> None:
        """Follow everything that the catalog is made from."""
        listen, changed = self._hass.bus.async_listen, self._async_changed
        listen(EVENT_STATE_CHANGED, changed, event_filter=_state_matters)
        listen(er.EVENT_ENTITY_REGISTRY_UPDATED, changed, event_filter=_entity_matters)
        listen(dr.EVENT_DEVICE_REGISTRY_UPDATED, changed)
        listen(ar.EVENT_AREA_REGISTRY_UPDATED, changed)
        async_listen_entity_updates(self._hass, ASSIST, changed)
        listen(EVENT_HOMEASSISTANT_STOP, self._async_stop)
        changed()

    @callback
    def _async_stop(self, _event: object) -> None:
        if self._updater:
            self._updater.cancel()

    @callback
    def _async_changed(self, _event: object = None) -> None:
        self._stale = True
        if not self._updater or self._updater.done():
            self._updater = self._hass.async_create_task(self._async_update())

    async def _async_update(self) -> None:
        while self._stale and not self._hass.is_stopping:
            await asyncio.sleep(SETTLE_TIME)
            self._stale = False
            if (catalog := async_catalog(self._hass, ASSIST)) != self._catalog:
                await self._async_replace(catalog)

    async def _async_replace(self, catalog: Catalog | None) -> None:
        grammars: list[Grammar] = []
        sentences: list[str] = []
        if catalog:
            labels = {each.code: await self._async_labels(each.code) for each in LANGUAGES}
            grammars, sentences = await self._hass.async_add_executor_job(_build, catalog, labels)
        if self._detach:
            self._detach()
        self._catalog, self._grammars, self._detach = catalog, grammars, None
        if sentences:
            self._detach = await async_initialize_triggers(
                self._hass,
                [{CONF_PLATFORM: ASSIST, CONF_COMMAND: sentences}],
                self._async_answer,
                domain=DOMAIN,
                name="effects by voice",
                log_cb=LOGGER.log,
            )

    async def _async_labels(self, language: str) -> dict[str, str]:
        texts = await async_get_translations(self._hass, language, "entity", [DOMAIN])
        return {key.partition(_LABEL)[2]: text for key, text in texts.items() if _LABEL in key}

    async def _async_answer(self, variables: Mapping[str, Any]) -> ScriptRunResult:
        trigger = variables["trigger"]
        # A trigger hears every language. The assistant's own decides where two share a sentence.
        expected = Dialect.parse(trigger["user_input"]["language"] or "").language
        grammars = sorted(self._grammars, key=lambda each: each.language.code != expected)
        wish = await self._hass.async_add_executor_job(_understand, grammars, trigger["sentence"])
        if wish:
            answer = await async_grant(self._hass, wish, trigger)
        else:
            answer = (grammars[0].language if grammars else ENGLISH).answers.failed
        return ScriptRunResult(conversation_response=answer, service_response=None, variables={})


def _build(
    catalog: Catalog, labels: Mapping[str, Mapping[str, str]]
) -> tuple[list[Grammar], list[str]]:
    grammars = [Grammar(language, labels[language.code], catalog) for language in LANGUAGES]
    return grammars, [sentence for grammar in grammars for sentence in grammar.sentences()]


def _understand(grammars: list[Grammar], text: str) -> Wish | None:
    return next((wish for grammar in grammars if (wish := grammar.understand(text))), None)


@callback
def _entity_matters(data: er.EventEntityRegistryUpdatedData) -> bool:
    return data["entity_id"].startswith(_DOMAINS)


@callback
def _state_matters(data: EventStateChangedData) -> bool:
    return data["entity_id"].startswith(_DOMAINS) and (
        _what_matters(data["old_state"]) != _what_matters(data["new_state"])
    )


def _what_matters(state: State | None) -> list[object] | None:
    if not state:
        return None
    attributes = (ATTR_FRIENDLY_NAME, ATTR_EFFECT_LIST, ATTR_RESTORED)
    return [plays_music(state), *map(state.attributes.get, attributes)]
