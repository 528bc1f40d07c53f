"""The arguments and reply of the actions in `esphome/lp50xx.yaml`. These are released formats."""

from collections.abc import Mapping, Sequence
import json
from math import inf
from typing import NamedTuple

from .playback import Held
from .transaction import Run, Transaction, Write

ACTION_PREFIX = "lp50xx_i2c_v"
VERSIONS = (1, 2)
"""The second takes all that the first does, and runs as well."""
MAX_BYTES = 64
"""In one transfer, a write's register included."""


class Request(NamedTuple):
    """Work for a node."""

    text: str
    bits: int
    """Its bit times on the node's bus."""
    writes: frozenset[int] = frozenset()
    """The addresses that it writes to."""
    repeatable: bool = True
    """Whether carrying it out twice does no harm."""
    is_probe: bool = False
    has_runs: bool = False


class Result(NamedTuple):
    """How one chip's part of a request went."""

    status: str
    misses: int
    data: bytes


class Reply(NamedTuple):
    """A node's answer."""

    error: str
    """Why none of the request was carried out, or nothing."""
    results: list[Result]
    busy: float
    """The seconds that the node spent on it."""
    clock: int
    """The node's milliseconds."""
    memory: int
    """Its bytes for runs, of which the first version has none."""
    held: Mapping[int, Held]


def encode(batch: Sequence[Transaction]) -> Request:
    """Return the request for some transactions, none of them empty."""
    parts, sizes = [], []
    for each in batch:
        part = f"{each.address:02x}{_writes(each.writes)}"
        sizes += [1 + len(write.values) for write in each.writes]
        if each.read:
            part += f"r{each.read.size:02x}{each.read.register:02x}"
            sizes += (1, each.read.size)
        parts.append(part + "".join(map(_run, each.runs)))
    has_runs = any(each.runs for each in batch)
    return Request(
        text=" ".join(parts),
        bits=sum(map(_bits, sizes)),
        writes=frozenset(each.address for each in batch if each.writes),
        repeatable=not has_runs and all(each.repeatable or not each.writes for each in batch),
        has_runs=has_runs,
    )


def encode_probe(address: int) -> Request:
    """Return the request for a plain read of one byte, which writes nothing."""
    return Request(f"{address:02x}r01", _bits(1), is_probe=True)


def arguments(
    request: Request, deadline: int | None, mark: tuple[int, int] | None = None
) -> dict[str, str | int]:
    """Return the action's arguments, with a frame and its time on the node's clock if given.

    A node ignores them once its clock is past the deadline.
    """
    wrapped = 0 if deadline is None else (deadline + 2**31) % 2**32 - 2**31 or 1
    start = f"@{''.join(map(_time, mark))} " if mark else ""
    return {"batch": start + request.text, "deadline": wrapped}


def decode(data: bytes) -> Reply:
    """Return the reply in a node's JSON, or raise ValueError."""
    try:
        reply = json.loads(data)
        fields = (result.split(",") for result in reply["results"].split())
        results = [
            Result(status, int(misses), bytes.fromhex(read)) for status, misses, read in fields
        ]
        chips = (chip.split(",") for chip in reply.get("held", "").split())
        return Reply(
            error=reply["error"],
            results=results,
            busy=reply["busy"] / 1e6,
            clock=int(reply["clock"]),
            memory=int(reply.get("memory", 0)),
            held={int(address, 16): Held(int(size), int(late)) for address, size, late in chips},
        )
    except (AttributeError, KeyError, TypeError) as error:
        raise ValueError(repr(error)) from error


def _bits(size: int) -> int:
    return 9 * (1 + size) + 2


def _writes(writes: Sequence[Write]) -> str:
    return "".join(f"w{write.register:02x}{write.values.hex()}" for write in writes)


def _run(run: Run) -> str:
    start = run.cues[0].frame
    until = start if run.until == inf else int(run.until)
    cues = (f"t{cue.frame - start:04x}{_writes(cue.writes)}" for cue in run.cues)
    return f"h{_time(start)}{_time(until)}{run.period:04x}{''.join(cues)}"


def _time(count: int) -> str:
    return f"{count % 2**32:08x}"
