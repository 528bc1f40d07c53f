"""Tell entities when something that they show has changed."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import NamedTuple

from homeassistant.core import CALLBACK_TYPE, Context, callback

from ..const import LOGGER

type Listener = Callable[[Context | None], None]
"""Takes the context of the call that brought the change about, if one did."""


class ReadingsOf(NamedTuple):
    """The topic under which a chip's new readings are announced."""

    chip: str


class Listeners:
    """Listeners by topic. An LED is the topic of its state, and a key that of a chip or ring."""

    def __init__(self) -> None:
        """Start with none."""
        self._by_topic: defaultdict[Hashable, list[Listener]] = defaultdict(list)

    @callback
    def async_add(self, topics: Iterable[Hashable], listener: Listener) -> CALLBACK_TYPE:
        """Call a listener once for each announcement that has any of some topics."""
        lists = [self._by_topic[topic] for topic in topics]
        for listeners in lists:
            listeners.append(listener)

        @callback
        def remove() -> None:
            for listeners in lists:
                listeners.remove(listener)

        return remove

    @callback
    def async_announce(self, changes: Mapping[Hashable, Context | None]) -> None:
        """Say what has changed, and who did it."""
        to_call: dict[Listener, Context | None] = {}
        for topic, context in changes.items():
            for listener in self._by_topic.get(topic, ()):
                to_call[listener] = context or to_call.get(listener)
        for listener, context in to_call.items():
            try:
                listener(context)
            except Exception:  # noqa: BLE001 (callers are still waiting for their answer)
                LOGGER.exception("Error updating an entity")
