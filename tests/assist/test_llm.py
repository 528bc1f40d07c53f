"""The tools for LLM agents."""

from homeassistant.core import Context
from homeassistant.helpers import floor_registry as fr, llm
import probatio
import pytest

from ..common import BANK, BLUE, DARK, LEDS, OTHER_BANK, RED, until
from .common import Assist


@pytest.fixture
async def assist(home, hass):
    return await Assist(hass).start()


@pytest.fixture
def api(hass, assist, ring):
    async def api(context=None, device=None):
        where = llm.LLMContext("test", context or Context(), "en", "conversation", device)
        return await llm.async_get_api(hass, llm.LLM_API_ASSIST, where)

    return api


@pytest.fixture
def use(api):
    async def use(tool, context=None, device=None, **arguments):
        call = llm.ToolInput(f"lp50xx__{tool}", arguments)
        result = await (await api(context, device)).async_call_tool(call)
        assert result.error == ("error" in result.data)
        return result.data

    return use


async def test_tools_are_offered_while_a_light_is_exposed(api, assist, hass):
    offered = await api()
    tools = {tool.name: tool for tool in offered.tools if tool.integration == "lp50xx"}
    assert len(tools) == 8
    for tool in tools.values():
        schema = probatio.to_openapi(tool.parameters, custom_serializer=offered.custom_serializer)
        assert all(
            field["type"] and field["description"] for field in schema["properties"].values()
        )
    for light in hass.states.async_entity_ids("light"):
        assist.expose(light, False)
    assert not [tool for tool in (await api()).tools if tool.name in tools]
    stale = await offered.async_call_tool(llm.ToolInput("lp50xx__notify", {"name": "Ring"}))
    assert stale.error


async def test_effects_and_palettes(use, home, hass, ring, chip, hass_admin_user):
    context = Context(hass_admin_user.id)
    result = await use(
        "play_effect", context, name="ring", area="", effect="Gradient", palette="red, blue"
    )
    assert result == {"success": True, "lights": ["Ring"]}
    assert hass.states.get(ring).context is context
    assert len(set(chip.leds())) > 4 and not any(green for _, green, _ in chip.leds())
    await use("play_effect", name="Ring", effect="comet", color="blue", palette="none", speed=2)
    assert (await use("stop_effect", name="Ring"))["was_playing"]
    assert chip.leds() == [BLUE] * 8
    await home.off(ring)
    assert not (await use("stop_effect", name="Ring"))["was_playing"]
    assert chip.leds() == [DARK] * 8


async def test_next_effect(use, home, ring, chip):
    await home.on(ring, "blue")
    await home.call("lp50xx.save_preset", ring, name="Sea")
    await home.on(ring, "red", effect="blink")
    assert (await use("next_effect", name="Ring"))["playing"] == "breathe"
    assert (await use("next_effect", name="Ring", previous=True))["playing"] == "blink"
    assert (await use("next_effect", name="Ring", among="presets"))["playing"] == "Sea"
    assert chip.leds() == [BLUE] * 8
    assert "presets" in (await use("next_effect", name="Ring", among="songs"))["error"]


async def test_pictures_and_presets(use, assist, home, ring, chip):
    await use("set_leds", name="Ring", colors=["red", "black"] * 8, brightness_pct=100)
    assert chip.leds() == [RED, DARK] * 4
    await home.call("lp50xx.save_preset", ring, name="Stripes")
    await home.on(ring, "blue")
    for light in (ring, BANK):
        assist.move(light, "Den")
    assist.expose(OTHER_BANK, False)
    first, second = (await use("get_lights"))["lights"]
    assert "rainbow" in first.pop("effects")
    assert first == {"names": ["Ring"], "area": "Den", "leds": 16, "presets": ["Stripes"]}
    assert (second["leds"], second["presets"]) == (8, [])
    await use("play_effect", area="den", effect="stripes")
    assert chip.leds() == [RED, DARK] * 4


async def test_the_satellites_room_and_floors(use, assist, home, hass, ring, chip, other):
    assist.move(BANK, "Den", floor_id=fr.async_get(hass).async_create("Kid\u2019s floor").floor_id)
    assist.move(OTHER_BANK, "Hall")
    await use("notify", device=home.device_of(OTHER_BANK), color="red")
    assert (chip.leds(), other.leds()) == ([DARK] * 8, [RED] * 8)
    await use("notify", device=home.device_of(OTHER_BANK), floor="kid's floor", color="blue")
    assert (chip.leds(), other.leds()) == ([BLUE] * 8, [RED] * 8)


async def test_names_count_however_they_are_typed(use, assist, home, ring, chip):
    assist.alias(ring, "Kid\u2019s ring")
    assist.move(ring, "Küche")
    await home.on(ring, "blue")
    await home.call("lp50xx.save_preset", ring, name="Ann\u2019s")
    await home.off(ring)
    await use("play_effect", name=" kid's  RING", area="Ku\u0308che", effect="ann's")
    assert chip.leds() == [BLUE] * 8


async def test_a_huge_text_is_refused_by_its_length(use):
    huge = "red, " * 10**4
    for field, value in (("name", huge), ("effect", huge), ("palette", [huge]), (huge, 1)):
        error = (await use("play_effect", **{"name": "Ring", field: value}))["error"]
        assert error == f"The field {field[:30]} has more than 10000 characters."


@pytest.mark.parametrize("blank", [None, "", " ", [], {}])
async def test_blank_fields_are_left_out(use, chip, blank):
    await use("notify", name="Ring", color="red", area=blank, effect=blank, duration=blank)
    assert chip.leds() == [RED] * 8


async def test_a_bar_runs_down_by_itself(use, clock, bus, chip):
    await use("show_progress", name="Ring", color="blue", percent=0, transition=160)
    assert chip.leds() == [BLUE] * 8
    await clock(bus, 125)
    await until(lambda: [any(led) for led in chip.leds()] == [True] * 4 + [False] * 4)


async def test_notifications(use, chip):
    await use("notify", name="Ring", color="red", duration=0, id="door")
    assert chip.leds() == [RED] * 8
    await use("show_progress", name="Ring", color="blue", percent=25)
    assert chip.leds() == [BLUE] * 4 + [DARK] * 4
    await use("dismiss", name="Ring", id="progress")
    assert chip.leds() == [RED] * 8


@pytest.mark.parametrize(
    ("arguments", "hint"),
    [
        ({"effect": "comet"}, "Give a name or an area. This tool works on lights such as: Ring"),
        ({"name": "Lamp", "effect": "comet"}, "such as: Ring"),
        ({"name": "Secret", "effect": "comet"}, "such as: Ring"),
        ({"name": BANK, "effect": "comet"}, "such as: Ring"),
        ({"area": "Moon", "effect": "comet"}, "does not exist"),
        ({"name": "Twin", "effect": "comet"}, "give the area too"),
        ({"name": "Ring"}, "effect"),
        ({"name": "Ring", "effect": "disco"}, "It has: blink"),
        ({"name": "Ring", "effect": "comet", "palette": "moon"}, "aurora"),
        ({"name": "Ring", "effect": "comet", "speed": 99}, "0.1 to 10"),
        ({"name": "Ring", "effect": "comet", "brightness_pct": 0}, "from 1 to 100"),
        ({"name": "Ring", "effect": "comet", "brightness_pct": "0.1 %"}, "from 1 to 100"),
        ({"name": "Ring", "effect": "comet", "area_id": "den"}, "The fields are: name, area"),
    ],
)
async def test_an_error_says_what_to_do(use, assist, chip, other, arguments, hint):
    assist.stranger("light", "Lamp")
    assist.alias(BANK, "Secret")
    assist.expose(BANK, False)
    for led in LEDS[:2]:
        assist.alias(led, "Twin")
    error = (await use("play_effect", **arguments))["error"]
    assert hint in error and "Secret" not in error.partition("such as")[2]
    assert chip.leds() + other.leds() == [DARK] * 16


async def test_lights_that_are_away_or_forbidden(use, assist, home, bus, chip, hass_read_only_user):
    result = await use("notify", Context(hass_read_only_user.id), name="Ring")
    assert "not allowed" in result["error"]
    for light in (BANK, OTHER_BANK):
        assist.move(light, "Den")
    bus.devices.remove(chip)
    await until(lambda: home.state(BANK) == "unavailable")
    assert "Unavailable" in (await use("notify", name="LP5024 0x28 Bank"))["error"]
    result = await use("notify", area="Den")
    assert result["lights"] == ["LP5024 0x29 Bank"]
    assert result["unavailable"] == ["LP5024 0x28 Bank"]
