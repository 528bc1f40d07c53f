"""People's own words, as Assist hears them and as parts of its templates."""

from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
import re
import unicodedata

from hassil.util import normalize_text, remove_punctuation

from ..model.names import folded

MAX_LENGTH = 255
_SYNTAX = re.compile(r"[\\()\[\]{}<>|;]")
# Where a template has a space, Assist also takes a hyphen.
_JOINER = re.compile(r"(?<=[^\s_-])[_-](?=[^\s_-])")


@lru_cache(maxsize=4096)
def spellings(name: str) -> frozenset[str]:
    """Return a name as Assist hears it, both as typed and plainly. Some cannot be said."""
    if len(name) > MAX_LENGTH:
        return frozenset()
    # The lower case of a dotted capital I is two characters, which no longer match it.
    texts = (name if "İ" in name else name.lower(), folded(name))
    heard = (_JOINER.sub(" ", remove_punctuation(normalize_text(text))) for text in texts)
    return frozenset(" ".join(each.split()) for each in heard if each.strip("- "))


def sounds_like(phrase: str, names: Iterable[str]) -> bool:
    """Return whether a phrase that was heard is one of some names."""
    return folded(phrase) in {folded(each) for name in names for each in spellings(name)}


def unaccented(text: str) -> str:
    """Return a text as it is typed in a hurry, or on a keyboard that lacks some of its letters."""
    letters = unicodedata.normalize("NFD", text.replace("œ", "oe"))
    return "".join(each for each in letters if not unicodedata.combining(each))


def words_of(text: str) -> set[str]:
    """Return the words in a text or a template."""
    return set(re.findall(r"[^\W_]+", folded(text)))


def any_of(phrases: Iterable[str]) -> str:
    """Return a short template for any of some phrases, such as `(hall led (0|1|2)|ring)`."""
    endings: dict[str, list[str]] = defaultdict(list)
    for phrase in sorted(phrases):
        # Nobody says the dash in "Hall - left".
        *first, last = ("[-]" if w == "-" else _SYNTAX.sub(r"\\\g<0>", w) for w in phrase.split())
        endings["".join(f"{word} " for word in first)].append(last)
    branches = (f"{start}({'|'.join(ends)})" for start, ends in endings.items())
    return f"({'|'.join(branches)})"
