"""What is said to Assist in each language, and what it answers. Translations are model-written."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from homeassistant.util.yaml import load_yaml_dict


@dataclass(frozen=True, kw_only=True)
class Answers:
    """None of these has an article, as nobody knows the gender of a name."""

    playing: str
    stopped: str
    nothing_to_stop: str
    unavailable: str
    partly_unavailable: str
    ambiguous: str
    not_allowed: str
    failed: str


class Language:
    """One of the files in `words/`."""

    def __init__(self, code: str) -> None:
        """Read it, which blocks."""
        texts = load_yaml_dict(Path(__file__).parent / f"words/{code}.yaml")
        self.code = code
        self.words: Mapping[str, str] = texts["words"]
        self.synonyms: Mapping[str, str] = texts.get("synonyms", {})
        self.answers = Answers(**texts["answers"])


LANGUAGES = tuple(map(Language, ("en", "de", "fr", "es", "nl")))
ENGLISH = LANGUAGES[0]
