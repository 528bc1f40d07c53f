"""The node's bus and the way to it, from a real ESPHome entry's client to the chips.

The client is not public. These tests, and `tools.node.check` on the newest Home Assistant, fail
if it changes.
"""

import asyncio
from concurrent.futures import Future
import errno
from functools import partial
from itertools import pairwise
import subprocess
from types import SimpleNamespace

import pytest

from custom_components.lp50xx.config.esphome import EsphomeCaller
from custom_components.lp50xx.config.nodes import adapter_of
from custom_components.lp50xx.driver import errors
from custom_components.lp50xx.driver.bus import node as node_bus, node_format, node_pace
from custom_components.lp50xx.driver.bus.node import NodeI2cBus
from custom_components.lp50xx.driver.bus.transaction import Read, Transaction, Write

from ..common import ROOT, until

PATH = "esphome:porch"


def bus_over(caller):
    caller.path = PATH
    return NodeI2cBus(caller)


def paint(address, value):
    return Transaction(address, (Write(0x0F, bytes([value])),))


@pytest.fixture
def calls():
    """The future of every call to the node."""
    return []


@pytest.fixture
def bus(hass, esphome, calls):
    caller = EsphomeCaller(hass, adapter_of(esphome).node, PATH)

    def counted(*arguments):
        calls.append(future := caller(*arguments))
        return future

    return bus_over(counted)


@pytest.fixture
def blocking(hass):
    return hass.async_add_executor_job


async def test_a_batch_is_one_call_and_each_chip_has_its_outcome(bus, calls):
    outcomes = []
    reading = Transaction(0x29, (Write(0x10, b"\x07\x08"),), Read(0x10, 2))
    bus.submit([paint(0x28, 1), paint(0x2A, 1), reading, paint(0x44, 1)], outcomes.extend)
    await until(lambda: outcomes)
    assert outcomes[::2] == [b"", b"\x07\x08"] and len(calls) == 1
    assert [each.key for each in outcomes[1::2]] == ["no_answer", "address_barred"]
    assert [bus.failures_of(address) for address in (0x28, 0x2A)] == [0, 3]


async def test_batches_and_blocking_calls_keep_their_order(bus, node, wire, blocking):
    node.link.jitter, order = 0.02, []
    for value in range(40):
        bus.submit([paint(0x28, value)], lambda _, value=value: order.append(value))
    assert await blocking(bus.read, 0x28, 0x0F, 1) == bytes([39])
    assert order == [each.sent[1] for each in wire.writes()] == list(range(40))


async def test_a_probe_writes_nothing(bus, wire, blocking):
    found = [await blocking(bus.answers, address) for address in (0x28, 0x3C, 0x2A, 0x44)]
    assert found == [True, True, False, False]
    assert not any(each.sent for each in wire.log)


@pytest.mark.parametrize(
    ("code", "key"), [(errno.ETIMEDOUT, "bus_stuck"), (errno.ENODEV, "node_bus")]
)
async def test_a_fault_of_the_nodes_own_bus_is_named(bus, wire, blocking, code, key):
    wire.kind = wire.kind._replace(silence=code)
    with pytest.raises(errors.DriverError) as caught:
        await blocking(bus.read, 0x2A, 0, 1)
    assert caught.value.key == key


async def test_a_frozen_node_gets_few_calls_and_ignores_them_when_it_wakes(
    bus, node, wire, calls, blocking, monkeypatch
):
    await blocking(bus.write, 0x28, 0x0F, b"\x63")
    node.freeze()
    outcomes = []
    with monkeypatch.context() as patch:
        patch.setattr(node_bus, "TIMEOUT", 0.3)
        for sent in (node_bus.MAX_IN_FLIGHT, 1):
            del calls[:], outcomes[:]
            bus.open()
            for value in range(30):
                bus.submit([paint(0x28, value)], outcomes.extend)
            assert bus.backlog() > 0
            await until(lambda: len(outcomes) == 30)
            assert {each.key for each in outcomes} == {"node_away"} and len(calls) == sent
    with pytest.raises(errors.NodeAwayError):
        bus.check()
    await asyncio.sleep(0.01)  # the node's clock counts whole milliseconds
    node.thaw()
    bus.open()
    assert await blocking(bus.read, 0x28, 0x0F, 1) == b"\x63" and len(wire.writes()) == 1
    bus.check()


async def test_the_loss_of_a_node_ends_the_calls_on_their_way(esphome, bus, node, calls, blocking):
    node.freeze()
    outcomes = []
    bus.submit([paint(0x28, 1)], outcomes.extend)
    await asyncio.sleep(0.05)
    node.link.cut()
    await until(lambda: not esphome.runtime_data.available)
    with pytest.raises(errors.NodeAwayError):
        await blocking(bus.answers, 0x28)
    assert [each.key for each in outcomes] == ["node_away"] and all(each.done() for each in calls)


async def test_a_reload_replaces_the_client(hass, esphome, bus, blocking):
    assert await hass.config_entries.async_unload(esphome.entry_id)
    with pytest.raises(errors.NodeAwayError):
        await blocking(bus.answers, 0x28)
    assert await hass.config_entries.async_setup(esphome.entry_id)
    await until(lambda: esphome.runtime_data.available)
    bus.open()
    assert await blocking(bus.answers, 0x28)


async def test_a_client_that_has_changed_is_named(esphome, bus, blocking, monkeypatch):
    real = esphome.runtime_data
    for changed in (SimpleNamespace(), SimpleNamespace(available=True, services=real.services)):
        bus.open()
        with monkeypatch.context() as patch, pytest.raises(errors.NodeReplyError):  # noqa: PT012
            patch.setattr(esphome, "runtime_data", changed)
            await blocking(bus.answers, 0x28)


@pytest.mark.timeout(900)
def test_the_newest_home_assistant_has_the_same_client(newest_home_assistant, firmwares):
    command = [newest_home_assistant / "bin/python", "-m", "tools.node.check"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    assert done.stdout.splitlines() == ["read: 112233", "frozen: node_away", "cut: node_away"], (
        done.stderr
    )


@pytest.mark.parametrize(
    "reply",
    [
        b"",
        b"[]",
        b'{"done": 1}',
        b'{"error": "", "results": "", "busy": 1, "clock": 1}',
        b'{"error": "", "results": "ok,0,zz", "busy": 1, "clock": 1}',
        b'{"error": "", "results": "odd,0,", "busy": 1, "clock": 1}',
        b'{"error": "malformed", "results": "", "busy": 1, "clock": 1}',
    ],
)
def test_a_reply_of_another_shape_is_an_error(reply):
    (future := Future()).set_result(reply)
    with pytest.raises(errors.NodeReplyError):
        bus_over(lambda *_: future).read(0x28, 0, 1)


def test_calls_end_even_when_the_event_loop_has_stopped(monkeypatch):
    monkeypatch.setattr(node_bus, "TIMEOUT", 0)
    monkeypatch.setattr(node_bus, "_GRACE", 0)
    loop, outcomes = asyncio.new_event_loop(), []
    loop.close()
    for caller in (lambda *_: Future(), EsphomeCaller(SimpleNamespace(loop=loop), None, PATH)):
        bus = bus_over(caller)
        bus.submit([paint(0x28, 1)], outcomes.extend)
        for attempt in (bus.check, partial(bus.read, 0x28, 0, 1)):
            with pytest.raises(errors.NodeAwayError):
                attempt()
            bus.open()
    assert len(outcomes) == 2


@pytest.mark.parametrize(("clock", "sent"), [(None, 0), (5, 5), (2**31, -(2**31)), (2**32, 1)])
def test_a_deadline_wraps_as_the_nodes_clock_does(clock, sent):
    assert node_format.arguments(node_format.encode_probe(0x28), clock)["deadline"] == sent


def test_reads_hold_back_no_frame_until_the_calls_reach_their_limit(monkeypatch):
    now = [0.0]
    monkeypatch.setattr(node_bus, "monotonic", lambda: now[0])
    replies = []
    bus = bus_over(lambda *_: replies.append(Future()) or replies[-1])

    def holds_back_after(transaction):
        bus.submit([transaction], list)
        now[0] += 0.01  # the node's rest, and far less than a frame's turn
        return bus.backlog() > 0

    read = Transaction(0x28, read=Read(0, 2))
    for _ in range(3):  # from which it learns the round trip
        bus.submit([read], list)
        now[0] += 0.3
        replies[-1].set_result(b'{"error": "", "results": "ok,0,0000", "busy": 99, "clock": 1}')
    held = [holds_back_after(read) for _ in range(node_bus.MAX_IN_FLIGHT)]
    assert held == [False] * (node_bus.MAX_IN_FLIGHT - 1) + [True]
    now[0] += 0.3
    for reply in replies[3:]:
        reply.set_result(b'{"error": "", "results": "ok,0,0000", "busy": 99, "clock": 1}')
    assert holds_back_after(paint(0x28, 1))


@pytest.mark.parametrize("hz", [10_000, 50_000, 400_000])
@pytest.mark.parametrize("delay", [0, 0.03, 0.3])
def test_frames_are_even_and_few_and_leave_the_node_a_quarter(hz, delay):
    """Offer a frame of 32 LEDs every sixtieth of a second, on a clock of our own."""
    pace, flying, starts, bits = node_pace.Pace(), [], [], 4 * 236
    busy, due, free_at = bits / hz, 0.0, 0.0
    for now in (step / 2000 for step in range(40_000)):
        while flying and flying[0][0] <= now:
            _, sent, expected = flying.pop(0)
            pace.answered(bits=bits, expected=expected, busy=busy, round_trip=now - sent)
        if now >= due and not pace.wait(now, len(flying)):
            free_at = max(free_at, now + delay / 2) + busy
            flying.append((free_at + delay / 2, now, pace.sent(now, bits)))
            due = max(due + 1 / 60, now)
            starts.append(now)
        assert len(flying) <= node_pace.WINDOW
    starts = [start for start in starts if start > 10]
    gaps = [later - earlier for earlier, later in pairwise(starts)]
    assert busy / min(gaps) <= 0.75 and max(gaps) < 1.1 * min(gaps)
    assert 1 / max(gaps) > 0.9 * min(60, 0.75 / busy, 5 / (delay + busy))
