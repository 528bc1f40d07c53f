"""The one way to the buses: calls go on whole, and in the order in which they were made."""

import asyncio
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import takewhile
from typing import NamedTuple

from homeassistant.core import Context, HomeAssistant
from homeassistant.helpers.singleton import singleton

from ..commands.lights import carry_out
from ..commands.presets import named_by
from ..commands.request import Part
from ..const import DOMAIN
from ..coordinator import Lp50xxCoordinator
from ..model.draft import Draft, Edit
from .call import LAST_HEARD, Call
from .listener import CallListener
from .requests import as_left_to, toggled, with_known_effect


@dataclass(kw_only=True, eq=False)
class Job:
    """What one bus is to do: a light's part of a call, or else a whole edit."""

    coordinator: Lp50xxCoordinator
    chips: Collection[str]
    work: Part | Edit
    caller: asyncio.Future[None] = field(default_factory=asyncio.Future)


class _Arrival(NamedTuple):
    target: str
    context: Context | None
    last_heard: int | None
    jobs: Sequence[Job]


class Dispatcher:
    """Gathers each call's parts, which Home Assistant hands to the lights one by one."""

    def __init__(self, hass: HomeAssistant) -> None:
        """Start listening."""
        self._loop = hass.loop
        self.listener = CallListener(hass, on_call=self._queue)
        self._arrived: list[_Arrival] = []
        self._calls: dict[Call, list[Job]] = {}
        self._looking = False

    async def async_dispatch(self, target: str, context: Context | None, *jobs: Job) -> None:
        """Do what a call has brought to an entity or action, and return when the LEDs show it."""
        self._arrived.append(_Arrival(target, context, last_heard=LAST_HEARD.get(), jobs=jobs))
        self._look_soon()
        await (jobs[0].caller if len(jobs) == 1 else asyncio.gather(*(job.caller for job in jobs)))

    def _queue(self, call: Call) -> None:
        self._calls[call] = []
        self._look_soon()

    def _look_soon(self) -> None:
        if not self._looking:
            self._looking = True
            self._loop.call_soon(self._look)

    def _look(self) -> None:
        """Sort what has arrived, by now with its event heard, and send on what is complete."""
        arrived, self._arrived, self._looking = self._arrived, [], False
        owners = [self._claim(each) for each in reversed(arrived)]
        for arrival, call in zip(arrived, reversed(owners), strict=True):
            self._calls.setdefault(call, []).extend(arrival.jobs)
        self.listener.async_count_turn()
        for call in [*takewhile(lambda each: not each.awaited, self._calls)]:
            _send(call, self._calls.pop(call))
        if self._calls:
            self._look_soon()

    def _claim(self, arrival: _Arrival) -> Call:
        """Return an arrival's call, and give a light's part what only the call knows."""
        parts = {job: job.work for job in arrival.jobs if isinstance(job.work, Part)}
        awaited = self.listener.async_claim(
            arrival.context,
            arrival.target,
            last_heard=arrival.last_heard,
            fits=lambda each: all(map(each.could_bring, parts.values())),
        )
        if not awaited:
            return Call(context=arrival.context)
        for job, part in parts.items():
            job.work = awaited.completed(part)
        return awaited.call


@singleton(f"{DOMAIN}_dispatcher")
def async_get_dispatcher(hass: HomeAssistant) -> Dispatcher:
    """Return the one that all buses share."""
    return Dispatcher(hass)


def _send(call: Call, jobs: Sequence[Job]) -> None:
    """Hand each bus a call's edits, and then its lights' parts as one."""

    def post(job: Job, edit: Edit) -> None:
        job.coordinator.async_post(edit, job.chips, context=call.context, caller=job.caller)

    parts: dict[Job, Part] = {}
    for job in jobs:
        if isinstance(job.work, Part):
            parts[job] = job.work
        else:
            post(job, job.work)
    if call.toggled_together is not None:
        parts = toggled(parts, call.toggled_together)
    with_preset = [part for job, part in parts.items() if named_by(job.coordinator.picture, part)]
    # As with any lights, one that refuses or fails leaves the others to do what they can.
    accepted: defaultdict[Lp50xxCoordinator, list[Part]] = defaultdict(list)
    for job, part in parts.items():
        post(job, partial(_accept, as_left_to(part, with_preset), accepted[job.coordinator]))
    for coordinator, own in accepted.items():
        coordinator.async_post(partial(_carry_out, call, own), context=call.context)


def _accept(part: Part | None, accepted: list[Part], draft: Draft) -> None:
    if part:
        accepted.append(with_known_effect(draft, part))


def _carry_out(call: Call, accepted: list[Part], draft: Draft) -> None:
    holding = [part for part in call.holding if part.leds and part.leds[0] in draft.states]
    parts, accepted[:] = [*holding, *accepted], []  # a batch may be applied again
    carry_out(draft, parts, fixed=call.settings)
