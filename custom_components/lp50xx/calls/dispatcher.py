"""The one way to the buses: calls go on whole, and in the order in which they were made."""

import asyncio
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from homeassistant.core import Context, HomeAssistant, callback
from homeassistant.helpers.singleton import singleton

from ..commands.lights import carry_out
from ..commands.request import Part, Request
from ..const import DOMAIN
from ..coordinator import Lp50xxCoordinator
from ..model.draft import Draft, Edit
from .listener import LAST_HEARD, Awaited, Call, CallListener
from .requests import as_in_scene, as_left_to, with_known_effect


class Job(NamedTuple):
    """What one bus is to do: a light's part of a call, or else a whole edit."""

    coordinator: Lp50xxCoordinator
    chips: Collection[str]
    work: Part | Edit


@dataclass(kw_only=True, eq=False)
class _Arrival:
    target: str
    context: Context | None
    last_heard: int | None
    job: Job
    caller: asyncio.Future[None]

    def fits(self, awaited: Awaited) -> bool:
        """Return whether it could come from a call. A step up turns nothing off."""
        step, work = awaited.call.step, self.job.work
        if not step or not isinstance(work, Part):
            return True
        brightness = work.request.brightness
        return brightness is not None and (brightness > 0 or step.amount <= 0)


class Dispatcher:
    """Gathers each call's parts, which Home Assistant hands to the lights one by one."""

    def __init__(self, hass: HomeAssistant) -> None:
        """Start listening."""
        self._loop = hass.loop
        self.listener = CallListener(hass, self._look_soon)
        self._arrived: list[list[_Arrival]] = []
        self._gathered: defaultdict[Call, list[_Arrival]] = defaultdict(list)
        self._looking = False

    async def async_dispatch(self, target: str, context: Context | None, *jobs: Job) -> None:
        """Do what a call has brought to an entity or action, and return when the LEDs show it."""
        arrivals = [
            _Arrival(
                target=target,
                context=context,
                last_heard=LAST_HEARD.get(),
                job=job,
                caller=self._loop.create_future(),
            )
            for job in jobs
        ]
        if arrivals:
            self._arrived.append(arrivals)
            self._look_soon()
            callers = [each.caller for each in arrivals]
            await (asyncio.gather(*callers) if len(callers) > 1 else callers[0])

    @callback
    def _look_soon(self) -> None:
        if not self._looking:
            self._looking = True
            self._loop.call_soon(self._look)

    @callback
    def _look(self) -> None:
        """Sort what has arrived, by now with its event heard, and send on what is complete."""
        self._looking, calls = False, self.listener.calls
        arrived, self._arrived = self._arrived, []
        owners = [self._claim(arrivals[0]) for arrivals in reversed(arrived)][::-1]
        for arrivals, call in zip(arrived, owners, strict=True):
            if call is None:
                calls.append(call := Call(context=arrivals[0].context))
            self._gathered[call] += arrivals
        for call in self.listener.async_take_complete():
            _send(call, self._gathered.pop(call, []))
        if calls:
            self._look_soon()

    def _claim(self, arrival: _Arrival) -> Call | None:
        """Return an arrival's call, and give a light's part what only the call knows."""
        awaited = self.listener.async_claim(
            arrival.context, arrival.target, last_heard=arrival.last_heard, fits=arrival.fits
        )
        if awaited and isinstance(part := arrival.job.work, Part):
            request = part.request._replace(step=awaited.call.step)
            part = part._replace(request=request, via_helper=awaited.via_helper)
            part = as_in_scene(part, awaited.entry) if awaited.entry else part
            arrival.job = arrival.job._replace(work=part)
        return awaited.call if awaited else None


@singleton(f"{DOMAIN}_dispatcher")
def async_get_dispatcher(hass: HomeAssistant) -> Dispatcher:
    """Return the one that all buses share."""
    return Dispatcher(hass)


def _send(call: Call, arrivals: Sequence[_Arrival]) -> None:
    """Hand each bus a call's edits, and then its lights' parts as one."""
    submit = partial(Lp50xxCoordinator.async_post, context=call.context)
    parts: dict[_Arrival, Part] = {}
    for each in arrivals:
        coordinator, chips, work = each.job
        if isinstance(work, Part):
            parts[each] = work
        else:
            submit(coordinator, work, chips, caller=each.caller)
    if call.toggled_together is not None:
        parts = _toggled(parts, call.toggled_together)
    with_preset = [
        part
        for each, part in parts.items()
        if part.ring
        and part.request.effect
        and each.job.coordinator.picture.presets[part.ring.key].find(part.request.effect)
    ]
    for coordinator in dict.fromkeys(each.job.coordinator for each in parts):
        # As with any lights, one that refuses or fails leaves the others to do what they can.
        own, accepted = (
            [each for each in parts if each.job.coordinator is coordinator],
            list[Part](),
        )
        for each in own:
            accept = partial(_accept, as_left_to(parts[each], with_preset), accepted)
            submit(coordinator, accept, each.job.chips, caller=each.caller)
        submit(coordinator, partial(_carry_out, call, accepted))


def _toggled(parts: dict[_Arrival, Part], together: Collection[str]) -> dict[_Arrival, Part]:
    """Darken all of a device or area that is partly lit, and all of a ring that is."""
    lit = [each for each, part in parts.items() if part.request.is_off]
    going_out = {led for each in lit for led in parts[each].leds}
    if any(each.target in together for each in lit):
        going_out.update(*(part.leds for each, part in parts.items() if each.target in together))
    return {
        each: part._replace(request=Request(brightness=0, transition=part.request.transition))
        if each not in lit and not going_out.isdisjoint(part.leds)
        else part
        for each, part in parts.items()
    }


def _accept(part: Part | None, accepted: list[Part], draft: Draft) -> None:
    if part:
        accepted.append(with_known_effect(draft, part))


def _carry_out(call: Call, accepted: list[Part], draft: Draft) -> None:
    holding = [part for part in call.holding if part.leds and part.leds[0] in draft.states]
    parts, accepted[:] = [*holding, *accepted], []  # a batch may be applied again
    carry_out(draft, parts, fixed=call.settings)
