"""A bus's thread, which shows new plans, sends frames, checks health, and otherwise sleeps."""

from collections.abc import Callable, Collection, Mapping
from concurrent.futures import Future
from functools import partial
from itertools import groupby
from math import inf
import threading
from time import monotonic

from ..bus import Bus
from ..chips.base import Chip, ChipConfig, Flush, Steps, create_chips
from ..chips.options import ENABLE_LINE
from ..color import LinearColor
from ..render import clock
from ..render.plan import Plan
from ..render.wiring import Wiring
from .frames import FrameClock
from .health import HealthCheck
from .inbox import Failures, Inbox, Job, Update
from .player import Player
from .runner import ChipRunner, Status
from .sender import Sender

CHECK_INTERVAL = 2.0
_STOCKING_TIME = 1.2
"""The most seconds that a stop waits for a bus that plays to have its laps."""


class Engine:
    """Owns a bus and its chips. Its callbacks run on its own thread."""

    def __init__(
        self,
        bus: Bus,
        chips: Mapping[str, tuple[ChipConfig, Wiring]],
        on_status: Callable[[str, Status], None],
    ) -> None:
        """Prepare, without touching the bus."""
        self.bus = bus
        drivers = create_chips(bus, (config for config, _ in chips.values()))
        self._runners = {
            key: ChipRunner(driver, wiring, partial(on_status, key))
            for (key, (_, wiring)), driver in zip(chips.items(), drivers, strict=True)
        }
        runners = list(self._runners.values())
        # Each is a batch. An I2C family has four chips at most, and they may share a broadcast.
        self._families = [
            list(family) for _, family in groupby(runners, lambda r: r.chip.config.model.addresses)
        ]
        self._inbox = Inbox()
        self._sender = Sender(bus, self._inbox.ring, self._work_for)
        self._player = Player(bus, runners, self._sender)
        self._frames = FrameClock(bus, runners)
        self._health = HealthCheck(bus, runners, self._sender, interval=CHECK_INTERVAL)
        self._retiring: Collection[str] | None = None
        # A daemon, so that a transfer that never returns cannot keep the process alive.
        self._thread = threading.Thread(target=self._run, name=f"lp50xx {bus.path}", daemon=True)

    def start(self) -> None:
        """Start the thread. A chip that has no plan by then is painted dark."""
        self._thread.start()

    def submit(self, plans: Mapping[str, Plan], done: Callable[[Failures], None]) -> None:
        """Show plans, then say which chips failed. Replaces a `done` that is still waiting."""
        self._inbox.post_update(Update(plans, done))

    def run[T](self, key: str, action: Callable[[Chip], Steps[T]]) -> Future[T]:
        """Take a chip through some steps, and paint it again afterwards."""
        result: Future[T] = Future()
        self._inbox.post_job(Job(chip=key, action=action, result=result))
        return result

    def stop(self, retire: Collection[str] = ()) -> None:
        """Put some chips to sleep, leave the rest showing their lights, and close the bus."""
        self._retiring = retire
        self._inbox.ring()

    def join(self, timeout: float) -> None:
        """Wait for the thread to end, but not for ever, as the bus may be stuck."""
        self._thread.join(timeout)

    def colors(self, key: str) -> list[LinearColor]:
        """Return what a chip's LEDs emit, in the order of its wiring."""
        runner = self._runners[key]
        return runner.wiring.colors(runner.chip.emitted())

    @property
    def frame_rate(self) -> float:
        """Frames a second of late, and 0 while nothing moves."""
        return self._player.rate if self.plays_on else self._frames.rate

    @property
    def plays_on(self) -> bool:
        """Whether the bus times its own frames, and so goes on with them after a stop."""
        return self._player.is_active

    def error_counts(self, key: str) -> dict[str, int]:
        """Return how often a chip went away, and how many of its transfers failed."""
        runner = self._runners[key]
        failed = self.bus.failures_of(runner.chip.config.address)
        return {"outages": runner.outages, "failed_transfers": failed}

    def _run(self) -> None:
        try:
            self._get_in_touch()
            while self._retiring is None:
                self._serve()
                self._sleep_and_tick()
            self._finish(self._retiring)
        finally:
            self.bus.close()

    def _get_in_touch(self) -> None:
        """Draw the first plans before any chip is written to, so that a restart is invisible."""
        if update := self._inbox.take_update():
            self._follow(update.plans)
        self._health.visit_all()
        self._wait_for_outcomes()
        if update:
            self._report(update)

    def _sleep_and_tick(self) -> None:
        if self._player.is_active:
            self._inbox.wait(max(0, min(self._player.step(), self._health.seconds_left())))
            self._health.step()
            return
        seconds = self._frames.seconds_left()
        if seconds > clock.FRAME_TIME:  # or else a check waits for the gap after the frame
            seconds = min(seconds, self._health.seconds_left())
        if self._inbox.wait(max(0, seconds)) and seconds > 0:
            return
        if self._frames.seconds_left() <= 0:
            self._send_frame()
        self._health.step()

    def _serve(self) -> None:
        self._sender.collect()
        if self._inbox.is_empty:
            return
        if update := self._inbox.take_update():
            runners = self._follow(update.plans)
            for family in self._families:
                self._sender.flush([runner for runner in family if runner in runners])
            self._sender.when_shown(runners, partial(self._report, update))
        for job in self._inbox.take_jobs():
            self._sender.when_free([self._runners[job.chip]], partial(self._do, job))
        self._sender.collect()

    def _work_for(self, runner: ChipRunner) -> Flush:
        return self._player.flush(runner)

    def _follow(self, plans: Mapping[str, Plan]) -> list[ChipRunner]:
        frame = clock.current_frame()
        for key, plan in plans.items():
            self._runners[key].follow(plan, frame)
        return [runner for key, runner in self._runners.items() if key in plans]

    def _report(self, update: Update) -> None:
        update.done({key: error for key in update.plans if (error := self._runners[key].error)})

    def _do(self, job: Job) -> None:
        runner = self._runners[job.chip]
        if runner.error:
            job.result.set_exception(runner.error)
            return
        result = failure = None

        def steps() -> Steps:
            nonlocal result, failure
            try:
                result = yield from job.action(runner.chip)
            except Exception as error:  # noqa: BLE001 (it is raised to the caller)
                failure = error

        def answer() -> None:
            if error := failure or runner.error:
                job.result.set_exception(error)
            else:
                job.result.set_result(result)

        self._sender.hold(runner, steps())
        self._sender.when_shown([runner], answer)

    def _send_frame(self) -> None:
        began, frame, busy = monotonic(), clock.current_frame(), 0.0
        for family in self._families:
            due = [runner for runner in family if runner.next_frame() <= frame]
            for runner in due:
                runner.draw(frame)
            started = monotonic()
            self._sender.flush(due)
            busy += monotonic() - started
            self._serve()  # a command waits for one batch at most, not for a whole frame
        self._frames.note_frame(began=began, busy=busy)

    def _wait_for_outcomes(self) -> None:
        self._sender.collect()
        while self._sender.in_flight:
            seconds = self._player.stock() if self._player.is_active else inf
            self._inbox.wait(None if seconds == inf else seconds)
            self._sender.collect()

    def _stock_up(self) -> None:
        """Give a bus that plays on all that it can hold, and wait for every outcome."""
        stop = monotonic() + _STOCKING_TIME
        while self._player.is_active and monotonic() < stop:
            seconds = self._player.stock()
            if not (self._player.is_drawing or self._sender.in_flight):
                break
            self._inbox.wait(min(seconds, max(0, stop - monotonic())))
            self._sender.collect()
        self._wait_for_outcomes()

    def _finish(self, retire: Collection[str]) -> None:
        self._serve()
        self._wait_for_outcomes()
        for key in retire:
            if (runner := self._runners[key]).up:
                self._sender.run(runner, runner.chip.retire(), lambda _succeeded: None)
                self._sender.collect()
        self._stock_up()
        lines = {
            key: each.chip.config.options.get(ENABLE_LINE.key)
            for key, each in self._runners.items()
        }
        in_use = [line for key, line in lines.items() if line and key not in retire]
        for line in filter(None, {lines[key] for key in retire}):
            self.bus.lower_line(line, keep=in_use)
