"""A bus's thread: takes plans, ticks while something moves, checks health, else sleeps."""

from collections import deque
from collections.abc import Callable, Collection, Mapping
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass, field
import logging
from queue import Empty, SimpleQueue
import threading
from time import monotonic
from typing import Any, NamedTuple

from .bus import Bus
from .chips.base import Chip, ChipConfig, create_chips
from .chips.options import Reading
from .errors import DriverError, SlowNoAnswerError
from .render.color import Light
from .render.look import Plan, Wiring
from .render.painter import FRAME_RATE, Painter

_LOGGER = logging.getLogger(__name__)

CHECK_INTERVAL = 2.0
BUS_SHARE = 0.75
"""The most of the bus's time that animation takes."""
_FRAME_TIME = 1 / FRAME_RATE


class Status(NamedTuple):
    """How a chip is doing."""

    error: DriverError | None
    readings: Mapping[str, Reading]


type Failures = dict[str, DriverError]
type Job = tuple[str, Callable[[Chip], Any], Future[Any]]


@dataclass(eq=False)
class _Unit:
    """A chip, and the engine's notes on it."""

    key: str
    chip: Chip
    painter: Painter
    up: bool = False
    doubted: bool = False
    """Whether it has timed out once, and gets another chance after the others' turn."""
    error: DriverError | None = None
    reported: object = None
    retry_at: float = 0.0
    outages: int = 0


@dataclass
class _Inbox:
    """What other threads have asked for. A newer plan replaces one that is still waiting."""

    plans: dict[str, Plan] = field(default_factory=dict)
    done: Callable[[Failures], None] | None = None
    jobs: list[Job] = field(default_factory=list)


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
        self._on_status = on_status
        drivers = create_chips(bus, (config for config, _ in chips.values()))
        self._units = {
            key: _Unit(key, driver, Painter(config.model, wiring))
            for (key, (config, wiring)), driver in zip(chips.items(), drivers, strict=True)
        }
        self._inbox: _Inbox | None = None
        self._lock = threading.Lock()
        self._bell: SimpleQueue[None] = SimpleQueue()
        self._retiring: Collection[str] | None = None
        self._now = 0.0
        self._next_frame: float | None = None
        self._quiet_until = 0.0
        self._last_busy = 0.0
        self._next_check = 0.0
        self._frame_times: deque[float] = deque(maxlen=FRAME_RATE)
        # A daemon, so that a transfer that never returns cannot keep the process alive.
        self._thread = threading.Thread(target=self._run, name=f"lp50xx {bus.path}", daemon=True)

    def start(self) -> None:
        """Start the thread. A chip that has no plan by then is painted dark."""
        self._thread.start()

    def submit(self, plans: Mapping[str, Plan], done: Callable[[Failures], None]) -> None:
        """Show plans, then say which chips failed. Replaces a `done` that is still waiting."""
        with self._lock:
            inbox = self._open_inbox()
            inbox.plans.update(plans)
            inbox.done = done

    def run[T](self, key: str, job: Callable[[Chip], T]) -> Future[T]:
        """Do something with a chip between two frames, and paint it again afterwards."""
        future: Future[T] = Future()
        with self._lock:
            inbox = self._open_inbox()
            inbox.jobs = [
                *(old for old in inbox.jobs if not old[2].cancelled()),
                (key, job, future),
            ]
        return future

    def stop(self, retire: Collection[str] = ()) -> None:
        """Put some chips to sleep, leave the rest showing their lights, and close the bus."""
        self._retiring = retire
        self._bell.put(None)

    def join(self, timeout: float) -> None:
        """Wait for the thread to end, but not for ever, as the bus may be stuck."""
        self._thread.join(timeout)

    def colors(self, key: str) -> list[Light]:
        """Return what a chip's LEDs emit, in the order of its wiring."""
        unit = self._units[key]
        return unit.painter.colors(unit.chip.emitted())

    @property
    def frame_rate(self) -> float:
        """Frames a second over the last second or so, and 0 while nothing moves."""
        times = list(self._frame_times)
        if len(times) < 2 or self._next_frame is None:
            return 0
        return round((len(times) - 1) / (times[-1] - times[0]), 1)

    def error_counts(self, key: str) -> dict[str, int]:
        """Return how often a chip went away, and how many of its transfers failed."""
        unit = self._units[key]
        failed = self.bus.failures_of(unit.chip.config.address)
        return {"outages": unit.outages, "failed_transfers": failed}

    def _open_inbox(self) -> _Inbox:
        if self._inbox is None:
            self._inbox = _Inbox()
            if self._bell.empty():
                self._bell.put(None)
        return self._inbox

    def _run(self) -> None:
        try:
            while self._retiring is None:
                self._serve()
                if self._next_frame is not None and monotonic() >= self._wake_time():
                    self._animate(self._next_frame)
                if monotonic() >= self._next_check:
                    self._check()
                self._sleep()
            self._serve()
            if not self._next_check:
                self._check()
            self._finish(self._retiring)
        finally:
            self.bus.close()

    def _wake_time(self) -> float:
        # While something moves, a health check waits for the quiet after the next frame.
        if self._next_frame is None:
            return self._next_check
        return max(self._next_frame, self._quiet_until)

    def _sleep(self) -> None:
        with suppress(Empty):
            self._bell.get(timeout=max(0, self._wake_time() - monotonic()))

    def _serve(self) -> None:
        if self._inbox is None:
            return
        with self._lock:
            inbox, self._inbox = self._inbox, None
        now = self._advance(monotonic())
        units = [unit for unit in self._units.values() if unit.key in inbox.plans]
        for unit in units:
            plan = inbox.plans[unit.key]
            unit.painter.follow(plan, now)
            unit.chip.values, unit.chip.frame = plan.settings, unit.painter.frame(now)
        for unit in units:
            if unit.up:
                self._flush_for_caller(unit)
        if not self._next_check:
            self._check()
        if inbox.done:
            inbox.done({unit.key: unit.error for unit in units if unit.error})
        for key, job, future in inbox.jobs:
            if future.set_running_or_notify_cancel():
                self._do(self._units[key], job, future)
        self._pace()

    def _flush_for_caller(self, unit: _Unit) -> None:
        """Write, and leave no doubt of the outcome."""
        self._attempt(unit, unit.chip.flush)
        if unit.doubted:
            self._attempt(unit, unit.chip.flush)

    def _do(self, unit: _Unit, job: Callable[[Chip], Any], future: Future[Any]) -> None:
        if unit.error:
            future.set_exception(unit.error)
            return
        result = failure = None
        try:
            result = job(unit.chip)
        except Exception as error:  # noqa: BLE001 (it is raised to the caller)
            failure = error
        self._flush_for_caller(unit)
        if failure := failure or unit.error:
            future.set_exception(failure)
        else:
            future.set_result(result)

    def _animate(self, due: float) -> None:
        began = monotonic()
        if began - due > _FRAME_TIME:
            due = began
        now = self._advance(due)
        units = [unit for unit in self._units.values() if unit.up and unit.painter.moving]
        for unit in units:
            unit.chip.frame = unit.painter.frame(now)
            unit.chip.prepare()
        busy = 0.0
        for unit in units:
            started = monotonic()
            if unit.up:
                self._attempt(unit, unit.chip.flush)
            ended = monotonic()
            busy += ended - started
            self._serve()  # a command waits for one chip at most, not for a whole frame
        # A frame that has to wait does not move the next one, so a delay is soon made up.
        self._next_frame = due + _FRAME_TIME
        # One slow frame is a hiccup of the system's rather than time on the wire.
        self._quiet_until = began + min(busy, self._last_busy or busy) / BUS_SHARE
        self._last_busy = busy
        self._frame_times.append(began)
        self._pace()

    def _pace(self) -> None:
        """Start or stop the frame clock."""
        if not any(unit.up and unit.painter.moving for unit in self._units.values()):
            self._next_frame = None
        elif self._next_frame is None:
            self._next_frame = self._now + _FRAME_TIME
            self._frame_times.clear()

    def _advance(self, now: float) -> float:
        """Keep time from running backwards between a command and an overdue frame."""
        self._now = max(self._now, now)
        return self._now

    def _check(self) -> None:
        first = not self._next_check
        self._next_check = (now := self._advance(monotonic())) + CHECK_INTERVAL
        units = self._units.values()
        try:
            self.bus.check()
        except DriverError:
            self.bus.close()
            for unit in units:
                self._attempt(unit, self._revive, unit.chip, now)
        for unit in units:
            if not unit.up:
                unit.chip.frame = unit.painter.frame(now)
        for unit in units:
            if unit.up:
                self._attempt(unit, unit.chip.check, now)
            elif now >= unit.retry_at or not any(other.up for other in units):
                started = monotonic()
                self._attempt(unit, self._revive, unit.chip, now)
                # On some adapters silence takes seconds, which the other chips would wait out.
                unit.retry_at = started + 4 * (monotonic() - started)
            if not first:
                self._serve()
        if not any(unit.up for unit in units):
            # The kernel cannot let go of an unplugged adapter while it is open.
            self.bus.close()
        self._pace()

    def _revive(self, chip: Chip, now: float) -> None:
        self.bus.open()
        chip.start()
        chip.flush()
        chip.check(now)

    def _attempt[*Ts](self, unit: _Unit, action: Callable[[*Ts], None], *args: *Ts) -> None:
        """Act on a chip, and report any change in how it is doing."""
        doubted, unit.doubted = unit.doubted, False
        try:
            action(*args)
        except Exception as error:
            if unit.up and not doubted and isinstance(error, SlowNoAnswerError):
                unit.doubted = True
                return
            if not isinstance(error, DriverError) and unit.reported != DriverError.key:
                _LOGGER.exception("Unexpected error on %s", self.bus.path)
            unit.outages += unit.up
            unit.up, unit.error = False, error if isinstance(error, DriverError) else DriverError()
        else:
            unit.up, unit.error = True, None
        news = unit.error.key if unit.error else unit.chip.readings
        if news != unit.reported:
            status = Status(unit.error, dict(unit.chip.readings))
            unit.reported = news if unit.error else status.readings
            self._on_status(unit.key, status)

    def _finish(self, retire: Collection[str]) -> None:
        units = [unit for unit in self._units.values() if unit.up]
        for unit in units:
            unit.painter.settle()
            unit.chip.frame = unit.painter.frame(self._advance(monotonic()))
        for unit in units:
            self._attempt(unit, unit.chip.retire if unit.key in retire else unit.chip.flush)
