"""Leave to the house what is its own: its automations, Assist's sentences and its LLM agent.

A sentence trigger comes before all of them and cannot decline a sentence, so they are asked here.
"""

import asyncio
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from copy import copy
from dataclasses import replace
from typing import Any

from hassil.recognize import RecognizeResult
from homeassistant.components import conversation
from homeassistant.components.conversation import ConversationInput
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import area_registry as ar, intent

from ..const import LOGGER
from .grammar import Meaning
from .phrases import words_of


@contextmanager
def _unpromised() -> Iterator[None]:
    """Carry on if a part of Assist that Home Assistant has not promised is gone or fails."""
    try:
        yield
    except HomeAssistantError:
        raise  # as it would be without us
    except Exception:  # noqa: BLE001
        LOGGER.warning("Sentences for effects may not give way to others", exc_info=True)


@callback
def async_follow_triggers(hass: HomeAssistant, changed: Callable[[list[str]], None]) -> None:
    """Pass on the last template of all sentence triggers, whenever they change."""
    with _unpromised():
        manager = conversation.agent_manager.get_agent_manager(hass)
        manager.subscribe_intents(lambda _update: changed(manager.trigger_sentences[-1:]))


async def async_has_other_trigger(hass: HomeAssistant, said: ConversationInput) -> bool:
    """Return whether a sentence has set off another trigger than ours."""
    with _unpromised():
        result = await _default_agent(hass).async_recognize_sentence_trigger(said)
        return bool(result) and len(result.matched_triggers) > 1
    return False


async def async_ask_assist(
    hass: HomeAssistant, said: ConversationInput, ours: Meaning | None
) -> str | None:
    """Let Assist carry out a sentence that it has a template for, and return its answer."""
    title = words_of(f"{ours.effect} {ours.language.words['the']}") if ours else set()

    def is_a_guess(result: RecognizeResult) -> bool:
        """Assist would take "rainbow on the ring" for a song, but only "rainbow" could be one."""
        return not (result.intent_metadata or {}).get("hass_custom_sentence") and any(
            each.is_wildcard and not words_of(each.text) <= title for each in result.entities_list
        )

    response = None
    with _unpromised(), suppress(intent.UnknownIntent):
        response = await conversation.async_handle_intents(
            hass,
            said,
            # The conversation's own log is waiting for the trigger's result.
            conversation.ChatLog(hass, said.conversation_id or ""),
            intent_filter=is_a_guess if ours or not _is_for_assist(said) else None,
        )
    return _speech(said, response) if response else None


async def async_is_loosely_assists(
    hass: HomeAssistant, said: ConversationInput, room: str | None
) -> bool:
    """Return whether Assist's second matcher knows every word, as in "set the ring to half"."""
    with _unpromised():
        matcher = _default_agent(hass)._gazetteer
        if _is_for_assist(said) and matcher.supports(said.language):
            area = ar.async_get(hass).async_get_area(room or "")
            _, reading = await matcher.async_interpret(said.text, "", area)
            # It would also take "red alert" for red. Only the verb may be left over.
            return bool(reading.accepted) and not any(
                frame.fuzzy_count or set(frame.unexplained_tokens) - {0} for frame in reading.frames
            )
    return False


async def async_hand_back(hass: HomeAssistant, said: ConversationInput) -> str | None:
    """Give a sentence to the agent that it was meant for, and return its answer."""
    result = None
    with _unpromised():
        if _is_for_assist(said):
            # To detach the trigger meanwhile would make Assist parse all triggers anew.
            agent = copy(_default_agent(hass))
            assert agent.async_recognize_sentence_trigger  # or it would come back to us
            agent.async_recognize_sentence_trigger = lambda _said: asyncio.sleep(0, result=None)
            result = await agent.async_process(replace(said, conversation_id=None))
        else:
            fields: dict[str, Any] = said.as_dict() | {"context": said.context}
            with _log_without_trigger():
                result = await conversation.async_converse(hass, **fields)
    return _speech(said, result.response) if result else None


@contextmanager
def _log_without_trigger() -> Iterator[None]:
    """Hide the trigger's call, which has no result yet: LLMs refuse that."""
    log: Any = conversation.chat_log.current_chat_log.get()
    # And after a trigger, nobody would end an answer that was streamed.
    listener, log.delta_listener = log.delta_listener, None
    call = [log.content.pop()] if log.content[-1].role == "assistant" else []
    try:
        yield
    finally:
        log.content += call
        log.delta_listener = listener


def _default_agent(hass: HomeAssistant) -> Any:
    return conversation.agent_manager.async_get_agent(hass, conversation.HOME_ASSISTANT_AGENT)


def _is_for_assist(said: ConversationInput) -> bool:
    return said.agent_id == conversation.HOME_ASSISTANT_AGENT


def _speech(said: ConversationInput, response: intent.IntentResponse) -> str:
    speech: str = response.speech.get("plain", {}).get("speech", "")
    # Only so can a trigger's answer be an error. In front of another agent, it would end the run.
    if response.error_code and _is_for_assist(said):
        raise HomeAssistantError(speech)
    return speech
