"""The kinds of source. To add one, write its file, list it here, and give its form its texts."""

from homeassistant.core import State

from .event import Event
from .finishing_time import FinishingTime
from .gauge import Gauge
from .source import Source
from .status import Status
from .timer import Timer
from .timer_list import TimerList
from .volume import Volume

KINDS: dict[str, type[Source]] = {
    each.kind: each for each in (Timer, TimerList, Gauge, FinishingTime, Volume, Event, Status)
}


def kind_of(state: State) -> type[Source]:
    """Return the first kind that fits an entity."""
    return next(each for each in KINDS.values() if each.fits(state))
