"""Read a list, as it is or as the text that a person or a template has made of it."""

import re

_WORDS = re.compile(r"""([^,;\s'"\[\]()][^,;\n'"\[\]()]*)""")
_NUMBER = re.compile(r"\d+(?:\.\d+)?\s*")
_FUNCTION = re.compile(r"\brgbw{0,2}\b", re.IGNORECASE)
_EMPTY_QUOTES = re.compile(r"[,;](?:''|\"\")")


def places_in(value: object) -> list[object] | None:
    """Return what is in each place of a list, or None if it is no list.

    Numbers with only commas between them stay together. An empty place stays, as leaving it out
    would shift the rest.
    """
    entries = [value] if isinstance(value, str) else value
    if not isinstance(entries, list | tuple):
        return None
    return [
        place for each in entries for place in (_split(each) if isinstance(each, str) else [each])
    ]


def _split(text: str) -> list[str]:
    pieces = _WORDS.split(_FUNCTION.sub("", text))
    gaps, words = ["".join(gap.split()) for gap in pieces[::2]], pieces[1::2]
    places: list[str] = []
    for index, (gap, word) in enumerate(zip(gaps, words, strict=False)):
        places += [""] * (_separators(gap) - bool(index))
        if index and gap == "," and _NUMBER.fullmatch(words[index - 1]) and _NUMBER.fullmatch(word):
            places[-1] += f" {word.strip()}"
        else:
            places.append(word.strip())
    # One comma may follow the last.
    ends_empty = _separators(gaps[-1]) > 1 or _EMPTY_QUOTES.search(gaps[-1])
    return [*places, ""] if ends_empty or not places else places


def _separators(gap: str) -> int:
    return gap.count(",") + gap.count(";")
