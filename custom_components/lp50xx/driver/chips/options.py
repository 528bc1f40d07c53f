"""How a chip describes what can be set on it and read from it."""

from dataclasses import KW_ONLY, dataclass
from typing import Any, NamedTuple


@dataclass(frozen=True)
class Toggle:
    """On or off."""

    key: str
    default: bool
    rare: bool = False

    def accepts(self, value: object) -> bool:
        """Return whether a value is valid."""
        return isinstance(value, bool)


@dataclass(frozen=True)
class Choice:
    """One of several names."""

    key: str
    default: str
    choices: tuple[str, ...]
    rare: bool = False

    def accepts(self, value: object) -> bool:
        """Return whether a value is valid."""
        return value in self.choices


@dataclass(frozen=True)
class Amount:
    """A number. One without a default may be left out."""

    key: str
    _: KW_ONLY
    default: float | None
    minimum: float
    maximum: float
    step: float = 1
    unit: str | None = None
    needs: str | None = None
    """The key of another option, without which this one means nothing."""
    rare: bool = False

    def accepts(self, value: object) -> bool:
        """Return whether a value is valid."""
        return isinstance(value, int | float) and self.minimum <= value <= self.maximum


@dataclass(frozen=True)
class LineName:
    """The name of a GPIO line, or nothing."""

    key: str
    default: str = ""


type Setting = Toggle | Choice | Amount
"""Changes while the chip runs."""
type Option = Setting | LineName
"""Describes the board, and holds until the chip is set up again."""


class Reading(NamedTuple):
    """Something that a chip has found out."""

    value: bool | float | str
    details: dict[str, Any] | None = None


BLACKOUT = Toggle("blackout", False)
BROADCAST = Toggle("broadcast", False)
BRIGHTNESS_LIMIT = Amount("brightness_limit", default=100, minimum=1, maximum=100, unit="%")
CURVE = Choice("dimming_curve", "perceptual", ("perceptual", "logarithmic", "linear"), rare=True)
ENABLE_LINE = LineName("enable_line")
RESISTOR = Amount("iref_resistor", default=None, minimum=1, maximum=1000, step=0.01, unit="kΩ")
CLOCK = Amount("clock_speed", default=1000, minimum=10, maximum=10_000, unit="kHz")
CHAIN_LENGTH = Amount("chain_length", default=1, minimum=1, maximum=16)
READ_BACK = Toggle("read_back", True)

CURRENT = "current"
LED_FAULT = "led_fault"
LED_TEST = "led_test"
OVERHEATING = "overheating"
OVERWRITTEN = "overwritten"
