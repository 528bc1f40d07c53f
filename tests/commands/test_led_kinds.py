"""Any LED on any pins: the wiring form, and LEDs with white channels."""

from homeassistant.helpers import entity_registry as er
import pytest

from custom_components.lp50xx.driver.virtual.models import VirtualChain, VirtualLp55281

from ..common import BANK, DARK, GREEN, LEDS, RED, WHITE, Eye, fails, until

RGBW, TUNABLE, RGBWW, SINGLE = LEDS[:4]
WIRING = [
    {"led": 0, "red": 0, "green": 1, "blue": 2, "white": 3},
    {"led": 1, "warm_white": 4, "cold_white": 5},
    {"led": 2, "red": 6, "green": 7, "blue": 8, "cold_white": 9, "warm_white": 10},
    {"led": 3, "white": 11},
]


def pins(chip):
    return [duty for led in chip.leds() for duty in led]


def lit(chip):
    return [pin for pin, duty in enumerate(pins(chip)) if duty]


@pytest.fixture
async def lamps(home, entry):
    await home.rewire(entry, "wiring", leds=WIRING)


async def test_entries_are_exceptions_to_the_default(home, hass, entry, chip):
    er.async_get(hass).async_update_entity(LEDS[0], name="Porch")
    await home.rewire(entry, "modules", bank=["0", "1", "2", "3", "6"], module_6="single")
    leds = [
        {"led": 0, "red": 1, "green": 0, "blue": 2},
        {"LED": " 20 ", "White": "OUT19", "red": None},
        {"led": 4.0, "red": 9.0, "green": 13, "blue": 14},
    ]
    await home.rewire(entry, "wiring", leds=leds)
    singles = ["light.lp5024_0x28_output_18", "light.lp5024_0x28_output_20"]
    assert home.attribute(BANK, "group_entities") == [*LEDS[:3], *singles, f"{LEDS[2]}0"]
    assert (home.state(LEDS[3]), home.attribute(LEDS[0], "friendly_name")) == (None, "Porch")
    await home.on([BANK, LEDS[4]], "red")
    assert lit(chip) == [1, 3, 6, 9, 18, 19, 20]

    flow = await home.chip_form(entry, "wiring")
    assert flow.field("leds").description["suggested_value"][2] == {"led": 20, "white": 19}
    await flow.submit()
    assert (chip.leds()[0], home.state(LEDS[3])) == (RED, "off")


@pytest.mark.parametrize(
    ("leds", "error", "named"),
    [
        ([{"led": 0, "red": 1, "green": 1, "blue": 2}], "pin_used_twice", {"pin": "1"}),
        ([{"led": 0, "white": 5}, {"led": 2, "white": 5}], "pin_used_twice", {"other": "0"}),
        ([{"led": 0, "white": 24}], "no_such_pin", {"pin": "24", "last": "23"}),
        ([{"led": 0, "white": -1}], "no_such_pin", {"pin": "-1"}),
        ([{"led": 0, "white": 1.5}], "no_such_pin", {"pin": "1.5"}),
        ([{"led": 0, "white": "nan"}], "no_such_pin", {"pin": "nan"}),
        ([{"led": 1, "red": 0, "green": 1}], "impossible_channels", {"channels": "red, green"}),
        ([{"led": 1, "white": 0, "warm_white": 1}], "impossible_channels", {"led": "1"}),
        ([{"led": 1}], "impossible_channels", {"led": "1"}),
        ([{"led": 1, "white": 0}, {"led": 1, "white": 1}], "led_listed_twice", {"led": "1"}),
        ([{"white": 0}], "invalid_led", {}),
        ([{"led": 24, "white": 0}], "invalid_led", {"value": "24"}),
        ([{"led": 0, "amber": 0}], "unknown_channel", {"name": "amber"}),
        ("red", "not_a_list", {}),
        ([3], "not_a_list", {}),
    ],
)
async def test_the_form_refuses_by_name(home, entry, leds, error, named):
    step = await (await home.chip_form(entry, "wiring")).submit(leds=leds)
    assert step["errors"] == {"leds": error}
    assert named.items() <= step["description_placeholders"].items()
    assert "wiring" not in entry.get_subentries_of_type("chip")[0].data


async def test_a_model_that_lacks_a_wired_pin_is_refused(home, entry):
    await home.rewire(entry, "wiring", leds={"led": 0, "warm white": 20})
    step = await (await home.chip_form(entry, "basics")).submit(model="lp5018")
    assert step["errors"] == {"model": "wiring_does_not_fit"}


async def test_color_modes(home, entry, lamps):
    await home.add_group(entry, name="Whites", leds=[TUNABLE, SINGLE])
    await home.add_group(entry, name="Lamps", leds=[RGBW, SINGLE])
    lights = (RGBW, TUNABLE, RGBWW, SINGLE, BANK, "light.whites", "light.lamps")
    assert [home.attribute(light, "supported_color_modes") for light in lights] == [
        ["color_temp", "rgbw"],
        ["color_temp"],
        ["color_temp", "rgbww"],
        ["brightness"],
        ["color_temp", "rgb"],
        ["color_temp"],
        ["color_temp", "rgbw"],
    ]


async def test_each_channel_lights_its_pin_and_outlives_a_reload(home, entry, lamps, chip):
    await home.on(RGBW, rgbw_color=(0, 0, 255, 255))
    await home.on(RGBWW, rgbww_color=(255, 0, 0, 0, 255))
    await home.on(TUNABLE, color_temp_kelvin=9000)
    await home.reload(entry)
    assert lit(chip) == [2, 3, 5, 6, 10]
    assert home.attribute(RGBW, "rgbw_color") == (0, 0, 255, 255)
    assert home.attribute(TUNABLE, "color_temp_kelvin") == 6500
    await home.on(RGBW, rgbw_color=(0, 0, 0, 0))
    assert home.state(RGBW) == "off"
    await home.rewire(entry, "wiring")
    assert home.attribute(LEDS[2], "color_mode") == "rgb"


async def test_white_channels_serve_color_temperature(home, lamps, chip):
    await home.on(BANK, color_temp_kelvin=4000)
    assert pins(chip)[:4] == [0, 0, 0, 1] and pins(chip)[6:9] == [0, 0, 0]
    assert pins(chip)[4:6] == pins(chip)[10:8:-1] == pytest.approx([0.444, 0.556], abs=0.003)
    await home.on(BANK, color_temp_kelvin=2000)
    assert lit(chip)[:6] == [0, 1, 3, 4, 10, 11]
    assert (home.attribute(BANK, "effect"), home.attribute(RGBW, "color_temp_kelvin")) == (
        "off",
        2700,
    )
    await home.on(BANK, "white")
    assert lit(chip)[:2] == [3, 4]


async def test_a_scene_of_mixed_kinds_comes_back_exactly(home, lamps, chip):
    await home.load("scene")
    for color in ({"color": "pink"}, {"color_temp_kelvin": 2000}):
        await home.on(BANK, **color)
        shown = chip.leds()
        await home.call("scene.create", scene_id="kept", snapshot_entities=[BANK, *LEDS])
        await home.on(BANK, color_temp_kelvin=6000, brightness=9)
        await home.call("scene.turn_on", "scene.kept")
        assert (chip.leds(), home.attribute(BANK, "effect")) == (shown, "off")


async def test_effects_fades_and_overlays(home, lamps, bus, chip):
    await home.call("lp50xx.notify", BANK, color="white")
    assert lit(chip)[:3] == [3, 4, 5] and 11 in lit(chip)
    await home.call("lp50xx.dismiss", BANK)
    for effect in ("rainbow", "chase", "alarm"):
        await home.call("lp50xx.play_effect", BANK, effect=effect, color="red", speed=4)
        eye = Eye(bus, chip)
        await until(lambda eye=eye: len({led[1:] for led in eye.seen(1)}) > 1)
        await until(lambda eye=eye: len({led[2] for led in eye.seen(3)}) > 1)
    await home.on(BANK, "red", effect="off")
    eye = Eye(bus, chip)
    await home.on(RGBW, rgbw_color=(0, 0, 0, 255), transition=0.3)
    await until(lambda: pins(chip)[:4] == [0, 0, 0, 1])
    assert any(0.1 < led[0] < 0.9 for led in eye.seen(1))


async def test_the_budget_counts_every_channel(home, entry, lamps, chip):
    await home.rewire(entry, "electrical", iref_resistor=7.35, current_budget=45)
    await home.on(RGBW, rgbw_color=(255,) * 4)
    await home.on(RGBWW, rgbww_color=(255,) * 5)
    assert 44 < 10 * sum(pins(chip)) <= 45 and len(lit(chip)) == 9


async def test_the_card_shows_whites(home, hass, hass_ws_client, lamps):
    await home.on(BANK, color_temp_kelvin=2700)
    await home.on(RGBW, rgbw_color=(255, 0, 0, 255))
    client = await hass_ws_client(hass)
    await client.send_json_auto_id({"type": "lp50xx/subscribe", "entity_id": BANK})
    await client.receive_json()
    colors = (await client.receive_json())["event"]["colors"]
    assert colors[:4] == ["#ff8080", "#ffa655", "#ffa655", "#ffffff"]


async def test_the_color_order_helper_spares_listed_leds(home, entry, chip):
    await home.rewire(entry, "wiring", leds=[{"led": 0, "red": 1, "green": 0, "blue": 2}])
    await home.chip_form(entry, "find_order")
    assert lit(chip) == list(range(3, 24, 3))


async def test_an_lp55281(home, kernel):
    entry = await home.add(bus=kernel.i2c(chip := VirtualLp55281(0x4C)).path, model="lp55281")
    await home.rewire(entry, "wiring", leds=WIRING[:2])
    await home.on("light.lp55281_0x4c_led_0", rgbw_color=(255,) * 4)
    assert chip.leds() == [WHITE, RED, DARK, DARK]


async def test_a_tlc5952_takes_what_its_levels_can_show(home, kernel):
    entry = await home.add(bus=kernel.spi((chain := VirtualChain(1)).transfer).path)
    flow = await home.chip_form(entry, "wiring")
    assert (await flow.submit(leds=WIRING[:1]))["errors"] == {"leds": "shared_level"}
    await flow.submit(leds=[{"led": 0, "red": 3, "green": 1, "blue": 2}, WIRING[1]])
    await home.on("light.tlc5952_0_led_1", color_temp_kelvin=2700)
    await home.on("light.tlc5952_0_led_0", "yellow", brightness=128)
    assert (lit(chain), pins(chain)[4]) == ([1, 3, 4], 24 / 127)
    assert home.attribute("light.tlc5952_0_led_1", "brightness") == 128


@pytest.mark.parametrize("color", ["orange", "white", "lightblue", "blue"])
async def test_a_color_means_the_same_white_everywhere(home, lamps, chip, color):
    await home.on(TUNABLE, color)
    nearest = pins(chip)[4:6]
    for action, light, data in (
        ("lp50xx.adjust", TUNABLE, {"color": color}),
        ("lp50xx.set_leds", BANK, {"colors": [color] * 2}),
        ("lp50xx.play_effect", TUNABLE, {"color": color, "effect": "off"}),
        ("light.turn_on", BANK, {"color_name": color}),
        ("lp50xx.notify", TUNABLE, {"color": color}),
    ):
        await home.on(TUNABLE, color_temp_kelvin=4321)
        await home.call(action, light, **data)
        assert pins(chip)[4:6] == nearest, action


@pytest.mark.parametrize("color", ["pink", "lightblue", "khaki", "salmon"])
@pytest.mark.parametrize("way", ["light.turn_on", "lp50xx.adjust"])
async def test_a_pale_color_on_rgbw_looks_as_on_rgb(home, lamps, chip, color, way):
    await home.on([RGBW, LEDS[4]], "red")
    await home.call(way, [RGBW, LEDS[4]], color_name=color)
    *tint, white = pins(chip)[:4]
    seen, wanted = [part + white for part in tint], chip.leds()[4]
    assert white > 0.1
    assert [part / max(seen) for part in seen] == pytest.approx(
        [part / max(wanted) for part in wanted], abs=0.012
    )


async def test_pink_keeps_its_tint_beside_two_whites(home, lamps, chip):
    await home.on(RGBWW, "pink")
    red, green, blue, cold, warm = pins(chip)[6:11]
    assert red > 0.1 * (cold + warm) and blue > green == 0 and cold == warm > 0.5


@pytest.mark.parametrize(("light", "span"), [(RGBW, slice(4)), (RGBWW, slice(6, 11))])
async def test_a_step_of_nothing_holds_a_pale_color(home, clock, lamps, bus, chip, light, span):
    await home.on(light, "pink")
    await home.on(light, "lightgreen", transition=100)
    await clock(bus, 40)
    shown = pins(chip)[span]
    await home.on(light, brightness_step=0)
    await clock(bus, 100)
    assert pins(chip)[span] == pytest.approx(shown, abs=0.02)


async def test_the_whites_temperatures_are_options(home, entry, chip):
    kelvins = {"white_kelvin": 2000, "warm_white_kelvin": 2200, "cold_white_kelvin": 8000}
    await home.rewire(entry, "wiring", leds=WIRING, **kelvins)
    ranges = [
        tuple(home.attribute(light, f"{end}_color_temp_kelvin") for end in ("min", "max"))
        for light in (RGBW, TUNABLE, RGBWW, LEDS[4], BANK)
    ]
    assert ranges == [(2000, 8000), (2200, 8000), (2200, 8000), (1800, 6600), (1800, 8000)]
    await home.on(BANK, color_temp_kelvin=2000)
    assert pins(chip)[:11] == [0, 0, 0, 1, 1, 0, 0, 0, 0, 0, 1]
    await home.call("lp50xx.adjust", BANK, color_temp_kelvin=8000)
    assert (pins(chip)[4:6], home.attribute(BANK, "effect")) == ([0, 1], "off")

    flow = await home.chip_form(entry, "wiring")
    assert flow.field("white_kelvin").description["suggested_value"] == 2000
    step = await flow.submit(warm_white_kelvin=5000, cold_white_kelvin=5000)
    assert step["errors"] == {"warm_white_kelvin": "whites_out_of_order"}


@pytest.mark.parametrize("light", [RGBW, TUNABLE, RGBWW, LEDS[4]])
@pytest.mark.parametrize(
    "color",
    [
        {"rgbww_color": [0, 0, 0, 50, 255]},
        {"rgbww_color": [90, 0, 30, 200, 10]},
        {"rgbw_color": [255, 40, 0, 100]},
        {"hs_color": [30, 40]},
    ],
)
async def test_a_color_means_the_same_to_adjust(home, lamps, chip, light, color):
    await home.on(light, **color)
    shown = pins(chip)
    await home.on(light, color_temp_kelvin=6000)
    await home.call("lp50xx.adjust", light, **color)
    assert pins(chip) == pytest.approx(shown, abs=0.01)


async def test_actions_and_pictures_take_white_channels(home, lamps, chip):
    await home.call("lp50xx.set_leds", BANK, colors="(0, 0, 0, 255), white, 0 0 0 0 255")
    assert pins(chip)[:4] + pins(chip)[6:11] == [0, 0, 0, 1, 0, 0, 0, 0, 1]
    await home.call("lp50xx.adjust", RGBWW, rgbww_color=[0, 0, 0, 255, 0])
    await home.call("lp50xx.notify", [RGBW, LEDS[4]], rgbw_color="0, 255, 0, 0")
    assert (pins(chip)[:4], pins(chip)[9:11], chip.leds()[4]) == ([0, 1, 0, 0], [1, 0], GREEN)
    with fails("invalid_channels"):
        await home.call("lp50xx.adjust", RGBW, rgbw_color=[1, 2, 3])
