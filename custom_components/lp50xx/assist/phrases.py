"""People's own words, as Assist hears them and as parts of its templates."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
import re
import unicodedata

from hassil.intents import Intents, TextSlotList
from hassil.recognize import recognize
from hassil.util import normalize_text, remove_punctuation
from home_assistant_intents import get_intents

from .languages import Language

_SYNTAX = re.compile(r"[\\()\[\]{}<>|;]")
_JOINER = re.compile(r"(?<=[^\s_-])[_-](?=[^\s_-])")
_LIGHT_INTENTS = ("HassLightSet", "HassTurnOn", "HassTurnOff")
_AREA_INTENT = "HassClimateSetTemperature"
_NAME_OR_AREA = re.compile(r"[{<]\w*(name|area)\w*[}>]")
_ANY_NAME = "lp50xx"


@lru_cache(maxsize=4096)  # each language asks about the same names
def heard(text: str) -> str:
    """Return a text in a form that is the same for all that Assist cannot tell apart."""
    # Where a template has a space, Assist also takes a hyphen.
    words = _JOINER.sub(" ", remove_punctuation(normalize_text(text))).split()
    # The lower case of a dotted capital I is two characters, which no longer match it.
    return "".join(each if len(each.lower()) > 1 else each.lower() for each in " ".join(words))


def unaccented(text: str) -> str:
    """Return a text as it is typed in a hurry, or on a keyboard that lacks some of its letters."""
    letters = unicodedata.normalize("NFD", text.replace("œ", "oe"))
    return "".join(each for each in letters if not unicodedata.combining(each))


def occurs_in(phrase: str, text: str) -> bool:
    """Return whether a case-folded text may have a phrase in it, as a quick first look."""
    return all(word in text for word in re.findall(r"[^\W_]+", phrase.casefold()))


def any_of(phrases: Iterable[str]) -> str:
    """Return a template for any of some phrases.

    They share what words they can, as in `(left|right) led (0|1|2)`, because Assist parses and
    tries templates on the event loop, word by word.
    """
    return f"({_branches([phrase.split() for phrase in sorted(phrases)])})"


def _branches(phrases: Sequence[Sequence[str]]) -> str:
    endings: dict[str, list[Sequence[str]]] = defaultdict(list)
    for first, *rest in phrases:
        endings[first].append(rest)
    beginnings: dict[str, list[str]] = defaultdict(list)
    for word, rests in endings.items():
        beginnings[_continuation(rests)].append(_literal(word))
    return "|".join(
        (f"({'|'.join(words)})" if rest and len(words) > 1 else "|".join(words)) + rest
        for rest, words in beginnings.items()
    )


def _continuation(rests: Sequence[Sequence[str]]) -> str:
    if len(rests) == 1:
        return "".join(f" {_literal(word)}" for word in rests[0])
    more = f" ({_branches([rest for rest in rests if rest])})"
    return more if all(rests) else f"[{more}]"


def _literal(word: str) -> str:
    # Nobody says the dash in "Hall - left".
    return "[-]" if word == "-" else _SYNTAX.sub(r"\\\g<0>", word)


@lru_cache(maxsize=4096)
def is_assists_own(phrase: str, language: Language) -> bool:
    """Return whether Assist itself can set a light or area to something, as "red". This blocks."""
    names = TextSlotList.from_tuples([(_ANY_NAME, _ANY_NAME, {"domain": "light"})])
    areas = TextSlotList.from_strings([_ANY_NAME])
    nowhere = TextSlotList(name=None, values=[])
    return phrase in language.assists_words or any(
        recognize(
            sentence.format(name=_ANY_NAME, value=phrase),
            _own_intents(language.code),
            slot_lists={"name": names, "area": areas, "floor": nowhere},
        )
        for sentence in language.assists_own
    )


@cache
def _own_intents(code: str) -> Intents:
    """Return Assist's sentences that are like ours. To parse the rest would take a second."""
    built_in = get_intents(code) or {"language": code, "intents": {}}
    intents = {
        name: {
            "data": [
                part | {"sentences": list(filter(_NAME_OR_AREA.search, part["sentences"]))}
                for part in intent["data"]
            ]
        }
        for name, intent in built_in["intents"].items()
        if name in _LIGHT_INTENTS
    }
    if _AREA_INTENT in built_in["intents"]:
        intents[_AREA_INTENT] = built_in["intents"][_AREA_INTENT]
    return Intents.from_dict(built_in | {"intents": intents})
