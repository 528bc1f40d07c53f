"""Take overlays off when their time is up."""

import asyncio
from collections.abc import Callable

from ..driver.render import clock
from ..model.draft import Draft, Edit
from ..model.picture import Picture


class OverlayExpiry:
    """One timer, for whichever overlay ends first."""

    def __init__(self, loop: asyncio.AbstractEventLoop, post: Callable[[Edit], None]) -> None:
        """Take the way to hand in an edit."""
        self._loop = loop
        self._post = post
        self._timer: asyncio.TimerHandle | None = None

    def follow(self, picture: Picture) -> None:
        """Set the timer for a picture's overlays."""
        self.cancel()
        ends = (each.expires for stack in picture.overlays.values() for each in stack)
        if (due := min(filter(None, ends), default=None)) is None:
            return

        def expire(draft: Draft) -> None:
            draft.remove(draft.states, lambda each: each.is_over(due))

        self._timer = self._loop.call_later(due - clock.now(), self._post, expire)

    def cancel(self) -> None:
        """Stop the timer."""
        if self._timer:
            self._timer.cancel()
