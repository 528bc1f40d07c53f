"""The package's player on a real node: what it takes, what it holds, and what it then writes."""

import asyncio
import random
import re

import pytest

from ..common import until
from .test_package import OURS

NOW, HOUR = 1000, 60 * 3600


def cue(offset, *writes):
    return f"t{offset:04x}" + "".join(f"w{write}" for write in writes)


def run(start, *cues, until=None, period=0):
    return f"h{start % 2**32:08x}{(until or start) % 2**32:08x}{period:04x}" + "".join(cues)


def written(wire, address=0x28):
    return [each.sent.hex() for each in wire.writes() if each.address == address]


def held(reply):
    return {chip[:2]: int(chip.split(",")[1]) for chip in reply["held"].split()}


@pytest.fixture
def at(call):
    """Make a call that tells the node which frame it is."""

    async def at(frame, batch=""):
        clock = (await call(""))["clock"] % 2**32
        return await call(f"@{frame % 2**32:08x}{clock:08x} {batch}".rstrip())

    return at


async def test_cues_are_played_in_the_order_of_time_and_not_before(call, at, wire):
    first = run(NOW - 9, cue(0, "0f01", "1002"), cue(2, "0f03"))
    reply = await at(
        NOW, f"28{run(NOW + HOUR, cue(0, '0f04'))}{first} 29{run(NOW - 8, cue(0, '0f05'))}"
    )
    assert reply["results"] == "ok,0, ok,0," and reply["memory"] == 48 * 1024
    await until(lambda: len(wire.writes()) == 4)
    assert [each.sent.hex() for each in wire.writes()] == ["0f01", "1002", "0f05", "0f03"]
    assert held(await call("")) == {"28": 24}
    await at(NOW + HOUR)
    await until(lambda: written(wire)[-1] == "0f04")
    assert not held(await call(""))


async def test_chips_have_the_same_turn_in_every_frame(at, wire):
    first, second = (run(NOW - back, cue(0, "0f01")) for back in (2, 1))
    await at(NOW, f"29{first} 28{first}{second} 29{second}")
    await until(lambda: len(wire.writes()) == 4)
    assert [each.address for each in wire.writes()] == [0x28, 0x29] * 2


@pytest.mark.parametrize("now", [NOW, 2**31 - 20, 2**32 - 20])
async def test_a_lap_in_several_runs_goes_round_until_its_end(at, wire, now):
    lap = (run(now + n, cue(0, f"0f0{n}"), until=now + HOUR, period=6) for n in (0, 2, 4))
    await at(now, f"28{''.join(lap)}{run(now + HOUR, cue(0, '0fff'))}")
    await until(lambda: len(wire.writes()) > 30)
    assert written(wire)[:30] == ["0f00", "0f02", "0f04"] * 10
    await at(now + HOUR)
    await until(lambda: "0fff" in written(wire))
    assert not held(await at(now + HOUR + 6)) and written(wire)[-1] == "0fff"


async def test_a_late_node_leaves_out_whole_laps_and_nothing_else(at, wire):
    lap = run(NOW, cue(0, "0f00"), cue(1, "0f01"), period=60000) + run(
        NOW + 2, cue(0, "0f02"), period=60000
    )
    await at(NOW + 5 * 60000 + 100, f"28{lap}")
    await until(lambda: len(wire.writes()) == 3)
    assert (await at(NOW + 5 * 60000 + 200))["held"].endswith(",0")
    assert written(wire) == ["0f00", "0f01", "0f02"]


@pytest.mark.parametrize("version", [1, 2])
async def test_a_write_ends_its_chips_runs_and_a_read_does_not(call, wire, version):
    lap = run(0, cue(0, "0f01"), period=1)
    await call(f"@{0:016x} 28{lap} 29{lap}", version=2)
    await call("28r0100")
    assert set(held(await call("", version=2))) == {"28", "29"}
    await call("28w0f02")
    count = len(written(wire, 0x29))
    await until(lambda: len(written(wire, 0x29)) > count + 5)
    assert written(wire)[-1] == "0f02"


async def test_a_cue_that_fails_waits_for_its_chip_and_holds_up_no_other(call, at, wire, chip):
    wire.devices.remove(chip)
    cues = run(NOW - 60, cue(0, "0f01"), cue(1, "0f02"))
    await at(NOW, f"28{cues} 29{cues}")
    await until(lambda: written(wire, 0x29) == ["0f01", "0f02"])
    assert int((await call(""))["held"].split(",")[2]) >= 60
    wire.devices.append(chip)
    await until(lambda: written(wire) == ["0f01", "0f02"])


@pytest.mark.parametrize(("firmware", "allowed"), [("stock", OURS), ("narrowed", {0x28, 0x4C})])
async def test_runs_reach_only_what_a_plain_write_can(at, allowed):
    for address in range(256):
        reply = await at(NOW, f"{address:02x}{run(NOW + HOUR, cue(0, '0f00'))}")
        assert reply["results"] == ("ok,0," if address in allowed else "barred,0,")
    assert set(held(reply)) == {f"{address:02x}" for address in allowed}
    assert (await at(NOW, f"3cr01{run(NOW, cue(0, '0f00'))}"))["results"].startswith("barred")


@pytest.mark.parametrize(("firmware", "kib"), [("stock", 48), ("narrowed", 12)])
async def test_memory_is_never_exceeded_and_is_free_again_after_a_write(at, kib):
    large = run(NOW + HOUR, *(cue(n, "0f" + "00" * 63) for n in range(29)))
    replies = [await at(NOW, f"28{large}") for _ in range(30)]
    fitting = kib * 1024 // held(replies[0])["28"]
    assert [each["results"] for each in replies] == ["ok,0,"] * fitting + ["full,0,"] * (
        30 - fitting
    )
    assert held(replies[-1]) == held(replies[fitting - 1])
    assert held(await at(NOW, f"28w0f00{large}")) == held(replies[0])


async def test_a_node_with_too_much_to_play_keeps_a_quarter_of_its_time(at, wire):
    wire.hz = 50_000
    await at(NOW, "28" + run(NOW, cue(0, *["0f" + "00" * 24] * 4), period=1))
    await until(lambda: len(wire.writes()) > 200)
    writes = wire.writes()[:200]
    assert sum(each.bits for each in writes[4:]) / wire.hz <= 0.75 * (
        writes[-1].ended - writes[3].ended
    )


async def test_the_first_version_takes_no_runs(call, wire):
    for batch in (f"@{0:016x}", f"@{0:016x} 28w0f00", "28" + run(0, cue(0, "0f00"))):
        assert (await call(batch, version=1))["error"] == "malformed"
    assert not wire.attempts


BYTE = "[0-9a-fA-F]{2}"
WRITE = f"w(?:{BYTE}){{2,64}}"
READ = f"r(?:0[1-9a-fA-F]|[1-3][0-9a-fA-F]|40)(?:{BYTE})?"
RUN = f"h(?:{BYTE}){{10}}(?:t(?:{BYTE}){{2}}(?:{WRITE})+)+"
PART = f"{BYTE}(?=[wrh])(?:{WRITE})*(?:{READ})?(?:{RUN})*"


def is_well_formed(batch):
    """The manual's rules, read apart from the node's parser."""
    timed = re.match(f"@(?:{BYTE}){{8}}( (?=.)|$)", batch, re.DOTALL)
    parts = batch[timed.end() if timed else 0 :].split(" ") if batch else []
    parts = [] if timed and timed.end() == len(batch) and batch[-1] != " " else parts
    if (
        len(batch.encode()) > 4096
        or len(parts) > 4
        or not all(re.fullmatch(PART, each) for each in parts)
    ):
        return False
    for each in re.findall(RUN, batch):
        period = int(each[17:21], 16) or 2**16
        offsets = [int(offset, 16) for offset in re.findall("t(....)", each)]
        if not timed or offsets != sorted(set(offsets)) or offsets[-1] >= period:
            return False
    return not batch.endswith("\n")


def random_batch(chance):
    def number():
        return chance.choice([0, 1, 2**31 - 1, 2**31, 2**32 - 1, NOW, chance.getrandbits(32)])

    def writes(least):
        sizes = (chance.choice([2, 2, 3, 25, 64]) for _ in range(chance.randint(least, 2)))
        return [chance.randbytes(size).hex() for size in sizes]

    def part():
        text = f"{chance.choice([0x28, 0x28, 0x29, 0x2A, 0x3C, 0x44, 0, 0x80, 0xA8, 0xFF]):02x}"
        if chance.random() < 0.2:
            text += "".join(f"w{each}" for each in writes(0)) + chance.choice(["", "r01", "r4000"])
        for _ in range(chance.randint(1, 2)):
            offsets = sorted(chance.sample([0, 1, 2, 5, 59, 0xFFFE], chance.randint(1, 4)))
            period = chance.choice([0, 0, offsets[-1] + 1, 0xFFFF, chance.choice([1, 60])])
            cues = (cue(offset, *writes(1)) for offset in offsets)
            text += run(number(), *cues, until=number(), period=period)
        return text

    text = " ".join(
        [f"@{number():08x}{number():08x}", *(part() for _ in range(chance.randint(1, 3)))]
    )
    for _ in range(chance.choice([0, 0, 1, 1, 3])):
        start = chance.randrange(len(text))
        end = start + chance.choice([0, 1, 2, 5, 40, 9999])
        junk = chance.choice(["", "", text[start:end] * 2, text * 9, *"0fFgwrht@ -\0\n\xe9"])
        text = text[:start] + junk + text[end:] or "@"
    return text[:8000]


@pytest.mark.parametrize("firmware", ["narrowed"])
@pytest.mark.parametrize("seed", range(2))
async def test_random_batches_are_judged_by_the_manual_and_do_no_harm(
    call, wire, monkeypatch, seed
):
    chance, verdicts, reached, send = random.Random(seed), [], set(), wire.send
    monkeypatch.setattr(
        wire, "send", lambda *transfer: reached.add(transfer[:2]) or send(*transfer)
    )
    before = {}
    for _ in range(500):
        reply = await call(batch := random_batch(chance))
        assert reply["error"] == ("" if is_well_formed(batch) else "malformed"), batch
        assert sum(held(reply).values()) <= reply["memory"] and set(held(reply)) <= {"28"}
        if reply["error"]:
            assert all(size <= before[chip] for chip, size in held(reply).items())
        before = held(reply)
        verdicts.append(reply["error"])
    assert 100 < verdicts.count("") < 400
    assert {(address, sent) for address, sent in reached if address != 0x28} <= {(0x3C, b"")}
    assert all(len(sent) <= 64 for _, sent in reached) and len(reached) > 100
    assert (await call("28w0f07r010f"))["held"] == ""
    count = wire.attempts
    await asyncio.sleep(0.1)
    assert wire.attempts == count
