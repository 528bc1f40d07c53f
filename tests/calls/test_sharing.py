"""Exporting and importing presets."""

from contextlib import suppress
import json

from homeassistant.core import Context
from homeassistant.exceptions import ServiceValidationError, Unauthorized
from hypothesis import given
import pytest
import yaml

from custom_components.lp50xx.calls.sharing import parse_presets
from custom_components.lp50xx.driver.virtual.models import VirtualChain

from ..common import (
    BANK,
    BLUE,
    DARK,
    GREEN,
    LEDS,
    OTHER_BANK,
    QUICK,
    RED,
    ROOT,
    duty,
    fails,
    spoiled_copies,
    step,
    until,
)

RELEASED = yaml.safe_load((ROOT / "tests/fixtures/exported_presets.yaml").read_text())
HALF_BLUE = pytest.approx((0, 0, duty(128)), abs=0.001)


async def export(home, light):
    return (await home.call("lp50xx.export_presets", light, response=True))[light]["presets"]


async def test_what_a_release_exported_is_imported_and_exported_alike(home, entry, chip):
    for _ in range(2):
        await home.call("lp50xx.import_presets", BANK, presets=RELEASED)
    await home.reload(entry)
    assert await export(home, BANK) == RELEASED
    await home.on(BANK, effect="flag")
    assert chip.leds() == [RED, DARK, HALF_BLUE, DARK] * 2
    await home.on(BANK, effect="dusk", brightness=255)
    assert (chip.leds()[::7], home.attribute(BANK, "effect")) == ([BLUE, RED], "Dusk")


@pytest.mark.parametrize(
    "given", ["answer[ring].presets", "answer[ring]", "answer", "answer | to_json"]
)
async def test_a_script_moves_them_to_another_ring(home, clock, entry, chip, other, given):
    await home.call("lp50xx.play_effect", BANK, effect="comet", palette="ice", reverse=True)
    await home.on(LEDS[2], color_temp_kelvin=3000, brightness=80, effect="off")
    await home.off(LEDS[5])
    await home.call("lp50xx.save_preset", BANK, name="Spark")
    await home.run(
        {"variables": {"ring": BANK}},
        step("lp50xx.export_presets", BANK) | {"response_variable": "answer"},
        step("lp50xx.import_presets", OTHER_BANK, presets=f"{{{{ {given} }}}}"),
        step("light.turn_on", OTHER_BANK, effect="Spark"),
    )
    assert (other.leds(), home.attribute(OTHER_BANK, "effect")) == (chip.leds(), "Spark")


async def test_they_fit_any_size_and_kind(home, kernel, entry, ring, chip, other):
    await home.add_group(entry, name="Pair", leds=LEDS[6:])
    await home.add(bus=kernel.spi((chain := VirtualChain(1)).transfer).path)
    late = {"name": "Late", "leds": ["black"] * 5 + ["lime"]}
    rings = [ring, "light.pair", "light.tlc5952_0_bank"]
    await home.call("lp50xx.import_presets", rings, presets=[*RELEASED, late])
    await home.on(ring, effect="Flag")
    assert other.leds() == [RED, DARK, HALF_BLUE, DARK] * 2
    await home.on("light.pair", effect="Late")
    assert chip.leds()[6:] == [GREEN, DARK]
    await home.on(rings[2], effect="Dusk")
    assert all(map(any, chain.leds()))

    whites = [{"led": 0, "warm_white": 0, "cold_white": 1}, {"led": 1, "white": 3}]
    await home.rewire(entry, "wiring", leds=whites)
    await home.call("lp50xx.import_presets", BANK, presets=json.dumps(RELEASED))
    await home.on(BANK, effect="Whites")
    assert (chip.leds()[:2], home.attribute(BANK, "effect")) == ([RED, RED], "Whites")


@pytest.mark.parametrize(
    ("bad", "key", "named"),
    [
        ({"name": "Taken", "leds": ["blue"]}, "preset_exists", "Taken"),
        ({"name": " flag", "leds": ["blue"]}, "preset_exists", "flag"),
        ({"name": "Rainbow", "leds": ["red"]}, "name_of_an_effect", "Rainbow"),
        ({"leds": ["red"]}, "invalid_preset_name", "64"),
        ({"name": "A", "leds": ["red", "blurple"]}, "invalid_color", "presets[3].leds[1]"),
        ({"name": "A", "leds": ["black"]}, "invalid_presets", "presets[3].leds"),
        ({"name": "A", "leds": ["red"], "speed": 11}, "out_of_range", "presets[3].speed"),
        ({"name": "A", "leds": [{"effect": "disco"}]}, "unknown_effect", "disco"),
        ({"name": "A", "leds": ["red"], "glitter": 1}, "unknown_choice", "glitter"),
        ({"name": "A", "leds": ["red"] * 385}, "too_many_colors", "384"),
        ("Flag", "invalid_presets", "presets[3]"),
    ],
)
async def test_an_import_is_all_or_nothing(home, entry, bad, key, named):
    await home.on(OTHER_BANK, "red")
    await home.call("lp50xx.save_preset", OTHER_BANK, name="Taken")
    with fails(key) as caught:
        await home.call("lp50xx.import_presets", [BANK, OTHER_BANK], presets=[*RELEASED, bad])
    assert named in str(caught.value)
    assert (await export(home, BANK), len(await export(home, OTHER_BANK))) == ([], 1)


async def test_the_limit_counts_those_that_are_there(home, entry):
    many = [{"name": f"Look {n}", "leds": ["red"]} for n in range(30)]
    await home.call("lp50xx.import_presets", BANK, presets=many)
    with fails("too_many_presets"):
        await home.call("lp50xx.import_presets", BANK, presets=RELEASED)
    assert await export(home, BANK) == [each | {"leds": ["#ff0000"]} for each in many]


async def test_a_dead_chips_presets_can_be_exported(home, entry, bus, chip, hass_read_only_user):
    await home.call("lp50xx.import_presets", BANK, presets=RELEASED)
    bus.devices.remove(chip)
    await until(lambda: home.state(BANK) == "unavailable")
    assert await export(home, BANK) == RELEASED
    with fails("not_a_ring"):
        await export(home, LEDS[0])
    hass_read_only_user.mock_policy({"entities": {}})
    context = Context(user_id=hass_read_only_user.id)
    with pytest.raises(Unauthorized):
        await home.call("lp50xx.export_presets", BANK, response=True, context=context)


@QUICK
@given(spoiled=spoiled_copies(RELEASED))
def test_any_value_anywhere_is_read_or_refused(spoiled):
    with suppress(ServiceValidationError):
        assert len(parse_presets(spoiled)) == len(RELEASED)


async def test_a_ring_that_is_away_takes_them_all_the_same(home, entry, bus, chip):
    await home.on(BANK, "red")
    bus.devices.remove(chip)
    await until(lambda: home.state(BANK) == "unavailable")
    written = {"name": "Typed", "leds": "red, blue", "second_color": None}
    await home.call("lp50xx.import_presets", [BANK, OTHER_BANK], presets=[written, *RELEASED[:1]])
    await home.call("lp50xx.save_preset", BANK, name="Red")
    await home.call("lp50xx.delete_preset", BANK, name="Flag")
    assert [each["leds"] for each in await export(home, BANK)] == [
        ["#ff0000", "#0000ff"],
        ["#ff0000"],
    ]


async def test_one_whose_lit_leds_have_left_its_ring_can_still_be_moved(home, entry, other):
    await home.add_group(entry, name="Arc", leds=LEDS[:3])
    await home.call("lp50xx.set_leds", "light.arc", colors="lime, black, black")
    await home.call("lp50xx.save_preset", "light.arc", name="Dot")
    flow = await home.subflow(entry, "group", entry.get_subentries_of_type("group")[0])
    await flow.submit(name="Arc", leds=LEDS[1:3])
    await home.call("lp50xx.import_presets", OTHER_BANK, presets=await export(home, "light.arc"))
    await home.on(OTHER_BANK, effect="Dot")
    assert other.leds()[:4] == [GREEN, DARK, DARK, GREEN]
