"""The house's own sentences come first, and what is nobody's fares as it would without ours."""

import shutil

from homeassistant.components import conversation
from homeassistant.components.conversation.agent_manager import AgentManager
from homeassistant.components.media_player import MediaPlayerEntityFeature
from homeassistant.core import Context
from homeassistant.helpers import chat_session, intent
from homeassistant.setup import async_setup_component
import pytest
from pytest_homeassistant_custom_component.common import async_mock_intent, async_mock_service

from ..common import BANK, BLUE, DARK, RED, ROOT
from .common import Assist


@pytest.fixture
async def assist(home, hass, ring, tmp_path):
    hass.config.config_dir = str(tmp_path / "config")
    assist = await Assist(hass).start()
    assist.move(ring, "Den")
    return assist


@pytest.fixture
def save(home, ring):
    """Save blue presets, and leave the ring dark."""

    async def save(*names):
        await home.on(ring, "blue")
        for name in names:
            await home.call("lp50xx.save_preset", ring, name=name)
        await home.off(ring)

    return save


@pytest.fixture
def own_sentence(hass, assist, tmp_path):
    def own_sentence(template):
        folder = tmp_path / "config/custom_sentences/en"
        folder.mkdir(parents=True)
        (folder / "own.yaml").write_text(
            "language: en\nlists: {anything: {wildcard: true}}\n"
            f"intents: {{Own: {{data: [sentences: ['{template}']]}}}}"
        )
        return async_mock_intent(hass, "Own")

    return own_sentence


class Llm(conversation.ConversationEntity):
    entity_id = "conversation.llm"
    supported_languages = "*"

    async def _async_handle_message(self, user_input, chat_log):
        self.seen = [(each.role, each.content) for each in chat_log.content[1:]]
        self.input = user_input

        async def stream():
            yield {"role": "assistant", "content": "From the LLM"}

        async for _ in chat_log.async_add_delta_content_stream(self.entity_id, stream()):
            pass
        return conversation.async_get_result_from_chat_log(user_input, chat_log)


@pytest.fixture
async def llm(hass, assist):
    """An agent, with `ask` for what a pipeline does before it turns to that agent."""
    agent = Llm()
    await hass.data[conversation.DATA_COMPONENT].async_add_entities([agent])

    async def ask(text, context=None):
        await hass.async_block_till_done()
        agent.streamed = []
        with chat_session.async_get_chat_session(hass) as session:
            said = conversation.ConversationInput(
                text,
                context or Context(),
                session.conversation_id,
                None,
                None,
                "en",
                agent.entity_id,
            )
            with conversation.async_get_chat_log(
                hass, session, said, chat_log_delta_listener=lambda _, d: agent.streamed.append(d)
            ) as agent.log:
                return await conversation.async_handle_sentence_triggers(hass, said, agent.log)

    agent.ask = ask
    return agent


@pytest.mark.parametrize("template", ["set the {area} lights to twinkle", "set the {anything}"])
async def test_a_custom_sentence(assist, chip, own_sentence, template, hass_read_only_user):
    calls, context = own_sentence(template), Context(hass_read_only_user.id)
    await assist.say("set the den lights to twinkle", context=context)
    assert [call.context.user_id for call in calls] == [hass_read_only_user.id]
    assert chip.leds() == [DARK] * 8


@pytest.mark.parametrize("later", [False, True])
async def test_an_automations_sentence(home, hass, ring, save, chip, later):
    assist, text = Assist(hass), "set the den lights to red"
    assist.move(ring, "Den")
    assist.alias(ring, "Den lights")  # so that ours matches in two ways
    await (assist.start() if later else save("Red"))
    await (save("Red") if later else assist.start())
    assert await assist.triggers(text) == 1
    automation = {
        "triggers": {"trigger": "conversation", "command": text},
        "actions": [{"delay": 0.05}, {"set_conversation_response": "Mine"}],
    }
    assert await async_setup_component(hass, "automation", {"automation": automation})
    if later:
        await save("Another")
    assert await assist.say(text) == "Mine"
    assert chip.leds() == [DARK] * 8


async def test_the_released_blueprint_still_works(assist, home, hass, ring):
    shutil.copytree(ROOT / "tests/fixtures", hass.config.path("blueprints/automation"))
    blueprint = {"path": "released_voice_blueprint.yaml", "input": {"light": ring}}
    await hass.async_block_till_done()
    assert await async_setup_component(
        hass, "automation", {"automation": {"use_blueprint": blueprint}}
    )
    assert await assist.say("set the ring to color loop") == "The ring is set to color loop."
    assert home.attribute(ring, "effect") == "color_loop"


async def test_a_scene_with_a_presets_name(assist, hass, save, chip):
    await save("Movie night")
    scene = assist.stranger("scene", "Movie night")
    assist.move(scene, "Den")
    calls = async_mock_service(hass, "scene", "turn_on")
    await assist.say("the den movie night")
    assert (len(calls), chip.leds()) == (1, [DARK] * 8)
    assist.expose(scene, False)
    await assist.say("the den movie night")
    assert (len(calls), chip.leds()) == (1, [BLUE] * 8)


async def test_colors_and_levels(assist, home, ring, save, chip):
    own = ("Red", "50%", "Fifty percent", "Max", "Half", "Daylight", "2700 Kelvin")
    await save(*own, "Rot", "Rouge", "Red alert")
    for name in own:
        for text in (f"play {name} on the ring", f"set the ring to the {name} effect"):
            assert await assist.say(text) == f"Playing {name}."
        await home.on(ring, "lime", brightness=9)
        await assist.say(f"set the ring to {name}")
        assert home.attribute(ring, "effect") == "off", name
        assert max(chip.leds()[0]) > 0.1 or home.attribute(ring, "rgb_color")[0], name
    for text, code in (("stelle Ring auf rot", "de"), ("mets le ring en rouge", "fr")):
        await home.on(ring, "lime", brightness=255)
        await assist.say(text, code)
        assert chip.leds() == [RED] * 8
    assert await assist.say("set the ring to red alert") == "Playing Red alert."
    assert "gestartet" not in await assist.say("stelle Ring auf Kerze", "de")
    await assist.say("spiele Kerze auf dem Ring", "de")
    assert home.attribute(ring, "effect") == "candle"


@pytest.mark.parametrize(
    ("preset", "code", "handler", "assists", "ours"),
    [
        (
            "20 graden",
            "nl",
            "HassClimateSetTemperature",
            "zet de den op 20 graden",
            "speel {} op ring",
        ),
        (
            "Aspiradora",
            "es",
            "HassVacuumStart",
            "inicia la aspiradora en el den",
            "pon el den en {}",
        ),
        ("Previous", "en", "HassMediaPrevious", "play previous in the den", "play {} on the ring"),
        ("Lumières", "fr", "HassTurnOn", "démarre les lumières dans le den", "lance {} sur ring"),
        ("Robot", "en", "HassVacuumCleanArea", "start robot in the den", "start {} effect in den"),
        ("TV", "de", "HassTurnOn", "starte TV im Den", "starte den Effekt {} im Den"),
    ],
)
async def test_appliances(assist, hass, save, chip, preset, code, handler, assists, ours):
    await save(preset)
    assist.stranger("vacuum", "Robot")
    assist.move(assist.stranger("switch", "TV"), "Den")
    calls = async_mock_intent(hass, handler)
    assert await assist.triggers(assists)
    await assist.say(assists, code)
    assert (len(calls), chip.leds()) == (1, [DARK] * 8)
    await assist.say(ours.format(preset), code)
    assert (len(calls), chip.leds()) == (1, [BLUE] * 8)


@pytest.mark.parametrize(
    ("code", "clock", "effect"),
    [
        ("en", "set the den alarm", "set the den to alarm"),
        ("en", "set my ring alarm", "play alarm on the ring"),
        ("de", "stelle im Den Alarm ein", "stelle den Ring auf Alarm"),
        ("fr", "active le den alarme", "mets le den en alarme"),
        ("es", "pon el den alarma", "pon el den en alarma"),
        ("nl", "stel het den alarm in", "zet de den op alarm"),
    ],
)
async def test_a_rooms_alarm_is_no_effect(assist, home, ring, code, clock, effect):
    assert not await assist.triggers(clock)
    await assist.say(effect, code)
    assert home.attribute(ring, "effect") == "alarm"


async def test_songs_stay_with_speakers(assist, home, hass, ring):
    assert await async_setup_component(hass, "media_player", {})
    den = assist.satellite("Den")
    assert await assist.say("play rainbow in the den", **den) == "Playing Rainbow."
    features = MediaPlayerEntityFeature.SEARCH_MEDIA
    assist.move(assist.stranger("media_player", "Speaker", supported_features=features), "Den")
    songs = async_mock_intent(hass, "HassMediaSearchAndPlay")
    await assist.say("play the comet in the den", **den)
    await assist.say("reproduce cometa en el den", "es", **den)
    assert (len(songs), home.attribute(ring, "effect")) == (2, "rainbow")
    for text, code in (
        ("play comet on the ring", "en"),
        ("play the comet effect in the den", "en"),
        ("spiele Komet auf dem Ring", "de"),
        ("joue la comète sur le ring", "fr"),
        ("reproduce cometa en el ring", "es"),
        ("speel komeet af op de ring", "nl"),
    ):
        await home.off(ring)
        await assist.say(text, code, **den)
        assert (len(songs), home.attribute(ring, "effect")) == (2, "comet"), text


async def test_another_integrations_light_keeps_its_name(assist, home, ring):
    lamps = [assist.stranger("light", name) for name in ("Lamp", "The ring", "Den")]
    for text in ("set the lamp to comet", "set the ring to comet", "set the den to comet"):
        assert "Sorry" in await assist.say(text, **assist.satellite("Den"))
    assert home.state(ring) == "off"
    assert await assist.say("set the den lights to comet") == "Playing Comet."
    assist.alias(lamps[1], "Ring")
    assert "Sorry" in await assist.say("set the ring to chase")
    assert await assist.say("set the ring in the den to chase") == "Playing Chase."
    assert await assist.say("set the ring to wipe", **assist.satellite("Den")) == "Playing Wipe."


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("set the lights to rainbow", "en"),
        ("stop the effect", "en"),
        ("set the halo to flag", "en"),
        ("set the halo in the den to comet", "en"),
        ("stelle das Licht auf Regenbogen", "de"),
        ("mets les lumières en comète", "fr"),
        ("pon las luces en cometa", "es"),
        ("zet de lampen op komeet", "nl"),
        ("set the lights to rainbow", "it"),
    ],
)
async def test_what_is_nobodys_gets_assists_own_answer(assist, hass, save, chip, text, code):
    await save("Flag")
    assist.alias(BANK, "Halo")
    attic = assist.satellite("Attic")

    async def answer():
        result = await conversation.async_converse(hass, text, None, Context(), code, **attic)
        return result.response.response_type, result.response.speech

    assert await assist.triggers(text)
    with_ours = await answer()
    assert with_ours[0] is intent.IntentResponseType.ERROR
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(conversation.async_get_agent(hass), "_trigger_intents_config", {})
        assert await answer() == with_ours
    assert chip.leds() == [DARK] * 8


async def test_what_is_nobodys_reaches_the_llm(llm, chip, hass_admin_user):
    context = Context(hass_admin_user.id)
    assert await llm.ask("set the lights to rainbow", context) == "From the LLM"
    assert llm.seen == [("user", "set the lights to rainbow")]
    assert llm.input.context.as_dict() == context.as_dict()
    assert not llm.streamed
    call, result = llm.log.content[-2:]
    assert call.tool_calls[0].id == result.tool_call_id
    assert chip.leds() == [DARK] * 8


async def test_in_front_of_an_llm(llm, save, chip, own_sentence):
    calls = own_sentence("set the ring to twinkle")
    await save("Party")
    for text in ("what is a rainbow", "party", "turn on the den alarm", "play rainbow"):
        assert await llm.ask(text) is None
    await llm.ask("set the ring to twinkle")
    assert (len(calls), chip.leds()) == (1, [DARK] * 8)
    assert await llm.ask("set the ring to party") == "Playing Party."


async def test_assists_insides_may_change(home, hass, ring, save, monkeypatch):
    monkeypatch.delattr(AgentManager, "trigger_sentences")
    monkeypatch.delattr(conversation, "async_handle_intents")
    assist = await Assist(hass).start()
    monkeypatch.delattr(conversation.gazetteer.GazetteerFallback, "supports")
    await save("Flag")
    assert await assist.say("set the ring to flag") == "Playing Flag."
