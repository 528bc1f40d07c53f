"""Read a list, as it is or as the text that a person or a template has made of it."""

import re

_NUMBERS_IN_BRACKETS = re.compile(
    r"(?:rgbw{0,2} ?)?[\[(]\s*+(\d++(?:\.\d++)?(?:(?:\s*+,\s*+|\s++)\d++(?:\.\d++)?)*+)\s*+[\])]",
    re.IGNORECASE,
)
_BRACKETS = str.maketrans("[]()", "    ")
_QUOTES = str.maketrans("'\"", "  ")


def places_in(value: object) -> list[object] | None:
    """Return what is in each place of a list, or None if it is no list.

    Numbers in brackets stay together. An empty place stays, as leaving it out would shift the rest.
    """
    entries = [value] if isinstance(value, str) else value
    if not isinstance(entries, list | tuple):
        return None
    return [
        place for each in entries for place in (_split(each) if isinstance(each, str) else [each])
    ]


def _split(text: str) -> list[str]:
    text = _NUMBERS_IN_BRACKETS.sub(lambda m: f" {' '.join(m[1].replace(',', ' ').split())} ", text)
    pieces = re.split("[,;]", text.translate(_BRACKETS))
    if len(pieces) > 1 and not pieces[-1].strip():
        pieces.pop()  # a comma after the last
    places = []
    for piece in pieces:
        lines = [line for line in piece.splitlines() if line.strip()] or [""]
        places += [line.translate(_QUOTES).strip() for line in lines]
    return places
