"""Keep a bus that times its own frames supplied with them."""

from collections.abc import Generator, Sequence
from dataclasses import dataclass
from itertools import batched
from math import ceil, inf
from time import monotonic, sleep
from typing import cast

from ..bus import Bus
from ..bus.playback import BATCH_SIZE, HEAD_SIZE, Playback
from ..bus.transaction import MAX_BATCH, Transaction
from ..chips.base import Flush
from ..chips.registers import RegisterChip
from ..render import clock
from ..render.clock import FRAME_RATE
from .runner import ChipRunner
from .sender import Sender
from .stage import Share
from .track import LATE, LEAD, Hurry, Track

BUS_SHARE = 0.65
"""The most of the bus's time that cues are planned for. The rest of its 75% is for catching up."""

_LEAST_MEMORY = 768
"""Bytes for each chip. With fewer, frames go out one by one."""
_MOST_IN_FLIGHT = {Hurry.ALONG: 0, Hurry.SOON: 3, Hurry.NOW: 8}
"""Batches, so that a command never queues behind much."""
_SLICE, _PAUSE = 0.003, 0.001
"""Seconds of drawing at a time, and then of waiting for commands."""
_LOOK_AGAIN = 0.05
_THINNING, _MOST_SETBACKS = 1.5, 8
"""A chip that keeps falling behind gets this many times less of the bus each time."""
_FORGIVEN = 60 * FRAME_RATE
"""Frames after which one setback no longer counts."""


@dataclass(eq=False)
class _Playing:
    """A track that the bus has been given, as its chip sees it."""

    bus: Bus
    track: Track
    setbacks: int
    share: Share | None = None
    must_restart: bool = False

    def now(self) -> bytes:
        return self.track.at(clock.current_frame())

    def soon(self) -> Sequence[bytes]:
        now, playback = clock.current_frame(), self.bus.playback
        delay = min(playback.longest_delay, 1) if playback else 0
        return self.track.between(now - self.late, now + ceil(delay * FRAME_RATE))

    def lately(self, seconds: float) -> Sequence[bytes]:
        now = clock.current_frame()
        return self.track.between(now - ceil(seconds * FRAME_RATE) - self.late - LATE, now + LATE)

    @property
    def late(self) -> int:
        held = self.bus.playback and self.bus.playback.held.get(self.track.chip.config.address)
        return held.late if held else 0


class Player:
    """Stands in for the frame clock. Chips whose light moves have a track and an equal share."""

    def __init__(self, bus: Bus, runners: Sequence[ChipRunner], sender: Sender) -> None:
        """Start with nothing sent."""
        self._bus = bus
        self._runners = runners
        self._sender = sender
        self._latest: dict[ChipRunner, _Playing] = {}
        self._at_rest: dict[ChipRunner, object] = {}
        """For each chip, the last plan that was found to change no more."""
        self.is_drawing = False

    @property
    def is_active(self) -> bool:
        """Whether the bus plays, and has the memory for it."""
        playback = self._bus.playback
        return bool(playback and self._memory(playback) >= _LEAST_MEMORY * len(self._runners))

    @property
    def rate(self) -> float:
        """In how many of the last second's frames something changed. For any thread."""
        now, tracks = clock.current_frame(), [each.track for each in self._playing().values()]
        frames = range(now - FRAME_RATE, now)
        return sum(any(each.at(n) != each.at(n + 1) for each in tracks) for n in frames)

    def flush(self, runner: ChipRunner) -> Flush:
        """Return a chip's flush with a new track's first runs, or nothing if its track is good."""
        playback, plan, old = self._bus.playback, runner.plan, self._latest.get(runner)
        if not (playback and plan and self.is_active):
            return runner.chip.flush()
        if self._is_good(runner):
            return None
        chip = cast("RegisterChip", runner.chip)  # as all that are on I2C
        # Drawn for when it can arrive. If it takes longer, the node catches up.
        first = clock.current_frame() + round(min(playback.delay, 0.5) * FRAME_RATE)
        track = Track(chip, runner.wiring, plan, first)
        if isinstance(work := chip.flush(), Generator):
            return work
        setbacks = 0
        if old and old.track.plan is plan:
            setbacks = max(0, old.setbacks - (first - old.track.first) // _FORGIVEN)
        new = _Playing(self._bus, track, min(setbacks, _MOST_SETBACKS))
        share = self._share(new, crowd=len(self._playing()) + 1)
        if (runs := track.begin(share, jitter=playback.jitter)) is None:
            self._at_rest[runner] = plan
            self._latest.pop(runner, None)
            return work
        chip.playing = self._latest[runner] = new
        if not runs:
            return work
        return (work or Transaction(chip.config.address))._replace(runs=tuple(runs))

    def step(self) -> float:
        """Do a little of what there is to do, and return the seconds until there is more."""
        playing = self._playing()
        for runner, each in playing.items():
            self._review(runner, each, crowd=len(playing))
        stale = [
            runner
            for runner in self._runners
            if runner.up
            and self._at_rest.get(runner) is not runner.plan
            and not self._is_good(runner)
        ]
        # Not before the earlier calls are answered, or a stalled link would pile up new beginnings.
        if self._sender.in_flight < _MOST_IN_FLIGHT[Hurry.SOON]:
            for batch in batched(stale, MAX_BATCH, strict=False):
                self._sender.flush(batch)
        return self.stock()

    def stock(self) -> float:
        """Draw and send some cues, and return the seconds until more are needed."""
        playing = self._playing()
        tracks = {
            runner: (each.track, each.share or self._allot(each, crowd=len(playing)))
            for runner, each in playing.items()
            if self._is_good(runner)
        }
        self.is_drawing = self._draw(tracks)
        while self._send(tracks):
            pass
        if self.is_drawing:
            return _PAUSE
        due = min((track.sent_to - LEAD + 1 for track, _ in tracks.values()), default=inf)
        return max(_LOOK_AGAIN, clock.seconds_until(due))

    def _playing(self) -> dict[ChipRunner, _Playing]:
        return {
            runner: each
            for runner, each in list(self._latest.items())
            if each.track.chip.playing is each
        }

    def _is_good(self, runner: ChipRunner) -> bool:
        each = self._latest.get(runner)
        if not each or each.track.chip.playing is not each:
            return False
        return each.track.plan is runner.plan and not each.must_restart

    def _memory(self, playback: Playback) -> int:
        """Return the bytes to share, without those of chips that are away and of one command."""
        ours = {runner.chip.config.address for runner in self._runners if runner.up}
        ours |= {runner.chip.config.address for runner in self._playing()}
        strays = sum(held.size for address, held in playback.held.items() if address not in ours)
        return playback.memory - strays - MAX_BATCH * HEAD_SIZE

    def _share(self, each: _Playing, *, crowd: int) -> Share:
        playback = self._bus.playback
        assert playback
        # A lap keeps its frames for good, so neither one slow answer nor one setback thins it.
        bit_time = playback.best_bit_time
        if each.setbacks > 1:
            bit_time = playback.bit_time * _THINNING ** (each.setbacks - 2)
        return Share(
            memory=self._memory(playback) // crowd,
            frames_per_bit=bit_time * FRAME_RATE * crowd / BUS_SHARE,
        )

    def _allot(self, each: _Playing, *, crowd: int) -> Share:
        each.share = self._share(each, crowd=crowd)
        return each.share

    def _review(self, runner: ChipRunner, each: _Playing, *, crowd: int) -> None:
        """See whether a track has ended, or has to begin anew."""
        playback, track, now = self._bus.playback, each.track, clock.current_frame()
        if not playback or not self._is_good(runner):
            return
        is_reported = now > track.first + ceil(playback.longest_delay * FRAME_RATE)
        if track.sent_to + LATE < now or (is_reported and each.late > LATE):
            each.must_restart, each.setbacks = True, each.setbacks + 1
        elif not self._sender.in_flight and track.chip.config.address not in playback.held:
            if track.last_cue > now + LATE:  # the node has restarted, or another has written
                each.must_restart = True
            elif track.is_sent:
                track.chip.settle(track.at(now + LATE))
                self._at_rest[runner] = self._latest.pop(runner).track.plan
                return
        if each.setbacks > 1 and now > track.first + _FORGIVEN:
            each.must_restart = True
        if (old := each.share) and old.memory != self._share(each, crowd=crowd).memory:
            each.must_restart |= track.outgrows(old, self._allot(each, crowd=crowd))

    def _draw(self, tracks: dict[ChipRunner, tuple[Track, Share]]) -> bool:
        """Draw for a while, where it is needed first, and return whether there is more."""
        stop = monotonic() + _SLICE
        stages = {runner: track.to_draw(share) for runner, (track, share) in tracks.items()}
        while wanted := {runner: stage for runner, stage in stages.items() if stage}:
            if monotonic() > stop:
                return True
            runner, stage = min(wanted.items(), key=lambda item: item[1].drawn_to)
            track, share = tracks[runner]
            try:
                stage.draw(share)
                stages[runner] = track.to_draw(share)
            except Exception as error:  # noqa: BLE001 (a fault in drawing must not end the thread)
                runner.drawing_failed(error)
                del stages[runner], tracks[runner]
            sleep(0)  # or the event loop would wait for the interpreter's lock
        return False

    def _send(self, tracks: dict[ChipRunner, tuple[Track, Share]]) -> bool:
        """Send one batch of runs if any are due, and return whether there were."""
        hurries = {
            runner: hurry
            for runner, (track, share) in tracks.items()
            if (hurry := track.hurry(share))
        }
        if not hurries or self._sender.in_flight >= _MOST_IN_FLIGHT[max(hurries.values())]:
            return False
        chosen = sorted(hurries, key=lambda each: (-hurries[each], tracks[each][0].sent_to))
        size, batch = BATCH_SIZE // min(len(chosen), MAX_BATCH), {}
        for runner in chosen[:MAX_BATCH]:
            track, share = tracks[runner]
            if runs := track.take(share, size):
                batch[runner] = Transaction(runner.chip.config.address, runs=tuple(runs))
        self._sender.send(batch)
        return bool(batch)
