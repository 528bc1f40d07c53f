"""The translations agree with English."""

import json
import re

import pytest

from custom_components.lp50xx.assist.languages import ENGLISH, LANGUAGES

from .common import ROOT, SOURCE, TEXTS

FILES = {path.stem: json.loads(path.read_text()) for path in (SOURCE / "translations").iterdir()}
OTHERS = sorted(FILES.keys() - {"en"})


def flat(texts, prefix=""):
    if isinstance(texts, str):
        return {prefix: texts}
    return {
        path: text for key in texts for path, text in flat(texts[key], f"{prefix}.{key}").items()
    }


def untranslatable(text):
    """Return a text's placeholders, code and hexadecimal addresses."""
    return sorted(re.findall(r"{\w*}|`[^`\n]+`|0x\w+", text))


def test_assist_speaks_every_language_that_has_texts():
    assert set(FILES) == {language.code for language in LANGUAGES}


@pytest.mark.parametrize("code", OTHERS)
def test_keys_and_placeholders(code):
    english, texts = flat(TEXTS), flat(FILES[code])
    assert texts.keys() == english.keys()
    for key, text in texts.items():
        assert untranslatable(text) == untranslatable(english[key]), key
        assert text.strip() == text != ""
        assert text != english[key] or len(text) < 25, key
        # In the frontend's message format, an apostrophe before a brace makes it plain text.
        assert "'{" not in text, key


@pytest.mark.parametrize("code", OTHERS)
def test_the_lights_get_the_same_entity_ids(code):
    for light in ("bank", "led", "aled"):
        name = TEXTS["entity"]["light"][light]["name"]
        assert FILES[code]["entity"]["light"][light]["name"] == name


@pytest.mark.parametrize("language", LANGUAGES, ids=lambda each: each.code)
def test_answers_and_labels(language):
    for key, answer in vars(language.answers).items():
        assert untranslatable(answer) == untranslatable(getattr(ENGLISH.answers, key))
    texts = FILES[language.code]
    labels = texts["selector"]["effect"]["options"]
    assert len({label.casefold() for label in labels.values()}) == len(labels)
    for light in texts["entity"]["light"].values():
        assert labels.items() <= light["state_attributes"]["effect"]["state"].items()
    page = (ROOT / "docs/voice.md").read_text()
    assert all(f"| {label} |" in page for label in labels.values())
