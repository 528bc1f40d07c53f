"""Wherever Assist takes a colour for a light, an effect can stand."""

import random
import re

from hassil import Alternative, Intents, ListReference, Permutation, RuleReference, TextChunk
from home_assistant_intents import get_intents
from homeassistant.core import Context
from homeassistant.helpers import floor_registry as fr
import pytest

from custom_components.lp50xx.assist.grammar import Vocabulary, understand
from custom_components.lp50xx.assist.languages import LANGUAGES

from ..common import BANK, OTHER_BANK
from .common import Assist

SLOTS = {"name": "halo", "area": "study", "floor": "loft", "color": "comet"}


@pytest.fixture
async def assist(home, hass, entry):
    """Two lights called Halo, in the study in the loft and in the hall on the ground floor."""
    assist = await Assist(hass).start()
    for light, area, floor in ((BANK, "Study", "Loft"), (OTHER_BANK, "Hall", "Ground")):
        assist.move(light, area, floor_id=fr.async_get(hass).async_create(floor).floor_id)
        assist.alias(light, "Halo")
    return assist


def sample(part, rules, chance):
    """Return one of the texts that a template matches."""
    match part:
        case TextChunk():
            return part.text
        case ListReference():
            return SLOTS[part.list_name]
        case RuleReference():
            return sample(rules[part.rule_name].expression, rules, chance)
        case Alternative():
            return sample(chance.choice(part.items), rules, chance)
        case Permutation():
            items = chance.sample(part.items, len(part.items))
        case _:
            items = part.items
    return "".join(sample(item, rules, chance) for item in items)


@pytest.mark.parametrize("code", [language.code for language in LANGUAGES])
async def test_assists_own_templates_for_a_color(assist, code):
    intents, chance = Intents.from_dict(get_intents(code)), random.Random(1)
    texts = {
        " ".join(sample(sentence.expression, intents.expansion_rules, chance).split())
        for data in intents.intents["HassLightSet"].data
        for sentence in data.sentences
        if "{color}" in sentence.text
        for _ in range(12)
    }
    assert len(texts) > 50
    vocabulary = Vocabulary(name={"halo"}, place={"study", "loft"}, effect={"comet"})
    for text in sorted(texts):
        if not (meaning := understand(text, vocabulary, code)):
            # Nothing in these says that a light is meant, and "stelle Alarm ein" is not.
            assert code in ("de", "nl"), text
            assert not re.search(r"(halo|study|loft|licht|lamp|hier).*comet", text.lower()), text
            continue
        assert (meaning.language.code, meaning.effect) == (code, "comet"), text
        assert {meaning.name, meaning.place} - {""} == {
            word for word in ("halo", "study", "loft") if word in text
        }
        assert await assist.triggers(text), text


@pytest.mark.parametrize(
    ("code", "start", "go_on", "stop"),
    [
        ("en", "set the {} to comet", "next effect", "stop the effect"),
        ("de", "stelle {} auf Komet", "nächster Effekt", "stoppe den Effekt"),
        ("fr", "mets {} en comète", "effet suivant", "arrête l'effet"),
        ("es", "pon {} en cometa", "siguiente efecto", "detén el efecto"),
        ("nl", "zet {} op komeet", "volgend effect", "stop het effect"),
    ],
)
async def test_rooms_floors_and_lights_in_them(assist, home, code, start, go_on, stop):
    lights, on, within = {
        "en": ("lights", "on the", "in the"),
        "de": ("das Licht", "bei", "im"),
        "fr": ("les lumières", "sur", "du"),
        "es": ("las luces", "en", "del"),
        "nl": ("de lampen", "op", "in de"),
    }[code]
    targets = ("study", "study halo", f"halo {within} study", f"{lights} {within} loft")
    cases = [
        (start.format(it), f"{go_on} {on} {it}", f"{stop} {on} {it}", "Hall") for it in targets
    ]
    for *texts, room in (*cases, (start.format(lights), go_on, stop, "Study")):
        satellite = assist.satellite(room)
        for text, effect in zip(texts, ("comet", "scanner", "off"), strict=True):
            await assist.say(text, code, **satellite)
            assert home.attribute(BANK, "effect") == effect, text
            assert home.state(OTHER_BANK) == "off", text


async def test_the_next_effect_is_named(assist, home, hass_read_only_user):
    assert await assist.say("next effect in the study") == "Playing Blink."
    assert (
        await assist.say("stelle Study auf den nächsten Effekt", "de") == "Effekt Atmen gestartet."
    )
    context = Context(hass_read_only_user.id)
    assert "not allowed" in await assist.say("next effect in the study", context=context)
    assert home.attribute(BANK, "effect") == "breathe"


async def test_a_floor_follows_its_areas_and_names(assist, home, hass):
    floors = fr.async_get(hass)
    assist.move(OTHER_BANK, "Hall", floor_id="loft")
    await hass.async_block_till_done()
    floors.async_update("loft", aliases={"Upstairs"})
    assert await assist.say("make all the lights upstairs twinkle") == "Playing Twinkle."
    assert {home.attribute(each, "effect") for each in (BANK, OTHER_BANK)} == {"twinkle"}


async def test_an_area_called_room_is_not_the_speakers_room(assist, home):
    study = assist.satellite("Study")
    assist.move(assist.stranger("light", "Pendant"), "Sala")
    await assist.say("pon las luces de la sala en cometa", "es", **study)
    assert home.state(BANK) == "off"
    await assist.say("pon las luces del cuarto en cometa", "es", **study)
    assert home.attribute(BANK, "effect") == "comet"


@pytest.mark.parametrize(
    "text",
    [
        "set the lights to {} in the study",
        "set the halo to {} in the loft",
        "set the study halo light to {}",
        "set the lights in this room to {}",
        "set the color to {}",
    ],
)
async def test_what_assists_second_matcher_takes_a_color_in(assist, home, text):
    satellite = assist.satellite("Hall" if re.search("study|loft", text) else "Study")
    await assist.say(text.format("red"), **satellite)
    assert home.attribute(BANK, "rgb_color") == (255, 0, 0)
    await assist.say(text.format("comet"), **satellite)
    assert (home.attribute(BANK, "effect"), home.state(OTHER_BANK)) == ("comet", "off")


async def test_two_places_are_none(assist, home):
    assert "Sorry" in await assist.say("set the study to comet in the hall")
    assert (home.state(BANK), home.state(OTHER_BANK)) == ("off", "off")
