"""A call as it was made, and what it is yet to reach."""

from collections.abc import Hashable, Mapping
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from homeassistant.components import light
from homeassistant.const import (
    ATTR_ENTITY_ID,
    SERVICE_TOGGLE,
    SERVICE_TURN_OFF,
    SERVICE_TURN_ON,
    Platform,
)
from homeassistant.core import Context, State
from homeassistant.helpers import config_validation as cv

from ..commands.request import Part, Step
from ..model.layout import Led
from . import scenes
from .requests import as_in_scene

_TARGETS = {str(key) for key in cv.ENTITY_SERVICE_FIELDS}
_LEVELS = (light.ATTR_BRIGHTNESS, light.ATTR_BRIGHTNESS_PCT)
_STEPS = (light.ATTR_BRIGHTNESS_STEP, light.ATTR_BRIGHTNESS_STEP_PCT)

LAST_HEARD: ContextVar[int | None] = ContextVar("lp50xx_last_heard", default=None)
"""The number of the event that the running task, or the one that started it, fired last."""


class Heard(NamedTuple):
    """A `call_service` event."""

    number: int
    context: Context
    domain: str
    service: str
    data: Mapping[str, Any]

    @property
    def only_light(self) -> str | None:
        """Its target, if that is one light's bare entity id. A script's `target` is a list."""
        named = self.data.get(ATTR_ENTITY_ID)
        if not isinstance(named, str) or len(_TARGETS & self.data.keys()) > 1:
            return None
        return named if named.startswith(f"{Platform.LIGHT}.") else None

    @property
    def step(self) -> Step | None:
        """The change of brightness that it asks of lights."""
        if (self.domain, self.service) == (Platform.LIGHT, SERVICE_TURN_ON):
            if (amount := self.data.get(light.ATTR_BRIGHTNESS_STEP)) is not None:
                return Step(float(amount), in_percent=False)
            if (amount := self.data.get(light.ATTR_BRIGHTNESS_STEP_PCT)) is not None:
                return Step(float(amount), in_percent=True)
        return None

    def dims_out(self, state: State | None) -> bool:
        """Return whether it leaves a light no brightness, for which that is turned off."""
        if (step := self.step) and state:
            return not step.after(state.attributes.get(light.ATTR_BRIGHTNESS) or 0)
        return any(float(self.data[key]) == 0 for key in self.data.keys() & _LEVELS)

    def asks_the_same(self, other: Heard) -> bool:
        """Return whether another differs only in its targets and their domain."""
        mine, theirs = (
            (each.context, each.service, {k: v for k, v in each.data.items() if k not in _TARGETS})
            for each in (self, other)
        )
        return mine == theirs


@dataclass(kw_only=True, eq=False)
class Call:
    """One call, with those that Home Assistant makes on its behalf."""

    context: Context | None
    awaited: list[Awaited] = field(default_factory=list)
    turns: int = 0
    toggled_together: set[Led] | None = None
    """If it toggles: the LEDs that it reaches as a whole device, area or floor."""
    holding: list[Part] = field(default_factory=list)
    """The parts of a scene that already hold."""
    settings: set[tuple[str, str]] = field(default_factory=set)
    """Those that a scene holds, each as the key of its owner and its own."""


class Awaited(NamedTuple):
    """What a call is yet to reach: an entity, an action, or the entities of a further call."""

    call: Call
    heard: Heard
    target: Hashable = None
    step: Step | None = None
    entry: State | None = None
    """What a scene says of the light or helper that this is for."""
    via_helper: bool = False
    goes_out: bool = False
    """Whether that helper is dimmed to nothing."""

    def could_make(self, further: Heard) -> bool:
        """Return whether a call to its entities could be the further one."""
        if self.via_helper:  # whose call has other data
            is_from_its_task = LAST_HEARD.get() == self.heard.number
            service = SERVICE_TURN_OFF if self.goes_out else self.heard.service
            return is_from_its_task or service in (further.service, SERVICE_TOGGLE)
        if not self.entry:
            return further.asks_the_same(self.heard)
        is_light = further.domain == Platform.LIGHT
        return not is_light or scenes.is_replayed_by(self.entry, further.service, further.data)

    def goes_on_with(self, later: Heard) -> bool:
        """Return whether a call is one with this, as Assist makes one for each light of a room."""
        if self.call.turns or not (self.heard.only_light and later.only_light):
            return False
        return later.asks_the_same(self.heard) and later.data.keys().isdisjoint(_STEPS)

    def could_bring(self, part: Part) -> bool:
        """Return whether a light's part could be this. A step up turns nothing off."""
        step, brightness = self.step, part.request.brightness
        return not step or (brightness is not None and (brightness > 0 or step.amount <= 0))

    def completed(self, part: Part) -> Part:
        """Return a light's part with what only its call knows."""
        part = part._replace(step=self.step, via_helper=self.via_helper)
        return as_in_scene(part, self.entry, self.target) if self.entry else part
