"""Send chips' transactions in batches, and follow up on outcomes that may come later."""

from collections import deque
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from threading import get_ident
from typing import cast

from ..bus import Bus, I2cBus
from ..bus.transaction import Transaction
from ..chips.base import Flush, Steps
from ..errors import UncertainError
from .runner import ChipRunner

type _Outcome = bytes | Exception


@dataclass(slots=True)
class _Sent:
    """A batch that is on its way."""

    on_outcomes: Callable[[Sequence[_Outcome]], None]
    outcomes: Sequence[_Outcome] | None = None
    waiters: list[Callable[[], None]] = field(default_factory=list)


class Sender:
    """Never waits for a bus that answers later. Its callbacks run within `collect`."""

    def __init__(
        self, bus: Bus, wake: Callable[[], None], work_for: Callable[[ChipRunner], Flush]
    ) -> None:
        """Take what to call when outcomes have come from another thread, and for a chip's flush."""
        self.work_for = work_for
        self._bus = cast("I2cBus", bus)  # only its chips make transactions
        self._wake = wake
        self._sent: deque[_Sent] = deque()
        self._held: dict[ChipRunner, list[Callable[[], None]]] = {}
        """The chips that some steps have to themselves, and what waits for each."""

    @property
    def in_flight(self) -> int:
        """How many batches' outcomes are still to be collected."""
        return len(self._sent)

    def flush(self, runners: Iterable[ChipRunner]) -> None:
        """Write the latest frames of some chips, as one batch. Held chips get theirs later."""
        batch: dict[ChipRunner, Transaction] = {}
        for runner in runners:
            if not runner.up or runner in self._held:
                continue
            try:
                work = self.work_for(runner)
            except Exception as error:  # noqa: BLE001 (a fault in one driver must not end the thread)
                runner.failed(error)
            else:
                if isinstance(work, Transaction):
                    batch[runner] = work
                elif work:
                    self.hold(runner, work)
                else:
                    runner.succeeded()
        self.send(batch)

    def send(self, batch: Mapping[ChipRunner, Transaction]) -> None:
        """Send some chips' writes, if there are any, and tell each chip its outcome."""

        def take(outcomes: Sequence[_Outcome]) -> None:
            for runner, outcome in zip(batch, outcomes, strict=True):
                if isinstance(outcome, Exception):
                    runner.failed(outcome)
                    self._make_certain(runner, outcome)
                elif runner.up:  # an earlier batch may have failed meanwhile
                    runner.succeeded()

        if batch:
            self._submit(list(batch.values()), take)

    def run(self, runner: ChipRunner, steps: Steps, then: Callable[[bool], None]) -> None:
        """Take a chip through some steps, and then say whether they all succeeded."""

        def advance(outcomes: Sequence[_Outcome]) -> None:
            try:
                batch = _resume(steps, outcomes)
            except StopIteration:
                then(True)
            except Exception as error:  # noqa: BLE001 (a fault in one driver must not end the thread)
                runner.failed(error)
                then(False)
                self._make_certain(runner, error)
            else:
                self._submit(batch, advance)

        advance(())

    def hold(self, runner: ChipRunner, steps: Steps) -> None:
        """Give a chip that is free to some steps alone, and then write its latest frame."""

        def release(succeeded: bool) -> None:
            waiters = self._held.pop(runner)
            if succeeded:
                self.flush([runner])
            for waiter in waiters:
                waiter()

        self._held[runner] = []
        self.run(runner, steps, release)

    def holds(self, runner: ChipRunner) -> bool:
        """Return whether some steps have a chip to themselves."""
        return runner in self._held

    def when_free(self, runners: Sequence[ChipRunner], callback: Callable[[], None]) -> None:
        """Call back once none of some chips is held."""
        for runner, waiters in self._held.items():
            if runner in runners:
                waiters.append(partial(self.when_free, runners, callback))
                return
        callback()

    def when_shown(self, runners: Sequence[ChipRunner], callback: Callable[[], None]) -> None:
        """Call back once there is no doubt of the outcome of some chips' flushes."""

        def await_outcomes() -> None:
            if self._sent:
                self._sent[-1].waiters.append(retry_or_go_on)
            else:
                retry_or_go_on()

        def retry_or_go_on() -> None:
            if doubted := [runner for runner in runners if runner.doubted]:
                self.flush(doubted)
                self.when_shown(doubted, callback)
            else:
                callback()

        self.when_free(runners, await_outcomes)

    def collect(self) -> None:
        """Follow up on the outcomes that have come, in the order of sending."""
        while self._sent and (outcomes := self._sent[0].outcomes) is not None:
            sent = self._sent.popleft()
            sent.on_outcomes(outcomes)
            for waiter in sent.waiters:
                waiter()

    def _make_certain(self, runner: ChipRunner, error: Exception) -> None:
        """Read a chip back at once if nothing is wrong but that its state is not known."""
        if isinstance(error, UncertainError):
            self.flush([runner])

    def _submit(
        self, batch: Sequence[Transaction], on_outcomes: Callable[[Sequence[_Outcome]], None]
    ) -> None:
        self._sent.append(sent := _Sent(on_outcomes))
        thread = get_ident()

        def done(outcomes: Sequence[_Outcome]) -> None:
            sent.outcomes = outcomes
            if get_ident() != thread:
                self._wake()

        try:
            self._bus.submit(batch, done)
        except Exception as error:  # noqa: BLE001 (a fault in the bus must not end the thread)
            done([error] * len(batch))


def _resume(steps: Steps, outcomes: Sequence[_Outcome]) -> list[Transaction]:
    """Tell some steps how their last batch went, if there was one, and return the next."""
    found = b""
    for outcome in outcomes:
        if isinstance(outcome, Exception):
            return steps.throw(outcome)
        found += outcome
    return steps.send(found) if outcomes else next(steps)
