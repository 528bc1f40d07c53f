"""Each call means what it says, in the order in which it was made, whichever way it came in."""

import asyncio
import inspect
from itertools import permutations

from homeassistant.components.homeassistant.scene import HomeAssistantScene
from homeassistant.core import Context, callback
from homeassistant.setup import async_setup_component
import pytest

from ..common import BANK, BLUE, DARK, GREEN, LEDS, OTHER_BANK, OTHER_LEDS, RED, fails, step, until


@pytest.fixture(autouse=True)
async def scenes(home, entry):
    await home.load("homeassistant", "scene")


def levels(home):
    return [home.attribute(led, "brightness") for led in LEDS[:3]]


async def at_once(home, calls):
    """Begin calls with one context during an event, as a triggered automation's scripts do."""
    tasks = []

    @callback
    def start(event):
        for action, data in calls:
            call = home.call(action, context=event.context, **data)
            tasks.append(home.hass.async_create_task(call))

    home.hass.bus.async_listen_once("trigger", start)
    home.hass.bus.async_fire("trigger")
    await asyncio.gather(*tasks)


async def as_automations(hass, steps):
    """Run each step as an automation of its own, all on one trigger."""
    trigger = {"trigger": "state", "entity_id": "sensor.door"}
    automations = [{"triggers": trigger, "actions": each} for each in steps]
    assert await async_setup_component(hass, "automation", {"automation": automations})
    hass.states.async_set("sensor.door", "open")
    await hass.async_block_till_done()


@pytest.fixture
async def uneven(home):
    await home.on(LEDS[0], "red", brightness=50)
    await home.on(LEDS[1], "red", brightness=150)


@pytest.mark.parametrize("amount", [10, -90])
@pytest.mark.parametrize(
    ("then", "expected"),
    [
        (step("light.turn_off", BANK), [None] * 3),
        (step("light.turn_on", BANK, brightness=110), [110] * 3),
        (step("light.turn_on", BANK, brightness_step=1), [51, 151, None]),
    ],
)
@pytest.mark.parametrize("during_an_event", [False, True])
async def test_a_refused_step_attaches_to_no_other_call(
    home, uneven, amount, then, expected, during_an_event
):
    refused = step("light.turn_on", BANK, brightness_step=amount, effect="plaid")
    await home.run(refused | {"continue_on_error": True}, then, during_an_event=during_an_event)
    assert levels(home) == expected


async def test_nor_does_one_that_found_the_chip_away(home, uneven, bus, chip):
    bus.devices.remove(chip)
    await until(lambda: home.state(BANK) == "unavailable")
    context = Context()
    await home.on(BANK, brightness_step=10, context=context)
    bus.devices.append(chip)
    await until(lambda: home.state(BANK) == "on")
    await home.off(BANK, context=context)
    assert chip.leds() == [DARK] * 8


@pytest.mark.parametrize("target", [BANK, [BANK, OTHER_BANK]])
@pytest.mark.parametrize(("order", "expected"), [(1, 190), (-1, 200)])
async def test_parallel_branches_keep_their_own_meanings(home, target, order, expected):
    await home.on(BANK, brightness=100)
    branches = [
        step("light.turn_on", target, brightness=200),
        step("light.turn_on", BANK, brightness_step=-10),
    ]
    await home.run({"parallel": branches[::order]})
    assert levels(home) == [expected] * 3


async def test_steps_in_parallel_add_up(home, uneven):
    await home.run({"parallel": [step("light.turn_on", BANK, brightness_step=n) for n in (1, 20)]})
    assert levels(home) == [71, 171, None]


@pytest.mark.parametrize("shares_context", [False, True])
async def test_the_last_call_wins_whichever_way_each_came_in(home, chip, shares_context):
    inner = await home.helper("inner", [BANK, OTHER_BANK])
    outer = await home.helper("outer", [inner, LEDS[0]])
    scene = {BANK: {"state": "on", "rgb_color": [255, 0, 255]}}
    await home.call("scene.create", scene_id="pink", entities=scene)
    calls = {
        DARK: ("light.turn_off", BANK, {}),
        RED: ("lp50xx.play_effect", BANK, {"effect": "off", "color": "red"}),
        GREEN: ("light.turn_on", [BANK, OTHER_BANK], {"color_name": "lime"}),
        BLUE: ("light.turn_on", [outer, OTHER_BANK], {"color_name": "blue"}),
        (1, 0, 1): ("scene.turn_on", "scene.pink", {}),
        (1, 1, 0): ("light.turn_on", LEDS[0], {"color_name": "yellow"}),
        (0, 1, 1): ("homeassistant.turn_on", BANK, {"color_name": "cyan"}),
    }
    for first, last in permutations(calls, 2):
        await home.on(BANK, "white")
        context = Context() if shares_context else None
        await asyncio.gather(
            *(
                home.call(action, target, context=context, **data)
                for action, target, data in (calls[first], calls[last])
            )
        )
        assert chip.leds()[0] == last, (first, last)


@pytest.mark.parametrize("service", ["turn_on", "toggle"])
async def test_home_assistants_own_actions_take_their_turn(home, hass, chip, service):
    first = {"action": f"homeassistant.{service}", "target": {"device_id": home.device_of(BANK)}}
    steps = [first, step("light.turn_off", BANK)]
    await home.run({"parallel": steps})
    assert chip.leds() == [DARK] * 8
    await as_automations(hass, steps)
    assert chip.leds() == [DARK] * 8


async def test_they_also_bring_a_step_and_a_scene(home, chip, uneven):
    await home.call("homeassistant.turn_on", BANK, brightness_step=10)
    assert levels(home) == [60, 160, None]
    await home.call("scene.create", scene_id="dark", entities={BANK: "off"})
    await asyncio.gather(home.call("homeassistant.turn_on", "scene.dark"), home.on(BANK, "lime"))
    assert home.attribute(BANK, "rgb_color") == (0, 255, 0)


async def test_calls_that_begin_during_one_event_keep_their_own_meanings(home):
    await home.on(BANK, brightness=100)
    brighter = {"entity_id": [BANK, OTHER_BANK], "brightness_step": 10}
    await at_once(home, [("light.turn_off", {"entity_id": BANK}), ("light.turn_on", brighter)])
    assert levels(home) == [10] * 3


@pytest.mark.parametrize("data", [{"brightness_step": -10}, {"color_name": "blue"}])
async def test_a_call_to_a_helpers_members_is_not_the_helpers_own(home, chip, data):
    helper = await home.helper("rings", [BANK, OTHER_BANK])
    await home.on(helper, "red", brightness=100)
    first = step("light.turn_on", [helper, OTHER_LEDS[0]], **data)
    await home.run({"parallel": [first, step("light.turn_off", [BANK, OTHER_BANK])]})
    assert chip.leds() == [DARK] * 8


@pytest.mark.parametrize(
    "data", [{"brightness": 0}, {"brightness_pct": "0"}, {"brightness_step_pct": -100}]
)
async def test_a_helper_that_is_dimmed_out_keeps_its_turn(home, chip, data):
    helper = await home.helper("rings", [BANK, OTHER_BANK])
    await home.on(helper, "red")
    first = step("light.turn_on", [helper, OTHER_LEDS[0]], **data)
    await as_automations(home.hass, [first, step("light.turn_on", BANK, color_name="blue")])
    assert chip.leds() == [BLUE] * 8


async def test_a_helper_that_is_dimmed_out_keeps_its_step(home):
    helper = await home.helper("rings", [BANK, OTHER_LEDS[1]])
    await home.on(BANK, brightness=60)
    await home.on(OTHER_LEDS[1], brightness=10)
    dimmer = step("light.turn_on", [helper, OTHER_LEDS[0]], brightness_step=-40)
    await home.run(dimmer, during_an_event=True)
    assert levels(home) == [20] * 3


@pytest.mark.parametrize("domain", ["light", "homeassistant"])
async def test_equal_steps_for_a_bare_entity_id_add_up(home, domain):
    await home.on(BANK, brightness=100)
    brighter = {"action": f"{domain}.turn_on", "data": {"entity_id": BANK, "brightness_step": 10}}
    await home.run({"parallel": [brighter, brighter]})
    assert levels(home) == [120] * 3


async def test_a_scripts_branches_that_ask_the_same_stay_two_calls(home, chip):
    await home.call("lp50xx.set_leds", BANK, colors=["red", "black"])
    await home.run({"parallel": [step("light.turn_on", light) for light in (BANK, LEDS[1])]})
    assert home.state(LEDS[1]) == "on"


async def test_settings_and_presets_take_their_turn_too(home, chip):
    select = "select.lp5024_0x28_palette"
    await asyncio.gather(
        home.call("select.select_option", [select, select.replace("28", "29")], option="ice"),
        home.call("lp50xx.play_effect", BANK, effect="gradient", palette="red, red"),
        home.call("lp50xx.save_preset", BANK, name="Red"),
        home.on(BANK, "blue"),
        home.on(BANK, effect="red"),
    )
    assert (chip.leds(), home.state(select)) == ([RED] * 8, "#ff0000 #ff0000")


async def test_a_call_beside_a_scene_is_no_part_of_it(home, chip):
    scene = {BANK: {"state": "on", "rgb_color": [0, 0, 255]}, LEDS[4]: "off"}
    apply = {"action": "scene.apply", "data": {"entities": scene}}
    await home.run({"parallel": [apply, step("light.turn_on", BANK, color_name="red")]})
    assert chip.leds() == [RED] * 8
    await home.run(apply, apply, step("light.turn_on", BANK, color_name="lime"))
    assert chip.leds() == [GREEN] * 8


async def test_a_scenes_led_outweighs_an_old_style_group(home, hass, chip):
    await async_setup_component(hass, "group", {"group": {"rings": {"entities": [BANK]}}})
    await hass.async_block_till_done()
    scene = {
        "group.rings": {"state": "on", "rgb_color": [0, 0, 255]},
        LEDS[0]: {"state": "on", "rgb_color": [255, 0, 0]},
    }
    await home.call("scene.apply", entities=scene)
    assert chip.leds() == [RED] + [BLUE] * 7


@pytest.mark.parametrize("is_lit", [False, True])
async def test_a_scenes_member_outweighs_its_old_style_group(home, hass, chip, is_lit):
    await async_setup_component(hass, "group", {"group": {"all": {"entities": [BANK]}}})
    await hass.async_block_till_done()
    await home.on(BANK, "red")
    if not is_lit:
        await home.off(BANK)
    await home.call("scene.apply", entities={"group.all": "off", BANK: "on"})
    assert chip.leds() == [RED] * 8


async def test_a_snapshot_of_an_old_style_group_fills_no_gap(home, hass, chip):
    await async_setup_component(hass, "group", {"group": {"leds": {"entities": LEDS}}})
    await home.call("lp50xx.set_leds", BANK, colors=["red", "black"] * 4)
    await hass.async_block_till_done()
    await home.call("scene.create", scene_id="kept", snapshot_entities=["group.leds", BANK])
    await home.on(BANK, "lime")
    await home.call("scene.turn_on", "scene.kept")
    assert chip.leds() == [RED, DARK] * 4


async def test_a_scene_that_starts_during_an_event_is_whole(home, chip):
    scene = {LEDS[4]: "off", BANK: {"state": "on", "rgb_color": [0, 0, 255]}}
    await home.run({"action": "scene.apply", "data": {"entities": scene}}, during_an_event=True)
    assert chip.leds() == [*[BLUE] * 4, DARK, *[BLUE] * 3]


async def test_a_chip_that_fails_costs_a_call_only_its_own_lights(home, bus, chip, other):
    def unplug():
        bus.on_byte = None
        bus.devices.remove(other)

    bus.on_byte = unplug  # any sooner, and a health check might be the first to miss it
    with fails("no_answer"):
        await home.on([BANK, OTHER_BANK], "red")
    bus.devices.append(other)
    await until(lambda: home.state(OTHER_BANK) == "off")
    assert (chip.leds(), other.leds()) == ([RED] * 8, [DARK] * 8)


async def test_a_scene_that_cannot_be_read_still_lights_the_leds(home, hass, chip, monkeypatch):
    await home.call("lp50xx.set_leds", BANK, colors=["red", "blue"] * 4)
    await home.call("scene.create", scene_id="kept", snapshot_entities=[BANK, *LEDS])
    await home.on(BANK, "lime")
    scene = hass.data["scene"].get_entity("scene.kept")
    config = vars(scene).pop("scene_config")

    def only_for_its_owner(self):
        if "lp50xx" in inspect.currentframe().f_back.f_globals["__name__"]:
            raise AttributeError
        return config

    monkeypatch.setattr(HomeAssistantScene, "scene_config", property(only_for_its_owner), False)
    await home.call("scene.turn_on", "scene.kept")
    assert chip.leds() == [RED, BLUE] * 4
