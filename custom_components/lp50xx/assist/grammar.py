"""The sentences: as templates for a trigger, and what each means. All for the executor.

A trigger takes a sentence away from everyone else, so the templates have no wildcards. They serve
all languages at once, and so list each name and effect the same few times in any house.
"""

from collections.abc import Mapping, Sequence
from enum import StrEnum
from functools import cache, lru_cache
import re
from typing import NamedTuple

from hassil.intents import Intents, SlotList, TextSlotList
from hassil.recognize import recognize_all

from .languages import LANGUAGES, Language
from .phrases import any_of, spellings, unaccented, words_of

_THING = "({name}[[ ]{name_after}]|{lights})"
_WHERE = "({place}[[ ]{floor}]|{here})"
_TARGET = f"[{{the}}] ({_THING} [[{{at}}] [{{the}}] {_WHERE}]|{_WHERE} [[{{the}}] {_THING}])"
_EFFECT = "[{effect_before}] {effect}[[ ]{effect_after}]"
_BARE = _EFFECT.replace("{effect}", "{bare_effect}")
_SET = (
    "[{set} [{please}]] [{color_of}] TARGET [{please}] ({to} EFFECT|BARE|[{to}] {action})"
    f"[ [{{at}}] [{{the}}] {_WHERE}]"
)
_PLAY = "({play} [{please}] [{the}] EFFECT [{verb_after}]|{action}) [{at}] TARGET"
_SENTENCES = [
    "[{please}] [{can_you} [{please}]] "
    + middle.replace("TARGET", _TARGET).replace("EFFECT", _EFFECT).replace("BARE", _BARE)
    + "[[ ]{verb_after}] [{please}]"
    for middle in (_SET, f"({_PLAY}|{{action}})")
]
_ALARMS = {"alarm", "alarma", "alarme"}
"""These need their "to", as "set the bedroom alarm" is about a clock or a burglar."""


class Action(StrEnum):
    """What a sentence can ask for."""

    PLAY = "play"
    STOP = "stop"
    NEXT = "next"


class Vocabulary(NamedTuple):
    """What may be said for each part of a sentence that differs from house to house."""

    name: frozenset[str]
    place: frozenset[str]
    effect: frozenset[str]


class Meaning(NamedTuple):
    """What a sentence says. With no name and no place, it is for the speaker's room."""

    language: Language
    action: Action
    name: str = ""
    place: str = ""
    effect: str = ""


@lru_cache(maxsize=1)  # most changes in a house leave the vocabulary as it is
def trigger_sentences(vocabulary: Vocabulary) -> list[str]:
    """Return the templates for a sentence trigger."""
    lists = {slot: any_of(phrases) for slot, phrases in _phrases(vocabulary).items()}
    lists["action"] = f"({_part(Action.STOP, LANGUAGES)}|{_part(Action.NEXT, LANGUAGES)})"
    return _templates(LANGUAGES, lists) if vocabulary.effect else []


def understand(text: str, vocabulary: Vocabulary, expected: str) -> Meaning | None:
    """Return what a text means, in the language that is expected or else in another."""
    said = "".join(words_of(text))
    lists: dict[str, SlotList] = {
        slot: TextSlotList.from_tuples(
            (any_of([phrase]), phrase)
            for phrase in phrases
            if all(word in said for word in words_of(phrase))
        )
        for slot, phrases in _phrases(vocabulary).items()
    }
    for language in sorted(LANGUAGES, key=lambda each: each.code != expected):
        meanings = [
            Meaning(language, Action(slots.pop("action", Action.PLAY)), **slots)
            for result in recognize_all(text, _intents(language), slot_lists=lists)
            for slots in [{slot: each.value for slot, each in result.entities.items()}]
            if len(slots) == len(result.entities_list)  # or it names two places
        ]
        if meanings:
            # The longest names win, and a light's before a place's, except in "the den light".
            rank = -1 if words_of(text) & words_of(language.words.get("name_after", "")) else 1
            return max(
                meanings, key=lambda it: (len(it.name + it.place + it.effect), rank * len(it.name))
            )
    return None


@cache
def _intents(language: Language) -> Intents:
    slots = {slot: f"{{{slot}}}" for slot in (*Vocabulary._fields, "action")}
    slots["bare_effect"] = "{bare_effect:effect}"
    actions = [{"in": _part(each, [language]), "out": each} for each in (Action.STOP, Action.NEXT)]
    return Intents.from_dict(
        {
            "language": language.code,
            "intents": {"effects": {"data": [{"sentences": _templates([language], slots)}]}},
            "lists": {"action": {"values": actions}},
        }
    )


def _templates(languages: Sequence[Language], lists: Mapping[str, str]) -> list[str]:
    def fill(slot: re.Match[str]) -> str:
        template = lists.get(slot[1]) or _part(slot[1], languages)
        # An empty list would match anywhere, so it gets a word that nobody says.
        return "lp50xx" if template == "()" else template

    return [re.sub(r"{(\w+)}", fill, sentence) for sentence in _SENTENCES]


def _part(part: str, languages: Sequence[Language]) -> str:
    """Return the template for a part of a sentence in any of some languages, accents or not."""
    template = "|".join(each.words[part] for each in languages if part in each.words)
    return re.sub(r"[^ -~]", lambda it: f"({it[0]}|{unaccented(it[0])})", f"({template})")


def _phrases(vocabulary: Vocabulary) -> dict[str, set[str]]:
    phrases = {
        slot: {phrase for text in texts for phrase in spellings(text)}
        for slot, texts in vocabulary._asdict().items()
    }
    return phrases | {"bare_effect": phrases["effect"] - _ALARMS}
