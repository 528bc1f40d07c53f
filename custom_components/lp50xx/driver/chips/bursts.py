"""Turn a change of registers into the I2C writes with the fewest bit times."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
import heapq
import re
from typing import NamedTuple

from ..bus.transaction import Write

BYTE_BITS = 9
TRANSFER_BITS = 2 * BYTE_BITS + 2  # address, register, start and stop
MAX_GAP = TRANSFER_BITS // BYTE_BITS
"""Up to this many unchanged registers cost less to write again than to skip."""
SEARCH_BUDGET = 2000
"""Bursts to try at most, so that planning cannot hold a command up for long."""
_RUN = re.compile(rb"[^\0](?:\0{0,%d}[^\0])*" % MAX_GAP)


class Burst(NamedTuple):
    """A range of registers, and all the steps that are done once it is written."""

    first: int
    last: int
    done: int


class _Candidate(NamedTuple):
    """A beginning that the search may go on from. The most promising sorts first."""

    least_cost: int = 0
    cost_to_go: int = 0
    done: int = 0
    bursts: tuple[Burst, ...] = ()


def plain_writes(old: bytes, new: bytes, limit: int) -> list[Write]:
    """Return the cheapest writes for a change that is safe in any order."""
    difference = (int.from_bytes(old) ^ int.from_bytes(new)).to_bytes(len(new))
    writes = []
    for run in _RUN.finditer(difference):
        first, end = run.span()
        if end - first > limit:
            dirty = sum(1 << register for register, bits in enumerate(difference) if bits)
            ranges = _cheapest_ranges(dirty, limit)[1]
            return [Write(first, new[first : last + 1]) for first, last in ranges]
        writes.append(Write(first, new[first:end]))
    return writes


def bits_of(writes: Sequence[Write]) -> int:
    """Return the bit times that some writes take."""
    return sum(TRANSFER_BITS + BYTE_BITS * len(write.values) for write in writes)


def _bits(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def _cost(first: int, last: int) -> int:
    return TRANSFER_BITS + BYTE_BITS * (last - first + 1)


@lru_cache(maxsize=1024)  # without it, the recursion would take exponential time
def _cheapest_ranges(dirty: int, limit: int) -> tuple[int, tuple[tuple[int, int], ...]]:
    """Return the cheapest ranges of at most `limit` registers over a mask, and their cost."""
    if not dirty:
        return 0, ()
    run: list[int] = []
    for register in _bits(dirty):
        if run and register - run[-1] - 1 > MAX_GAP:
            break
        run.append(register)
    first = run[0]
    ends = [last for last in run if last - first < limit]
    choices = []
    for last in ends[-1:] if ends == run else ends:
        cost, rest = _cheapest_ranges(dirty >> last + 1 << last + 1, limit)
        choices.append((_cost(first, last) + cost, ((first, last), *rest)))
    return min(choices)


@dataclass(frozen=True)
class Ordering:
    """A change whose steps are not safe in every order. A set of steps is a bit mask."""

    steps: Mapping[int, Sequence[int]]
    """By register, ascending: the steps that one byte can take, all of them first."""
    hazards: Sequence[tuple[int, int]]
    """Pairs (care, pattern): it is never allowed that `done & care == pattern`."""
    limit: int

    def solve(self, starts: Sequence[int]) -> Sequence[Burst]:
        """Return the cheapest safe bursts. `starts` are registers that it may pay to begin at."""
        floor = _cheapest_ranges(self._pending(0), self.limit)[0]
        best: Sequence[Burst] = ()
        ceiling = 0
        for start in starts:
            bursts = self._sweep(start)
            cost = sum(_cost(first, last) for first, last, _ in bursts)
            if cost == floor:
                return bursts
            if not best or cost < ceiling:
                best, ceiling = bursts, cost
        return self._search(ceiling) or best

    def _pending(self, done: int) -> int:
        return sum(1 << register for register, steps in self.steps.items() if steps[0] & ~done)

    def _advance(self, done: int, register: int) -> int:
        """Take as much of a register's change as is safe now."""
        for step in self.steps[register]:
            after = done | step
            if after != done and all(after & care != pattern for care, pattern in self.hazards):
                return after
        return done

    def _sweep(self, start: int) -> list[Burst]:
        """Pass over the registers until all are written, the first time from `start`."""
        bursts: list[Burst] = []
        done = 0
        while pending := self._pending(done):
            done_after = {}
            for register in _bits(pending >> start << start):
                if (after := self._advance(done, register)) != done:
                    done = done_after[register] = after
            assert done_after or start, "no register can be written safely"
            written = sum(1 << register for register in done_after)
            bursts += (
                Burst(first, last, done_after[last])
                for first, last in _cheapest_ranges(written, self.limit)[1]
            )
            start = 0
        return bursts

    def _search(self, ceiling: int) -> Sequence[Burst]:
        """Return the cheapest bursts below a cost, if A* finds any within its budget."""
        best: Sequence[Burst] = ()
        cheapest = {0: 0}
        queue = [_Candidate()]
        budget = SEARCH_BUDGET
        while queue and queue[0].least_cost < ceiling and budget > 0:
            candidate = heapq.heappop(queue)
            for burst, pending in self._moves(candidate.done):
                budget -= 1
                cost = cheapest[candidate.done] + _cost(burst.first, burst.last)
                bound = cost + _least_cost(pending)
                if bound >= ceiling or cost >= cheapest.get(burst.done, ceiling):
                    continue
                cheapest[burst.done] = cost
                bursts = (*candidate.bursts, burst)
                if pending:
                    heapq.heappush(
                        queue,
                        _Candidate(
                            least_cost=bound,
                            cost_to_go=bound - cost,
                            done=burst.done,
                            bursts=bursts,
                        ),
                    )
                else:
                    best, ceiling = bursts, cost
        return best

    def _moves(self, done: int) -> Iterator[tuple[Burst, int]]:
        """Yield each burst that begins and ends with progress, and the registers it leaves."""
        pending = self._pending(done)
        registers = list(_bits(pending))
        for index, first in enumerate(registers):
            state, left = done, pending
            for last in registers[index:]:
                if last - first >= self.limit:
                    break
                if (after := self._advance(state, last)) != state:
                    state = after
                    if not self.steps[last][0] & ~state:
                        left ^= 1 << last
                    yield Burst(first, last, state), left
                elif last == first:
                    break


def _least_cost(dirty: int) -> int:
    """Return the cost of a mask with gaps of one and two bridged, and no limit on length."""
    filled = dirty | (dirty << 1 & (dirty >> 1 | dirty >> 2)) | (dirty << 2 & dirty >> 1)
    return BYTE_BITS * filled.bit_count() + TRANSFER_BITS * (filled & ~(filled << 1)).bit_count()
