"""Typed values, as they arrive through a real script's templates."""

from contextlib import suppress
from functools import partial
import unicodedata

from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers.json import json_bytes
from hypothesis import given, strategies as st
import probatio
import pytest

from custom_components.lp50xx.calls import fields
from custom_components.lp50xx.services import ACTIONS

from ..common import ANYTHING, BANK, BLUE, DARK, GREEN, LEDS, QUICK, RED, fails, step

TEXT = "é " * 500_000
ALERT = partial(step, "lp50xx.notify", BANK, color="red", duration=0)


@pytest.mark.parametrize(
    ("colors", "shown"),
    [
        ("{{ state_attr('light.lp5024_0x28_led_7', 'rgb_color') }}", [BLUE, DARK]),
        ("{{ [state_attr('light.lp5024_0x28_led_7', 'rgb_color'), 'red'] }}", [BLUE, RED]),
        ("{{ state_attr('light.lp5024_0x28_led_7', 'rgb_color') }}, red", [BLUE, RED]),
        ("{{ '255,0,0, 0,255,0' }}", [RED, GREEN]),
        ("{{ ('red', 'lime') }}", [RED, GREEN]),
        ("('red', 'lime')", [RED, GREEN]),
        ("((255, 0, 0), (0, 255, 0),)", [RED, GREEN]),
        ("[\n  'red',\n  '0, 255, 0'\n]", [RED, GREEN]),
        ("255 0 0 lime", [RED, GREEN]),
        ("rgb 255 0 0, 00 FF 00", [RED, GREEN]),
        ("'blue' 'violet'", [BLUE]),
        (["255,0,0,0", "0,255,0,0", "0,0,255,0"], [RED, GREEN, BLUE, DARK]),
        ("255,0,0,0; 0,255,0,0\n0,0,255,0", [RED, GREEN, BLUE, DARK]),
        ("(255,0,0,0) (0,255,0,0) (0,0,255,0)", [RED, GREEN, BLUE, DARK]),
        ("red, rgbw(0, 255, 0, 0)", [RED, GREEN]),
        (["{{ 990000 }}", "000000"], [((0x99 / 255) ** 2.2, 0, 0), DARK]),
    ],
)
async def test_lists_of_colors(home, entry, chip, colors, shown):
    await home.on(LEDS[7], "blue")
    await home.run(step("lp50xx.set_leds", BANK, colors=colors))
    assert chip.leds()[: len(shown)] == [pytest.approx(led, abs=0.003) for led in shown]


@pytest.mark.parametrize(
    "colors",
    ["['red', '', 'blue']", "{{ ['red', '', 'blue'] }}", "(red, , blue)", "red,\n,blue", "red, ''"],
)
async def test_an_empty_place_is_named(home, entry, chip, colors):
    with fails("invalid_color") as caught:
        await home.run(step("lp50xx.set_leds", BANK, colors=colors))
    assert "colors[1]" in str(caught.value) and chip.leds() == [DARK] * 8


@pytest.mark.parametrize("colors", [["255,0,0", "0,255"], "red; 255,0; 0", "red, 256 100"])
async def test_numbers_of_one_place_do_not_run_into_the_next(home, entry, colors):
    with fails("invalid_color") as caught:
        await home.call("lp50xx.set_leds", BANK, colors=colors)
    assert "colors[1]" in str(caught.value)


@pytest.mark.parametrize(
    ("given", "dismissed"),
    [("Tür", unicodedata.normalize("NFD", "TÜR")), ("7", "{{ 7 }}"), ("1, 2", "{{ '1, 2' }}")],
)
async def test_an_id_is_the_same_however_it_is_written(home, entry, chip, given, dismissed):
    await home.run(ALERT(id=given), step("lp50xx.dismiss", BANK, id=dismissed))
    assert chip.leds() == [DARK] * 8


@pytest.mark.parametrize("blank", ["{{ '' }}", "{{ none }}", " ", "\u200b"])
async def test_an_empty_id_dismisses_nothing(home, entry, chip, blank):
    with fails("invalid_id"):
        await home.run(ALERT(id="leak"), step("lp50xx.dismiss", BANK, id=blank))
    assert chip.leds() == [RED] * 8


@pytest.mark.parametrize("name", ["2026", "1, 2", "True", "[1]"])
async def test_a_name_outlives_a_template(home, entry, name):
    await home.on(BANK)
    templated = f"{{{{ {name!r} }}}}"
    await home.run(
        step("lp50xx.save_preset", BANK, name=templated),
        step("light.turn_on", BANK, color_name="red"),
        step("lp50xx.play_effect", BANK, effect=templated),
    )
    assert home.attribute(BANK, "effect") == name


async def test_no_text_is_taken_that_could_not_be_stored_or_sent(home, entry):
    for data, key in (({"id": "a\ud800"}, "invalid_id"), ({"color": "\ud800"}, "invalid_color")):
        with fails(key) as caught:
            await home.call("lp50xx.notify", BANK, **data)
        assert json_bytes(caught.value.translation_placeholders)


async def test_every_field_is_refused_by_length(home, entry):
    required = {"colors": "red", "effect": "off", "percent": 1, "name": "x", "presets": []}
    for action, (_, own) in ACTIONS.items():
        for field in map(str, own):
            for huge in (TEXT, [["x" * 900] * 900], 10**5000):
                data = {key: required[key] for key in required if key in own} | {field: huge}
                with fails("too_long"):
                    await home.call(f"lp50xx.{action}", BANK, **data)
    with fails("too_long"):
        await home.on(BANK, effect=TEXT)


READERS = [{key: read} for _, own in ACTIONS.values() for key, read in own.items()]
TYPED = st.lists(
    st.sampled_from([*"0179 ,;.:#[]()'\"\n%-e", "255", "red", "rgb", "nan", "inf", "ms", "\ud800"])
).map("".join)


@QUICK
@given(value=st.one_of(ANYTHING, TYPED, st.lists(TYPED, max_size=4)))
def test_a_reader_gives_a_value_or_a_refusal(value):
    for field in {str(*each): each for each in READERS}.values():
        with suppress(ServiceValidationError):
            probatio.Schema(fields.limited(field))({str(*field): value})
