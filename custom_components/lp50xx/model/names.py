"""Names and ids, which are the same however a keyboard happens to spell them."""

import unicodedata

_PLAIN = str.maketrans(
    dict.fromkeys("\u2018\u2019\u201a\u201b\u02bc\u2032\u00b4`", "'")
    | dict.fromkeys("\u201c\u201d\u201e\u201f", '"')
    | dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-")
    # A soft hyphen, a space without width, a byte-order mark and an emoji's style.
    | dict.fromkeys("\u00ad\u200b\ufeff\ufe0e\ufe0f")
)


def tidy(name: object) -> str:
    """Return a name without stray spaces, and with its accents in their usual form."""
    return unicodedata.normalize("NFC", " ".join(str(name).split()))


def folded(name: object) -> str:
    """Return what counts of a name: not its case, spacing, or style of quotes and dashes."""
    return tidy(tidy(name).translate(_PLAIN).casefold())
