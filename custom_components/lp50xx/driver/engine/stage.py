"""A stretch of a chip's future in which one plan holds, as cues that are drawn and then sent."""

from bisect import bisect_right
from itertools import islice
from math import floor, inf
from operator import attrgetter
from typing import NamedTuple

from ..bus.playback import LONGEST_RUN, RUN_SIZE, size_of
from ..bus.transaction import Cue, Run, Write
from ..chips.bursts import bits_of
from ..chips.registers import RegisterChip
from ..render.clock import FRAME_RATE
from ..render.renderer import Renderer

_LONGEST_LAP = 60 * FRAME_RATE
_LAP_ROOM = 0.85
"""Of a chip's memory. The rest is for the heads of its runs, and the first cues of later stages."""
_MOST_LAPS = 3
"""Registers depend on what came before, so they can take more than one lap to repeat."""


class Share(NamedTuple):
    """What one chip may use of a bus that plays."""

    memory: int
    frames_per_bit: float
    """How long its next cue has to wait for each bit time of a cue."""


class _Step(NamedTuple):
    cue: Cue
    registers: bytes
    """What the chip holds afterwards."""


_FRAME = attrgetter("cue.frame")


class Stage:
    """Each cue holds only what differs from the one before. Only `at` is for other threads."""

    def __init__(
        self, chip: RegisterChip, renderer: Renderer, opening: Cue, registers: bytes, *, end: float
    ) -> None:
        """Begin with a cue, which may be empty, and what the chip holds after it."""
        self._chip = chip
        self._renderer = renderer
        self._steps = [_Step(opening, registers)]
        self.first, self.end = opening.frame, end
        self.sent_to: float = self.first - 1
        self.drawn_to: float = self.first
        """The last frame that is known. It is infinite once all are."""
        self.unsent = size_of(opening) if opening.writes else 0
        """The bytes of the cues that are drawn and not sent."""
        self.heaviest = 0
        """The most bit times of any cue since the opening."""
        self._free_at = -inf
        repeating = renderer.repeating()
        self._repeats_from = max(self.first, repeating.start)
        period = repeating.stop - repeating.start
        self._period = period if 1 < period <= _LONGEST_LAP else 0
        """The frames in a lap, for as long as there is hope that the bus can hold one."""
        self._lap_size = 0
        self._loop = range(0)
        """The frames whose cues the bus plays again and again."""
        self._go_on(self.first, renderer.next_change(self.first, look_ahead=False))

    @property
    def is_drawn(self) -> bool:
        """Whether every cue that there will be is known."""
        return self.drawn_to == inf

    def draw(self, share: Share) -> None:
        """Draw the next frame that may differ, as far as the chip's share of the bus allows."""
        frame = int(self.drawn_to) + 1
        writes, registers = self._chip.change(
            self._steps[-1].registers, self._renderer.image(frame)
        )
        if writes:
            self._add(frame, writes, registers, share)
        if self._period and frame >= self._repeats_from:
            laps, place = divmod(frame - self._repeats_from, self._period)
            if laps and registers == self._registers_at(frame - self._period):
                self._close_loop(frame)
                return
            if not place:  # so that a slow bus leaves out the same frames in every lap
                self._free_at = -inf
            if laps == _MOST_LAPS or self._lap_size > _LAP_ROOM * share.memory:
                self._period = 0
        rested = floor(max(frame, self._free_at)) + 1
        self._go_on(frame, max(self._renderer.next_change(frame), rested))

    def take(self, room: int, *, until: float = inf) -> list[Run]:
        """Return the next cues that fit into some bytes, up to a frame, and count them as sent."""
        runs: list[tuple[list[Cue], int]] = []
        steps = islice(self._steps, bisect_right(self._steps, self.sent_to, key=_FRAME), None)
        self.sent_to = self.drawn_to
        for cue in (step.cue for step in steps if step.cue.writes):
            period = len(self._loop) if cue.frame in self._loop else 0
            joins = (
                runs and runs[-1][1] == period and cue.frame - runs[-1][0][0].frame < LONGEST_RUN
            )
            room -= size_of(cue) + (0 if joins else RUN_SIZE)
            if room < 0 or cue.frame > until:
                self.sent_to = cue.frame - 1
                break
            if not joins:
                runs.append(([], period))
            runs[-1][0].append(cue)
            self.unsent -= size_of(cue)
        return [Run(tuple(cues), until=self.end, period=period) for cues, period in runs]

    def at(self, frame: int) -> bytes:
        """Return what the chip holds in a frame, by the cues that were sent."""
        frame, loop = int(min(frame, self.sent_to, self.end - 1)), self._loop
        if loop and frame > loop.start:
            frame = loop[(frame - loop.start) % len(loop)]
        return self._registers_at(frame)

    def forget_before(self, frame: int) -> None:
        """Let go of the past, but for a lap."""
        frame = min(frame, self._repeats_from) if self._period else frame
        if (gone := bisect_right(self._steps, min(frame, self.sent_to), key=_FRAME) - 1) > 0:
            self._steps = self._steps[gone:]

    def _registers_at(self, frame: int) -> bytes:
        steps = self._steps
        return steps[max(0, bisect_right(steps, frame, key=_FRAME) - 1)].registers

    def _add(self, frame: int, writes: tuple[Write, ...], registers: bytes, share: Share) -> None:
        self._steps.append(_Step(cue := Cue(frame, writes), registers))
        self.unsent += size_of(cue)
        if 0 < frame - self._repeats_from <= self._period:
            self._lap_size += size_of(cue)
        bits = bits_of(writes)
        self.heaviest = max(self.heaviest, bits)
        self._free_at = max(self._free_at, frame - 1) + bits * share.frames_per_bit

    def _go_on(self, frame: int, upcoming: float) -> None:
        """Pass from a frame to the next that has to be drawn, which each lap's first is."""
        if self._period:
            laps = max(0, (frame - self._repeats_from) // self._period + 1)
            upcoming = min(upcoming, self._repeats_from + laps * self._period)
        self._drawn_up_to(upcoming - 1 if upcoming < self.end else inf)

    def _close_loop(self, frame: int) -> None:
        """Have the lap that ends with a frame go round, from the first cue that is not sent."""
        lap_began = frame - self._period
        last_single = int(max(self.sent_to, lap_began))
        again = [
            _Step(cue._replace(frame=cue.frame + self._period), registers)
            for cue, registers in self._steps
            if lap_began < cue.frame <= last_single
        ]
        self._steps += again
        self.unsent += sum(size_of(step.cue) for step in again)
        self._loop = range(last_single + 1, last_single + 1 + self._period)
        self._drawn_up_to(inf)

    def _drawn_up_to(self, frame: float) -> None:
        self.drawn_to = frame
        if not self.unsent:
            self.sent_to = frame
