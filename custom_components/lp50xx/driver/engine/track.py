"""All that one chip is to play by a plan: what to draw and send next, and where it has got to."""

from collections.abc import Iterator, Sequence
from enum import IntEnum
from itertools import pairwise
from math import ceil, inf

from ..bus.playback import HEAD_SIZE, RUN_SIZE, size_of
from ..bus.transaction import Cue, Run
from ..chips.registers import RegisterChip
from ..render import clock
from ..render.clock import FRAME_RATE
from ..render.plan import Plan
from ..render.renderer import Renderer
from ..render.wiring import Wiring
from .stage import Share, Stage

LEAD = FRAME_RATE
"""Frames that a bus is kept ahead by, if it cannot be given all there are."""
LATE = FRAME_RATE // 4
"""Frames by which a bus may fall behind and be left to catch up."""

_LEAST_HEAD, _MOST_HEAD = 2, 8
"""Frames that go out with a command. Drawing them delays it, and they must last until more come."""
_MOST_LEAD = LEAD + LEAD // 2
_LEAST_FRAMES, _LEAST_SIZE = 15, 240
"""Less than this is not worth a call, unless the bus is about to run dry."""
_EAGER = 180 * FRAME_RATE
"""How far a stage is drawn at once, in the hope that all of it fits."""
_MOST_STAGES = 8
_FURTHEST = 30 * 86400 * FRAME_RATE
_SLACK = 0.001
"""Of a frame. An end that falls exactly on one must not be left to rounding."""
_PAST = 10 * FRAME_RATE
"""Frames that are remembered for the health check, whose answer can be late."""


class Hurry(IntEnum):
    """When some cues should go out."""

    ALONG = 1
    """With a call that goes out anyway."""
    SOON = 2
    NOW = 3


class Track:
    """A new stage begins wherever an overlay ends, with a cue that writes every register."""

    def __init__(self, chip: RegisterChip, wiring: Wiring, plan: Plan, first: int) -> None:
        """Give the chip a first frame for its next flush."""
        self.chip, self.plan, self.first = chip, plan, first
        self._wiring = wiring
        self._renderer = self._render_from(first)
        self._stages: list[Stage] = []
        self._eager: set[Stage] = set()
        self._held: list[tuple[float, int]] = []
        """For each run that was sent, the frame after which it is gone, and its size."""

    def begin(self, share: Share, *, jitter: float) -> list[Run] | None:
        """Go on from the chip's flush. Return the first runs, or None if nothing ever changes.

        The next call may take longer than this one by some seconds of jitter.
        """
        chip, renderer, image = self.chip, self._renderer, self.chip.image
        frames = sorted({ceil(moment * FRAME_RATE - _SLACK / 2) for moment in self.plan.changes})
        later = [frame for frame in frames if 0 < frame - self.first < _FURTHEST][:_MOST_STAGES]
        opening, registers = Cue(self.first, ()), chip.registers
        for first, end in pairwise([self.first, *later, inf]):
            if (first := int(first)) != self.first:
                before = chip.change(registers, renderer.image(first - 1))[1]
                renderer = self._render_from(first)
                writes, registers = chip.overwrite([before], chip.image)
                opening = Cue(first, writes)
            self._stages.append(Stage(chip, renderer, opening, registers, end=end))
        chip.image = image
        if self.is_sent:
            return None
        self._eager = set(self._stages)
        present = self._stages[0]
        head = min(_LEAST_HEAD + ceil(jitter * FRAME_RATE), _MOST_HEAD)
        while present.drawn_to < self.first + head:
            present.draw(share)
        # What ends an overlay goes first, so that a call that returns has delivered it.
        runs = [run for stage in self._stages[1:2] for run in stage.take(HEAD_SIZE)]
        return self._note([*runs, *present.take(HEAD_SIZE - sum(map(_size, runs)))])

    @property
    def is_sent(self) -> bool:
        """Whether the bus has been given all that it will ever need."""
        return all(stage.sent_to == inf for stage in self._stages)

    @property
    def sent_to(self) -> float:
        """The last frame that the bus can play with what it has."""
        now = clock.current_frame()
        return min((stage.sent_to for stage in self._stages if stage.end > now), default=inf)

    @property
    def last_cue(self) -> float:
        """The frame after which the bus will have played all that it has."""
        return max((gone for gone, _ in self._held), default=-inf)

    def outgrows(self, old: Share, new: Share) -> bool:
        """Return whether it has to be drawn anew for another share of the bus."""
        heaviest = max(stage.heaviest for stage in self._stages)
        if heaviest * max(old.frames_per_bit, new.frames_per_bit) > 1:
            return True
        drawn = [stage for stage in self._stages if stage.is_drawn]
        if new.memory > old.memory:
            return len(drawn) < len(self._stages)
        return self._size_held() + sum(stage.unsent for stage in drawn) > new.memory

    def to_draw(self, share: Share) -> Stage | None:
        """Return the stage that most needs drawing, if any does."""
        now = clock.current_frame()
        stages = [stage for stage in self._stages if stage.end > now and not stage.is_drawn]
        self._eager &= {
            stage
            for stage in stages
            if stage.unsent < share.memory and stage.drawn_to < stage.first + _EAGER
        }
        pressing = (stage for stage in stages if stage.drawn_to < now + _MOST_LEAD)
        return next(pressing, None) or next((each for each in stages if each in self._eager), None)

    def hurry(self, share: Share) -> Hurry | None:
        """Return when its next cues should go out, if it has any that the bus has room for."""
        return max((hurry for hurry, _, _ in self._offers(share)), default=None)

    def take(self, share: Share, size: int) -> list[Run]:
        """Return its most pressing cues that fit into some bytes, and count them as sent."""
        _, stage, room = max(self._offers(share), key=lambda offer: offer[0])
        stage.forget_before(clock.current_frame() - _PAST)
        opens = stage.sent_to < stage.first
        return self._note(stage.take(min(size, room), until=stage.first if opens else inf))

    def at(self, frame: int) -> bytes:
        """Return what the chip holds in a frame, by the cues that were sent."""
        begun = (each for each in reversed(self._stages) if each.first <= min(frame, each.sent_to))
        return next(begun, self._stages[0]).at(frame)

    def between(self, first: int, last: int) -> Sequence[bytes]:
        """Return all that the chip holds from one frame to another."""
        return list(dict.fromkeys(map(self.at, range(max(first, last - _PAST), last + 1))))

    def _render_from(self, frame: int) -> Renderer:
        """Give the chip a stage's first frame, and return what draws the rest."""
        plan = self.plan.at((frame + _SLACK) / FRAME_RATE)
        return Renderer(self.chip, self._wiring, plan, frame)

    def _offers(self, share: Share) -> Iterator[tuple[Hurry, Stage, int]]:
        """Yield each stage that has cues to send, with the bytes that are free for them."""
        now = clock.current_frame()
        free = room = share.memory - self._size_held()
        for stage in self._stages:
            if stage.end <= now or stage.sent_to == inf:
                continue
            lead, least = stage.sent_to - now, min(stage.unsent + RUN_SIZE, _LEAST_SIZE)
            if stage.unsent and free >= least:
                is_worth_it = stage.drawn_to - stage.sent_to >= min(max(lead, 2), _LEAST_FRAMES)
                if stage.sent_to < stage.first or (lead < LEAD and is_worth_it):
                    yield Hurry.NOW, stage, free
                elif stage.is_drawn and 1.1 * stage.unsent + RUN_SIZE <= room:
                    yield Hurry.SOON, stage, free
                elif lead < _MOST_LEAD and is_worth_it:
                    yield Hurry.ALONG, stage, free
            room -= stage.unsent if stage.is_drawn else share.memory // 3  # before later stages

    def _note(self, runs: list[Run]) -> list[Run]:
        now = clock.current_frame()
        self._held = [(gone, size) for gone, size in self._held if gone + LATE >= now]
        self._held += (
            (run.until if run.period else run.cues[-1].frame, _size(run)) for run in runs
        )
        return runs

    def _size_held(self) -> int:
        now = clock.current_frame()
        return sum(size for gone, size in self._held if gone + LATE >= now)


def _size(run: Run) -> int:
    return RUN_SIZE + sum(map(size_of, run.cues))
