"""A chain of TLC5952s."""

import errno
import random

from homeassistant.helpers import issue_registry as ir
import pytest

from custom_components.lp50xx.driver.virtual.models import VirtualChain

from ..common import BLUE, DARK, GREEN, RED, fails, stray, until

BANK = "light.tlc5952_0_bank"
LEDS = [f"light.tlc5952_0_led_{module}" for module in range(8)]
FAULT = "binary_sensor.tlc5952_0_led_fault"


@pytest.fixture
def chain():
    return VirtualChain(3)


@pytest.fixture
def seen():
    """What the chain shows after each transfer."""
    return []


@pytest.fixture
def bus(kernel, chain, seen):
    def exchange(data):
        out = chain.transfer(data)
        seen.append(chain.leds())
        return out

    return kernel.spi(exchange)


@pytest.fixture
async def entry(home, bus):
    return await home.add(bus=bus.path, chain_length=3)


async def refreshes(bus):
    wanted = len(bus.log) + 9
    await until(lambda: len(bus.log) >= wanted)


@pytest.mark.parametrize("length", [1, 2, 7, 8, 16])
async def test_chains_of_any_length(home, kernel, length):
    chain = VirtualChain(length)
    await home.add(bus=kernel.spi(chain.transfer).path, chain_length=length)
    await home.on(f"light.tlc5952_{length - 1}_led_7", "blue")
    await home.on(LEDS[0], "red")
    assert chain.leds() == [RED, *[DARK] * (8 * length - 2), BLUE]


async def test_lat_and_blank_on_gpio(home, kernel, chain):
    unblanked = []

    def on_level(offset, high):
        if offset == 22 and high:
            chain.latch()
        elif offset == 23 and not high:
            unblanked.append({(chip.on_off, chip.control & 0x1FFFFF) for chip in chain.chips})

    kernel.gpio().on_level = on_level
    bus = kernel.spi(chain.shift)
    flow = await home.flow()
    step = await flow.finish(bus=bus.path, chain_length=3, latch_line="22", blank_line="GPIO22")
    assert (step["errors"], bus.log) == ({"blank_line": "line_used_twice"}, [])
    await flow.submit(latch_line="22", blank_line="23", clock_speed=4000)
    assert (unblanked[0], bus.hz) == ({(0, 0)}, 4_000_000)
    await home.on(LEDS[1], "lime")
    assert chain.leds()[:2] == [DARK, GREEN]


async def test_a_power_loss_heals_and_a_reload_is_invisible(home, entry, bus, chain, seen):
    await home.on([BANK, "light.tlc5952_2_led_0"], "red")
    picture = chain.leds()
    seen.clear()
    await home.reload(entry)
    await refreshes(bus)
    assert all(each == picture for each in list(seen))
    chain.chips[0].power_cycle()
    await until(lambda: chain.leds() == picture)


async def test_levels_are_exact_or_else_the_latest_and_always_reported(home, entry, chain):
    await home.on(LEDS[0], "red")
    await home.on(LEDS[1], "lime", brightness=128)
    assert chain.leds()[:2] == [RED, (0, 24 / 127, 0)]
    await home.on(LEDS[2], "red", brightness=128)
    assert chain.leds()[0] == chain.leds()[2] == (24 / 127, 0, 0)
    assert home.attribute(LEDS[0], "brightness") == 128
    await home.on(LEDS[3], "red", brightness=1)
    assert chain.leds()[3] == (1 / 127, 0, 0)


async def test_random_commands_never_stray_and_are_reported_truly(home, entry, chain, seen):
    dice = random.Random(2)
    for _ in range(150):
        seen[:] = [chain.leds()]
        lights = dice.sample([*LEDS, BANK], dice.choice([1, 1, 3]))
        color = dice.choice(["red", "lime", "blue", "orange", "white", "teal", "pink"])
        await home.on(lights, color, brightness=dice.choice([0, 0, 255, dice.randrange(256)]))
        assert stray([[duty for led in each for duty in led] for each in list(seen)]) == 0
        for light, led in zip(LEDS, chain.leds(), strict=False):
            level = (home.attribute(light, "brightness") or 0) / 255
            gain = ((level + 0.16) / 1.16) ** 3 if level else 0
            reported = [
                gain * (part / 255) ** 2.2 for part in home.attribute(light, "rgb_color") or DARK
            ]
            assert led == pytest.approx(reported, abs=2.5 / 127)


async def test_effects(home, hass, entry, chain, seen):
    assert {"blink", "breathe", "chase"} <= set(home.attribute(BANK, "effect_list"))
    with fails("unknown_effect"):
        await home.on(BANK, effect="rainbow")
    await home.on(BANK, "red", effect="chase")
    seen.clear()
    await until(lambda: len({tuple(each) for each in list(seen)}) > 4)
    assert {led for each in list(seen) for led in each} == {RED, DARK}

    # Breathing moves a level, so it is for all who share that level or for none.
    await home.on(BANK, effect="breathe")
    await home.on(LEDS[0], "lime", effect="off")
    assert home.attribute(LEDS[1], "effect") == "breathe"
    await home.on(LEDS[2], effect="off")
    assert (home.attribute(LEDS[1], "effect"), chain.leds()[:8]) == ("off", [GREEN] + [RED] * 7)


async def test_groups_fades_overlays_and_scenes(home, hass, entry, chain):
    await home.load("scene")
    await home.add_group(entry, name="Row", leds=[BANK, "light.tlc5952_1_bank"])
    await home.on("light.row", "red", transition=0.1)
    await until(lambda: chain.leds()[:16] == [RED] * 16)
    await home.on(LEDS[4], "orange", brightness=99)
    picture = chain.leds()
    await home.call(
        "scene.create", scene_id="kept", snapshot_entities=hass.states.async_entity_ids("light")
    )
    await home.call("lp50xx.show_progress", "light.row", percent=60, color="blue")
    assert chain.leds()[:16] == [BLUE] * 10 + [DARK] * 6
    await home.call("lp50xx.dismiss", "light.row")
    await home.on("light.row", "white")
    await home.call("scene.turn_on", "scene.kept")
    assert chain.leds() == picture


async def test_fault_sensors(home, entry, bus, chain, seen):
    await (await home.options(entry)).submit(
        chain_length=3, open_threshold="0_9", short_threshold="70"
    )
    await home.on(BANK, "white")
    seen.clear()
    first = chain.chips[0]
    first.open_outputs, first.shorted_outputs, chain.chips[2].overheated = {4}, {23}, True
    await until(lambda: home.attribute(FAULT, "open") and home.attribute(FAULT, "shorted"))
    assert (home.state(FAULT), home.attribute(FAULT, "open"), home.attribute(FAULT, "shorted")) == (
        "on",
        ["OUTG1"],
        ["OUTB7"],
    )
    assert [home.state(f"binary_sensor.tlc5952_{n}_overheating") for n in range(3)] == [
        "off",
        "off",
        "on",
    ]
    assert len({tuple(each) for each in list(seen)}) == 1
    for code in (2, 5):
        await until(lambda code=code: first.control >> 21 == code)
    first.open_outputs, first.shorted_outputs = set(), set()
    await until(lambda: home.state(FAULT) == "off")


async def test_the_led_test_and_unused_outputs(home, entry, chain, seen):
    await home.rewire(entry, "modules", module_7="unused", module_6="single")
    await home.on(LEDS[0], "red")
    await home.on("light.tlc5952_0_output_18", brightness=128)
    assert home.attribute(LEDS[0], "brightness") == 128
    picture = chain.leds()
    chain.chips[0].open_outputs, chain.chips[0].shorted_outputs = {3, 21}, {5}
    seen.clear()
    (report,) = (await home.call("lp50xx.test_leds", BANK, response=True))["chips"]
    verdicts = {pin: each["verdict"] for pin, each in report["outputs"].items()}
    assert {pin: each for pin, each in verdicts.items() if each != "ok"} == {
        "OUTR1": "open",
        "OUTB1": "shorted",
    }
    assert (len(verdicts), chain.leds(), {each[7] for each in list(seen)}) == (21, picture, {DARK})
    chain.chips[0].overheated = True
    with fails("overheated"):
        await home.call("lp50xx.test_leds", BANK)
    assert chain.leds() == picture


async def test_without_sout(home, kernel, chain):
    bus = kernel.spi(lambda data: bytes(len(chain.transfer(data))))
    await home.add(bus=bus.path, chain_length=3)
    await home.on(BANK, "red")
    await refreshes(bus)
    assert (chain.leds()[:8], home.state(FAULT)) == ([RED] * 8, None)
    with fails("cannot_test"):
        await home.call("lp50xx.test_leds", BANK)


@pytest.mark.parametrize("typed", [1, 5])
async def test_the_flow_names_a_wrong_length(home, bus, chain, typed):
    flow = await home.flow()
    step = await flow.finish(bus=bus.path, chain_length=typed)
    assert (step["errors"], step["description_placeholders"]["found"]) == (
        {"base": "chain_length"},
        "3",
    )
    assert set(chain.leds()) == {DARK}
    await flow.submit(chain_length=3)
    assert (await flow.submit())["type"] == "create_entry"


async def test_a_chain_that_changes_length(home, hass, entry, chain):
    await home.on(BANK, "red")
    for length in (4, 2):
        chain.chips = VirtualChain(length).chips
        await until(lambda: home.state(BANK) == "unavailable")
        (issue,) = ir.async_get(hass).issues.values()
        assert issue.translation_placeholders["found"] == str(length)
        await (await home.options(entry)).submit(chain_length=length)
        assert len(entry.subentries) == length
        assert (chain.leds()[:9], ir.async_get(hass).issues) == ([RED] * 8 + [DARK], {})


async def test_removing_and_adding_a_chip_in_the_middle(home, hass, entry, chain, diagnostics):
    assert (await home.subflow(entry, "chip")).step["reason"] == "bus_full"
    await home.on("all", "red")
    hass.config_entries.async_remove_subentry(
        entry, entry.get_subentries_of_type("chip")[1].subentry_id
    )
    await hass.async_block_till_done()
    assert chain.leds() == [RED] * 8 + [DARK] * 8 + [RED] * 8
    await (await home.subflow(entry, "chip")).submit()
    await home.on("light.tlc5952_1_bank", "blue")
    assert chain.leds()[8:16] == [BLUE] * 8
    assert (await diagnostics(entry))["chips"][1]["registers"]["intended"]["on_off"] == "924924"
    await hass.config_entries.async_remove(entry.entry_id)
    assert set(chain.leds()) == {DARK}


async def test_a_failing_spi_bus(home, entry, bus, chain):
    def broken(data):
        raise OSError(errno.EIO, "I/O error")

    await home.on(BANK, "red")
    working, bus.exchange = bus.exchange, broken
    with fails("no_answer"):
        await home.on(BANK, "blue")
    await until(lambda: home.state("light.tlc5952_2_bank") == "unavailable")
    bus.exchange = working
    await until(lambda: home.state(BANK) == "on")
    assert chain.leds()[:8] == [RED] * 8


async def test_the_virtual_chain(home):
    entry = await home.add(bus="virtual_spi", chain_length=2, blank_line="any")
    await home.on("light.tlc5952_1_bank", "blue")
    assert entry.runtime_data.engine.bus.leds() == [DARK] * 8 + [BLUE] * 8


async def test_one_garbled_echo_goes_unseen(home, entry, bus, caplog):
    working, noise = bus.exchange, iter([1])

    def noisy(data):
        out = working(data)
        return out[:-1] + bytes([out[-1] ^ next(noise, 0)]) if len(data) > 50 else out

    bus.exchange = noisy
    await refreshes(bus)
    assert next(noise, None) is None and "unavailable" not in caplog.text


async def test_levels_are_written_even_while_the_echo_fails(home, entry, bus, chain):
    await home.on(BANK, "red", brightness=30)
    picture = chain.leds()
    bus.exchange = lambda data: bytes(len(chain.transfer(data)))
    await until(lambda: home.state(BANK) == "unavailable")
    chain.chips[0].power_cycle()
    await until(lambda: chain.leds() == picture)


async def test_the_brightness_limit_puts_no_output_out(home, entry, chain):
    await home.on(LEDS[0], rgb_color=(128, 255, 0))
    await home.on(LEDS[1], "red", brightness=137)
    await home.set("number.tlc5952_0_brightness_limit", 40)
    assert chain.leds()[:2] == [(3 / 127, 14 / 127, 0), (3 / 127, 0, 0)]


async def test_reconfiguring_onto_the_same_bus_keeps_its_clock(home, bus):
    entry = await home.add(bus=bus.path, chain_length=3, clock_speed=50)
    await (await home.flow(source="reconfigure", entry_id=entry.entry_id)).submit(bus=bus.path)
    assert bus.hz == 50_000


async def test_estimated_current(home, entry):
    await home.on(LEDS[:2], "magenta")
    await home.rewire(entry, "electrical", iref_resistor=2.4)
    assert home.state("sensor.tlc5952_0_estimated_current") == "70.0"


async def test_short_detection_can_be_left_off(home, entry, bus, chain):
    await (await home.options(entry)).submit(chain_length=3, short_threshold="Off")
    await home.on(BANK, "white")
    chain.chips[0].shorted_outputs, chain.chips[0].open_outputs = {0}, {1}
    for _ in range(3):
        await refreshes(bus)
    assert (home.attribute(FAULT, "open"), home.attribute(FAULT, "shorted")) == (["OUTG0"], [])
    (report,) = (await home.call("lp50xx.test_leds", BANK, response=True))["chips"]
    assert [report["outputs"][pin]["verdict"] for pin in ("OUTR0", "OUTG0")] == ["ok", "open"]


async def test_an_echo_that_is_one_bit_early(home, bus, chain):
    chain.sampled_late = True
    step = await (await home.flow()).finish(bus=bus.path, chain_length=2)
    assert step["description_placeholders"]["found"] == "3"
    await home.add(bus=bus.path, chain_length=3)
    await home.on("all", "white")
    chain.chips[0].open_outputs, chain.chips[2].open_outputs = {0}, {23}
    chain.chips[1].overheated = True
    await until(lambda: home.attribute("binary_sensor.tlc5952_2_led_fault", "open") == ["OUTB7"])
    await until(lambda: home.attribute(FAULT, "open") == ["OUTR0"])
    heat = [home.state(f"binary_sensor.tlc5952_{n}_overheating") for n in range(3)]
    assert heat == ["off", "on", "unknown"]


async def test_blank_rises_when_the_whole_chain_is_blacked_out(home, kernel, bus, chain):
    kernel.gpio().on_level = lambda _offset, high: setattr(chain, "blank", high)
    entry = await home.add(bus=bus.path, chain_length=3, blank_line="23")
    await home.on("all", "red")
    for position in range(3):
        assert not chain.blank
        await home.set(f"switch.tlc5952_{position}_blackout", True)
        assert chain.leds() == [DARK] * 8 * (position + 1) + [RED] * 8 * (2 - position)
    await home.reload(entry)
    await home.call("lp50xx.test_leds", BANK)
    assert chain.blank
    await home.set("switch.tlc5952_0_blackout", False)
    assert chain.leds() == [RED] * 8 + [DARK] * 16
