"""The arguments and the reply of the action in `esphome/lp50xx.yaml`. This is a released format."""

from collections.abc import Sequence
import json
from typing import NamedTuple

from .transaction import Transaction

ACTION_PREFIX = "lp50xx_i2c_v"
VERSION = 1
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


def encode(batch: Sequence[Transaction]) -> Request:
    """Return the request for some transactions, none of them empty."""
    parts, sizes = [], []
    for each in batch:
        part = f"{each.address:02x}"
        for write in each.writes:
            part += f"w{write.register:02x}{write.values.hex()}"
            sizes.append(1 + len(write.values))
        if each.read:
            part += f"r{each.read.size:02x}{each.read.register:02x}"
            sizes += (1, each.read.size)
        parts.append(part)
    return Request(
        text=" ".join(parts),
        bits=sum(map(_bits, sizes)),
        writes=frozenset(each.address for each in batch if each.writes),
        repeatable=all(each.repeatable or not each.writes for each in batch),
    )


def encode_probe(address: int) -> Request:
    """Return the request for a plain read of one byte, which writes nothing."""
    return Request(f"{address:02x}r01", _bits(1), is_probe=True)


def arguments(request: Request, deadline: int | None) -> dict[str, str | int]:
    """Return the action's arguments. A node ignores them once its clock is past the deadline."""
    wrapped = 0 if deadline is None else (deadline + 2**31) % 2**32 - 2**31 or 1
    return {"batch": request.text, "deadline": wrapped}


def decode(data: bytes) -> Reply:
    """Return the reply in a node's JSON, or raise ValueError."""
    try:
        reply = json.loads(data)
        fields = (result.split(",") for result in reply["results"].split())
        results = [
            Result(status, int(misses), bytes.fromhex(read)) for status, misses, read in fields
        ]
        return Reply(reply["error"], results, reply["busy"] / 1e6, int(reply["clock"]))
    except (AttributeError, KeyError, TypeError) as error:
        raise ValueError(repr(error)) from error


def _bits(size: int) -> int:
    return 9 * (1 + size) + 2
