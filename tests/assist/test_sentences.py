"""Effects by voice."""

import json
import subprocess
import sys
from unittest.mock import patch

from homeassistant.components.conversation.agent_manager import get_agent_manager
from homeassistant.core import Context
from homeassistant.helpers import entity_registry as er, floor_registry as fr
import pytest

from custom_components.lp50xx.assist import sentences
from custom_components.lp50xx.assist.languages import LANGUAGES
from custom_components.lp50xx.driver import engine

from ..common import BANK, BLUE, DARK, LEDS, OTHER_BANK, OTHER_LEDS, RED, ROOT, SOURCE, until
from .common import Assist

SAID = {
    "en": ("set the ring to {}", "play {} on ring", "stop the effect on the ring"),
    "de": ("stelle den Ring auf {}", "spiele {} auf dem Ring ab", "stoppe den Effekt am Ring"),
    "fr": ("mets le ring en {}", "joue l'effet {} sur le ring", "arrête l'effet du ring"),
    "es": ("pon el ring en {}", "reproduce {} en el ring", "detén el efecto del ring"),
    "nl": ("zet de ring op {}", "speel {} af op de ring", "stop het effect op de ring"),
}


def labels(code):
    texts = json.loads((SOURCE / f"translations/{code}.json").read_text())
    return texts["selector"]["effect"]["options"]


@pytest.fixture
async def assist(home, hass):
    return await Assist(hass).start()


@pytest.mark.parametrize("language", LANGUAGES, ids=lambda each: each.code)
async def test_every_effect_in_every_language(assist, home, hass, ring, language):
    code, answers = language.code, language.answers
    *starts, stop = SAID[code]
    for effect, label in labels(code).items():
        for start in starts:
            await (home.on(ring, effect="blink") if effect == "off" else home.off(ring))
            answer = await assist.say(start.format(label), code)
            assert home.attribute(ring, "effect") == effect, start.format(label)
            assert effect == "off" or answer == answers.playing.format(effect=label)
    assert await assist.say(stop, code) == answers.stopped
    assert home.attribute(ring, "effect") == "off"


@pytest.mark.parametrize(
    ("text", "language", "answer"),
    [
        ("Please set the Ring to Rainbow.", "en-GB", "Playing Rainbow."),
        ("Stelle Ring auf Regenbogen!", "de-CH", "Effekt Regenbogen gestartet."),
        ("stell bitte den Ring auf Regenbogen", "en", "Effekt Regenbogen gestartet."),
        ("lance arc en ciel sur l\u2019anneau", "fr-CA", "Effet Arc-en-ciel lancé."),
        ("¡Pon el ring en modo arco iris, por favor!", "es-419", "Efecto Arcoíris activado."),
        ("zet de ring op het regenboogeffect", "nl_BE", "Effect Regenboog gestart."),
    ],
)
async def test_the_answer_is_in_the_language_spoken(assist, ring, chip, text, language, answer):
    assist.alias(ring, "Ring", "Anneau")
    assert await assist.say(text, language) == answer
    assert len(set(chip.leds())) == 8


@pytest.mark.parametrize(
    ("text", "effect"),
    [
        ("play the rainbow on the ring", "rainbow"),
        ("play the rainbow effect on the ring", "rainbow"),
        ("spiele den Regenbogen auf dem Ring", "rainbow"),
        ("lance l'arc-en-ciel sur le ring", "rainbow"),
        ("s'il te plaît, joue la comete sur le ring", "comet"),
        ("regle le ring sur comete", "comet"),
        ("demarre la comete sur le ring", "comet"),
        ("mets le ring en battement de coeur", "heartbeat"),
        ("reproduce el arcoiris en el ring", "rainbow"),
        ("pon el ring en respiracion", "breathe"),
        ("alsjeblieft speel de regenboog op de ring", "rainbow"),
    ],
)
async def test_articles_please_and_accents_are_optional(assist, home, ring, text, effect):
    await assist.say(text)
    assert home.attribute(ring, "effect") == effect


async def test_an_article_may_be_part_of_a_presets_name(assist, home, ring, chip):
    for name, color in (("Sea", "blue"), ("The sea", "red")):
        await home.on(ring, color)
        await home.call("lp50xx.save_preset", ring, name=name)
    await assist.say("play sea on the ring")
    assert chip.leds() == [BLUE] * 8
    await assist.say("play the sea on the ring")
    assert chip.leds() == [RED] * 8


@pytest.mark.parametrize("typed", ["Kid\u2018s Tu\u0308r", "KID\u02bcS  TÜR", "kid\u2019s tür"])
async def test_names_count_however_they_were_typed(assist, home, ring, typed):
    assist.alias(ring, f"{typed} ring")
    await home.on(ring, "blue")
    await home.call("lp50xx.save_preset", ring, name=typed)
    await home.off(ring)
    assert "Playing" in await assist.say("set kid's tür ring to kid's tür")
    assert home.state(ring) == "on"


async def test_assist_may_come_later(home, hass, ring):
    await (await Assist(hass).start()).say("set the ring to comet")
    assert home.attribute(ring, "effect") == "comet"


def test_the_integration_needs_nothing_of_assists():
    script = (
        "import sys, custom_components.lp50xx;"
        "assert not {'hassil', 'homeassistant.components.conversation'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True)
    assert "conversation" not in (SOURCE / "manifest.json").read_text()


async def test_names_exposure_and_unloading_count(assist, home, hass, entry, ring):
    assist.alias(ring, "Halo")
    assert await assist.triggers("set the halo to comet")
    assert not await assist.triggers("set the ring to comet")
    assist.alias(ring, er.COMPUTED_NAME, "Halo", "Circle")
    assert await assist.triggers("set the circle to comet")
    assist.expose(ring, False)
    assert not await assist.triggers("set the circle to comet")
    assist.expose(ring, True)
    await home.reload(entry)
    assert await assist.triggers("set the halo to comet") == 1
    await hass.config_entries.async_unload(entry.entry_id)
    await hass.async_block_till_done()
    assert not get_agent_manager(hass).trigger_sentences


async def test_ordinary_changes_rebuild_nothing(assist, home, hass, ring):
    await hass.async_block_till_done()
    with patch.object(sentences, "async_exposed_lights") as look:
        await home.on(ring, "red", effect="comet")
        await home.off(ring)
        hass.states.async_set("sensor.new", "1")
        await hass.async_block_till_done()
    look.assert_not_called()


@pytest.mark.parametrize(
    "name",
    [
        "Ring (hall)",
        "[big] ring",
        "a|b",
        "{name}",
        "<rule>; x",
        "back\\slash \\",
        'Ann\u2019s "best" ring',
        "Éclairage d'été",
        "St. Mary, left!",
        "Hall - left-hand_side",
        "İzmir Straße",
        "one to comet",
        ") (",
        "A.C.",
    ],
)
async def test_names_stay_text(assist, home, ring, name):
    assist.alias(ring, name, f"{name} two", "...", "-")
    for text, effect in (
        (f"set {name} to rainbow", "rainbow"),
        (f"joue battement de cœur sur {name} two", "heartbeat"),
        (f"play comet on the {name}", "comet"),
    ):
        await assist.say(text)
        assert home.attribute(ring, "effect") == effect
    for other in ("ring", "a", "big ring", "anything", ""):
        assert not await assist.triggers(f"set {other} to rainbow")


async def test_an_effect_runs_over_an_areas_ring(assist, home, hass, ring, chip, other, clock):
    lamp = assist.stranger("light", "Lamp")
    for light in (ring, BANK, OTHER_BANK, lamp):
        assist.move(light, "Living room", aliases={"Lounge"})
    assert await assist.say("set the lights in the lounge to rainbow") == "Playing Rainbow."
    assert home.attribute(ring, "effect") == "rainbow"
    assert len({*chip.leds(), *other.leds()}) == 16
    assert home.state(lamp) == "off"
    await assist.say("stop the effect in the living room")
    assert len({*chip.leds(), *other.leds()}) == 1


async def test_an_area_has_only_its_exposed_lights(assist, entry, chip, other):
    assist.move(BANK, "Den")
    for light in (BANK, *LEDS[2:]):
        assist.expose(light, False)
    await assist.say("play candle in the den")
    assert [led != DARK for led in chip.leds() + other.leds()] == [True] * 2 + [False] * 14


async def test_a_light_comes_before_an_area_of_its_name(assist, home, entry):
    assist.alias(BANK, "Den")
    assist.move(OTHER_BANK, "Den")
    await assist.say("set the den to comet")
    assert (home.state(BANK), home.state(OTHER_BANK)) == ("on", "off")
    await assist.say("set the den light to chase")
    assert [home.attribute(each, "effect") for each in (BANK, OTHER_BANK)] == ["comet", "chase"]


async def test_of_two_with_one_name_the_nearer_is_meant(assist, home, hass, entry):
    upstairs = fr.async_get(hass).async_create("Upstairs").floor_id
    satellite = assist.stranger("assist_satellite", "Satellite")
    assist.move(satellite, "Landing", floor_id=upstairs)
    assist.move(BANK, "Den")
    assist.move(OTHER_BANK, "Attic", floor_id=upstairs)
    assist.alias(BANK, "Ring")
    assist.alias(OTHER_BANK, "ring")
    assert "more than one light" in await assist.say("set the ring to comet")
    assert (home.state(BANK), home.state(OTHER_BANK)) == ("off", "off")
    await assist.say("set the ring to comet", device_id=home.device_of(BANK))
    await assist.say("set the ring to chase", satellite_id=satellite)
    assert [home.attribute(each, "effect") for each in (BANK, OTHER_BANK)] == ["comet", "chase"]
    await home.call("lp50xx.save_preset", BANK, name="Flag")
    await home.off(BANK)
    answer = await assist.say("set the ring to flag", satellite_id=satellite)
    assert ("no effect called" in answer, home.state(BANK)) == (True, "off")
    assert await assist.say("set the ring to flag") == "Playing Flag."
    assist.move(BANK, "Attic", floor_id=upstairs)
    assert await assist.say("set the ring to flag", satellite_id=satellite) == "Playing Flag."


async def test_stopping_turns_nothing_on(assist, home, ring, chip):
    for text in ("stop the effect on the ring", "set the ring to steady"):
        assert await assist.say(text) == "No effect is playing."
    assert chip.leds() == [DARK] * 8
    await home.on(ring, "blue", effect="breathe")
    await home.off(LEDS[0])
    assert await assist.say("stop the effect on the ring") == "Stopped the effect."
    assert chip.leds() == [DARK] + [BLUE] * 7


@pytest.mark.parametrize("disabled", [[], LEDS[4:], LEDS + OTHER_LEDS], ids=["none", "some", "all"])
async def test_stopping_needs_no_led_entities(assist, home, hass, ring, chip, other, disabled):
    for led in disabled:
        er.async_get(hass).async_update_entity(led, disabled_by=er.RegistryEntryDisabler.USER)
    await home.on(ring, "blue", effect="comet")
    await home.off(OTHER_BANK)
    assert await assist.say("stop the effect on the ring") == "Stopped the effect."
    assert (chip.leds(), other.leds()) == ([BLUE] * 8, [DARK] * 8)
    await home.call("lp50xx.set_leds", ring, colors=["red", "black"] * 8)
    await home.call("lp50xx.save_preset", ring, name="Stripes")
    assert await assist.say("stop the effect on the ring") == "No effect is playing."
    assert (chip.leds(), home.attribute(ring, "effect")) == ([RED, DARK] * 4, "Stripes")


async def test_stopping_takes_the_right_to_the_light_that_is_named(
    assist, home, hass, ring, hass_read_only_user
):
    await home.on(ring, "blue", effect="comet")
    await home.off(LEDS[0])
    for user in (hass_read_only_user.id, "deleted"):
        assert "not allowed" in await assist.say("stop the effect on ring", context=Context(user))
    assert home.attribute(LEDS[1], "effect") == "comet"
    hass_read_only_user.mock_policy({"entities": {"entity_ids": {ring: True}}})
    context = Context(hass_read_only_user.id)
    assert await assist.say("stop the effect on ring", context=context) == "Stopped the effect."
    assert home.attribute(LEDS[1], "effect") == "off"
    assert hass.states.get(LEDS[1]).context.as_dict() == context.as_dict()


async def test_the_call_is_the_speakers(
    assist, home, hass, ring, hass_admin_user, hass_read_only_user
):
    answer = await assist.say("set ring to comet", context=Context(hass_read_only_user.id))
    assert (answer, home.state(ring)) == ("Sorry, you are not allowed to control Ring.", "off")
    context = Context(hass_admin_user.id)
    await assist.say("set ring to comet", context=context)
    assert hass.states.get(ring).context.as_dict() == context.as_dict()


async def test_failures_are_told(assist, home, bus, chip, monkeypatch):
    monkeypatch.setattr(engine, "CHECK_INTERVAL", 60)
    await home.add(bus=bus.path)
    assist.alias(BANK, "Ring")
    assist.move(BANK, "Den")
    assist.move(OTHER_BANK, "Den")
    await home.on(BANK, "blue")
    bus.devices.remove(chip)
    answer = await assist.say("set ring to comet")
    assert answer.startswith("Sorry, that did not work. ") and "LP5024 0x28" in answer
    await until(lambda: home.state(BANK) == "unavailable")
    assert await assist.say("zet ring op komeet", "nl") == "Sorry, Ring is niet beschikbaar."
    assert await assist.say("set den to comet") == "Playing Comet. Some lights are unavailable."


async def test_sentences_are_attached_only_when_they_change(assist, home, hass, ring):
    lamp = assist.stranger("light", "Lamp")
    await assist.say("set the ring to comet")
    with patch.object(sentences, "async_initialize_triggers") as attach:
        assist.alias(lamp, "Floor lamp")
        assist.move(lamp, "Attic")
        assist.alias(ring, "RING")
        hass.states.async_set(lamp, "on", {"friendly_name": "Floor lamp"})
        assert "Sorry" in await assist.say("set the lights to comet")
    attach.assert_not_called()


async def test_sentences_do_not_grow_with_lights_times_presets(assist, home, hass, ring):
    async def mentions(word):
        await hass.async_block_till_done()
        return "".join(get_agent_manager(hass).trigger_sentences).count(word)

    await home.on(ring, "blue")
    await home.call("lp50xx.save_preset", ring, name="Stripes")
    before = await mentions("stripes"), await mentions("lp5024")
    assert min(before) > 0 and max(before) < len(LEDS + OTHER_LEDS) * 2
    for light, area in ((ring, "Den"), (BANK, "Hall"), (OTHER_BANK, "Attic")):
        assist.move(light, area)
        for name in ("Stripes", f"{area} flag"):
            await home.call("lp50xx.save_preset", light, name=name)
    assert (await mentions("stripes"), await mentions("lp5024")) == before


async def test_a_name_that_is_too_long_to_say_costs_nothing_else(assist, home, ring):
    assist.alias(ring, "Ring", *("very " * count + "long" for count in range(400, 403)))
    assert await assist.say("set the ring to comet") == "Playing Comet."


async def test_presets(assist, home, ring, chip):
    name = "Fête (14|7)"
    await home.call("lp50xx.set_leds", ring, colors=["red", "black"] * 8)
    await home.call("lp50xx.save_preset", ring, name=name)
    for light in (ring, BANK):
        assist.move(light, "Den")
    for text in (f"set the ring to {name.upper()}", f"spiele {name} im Den"):
        await home.on(ring, "blue")
        assert name in await assist.say(text)
        assert (chip.leds(), home.attribute(ring, "effect")) == ([RED, DARK] * 4, name)
    assert await assist.say("stop the effect on the ring") == "No effect is playing."
    assert "Sorry" in await assist.say(f"set LP5024 0x28 Bank to {name}")
    await home.call("lp50xx.delete_preset", ring, name=name)
    assert not await assist.triggers(f"set the ring to {name}")


async def test_a_moving_preset_can_be_stopped(assist, home, ring, chip):
    await home.on(ring, "blue", effect="comet")
    await home.call("lp50xx.save_preset", ring, name="Regenbogen")
    await home.off(ring)
    await assist.say("stelle Ring auf Regenbogen", "de")
    assert home.attribute(ring, "effect") == "Regenbogen"
    await assist.say("stop the effect on the ring")
    assert (chip.leds(), home.attribute(ring, "effect")) == ([BLUE] * 8, "off")
