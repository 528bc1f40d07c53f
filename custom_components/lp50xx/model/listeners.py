"""Tell entities when something that they show has changed."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from typing import NamedTuple

from homeassistant.core import CALLBACK_TYPE, callback

from ..const import LOGGER
from .layout import Led


class OverlaysOf(NamedTuple):
    """The topic under which changes to an LED's overlays are announced."""

    led: Led


class ReadingsOf(NamedTuple):
    """The topic under which a chip's new readings are announced."""

    chip: str


class Listeners:
    """Listeners by topic. An LED is the topic of its state, and a key that of a chip or ring."""

    def __init__(self) -> None:
        """Start with none."""
        self._by_topic: defaultdict[Hashable, list[CALLBACK_TYPE]] = defaultdict(list)

    @callback
    def async_add(self, topics: Iterable[Hashable], listener: CALLBACK_TYPE) -> CALLBACK_TYPE:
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
    def async_announce(self, topics: Iterable[Hashable]) -> None:
        """Say what has changed."""
        for listener in {each: None for topic in topics for each in self._by_topic.get(topic, ())}:
            try:
                listener()
            except Exception:  # noqa: BLE001 (callers are still waiting for their answer)
                LOGGER.exception("Error updating an entity")
