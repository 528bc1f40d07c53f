"""Check on each chip in turn, and bring back those that were away."""

from collections import deque
from collections.abc import Sequence
from time import monotonic

from ..bus import Bus
from ..chips.base import Steps, flush_fully
from ..errors import DriverError
from ..render import clock
from .runner import ChipRunner
from .sender import Sender

_RETRY_SPACING = 4
"""On some adapters silence takes seconds. An absent chip gets one part in this many of the time."""


class HealthCheck:
    """Goes round the chips one at a time, so that frames and commands fit in between."""

    def __init__(
        self, bus: Bus, runners: Sequence[ChipRunner], sender: Sender, *, interval: float
    ) -> None:
        """Prepare, with the first round due at once."""
        self._bus = bus
        self._runners = runners
        self._sender = sender
        self._interval = interval
        self._round_began = -interval
        self._to_visit: deque[tuple[float, ChipRunner]] = deque()
        """The rest of the round, each chip with the time of its visit."""
        self._visiting: set[ChipRunner] = set()
        self._retry_at = dict.fromkeys(runners, 0.0)

    def seconds_left(self) -> float:
        """Return how long it is until `step` has something to do."""
        due = self._to_visit[0][0] if self._to_visit else self._round_began + self._interval
        return due - monotonic()

    def visit_all(self) -> None:
        """Do a whole round now."""
        self._begin_round()
        while self._to_visit:
            self._visit(self._to_visit.popleft()[1])

    def step(self) -> None:
        """Check on the next chip, if one is due."""
        if not self._to_visit and self.seconds_left() <= 0:
            self._begin_round()
        if self._to_visit and self.seconds_left() <= 0:
            self._visit(self._to_visit.popleft()[1])

    def _begin_round(self) -> None:
        self._round_began = now = monotonic()
        try:
            self._bus.check()
        except DriverError as error:
            self._bus.close()
            for runner in self._runners:
                runner.failed(error)
        all_away = not any(runner.up for runner in self._runners)
        # Nothing waits for a remote bus's reads, so they would all go out between two frames.
        spread = self._interval if self._bus.is_remote else 0
        visits = []
        for place, runner in enumerate(self._runners):
            if not runner.up:
                runner.draw(clock.current_frame())
            if not runner.cannot_draw and (all_away or now >= self._retry_at[runner]):
                delay = spread * place / len(self._runners) if runner.up else 0
                visits.append((now + delay, runner))
        self._to_visit.extend(sorted(visits, key=lambda visit: visit[0]))

    def _visit(self, runner: ChipRunner) -> None:
        if runner in self._visiting or self._sender.holds(runner):
            return
        began, reviving = monotonic(), not runner.up

        def finish(succeeded: bool) -> None:
            self._visiting.discard(runner)
            if succeeded and (reviving or runner.up):
                runner.succeeded()
                self._sender.flush([runner])  # which mends what the check found wrong
            elif reviving:
                self._retry_at[runner] = began + _RETRY_SPACING * (monotonic() - began)
            if not (self._to_visit or self._visiting or any(each.up for each in self._runners)):
                self._bus.close()  # the kernel cannot let go of an unplugged adapter that is open

        self._visiting.add(runner)
        steps = self._revive(runner) if reviving else runner.chip.check(self._round_began)
        self._sender.run(runner, steps, finish)

    def _revive(self, runner: ChipRunner) -> Steps:
        self._bus.open()
        yield from runner.chip.connect()
        yield from flush_fully(lambda: self._sender.work_for(runner))
        yield from runner.chip.check(self._round_began)
