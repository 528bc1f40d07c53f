"""Lights on a node that times their frames, whatever the link and Home Assistant are doing."""

import asyncio
from itertools import pairwise
import random
import time

import pytest

from custom_components.lp50xx.driver import engine
from custom_components.lp50xx.driver.bus.node import NodeI2cBus
from custom_components.lp50xx.driver.bus.transaction import Read, Transaction
from custom_components.lp50xx.driver.chips import base
from custom_components.lp50xx.driver.chips.lp50xx import Lp50xx
from custom_components.lp50xx.driver.chips.options import CURRENT
from custom_components.lp50xx.driver.engine.stage import Stage
from custom_components.lp50xx.driver.render import clock
from custom_components.lp50xx.driver.virtual.models import VirtualLp50xx, VirtualLp55281

from ..common import (
    BANK,
    BLUE,
    DARK,
    GREEN,
    LEDS,
    OTHER_BANK,
    RED,
    Eye,
    checks_pass,
    repairs,
    until,
)
from .conftest import PORCH, reflash

BANKS = [BANK, OTHER_BANK]


@pytest.fixture
def sent(monkeypatch):
    """Every request to the node that is more than a read."""
    requests, send = [], NodeI2cBus._send

    def note(bus, call):
        if call.request.writes or call.request.has_runs:
            requests.append(call.request)
        send(bus, call)

    monkeypatch.setattr(NodeI2cBus, "_send", note)
    return requests


@pytest.fixture(autouse=True)
def never_behind(monkeypatch):
    """On a busy machine the node would fall behind, and get fewer frames and new runs for that."""
    monkeypatch.setattr(engine.player, "BUS_SHARE", 100)
    monkeypatch.setattr(engine.player, "LATE", 180)


async def stocked(entry):
    """Wait until the node has all that it will ever need."""
    playing = entry.runtime_data.engine._player._playing
    await until(lambda: playing() and all(each.track.is_sent for each in playing().values()))
    coordinator = entry.runtime_data  # a read from the bus's thread follows all that it has sent
    await coordinator.async_run(next(iter(coordinator.layout.chips)), lambda chip: chip.inspect())


async def frames_pass(wire, chip, count):
    eye = Eye(wire, chip)
    await until(lambda: len(eye.writes) >= count)
    return eye


def hue_steps(eye):
    """Return how far a rainbow's first LED moved with each byte that changed it."""
    colors = [instant[0] for instant in eye.instants]
    return [max(abs(a - b) for a, b in zip(*pair, strict=True)) for pair in pairwise(colors)]


@pytest.mark.parametrize("effect", ["rainbow", "comet", "breathe", "blink"])
async def test_a_short_lap_is_sent_once_and_plays_without_the_link(
    home, node, entry, wire, chip, sent, effect
):
    await home.call("lp50xx.play_effect", BANKS, effect=effect, speed=4)
    await stocked(entry)
    sent.clear()
    await frames_pass(wire, chip, 10 if effect == "blink" else 100)
    assert not sent and node.link.longest_call < 8192
    node.link.cut()
    await until(lambda: home.state(BANK) == "unavailable")
    eye = await frames_pass(wire, chip, 10)
    assert len(eye.seen(0)) > 1


@pytest.mark.parametrize("firmware", ["stock", "narrowed"])
async def test_a_lap_that_does_not_fit_is_sent_ahead_in_few_calls(
    home, esphome, wire, chip, sent, firmware
):
    await home.add(bus=f"esphome:{esphome.data['device_name']}")
    await home.call("lp50xx.play_effect", BANK, effect="candle", speed=0.1)
    await home.call("lp50xx.play_effect", LEDS[0], effect="rainbow", speed=0.3)
    await frames_pass(wire, chip, 60)
    sent.clear()
    began = time.monotonic()
    await until(lambda: len(sent) > 3)
    assert len(sent) <= 10 * (time.monotonic() - began)
    assert not any(request.writes for request in sent)


async def test_frames_go_on_while_the_event_loop_is_stuck(home, entry, wire, chip):
    await home.call("lp50xx.play_effect", BANKS, effect="candle", speed=0.1)
    await home.call("lp50xx.play_effect", LEDS[0], effect="rainbow", speed=0.5)
    eye = await frames_pass(wire, chip, 60)
    wanted, give_up = len(eye.writes) + 24, time.monotonic() + 20
    while len(eye.writes) < wanted:
        assert time.monotonic() < give_up
        time.sleep(0.01)  # noqa: ASYNC251


async def test_a_fade_ends_without_the_link_and_leaves_the_node_empty(home, node, entry, chip):
    await home.on(BANK, "red", brightness=255)
    await home.on(BANK, "blue", transition=1)
    await until(
        lambda: chip.leds() == [BLUE] * 8 and not entry.runtime_data.engine.bus.playback.held
    )
    await home.off(BANK, transition=3)
    await stocked(entry)
    node.link.cut()
    await until(lambda: chip.leds() == [DARK] * 8)


@pytest.mark.parametrize("effect", [None, "comet", "candle"])
async def test_notifications_end_in_turn_without_the_link(home, node, entry, wire, chip, effect):
    await home.on(BANK, "blue", brightness=255, effect="breathe")
    await home.call("lp50xx.notify", BANK, color="lime", duration=4, id="low")
    extra = {"effect": effect} if effect else {}
    await home.call("lp50xx.notify", BANK, color="red", duration=3, priority=9, **extra)
    began = time.monotonic()
    await stocked(entry)
    node.link.cut()
    eye = Eye(wire, chip)
    await until(lambda: len({led for led in eye.seen(0) if led[2]}) > 40)
    lit = [led.index(max(led)) for led, *_ in eye.instants if sum(map(bool, led)) == 1]
    assert lit == sorted(lit) and set(lit) == {0, 1, 2} and time.monotonic() - began > 3


@pytest.mark.parametrize("seed", range(3))
async def test_a_command_during_an_effect_is_one_call_and_nothing_follows(
    home, node, entry, wire, chip, sent, seed
):
    chance = random.Random(seed)
    node.link.round_trip, node.link.jitter = 0.02, 0.03
    for effect in chance.sample(["comet", "breathe", "heartbeat", "chase", "blink", "twinkle"], 3):
        await home.on(BANK, "red", brightness=chance.choice([30, 255]), effect=effect)
        await asyncio.sleep(chance.random() / 2)
        red, eye = max(1e-9, home.attribute(BANK, "brightness") / 255), Eye(wire, chip)
        sent.clear()
        await home.on(BANK, "blue", brightness=chance.choice([60, 255]), effect="off")
        shown, count = chip.leds(), len(eye.writes)
        await checks_pass(wire)
        assert sum(bool(request.writes) for request in sent) == 1 and not sent[-1].has_runs
        assert len(eye.writes) == count and shown == [(0, 0, shown[0][2])] * 8
        for part, most in ((0, red), (2, shown[0][2])):
            assert max(led[part] for instant in eye.instants for led in instant) <= most + 0.05


async def test_a_steady_led_does_not_flicker_when_an_effect_beside_it_changes(
    home, entry, wire, chip
):
    await home.on(BANK, "lime", brightness=255)
    eye = Eye(wire, chip)
    for effect in ("breathe", "rainbow", "off"):
        await home.on(LEDS[:3], effect=effect)
        await checks_pass(wire)
    assert eye.seen(7) == {GREEN}


@pytest.mark.parametrize("absence", ["cut", "reload", "restart"])
async def test_nothing_jumps_when_home_assistant_is_back(home, node, entry, wire, chip, absence):
    await home.call("lp50xx.play_effect", BANKS, effect="rainbow", speed=0.2, brightness=255)
    await stocked(entry)
    eye = Eye(wire, chip)
    if absence == "cut":
        node.link.cut()
        await until(lambda: home.state(BANK) == "unavailable")
        node.link.mend()
    elif absence == "reload":
        await home.reload(entry)
    else:
        await home.shut_down(entry)
        count = len(eye.writes)
        await until(lambda: len(eye.writes) > count + 200)
        await home.start_up(entry)
    await until(lambda: home.state(BANK) == "on")
    await stocked(entry)
    await checks_pass(wire, 60)
    # A frame moves it by 0.02 at most. The rest is for the delays of a busy machine.
    assert max(hue_steps(eye)) < 0.5
    assert all(max(led) > 0.8 for instant in eye.instants for led in instant)


async def test_a_lap_is_stocked_while_the_first_check_is_still_under_way(
    home, entry, sent, monkeypatch
):
    def check(_chip, _now):
        while not any(each.has_runs and not each.writes for each in sent):
            yield [Transaction(0x28, read=Read(0, 1))]

    await home.on(BANK, effect="rainbow")
    await home.shut_down(entry)
    sent.clear()
    monkeypatch.setattr(Lp50xx, "check", check)
    await home.start_up(entry)
    await until(lambda: home.state(BANK) == "on")


async def test_a_ring_on_a_node_is_in_step_with_a_local_one(home, hass, kernel, node, entry, chip):
    await hass.async_add_executor_job(lambda: node.start(uptime=2**32 // 1000 - 12, gain=100))
    await home.add(bus=kernel.i2c(near := VirtualLp50xx(0x2A), number=2).path)
    await until(lambda: home.state(BANK) == "off" and entry.runtime_data.engine.plays_on)
    await home.on([BANK, "light.lp5024_0x2a_bank"], effect="rainbow", brightness=255)
    esphome = hass.config_entries.async_entries("esphome")[0]
    await until(lambda: esphome.runtime_data.available and home.state(BANK) == "on")
    own = entry.runtime_data.engine.bus._clock
    await until(lambda: 0 < own.deadline(time.monotonic()) % 2**32 < 60_000)  # it has wrapped
    for _ in range(10):
        before = chip.leds()
        await until(lambda before=before: before != chip.leds() == near.leds())


async def test_the_card_and_the_estimate_follow_a_lap_by_the_clock(home, entry, chip, monkeypatch):
    monkeypatch.setattr(base, "CURRENT_INTERVAL", 0)
    await home.rewire(entry, "electrical", iref_resistor=10)
    await home.on(BANK, "red", brightness=255, effect="blink")
    await stocked(entry)
    driven, key = entry.runtime_data.engine, next(iter(entry.runtime_data.layout.chips))

    def estimate():
        return entry.runtime_data.availability.readings[key][CURRENT].value

    for color in (DARK, RED, DARK):
        await until(lambda color=color: chip.leds() == driven.colors(key) == [color] * 8)
    for milliamps in (0, 58.8, 0):
        await until(lambda wanted=milliamps: estimate() == wanted)
    assert driven.frame_rate == 2
    await home.call("lp50xx.notify", BANK, color="white", duration=0.5)
    await home.on(BANK, effect="off")
    await until(lambda: chip.leds() == driven.colors(key) == [RED] * 8)


async def test_the_health_check_finds_no_fault_in_what_plays(home, hass, node, entry, wire, sent):
    node.link.round_trip, node.link.jitter = 0.02, 0.05
    await home.on(BANK, effect="heartbeat")
    await home.call("lp50xx.play_effect", OTHER_BANK, effect="rainbow", speed=3)
    await stocked(entry)
    sent.clear()
    since = len(wire.log)
    await until(lambda: sum(len(each.sent) == 1 for each in wire.log[since:]) > 80)
    assert not sent and not repairs(hass)


@pytest.mark.parametrize("fault", ["power", "overwritten", "unplugged", "reboot", "other client"])
async def test_a_lap_is_healed(home, hass, node, entry, wire, chip, call, fault):
    await home.on(BANK, "red", brightness=255, effect="chase")
    await stocked(entry)
    if fault == "power":
        chip.power_cycle()
    elif fault == "overwritten":
        chip.registers[0x10] = 0x80  # a green, which the lap never writes
    elif fault == "unplugged":
        wire.devices.remove(chip)
        await until(lambda: home.state(BANK) == "unavailable")
        chip.power_cycle()
        wire.devices.append(chip)
    elif fault == "reboot":
        await reflash(hass, node, "stock")
    else:
        await call("28w0f00", version=1)
    for led in (0, 4, 0):
        await until(lambda led=led: chip.leds()[led][0] > 0.5 and not chip.leds()[0][1])


async def test_a_node_that_falls_behind_gets_fewer_frames_until_that_is_forgiven(
    home, entry, wire, chip, monkeypatch
):
    def keeps_up():
        playing = driven._player._playing().values()
        is_old = all(clock.current_frame() > each.track.first + 120 for each in playing)
        return len(playing) == 2 and is_old and driven.bus.playback.held[0x28].late < 15

    monkeypatch.undo()
    driven, wire.hz = entry.runtime_data.engine, 15_000  # it has learnt a much faster bus
    await home.on(BANKS, effect="rainbow")
    await until(keeps_up, 100)
    assert 0 < driven.frame_rate < 45
    wire.hz = None
    monkeypatch.setattr(engine.player, "_FORGIVEN", 90)
    await until(lambda: driven.frame_rate > 55, 100)


async def test_a_fault_in_drawing_ahead_takes_down_only_its_chip(home, entry, other, monkeypatch):
    def draw(stage, share):
        if stage._chip.config.address == 0x28 and stage.drawn_to > stage.first + 20:
            raise ZeroDivisionError
        real(stage, share)

    def outages():
        counts = map(entry.runtime_data.engine.error_counts, entry.runtime_data.layout.chips)
        return [each["outages"] for each in counts]

    real = Stage.draw
    monkeypatch.setattr(Stage, "draw", draw)
    await home.on(BANKS, effect="rainbow")
    await until(lambda: outages()[0])
    await home.on(OTHER_BANK, "red", brightness=255, effect="off")
    assert other.leds() == [RED] * 8 and outages()[1] == 0


async def test_a_chip_makes_room_when_another_begins_to_move(home, entry):
    def has_most_of_the_memory():
        playback = entry.runtime_data.engine.bus.playback
        return 0x28 in playback.held and playback.held[0x28].size > playback.memory / 2

    await home.on(BANK, "white", brightness=255, effect="candle")
    await until(has_most_of_the_memory)
    await home.on(OTHER_BANK, effect="rainbow")
    await until(lambda: not has_most_of_the_memory())
    await home.off(OTHER_BANK)
    await until(has_most_of_the_memory)


async def test_an_lp55281_plays_and_its_led_test_ends_in_the_lap(home, node, esphome, wire):
    wire.devices[:] = [chip := VirtualLp55281(0x4C)]
    entry = await home.add(bus=PORCH, model="lp55281")
    await home.on(bank := "light.lp55281_0x4c_bank", "red", brightness=255, effect="blink")
    (report,) = (await home.call("lp50xx.test_leds", bank, response=True))["chips"]
    assert {each["verdict"] for each in report["outputs"].values()} == {"ok"}
    await stocked(entry)
    node.link.cut()
    for color in (DARK, RED, DARK):
        await until(lambda color=color: chip.leds()[:4] == [color] * 4)


async def test_removal_ends_the_lap(home, hass, entry, chip, call):
    await home.on(BANK, effect="rainbow")
    await hass.config_entries.async_remove(entry.entry_id)
    assert chip.leds() == [DARK] * 8 and not (await call(""))["held"]


@pytest.mark.parametrize(("firmware", "then"), [("old", "stock"), ("stock", "old")])
async def test_an_effect_goes_on_under_the_other_package(
    home, hass, node, entry, wire, chip, sent, then
):
    await home.on(BANK, effect="rainbow")
    await frames_pass(wire, chip, 20)
    await reflash(hass, node, then)
    await until(lambda: entry.runtime_data.engine.plays_on == (then == "stock"))
    await until(lambda: home.state(BANK) == "on")
    sent.clear()
    await frames_pass(wire, chip, 20)
    assert then == "stock" or (sent and not any(each.has_runs for each in sent))
