"""One chip in the engine: its driver, its renderer, and whether it answers."""

from collections.abc import Callable, Mapping
import logging
from math import inf
from typing import NamedTuple

from ..chips.base import Chip
from ..chips.options import Reading
from ..errors import DriverError, SlowNoAnswerError, UncertainError
from ..render.plan import Plan
from ..render.renderer import Renderer
from ..render.wiring import Wiring

_LOGGER = logging.getLogger(__name__)


class Status(NamedTuple):
    """How a chip is doing."""

    error: DriverError | None
    readings: Mapping[str, Reading]


class ChipRunner:
    """A chip, what draws for it, and how it is doing."""

    def __init__(self, chip: Chip, wiring: Wiring, on_status: Callable[[Status], None]) -> None:
        """Start with the chip not heard from."""
        self.chip = chip
        self.wiring = wiring
        self.plan: Plan | None = None
        self._renderer: Renderer | None = None
        self.up = False
        self.doubted = False
        """Whether it has timed out once or a reply was lost, and it gets another chance."""
        self.error: DriverError | None = None
        self.outages = 0
        self._on_status = on_status
        self._reported: Mapping[str, Reading] | None = None

    @property
    def cannot_draw(self) -> bool:
        """Whether drawing its plan has failed. It then stays down, even if it answers."""
        return self._renderer is None and self.plan is not None

    def follow(self, plan: Plan, frame: int) -> None:
        """Take a new plan, and draw its first frame."""
        self.plan = plan
        try:
            if self._renderer:
                self._renderer.follow(plan, frame)
            else:
                self._renderer = Renderer(self.chip, self.wiring, plan, frame)
        except Exception as error:  # noqa: BLE001 (a fault in drawing must not end the thread)
            self.drawing_failed(error)

    def draw(self, frame: int) -> None:
        """Give the chip a frame for its next flush. With no plan, it stays dark."""
        try:
            if self._renderer:
                self._renderer.draw(frame)
            elif self.plan:
                # All that can fail is tried, so that a lasting fault is one outage and not many.
                self._renderer = Renderer(self.chip, self.wiring, self.plan, frame)
                self._renderer.draw(frame)
                self._renderer.next_frame()
        except Exception as error:  # noqa: BLE001 (a fault in drawing must not end the thread)
            self.drawing_failed(error)

    def next_frame(self) -> float:
        """Return the first frame that the chip needs, which is none while it is away."""
        try:
            return self._renderer.next_frame() if self._renderer and self.up else inf
        except Exception as error:  # noqa: BLE001 (a fault in drawing must not end the thread)
            self.drawing_failed(error)
            return inf

    def succeeded(self) -> None:
        """Note that the chip answers, and report any news."""
        if self.cannot_draw:
            return
        self.up, self.doubted, self.error = True, False, None
        if self.chip.readings != self._reported:
            self._reported = dict(self.chip.readings)
            self._on_status(Status(error=None, readings=self._reported))

    def failed(self, error: Exception) -> None:
        """Note a failure, after which nothing is known of what the chip holds."""
        self.chip.forget()
        if isinstance(error, UncertainError):
            self.doubted = self.up
            return
        if self.up and not self.doubted and isinstance(error, SlowNoAnswerError):
            self.doubted = True
            return
        cause = error if isinstance(error, DriverError) else DriverError()
        is_news = not self.error or self.error.key != cause.key
        self.outages += self.up
        self.up, self.doubted, self.error, self._reported = False, False, cause, None
        if is_news:
            if cause is not error:
                _LOGGER.error("Unexpected error on %s", self.chip.bus.path, exc_info=error)
            self._on_status(Status(error=cause, readings=dict(self.chip.readings)))

    def drawing_failed(self, error: Exception) -> None:
        """Note that its plan cannot be drawn."""
        self._renderer = None
        self.failed(error)
