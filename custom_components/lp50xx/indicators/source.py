"""What all kinds of source have in common."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any, ClassVar, override

from homeassistant.const import CONF_BRIGHTNESS, STATE_UNAVAILABLE
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, State

from ..const import LOGGER
from ..driver.render import clock
from ..driver.render.effects import EFFECTS
from ..model.layout import Led
from ..model.overlays import Overlay, OverlayKind
from .options import CONF_COLOR, CONF_DURATION, CONF_PRIORITY

# Standing indicators are beneath a notification's 0, and brief ones beneath voice feedback's 50.
GAUGE_PRIORITY, STATUS_PRIORITY, TIMER_PRIORITY, BRIEF_PRIORITY = -30, -20, -10, 10
BRIGHTNESS = 128
BLUE, AMBER, WHITE = [0, 90, 255], [255, 150, 0], [255, 255, 255]


class Source(ABC):
    """Turns one entity's states into overlays."""

    kind: ClassVar[str]
    """The name that it is stored under."""
    form: ClassVar[str]
    """The step of the flow that asks for its options."""
    domains: ClassVar[Collection[str]] = ()
    """Those of its entities, unless it has a `fits` of its own."""
    usual_options: ClassVar[Mapping[str, Any]]
    """Its `defaults`, unless they depend on the entity."""
    standing_priority: ClassVar[int] = GAUGE_PRIORITY
    brief_priority: ClassVar[int] = BRIEF_PRIORITY

    def __init__(
        self,
        hass: HomeAssistant,
        options: Mapping[str, Any],
        leds: Sequence[Led],
        *,
        refresh: Callable[[], None],
    ) -> None:
        """Take a way to have the state read again."""
        self.hass = hass
        self.options = options
        self.leds = leds
        self.refresh = refresh
        self.memory: dict[str, Any] = {}
        """Plain JSON that outlives a reload and a restart."""
        self.standing: Overlay | None = None
        """What follows from the present state."""
        self.brief: Overlay | None = None
        """What has followed from a change. It may be over by now."""
        self.stop_waiting: CALLBACK_TYPE | None = None
        """Set by a `read` that waits for more than the next state."""

    @classmethod
    def fits(cls, state: State) -> bool:
        """Return whether an entity is of this kind."""
        return state.domain in cls.domains

    @classmethod
    def defaults(cls, state: State, leds: Sequence[Led]) -> dict[str, Any]:
        """Return the fields of its form, all but the priority, with what suits an entity."""
        return dict(cls.usual_options)

    @staticmethod
    def given_by(state: State) -> dict[str, Any]:
        """Return the options that an entity has values of its own for, which may change."""
        return {}

    @classmethod
    def default_priority(cls, duration: float) -> int:
        """Return the priority that suits a duration."""
        return cls.brief_priority if duration else cls.standing_priority

    def update(self, state: State | None) -> None:
        """Take the entity's state, or that it has none."""
        self.stop()
        if state and self.can_show(state):
            try:
                overlay = self.read(state)
            except Exception:  # noqa: BLE001 (another integration's entity must not cost the lights)
                LOGGER.warning("An indicator cannot show %s", state, exc_info=True)
            else:
                self.standing = overlay and replace(overlay, standing=True)
                return
        self.standing = self.brief = None

    def can_show(self, state: State) -> bool:
        """Return whether a state is worth reading."""
        return state.state != STATE_UNAVAILABLE

    @abstractmethod
    def read(self, state: State) -> Overlay | None:
        """Return the standing overlay for a state, and `announce` any brief one."""

    def stop(self) -> None:
        """Stop waiting for whatever the last `read` waits for."""
        if self.stop_waiting:
            self.stop_waiting()
            self.stop_waiting = None

    def announce(self, overlay: Overlay) -> None:
        """Show an overlay from now on, for the indicator's duration."""
        self.brief = replace(overlay, started=clock.now(), duration=self.options[CONF_DURATION])

    def overlay(
        self, *, color: Sequence[int] | None = None, effect: str = "", percent: float = 100
    ) -> Overlay:
        """Return an overlay with the indicator's priority, brightness and, by default, colour."""
        return Overlay(
            kind=OverlayKind.INDICATOR,
            priority=self.options[CONF_PRIORITY],
            color=tuple(color or self.options[CONF_COLOR]),
            brightness=self.options[CONF_BRIGHTNESS],
            effect=EFFECTS.get(effect),
            percent=percent,
        )


class ValueSource[T](Source):
    """A source with a value, which shows always, or for some seconds after it has changed."""

    _last: T | None = None
    """Kept while the source is away, so that coming back is no change."""

    @abstractmethod
    def value_of(self, state: State) -> T | None:
        """Return the value in a state, if it has one."""

    @abstractmethod
    def overlay_for(self, value: T, state: State) -> Overlay | None:
        """Return what shows a value, if anything does."""

    @override
    def read(self, state: State) -> Overlay | None:
        if (value := self.value_of(state)) is None:
            self.brief = None
            return None
        last, self._last = self._last, value
        overlay = self.overlay_for(value, state)
        if not self.options[CONF_DURATION]:
            return overlay
        if not overlay:
            self.brief = None
        elif last is not None and value != last:
            self.announce(overlay)
        return None
