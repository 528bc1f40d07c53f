"""The I2C bus of an ESPHome node, which takes a batch in one call and answers later."""

from collections import deque
from collections.abc import Mapping, Sequence
from concurrent.futures import Future
from dataclasses import dataclass
from functools import partial
import threading
from time import monotonic
from typing import Protocol, override

from ..errors import (
    AddressBarredError,
    BusStuckError,
    DriverError,
    NoAnswerError,
    NodeAwayError,
    NodeBusError,
    NodeReplyError,
    UncertainError,
)
from . import I2cBus, node_format
from .node_clock import NodeClock
from .node_format import Reply, Request, Result
from .node_pace import WINDOW, Pace
from .playback import Playback
from .transaction import Done, Outcome, Transaction

TIMEOUT = 4.0
MAX_IN_FLIGHT = 2 * WINDOW
"""Commands and health checks may pass the window that holds back frames, but only this far."""
_GRACE = 1.0  # the caller's own time-out comes first, unless its event loop has stopped
_SLOW_MISS = 0.08
"""Seconds. No chip takes this long not to acknowledge."""

_ERRORS: Mapping[str, type[DriverError]] = {
    "silent": NoAnswerError,
    "timeout": BusStuckError,
    "no_bus": NodeBusError,
    "barred": AddressBarredError,
    "full": UncertainError,
}


class Caller(Protocol):
    """Calls a node's action from any thread, without waiting, and in the order of the calls."""

    path: str
    """The node's name as a bus, when it was last looked up."""

    def __call__(self, arguments: Mapping[str, str | int], seconds: float, /) -> Future[bytes]:
        """Return a future for the reply, which fails with a `DriverError` after some seconds."""


@dataclass(eq=False, slots=True)
class _Call:
    request: Request
    addresses: Sequence[int]
    done: Done
    due: float
    sent_at: float | None = None
    reply: Future[bytes] | None = None
    expected: float = 0.0
    outcomes: Sequence[Outcome] | None = None


class NodeI2cBus(I2cBus):
    """Keeps calls in order, few, and short-lived. `done` runs under a lock, and must not block.

    There is nothing to close: the connection is not ours, and calls on their way end by themselves.
    EN is the node's job, so a line's name from the entry's time on a local bus leads nowhere.
    """

    max_burst = node_format.MAX_BYTES - 1
    patience = 4
    is_remote = True

    def __init__(self, caller: Caller) -> None:
        """Prepare, without calling the node."""
        super().__init__(caller.path)
        self._caller = caller
        self._lock = threading.RLock()
        self._calls: deque[_Call] = deque()
        self._pace = Pace()
        self._clock = NodeClock()
        self._keeps_time = False
        """Whether the node has had runs from us, so that every call sets its frames right."""
        self._responsive = True
        self._loss: DriverError | None = None
        """Why the node was lost. Until the bus is opened again, calls fail at once."""
        self._given_up = False

    def give_up(self) -> None:
        """Fail the calls that are unanswered, and send nothing ever again."""
        with self._lock:
            self._given_up = True
            self._lose(BusStuckError(path=self.path))

    @override
    def open(self) -> None:
        with self._lock:
            if not self._given_up:
                self._loss = None

    @override
    def check(self) -> None:
        self.path = self._caller.path
        with self._lock:
            if self._calls and monotonic() > self._calls[0].due + _GRACE:
                self._lose(NodeAwayError(path=self.path))
        if loss := self._loss:
            raise loss.with_traceback(None)

    @override
    def backlog(self) -> float:
        with self._lock:
            writing = sum(bool(call.request.writes) for call in self._calls)
            # Reads fill the window only when they overflow the room beside it.
            unanswered = max(writing, len(self._calls) - (MAX_IN_FLIGHT - WINDOW))
            return self._pace.wait(monotonic(), unanswered)

    @override
    def answers(self, address: int) -> bool:
        try:
            self._wait_for(node_format.encode_probe(address), address)
        except NoAnswerError, AddressBarredError:
            return False
        return True

    @override
    def execute(self, transaction: Transaction) -> bytes:
        if not transaction.writes and not transaction.read:
            return b""
        return self._wait_for(node_format.encode([transaction]), transaction.address)

    @override
    def submit(self, batch: Sequence[Transaction], done: Done) -> None:
        """Send a batch as one call, and with no broadcast, which a node would refuse."""
        self._enqueue(node_format.encode(batch), [each.address for each in batch], done)

    def _wait_for(self, request: Request, address: int) -> bytes:
        future: Future[Sequence[Outcome]] = Future()
        self._enqueue(request, [address], future.set_result)
        try:
            (outcome,) = future.result(TIMEOUT + _GRACE)
        except TimeoutError:
            with self._lock:
                self._lose(NodeAwayError(path=self.path))
            (outcome,) = future.result()
        if isinstance(outcome, DriverError):
            raise outcome.with_traceback(None)
        return outcome

    def _enqueue(self, request: Request, addresses: Sequence[int], done: Done) -> None:
        with self._lock:
            self._calls.append(_Call(request, addresses, done, due=monotonic() + TIMEOUT))
            if self._loss:
                self._lose(self._loss)
            self._send_waiting()

    def _send_waiting(self) -> None:
        # A node that has gone silent gets one call at a time, and the others share its fate.
        for call in list(self._calls)[: MAX_IN_FLIGHT if self._responsive else 1]:
            if call.sent_at is None and call.outcomes is None:
                self._send(call)

    def _send(self, call: _Call) -> None:
        call.sent_at = now = monotonic()
        call.expected = self._pace.sent(now, call.request.bits, writes=bool(call.request.writes))
        self._keeps_time |= call.request.has_runs
        arguments = node_format.arguments(
            call.request,
            deadline=self._clock.deadline(call.due),
            mark=self._clock.mark(now) if self._keeps_time else None,
        )
        call.reply = self._caller(arguments, call.due - now)
        call.reply.add_done_callback(partial(self._finish, call))

    def _finish(self, call: _Call, future: Future[bytes]) -> None:
        with self._lock:
            if call.outcomes is not None:
                return
            try:
                call.outcomes = self._outcomes_of(call, self._reply_in(future))
            except UncertainError as error:
                if self._may_repeat(call):
                    self._send(call)
                    return
                call.outcomes = [error] * len(call.addresses)
            except DriverError as error:
                self._lose(error)
                return
            self._responsive = True
            self._deliver()
            self._send_waiting()

    def _may_repeat(self, call: _Call) -> bool:
        """Return whether a call can go again, after those that have followed it."""
        later = list(self._calls)[self._calls.index(call) + 1 :]
        overtaken = any(each.request.writes.intersection(call.addresses) for each in later)
        return call.request.repeatable and not overtaken

    def _reply_in(self, future: Future[bytes]) -> Reply:
        if future.cancelled():
            raise NodeAwayError(path=self.path)
        try:
            return node_format.decode(future.result())
        except ValueError as error:
            raise NodeReplyError(path=self.path, problem=error) from error

    def _outcomes_of(self, call: _Call, reply: Reply) -> list[Outcome]:
        now = monotonic()
        assert call.sent_at is not None
        self._clock.learn(reply.clock, after=call.sent_at + reply.busy, before=now)
        if reply.error == "late":
            raise NodeAwayError(path=self.path)
        if reply.error or len(reply.results) != len(call.addresses):
            raise NodeReplyError(path=self.path, problem=reply.error or "incomplete reply")
        if all(result.status == "ok" for result in reply.results):
            self._pace.answered(
                bits=call.request.bits,
                expected=call.expected,
                busy=reply.busy,
                round_trip=now - call.sent_at,
            )
        self._note_playback(call.request, reply)
        return [
            self._outcome_at(address, _corrected(result, call.request, reply))
            for address, result in zip(call.addresses, reply.results, strict=True)
        ]

    def _note_playback(self, request: Request, reply: Reply) -> None:
        earlier = self.playback.unsettled if self.playback else frozenset()
        quickest, slowest = min(self._pace.round_trips), max(self._pace.round_trips)
        playback = Playback(
            memory=reply.memory,
            held=reply.held,
            unsettled=(earlier - request.writes).union(reply.held),
            delay=quickest / 2,
            longest_delay=slowest,
            jitter=slowest - quickest,
            bit_time=self._pace.bit_time,
            best_bit_time=min(self._pace.best_bit_time, self._pace.bit_time),
        )
        self.playback = playback if reply.memory else None

    def _outcome_at(self, address: int, result: Result) -> Outcome:
        self._failures[address] += result.misses
        if result.status == "ok":
            return result.data
        error = _ERRORS.get(result.status, NodeReplyError)
        return error(path=self.path, address=f"0x{address:02X}", problem=result.status)

    def _lose(self, error: DriverError) -> None:
        """Fail every unanswered call, as they all wait on one connection."""
        self._responsive, self._loss = False, error
        self._keeps_time = False  # it may come back with another firmware
        for call in self._calls:
            if call.outcomes is None:
                call.outcomes = [error] * len(call.addresses)
                if call.reply:
                    call.reply.cancel()
        self._deliver()

    def _deliver(self) -> None:
        while self._calls and (outcomes := self._calls[0].outcomes) is not None:
            self._calls.popleft().done(outcomes)


def _corrected(result: Result, request: Request, reply: Reply) -> Result:
    """Tell silence from a time-out by how long it took, as boards' drivers mistake the two."""
    if not result.misses:
        return result
    slow = reply.busy / sum(each.misses for each in reply.results) >= _SLOW_MISS
    if result.status == "silent" and slow:  # an ESP32
        return result._replace(status="timeout")
    if result.status == "timeout" and request.is_probe and not slow:  # an ESP8266 or RP2040
        return result._replace(status="silent")
    return result
