"""The package on a real node, called as any client of the node could call it."""

import errno
from pathlib import Path

import pytest

from custom_components.lp50xx.driver.chips import MODELS
from custom_components.lp50xx.driver.virtual.models import VirtualLp55281

OURS = {address for model in MODELS.values() for address in model.addresses}
BROADCASTS = {0x0C, 0x1C, 0x3C}
WRITE = "28w0f112233"


@pytest.fixture(params=[1, 2])
def version(request):
    return request.param


async def reached(call, wire, transfer):
    """Return the addresses at which a transfer gets onto the wire."""
    found = set()
    for address in range(256):
        before = wire.attempts
        reply = await call(f"{address:02x}{transfer}")
        assert (reply["results"] == "barred,0,") == (wire.attempts == before)
        if wire.attempts > before:
            found.add(address)
    return found


async def test_the_released_format(call, wire, version):
    reply = await call("28w0f112233w12AABB 29w1044r0110 2ar01 28r050f")
    assert reply["results"] == "ok,0, ok,0,44 silent,3, ok,0,112233aabb"
    added = {"memory", "held"} if version > 1 else set()
    assert reply["error"] == "" and set(reply) == {"error", "results", "busy", "clock", *added}
    assert [(each.address, each.sent.hex()) for each in wire.writes()] == [
        (0x28, "0f112233"),
        (0x28, "12aabb"),
        (0x29, "1044"),
    ]


async def test_only_our_chips_are_reached(call, wire):
    assert await reached(call, wire, "w0f00") == OURS
    assert await reached(call, wire, "r0100") == OURS
    assert await reached(call, wire, "r02") == OURS
    assert await reached(call, wire, "r01") == OURS | BROADCASTS


@pytest.mark.parametrize("firmware", ["narrowed"])
async def test_a_node_can_narrow_the_addresses_but_not_widen_them(call, wire):
    wire.devices.append(VirtualLp55281(0x4C))
    assert await reached(call, wire, "w0f00") == {0x28, 0x4C}
    assert await reached(call, wire, "r01") == {0x28, 0x4C, 0x3C}
    assert (await call("29w0f01 28w0f01"))["results"] == "barred,0, ok,0,"


async def test_a_bad_argument_writes_nothing_not_even_its_good_part(call, wire):
    for bad in (
        *("", " 29w0f00", "29", "2", "29w", "29w0f", "29w0f0", "29w0f000", "29w0fzz", "29x0f00"),
        *("29r", "29r0", "29r00", "29r41", "29r010000", "29r01r01", "29r0100w0f00", "029w0f00"),
        *("29w0f00 ", "29w0f00\0", "29w0f00\n", "29w0f\xe900", "-1w0f00", '29w0f00"'),
        "29w" + "00" * 65,
        " ".join(["29w0f00"] * 4),
        "29" + "w0f00" * 817,
        "29" + "w0f00" * 6000,
    ):
        reply = await call(f"{WRITE} {bad}")
        assert (reply["error"], reply["results"], wire.attempts) == ("malformed", "", 0), bad


async def test_the_largest_arguments_are_taken(call):
    assert (await call("28w0f" + "00" * 63))["results"] == "ok,0,"
    assert len((await call("28r4000"))["results"]) == len("ok,0,") + 128
    assert (await call("28w0f0000w0f0000" + "w0f00" * 816))["results"] == "ok,0,"


async def test_a_call_past_its_deadline_is_ignored(call, wire):
    def wrapped(clock):
        return (clock + 2**31) % 2**32 - 2**31

    clock = (await call(""))["clock"]
    assert (await call(WRITE, wrapped(clock - 1)))["error"] == "late" and not wire.attempts
    assert (await call(WRITE, wrapped(clock + 600_000)))["results"] == "ok,0,"


async def test_a_miss_is_retried_and_a_failure_ends_only_its_own_chip(call, wire):
    wire.spoil = lambda number: number in (1, 2, 4, 5, 6)
    reply = await call("28w0f01w1002w1103 29w0f04")
    assert reply["results"] == "silent,5, ok,0,"
    assert [each.sent.hex() for each in wire.writes()] == ["0f01", "0f04"]


@pytest.mark.parametrize(
    ("code", "status"), [(errno.ETIMEDOUT, "timeout"), (errno.ENODEV, "no_bus")]
)
async def test_a_fault_of_the_bus_is_not_retried(call, wire, code, status):
    wire.kind = wire.kind._replace(silence=code)
    assert (await call("2aw0f00"))["results"] == f"{status},1,"


async def test_the_node_reports_its_time_on_the_wire(call, wire):
    wire.hz = 50_000
    assert (await call(WRITE))["busy"] >= 1e6 * wire.log[0].bits / wire.hz


def test_the_test_node_listens_on_loopback_only(node, esphome):
    rows = [
        row.split()
        for table in Path("/proc/net").glob("tcp*")
        for row in table.read_text().splitlines()[1:]
    ]
    held = {link.readlink().name for link in Path(f"/proc/{node.pid}/fd").iterdir()}
    assert {row[1].partition(":")[0] for row in rows if f"socket:[{row[9]}]" in held} == {
        "0100007F"
    }
