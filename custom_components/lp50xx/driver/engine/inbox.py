"""What other threads have for the bus's thread."""

from collections import deque
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future
from queue import Empty, SimpleQueue
import threading
from typing import Any, NamedTuple

from ..chips.base import Chip, Steps
from ..errors import DriverError
from ..render.plan import Plan

type Failures = dict[str, DriverError]


class Update(NamedTuple):
    """New plans, by chip, and whom to tell which chips failed to show them."""

    plans: Mapping[str, Plan]
    done: Callable[[Failures], None]


class Job(NamedTuple):
    """Something to do with a chip, which gets no frames meanwhile."""

    chip: str
    action: Callable[[Chip], Steps[Any]]
    result: Future[Any]


class Inbox:
    """Holds one plan for each chip at most, however long the bus's thread is held up."""

    def __init__(self) -> None:
        """Start empty."""
        self._update: Update | None = None
        self._jobs: deque[Job] = deque()
        self._lock = threading.Lock()
        self._bell: SimpleQueue[None] = SimpleQueue()

    @property
    def is_empty(self) -> bool:
        """Whether there are neither plans nor jobs."""
        return not self._update and not self._jobs

    def post_update(self, update: Update) -> None:
        """Add plans. They replace any that still wait, whose `done` is then never called."""
        with self._lock:
            if self._update:
                update = update._replace(plans={**self._update.plans, **update.plans})
            self._update = update
        self.ring()

    def post_job(self, job: Job) -> None:
        """Add a job."""
        self._jobs.append(job)
        self.ring()

    def ring(self) -> None:
        """Wake the bus's thread."""
        if self._bell.empty():
            self._bell.put(None)

    def take_update(self) -> Update | None:
        """Return the plans that wait, if any."""
        with self._lock:
            update, self._update = self._update, None
        return update

    def take_jobs(self) -> Iterator[Job]:
        """Yield the jobs that someone still waits for."""
        while self._jobs:
            if (job := self._jobs.popleft()).result.set_running_or_notify_cancel():
                yield job

    def wait(self, seconds: float | None) -> bool:
        """Sleep, and return whether the bell cut that short."""
        try:
            self._bell.get(timeout=seconds)
        except Empty:
            return False
        return True
