"""What a call asks for, whichever way it came in."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from ..driver.color import Color
from ..model.layout import Led, Ring


class Step(NamedTuple):
    """A change of brightness."""

    amount: float
    in_percent: bool

    def after(self, brightness: int) -> int:
        """Return where it leads from a brightness, rounded as Home Assistant does."""
        if self.in_percent and self.amount:
            target = (round(brightness / 255 * 100) + self.amount) / 100 * 255
        else:
            target = brightness + int(self.amount)
        return round(min(255, max(0, target)))


class Request(NamedTuple):
    """To turn on or, with black or no brightness, off. What is None stays as it is."""

    color: Color | None = None
    kelvin: int | None = None
    """Set where the colour stands for a colour temperature."""
    colors: Sequence[Color] = ()
    """One for each LED, in which black is a gap."""
    brightness: int | None = None
    effect: str | None = None
    """The name of an effect or preset, `off`, or `mixed`."""
    second_color: Color | None = None
    reverse: bool | None = None
    speed: float | None = None
    palette: str | None = None
    afresh: bool = False
    """Whether the effect forgets the second colour and direction that it last had."""
    transition: float = 0
    flash: float = 0
    """Seconds."""
    turns_on: bool = True
    is_snapshot: bool = False
    """Whether it records what a light reported, which may be a colour that did not show."""

    @property
    def is_off(self) -> bool:
        """Whether it asks for no light."""
        return self.brightness == 0 or (self.color is not None and not any(self.color))


class Part(NamedTuple):
    """A call's request to one ring, or to a row of single LEDs."""

    leds: Sequence[Led]
    ring: Ring | None
    request: Request
    step: Step | None = None
    """What the request's brightness was worked out from."""
    via_helper: bool = False
    """Whether a light group helper, or an old-style group in a scene, handed it on."""
    entry: str | None = None
    """In a scene, the entity that it was written for: the light itself, or a helper."""
    holds: bool = False
    """Whether the scene skipped it as already right. It only keeps other parts off its LEDs."""

    def asking(self, **fields: Any) -> Part:
        """Return it with some of its request's fields replaced."""
        return self._replace(request=self.request._replace(**fields))
