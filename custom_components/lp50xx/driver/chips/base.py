"""What every chip declares and does."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
import time
from typing import Any, ClassVar, NamedTuple, NotRequired, TypedDict

from ..bus import Bus, BusKind, I2cBus
from .options import BLACKOUT, BRIGHTNESS_LIMIT, LED_TEST, Option, Reading, Setting

type Pixel = tuple[float, float, float, float]
"""Three shares of light and the gain that they have in common, each from 0 to 1."""

DARK: Pixel = (0.0, 0.0, 0.0, 0.0)
_WAKE_TIME = 0.0005


class Frame(NamedTuple):
    """What a chip should show at one moment."""

    pixels: tuple[Pixel, ...]
    """Outputs A, B and C of each module, and then the auxiliary output, if any, as an A."""
    cohorts: tuple[int, ...] = ()
    """Bit masks of the modules that were commanded together and look alike."""
    native: bool = False
    """Whether the auxiliary output is left to the chip's own effect."""


class Verdict(StrEnum):
    """What an LED test says of an output."""

    OK = "ok"
    OPEN = "open"
    SHORTED = "shorted"


class OutputReport(TypedDict):
    """An LED test's result for one output."""

    verdict: Verdict
    volts: NotRequired[float]


class LedReport(TypedDict):
    """An LED test's result, by the datasheet's pin names."""

    outputs: dict[str, OutputReport]
    boost_volts: NotRequired[float]


@dataclass(frozen=True)
class Model:
    """A part number."""

    name: str
    driver: type[Chip]
    modules: int
    addresses: range = range(0)
    """Its I2C addresses."""


@dataclass(frozen=True)
class ChipConfig:
    """One chip on a board."""

    model: Model
    address: int
    """The I2C address or, on SPI, the position from the host."""
    options: Mapping[str, Any]
    """Its own options and its bus's, defaults filled in."""
    outputs: frozenset[int]
    """The outputs that have an LED, counted three to a module."""


class Auxiliary(NamedTuple):
    """A single output beside the modules, with an effect that the chip plays itself."""

    key: str
    effect: str


class Chip(ABC):
    """Drives one chip. Every method but `emitted` belongs to the bus's thread."""

    buses: ClassVar[tuple[BusKind, ...]]
    options: ClassVar[tuple[Option, ...]] = ()
    bus_options: ClassVar[Mapping[BusKind, tuple[Option, ...]]] = {}
    settings: ClassVar[tuple[Setting, ...]] = (BLACKOUT, BRIGHTNESS_LIMIT)
    auxiliary: ClassVar[Auxiliary | None] = None
    shared_steps: ClassVar[int | None] = None
    """Set where outputs only switch, under one level per colour with this many steps."""
    can_reset: ClassVar[bool] = False

    def __init__(self, config: ChipConfig, bus: Bus, neighbours: Sequence[Chip]) -> None:
        """Join a bus. `neighbours` comes to hold all of its chips, this one too."""
        self.config = config
        self.bus = bus
        self.neighbours = neighbours
        self.readings: dict[str, Reading] = {}
        self.values: Mapping[str, Any] = {item.key: item.default for item in self.settings}
        self.frame = Frame((DARK,) * (config.model.modules + bool(self.auxiliary)))
        """What the next `flush` shows, under the settings in `values`."""
        self._dark = self.frame

    @classmethod
    def reading_keys(cls, options: Mapping[str, Any]) -> tuple[str, ...]:
        """Return what a chip with these options can report."""
        return ()

    @classmethod
    def recognise(cls, bus: I2cBus, address: int) -> bool:
        """Return whether a device that answers is, as far as can be told safely, this one."""
        return False

    @abstractmethod
    def start(self) -> None:
        """Get in touch with the chip and learn its state, without changing its light."""

    def prepare(self) -> None:  # noqa: B027
        """Do the arithmetic for `flush` early, while the processor is still warm from drawing."""

    @abstractmethod
    def flush(self) -> None:
        """Write whatever it takes to show `frame`."""

    @abstractmethod
    def check(self, now: float) -> None:
        """See that the chip still answers, mend what it has lost, and update `readings`."""

    @abstractmethod
    def emitted(self) -> list[float]:
        """Return each output's share of its full light, by what was last written."""

    @abstractmethod
    def inspect(self) -> dict[str, Any]:
        """Return what the chip should hold, beside what can be read back."""

    def retire(self) -> None:
        """Leave the chip dark and using the least power."""
        self.frame = self._dark
        self.flush()

    def reset(self) -> None:
        """Reset the chip, on those that `can_reset`."""
        raise NotImplementedError

    def test(self) -> LedReport:
        """Measure the LEDs, on chips that report `LED_TEST`. `flush` brings the picture back."""
        raise NotImplementedError

    def test_and_report(self) -> LedReport:
        """Run the LED test, and keep its outcome among the readings."""
        report = self.test()
        sound = all(output["verdict"] is Verdict.OK for output in report["outputs"].values())
        self.readings[LED_TEST] = Reading("ok" if sound else "fault", dict(report))
        return report


def wake(bus: Bus, line: str) -> None:
    """Raise an EN or NRST line, if there is one, and give its chips time to wake."""
    if line:
        bus.line(line, high=True)
        time.sleep(_WAKE_TIME)


def create_chips(bus: Bus, configs: Iterable[ChipConfig]) -> list[Chip]:
    """Return the drivers for the chips on a bus."""
    chips: list[Chip] = []
    for config in configs:
        chips.append(config.model.driver(config, bus, chips))
    return chips
