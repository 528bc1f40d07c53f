"""What every chip declares and does."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Generator, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from enum import StrEnum
from math import inf
import time
from typing import Any, ClassVar, NamedTuple, NotRequired, TypedDict

from ..bus import Bus, BusKind, I2cBus
from ..bus.transaction import Transaction
from ..color import Dimming
from .options import (
    BLACKOUT,
    BRIGHTNESS_LIMIT,
    CURRENT,
    LED_TEST,
    RESISTOR,
    Option,
    Reading,
    Setting,
)

type Outputs = tuple[int, ...]
"""The outputs that one LED's channels are on. They are counted three to a module."""
type Steps[T = None] = Generator[list[Transaction], bytes, T]
"""Work that yields each batch of transactions and is sent what it read, so that nothing waits."""
type Flush = Transaction | Steps | None
"""The writes that show an image, or the steps that must come first, or nothing left to do."""

CURRENT_INTERVAL = 10.0
"""The least seconds between two estimates of the current, to spare the recorder."""
_WAKE_TIME = 0.0005


class Drive(NamedTuple):
    """What one LED asks of its outputs. Each one's duty is its share times the gain, 0 to 1."""

    shares: tuple[float, ...]
    gain: float

    def dimmed(self, *, shares: float = 1, gain: float = 1) -> Drive:
        """Return it with its shares or its gain multiplied."""
        return Drive(tuple(share * shares for share in self.shares), self.gain * gain)


class Frame(NamedTuple):
    """What a chip should show at one moment. Each sequence has an item for each of its LEDs."""

    drives: Sequence[Drive]
    settings: Mapping[str, Any]
    twin_keys: tuple[int, ...]
    """Equal for twins: LEDs that were commanded together to look alike."""
    priorities: Sequence[int]
    """Where LEDs cannot all have their way, the highest counts."""
    peaks: Sequence[float]
    """The gain that a moving effect swings up to, or 0 for an LED without one."""
    native: bool = False
    """Whether the auxiliary output is left to the chip's own effect."""


class SharedLevel(NamedTuple):
    """What becomes of an LED that cannot be set apart from others."""

    duties: Sequence[float] | None
    """What its outputs show, if that is not what it asked for."""
    leader: int
    """The first LED that it brightens and dims with, which may be itself."""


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
    pinout: tuple[int, ...] = ()
    """The output behind each pin, in a package that has pins for only some of them."""

    @property
    def pins(self) -> Sequence[int]:
        """The output behind each pin, by the pin's number in the datasheet."""
        return self.pinout or range(3 * self.modules)

    @property
    def part(self) -> str:
        """What is printed on it, which does not name the package."""
        return self.name.partition("_")[0].upper()


@dataclass(frozen=True)
class ChipConfig:
    """One chip on a board."""

    model: Model
    address: int
    """The I2C address or, on SPI, the position from the host."""
    options: Mapping[str, Any]
    """Its own options and its bus's, defaults filled in."""
    leds: tuple[Outputs, ...]

    @property
    def outputs(self) -> list[int]:
        """The outputs that have an LED, in order."""
        return sorted(output for led in self.leds for output in led)


class Auxiliary(NamedTuple):
    """A single output beside the modules, with an effect that the chip plays itself."""

    key: str
    effect: str


class Chip[ImageT = Any](ABC):
    """All that is special about a kind of chip. Only `emitted` is for other threads.

    An image is the nearest that the chip can come to a frame, in terms of its registers.
    """

    buses: ClassVar[tuple[BusKind, ...]]
    options: ClassVar[tuple[Option, ...]] = ()
    bus_options: ClassVar[Mapping[BusKind, tuple[Option, ...]]] = {}
    settings: ClassVar[tuple[Setting, ...]] = (BLACKOUT, BRIGHTNESS_LIMIT)
    pin_names: ClassVar[str] = "OUT0, OUT1, OUT2, OUT3"
    """What the datasheet calls the pins 0 to 3."""
    auxiliary: ClassVar[Auxiliary | None] = None
    only_switches: ClassVar[bool] = False
    """Whether an output is either on or off, and dims only together with others."""
    can_reset: ClassVar[bool] = False
    separable = False
    """Whether no LED has a say in another's registers, so that images can be joined."""

    def __init__(self, config: ChipConfig, bus: Bus, neighbours: Sequence[Chip]) -> None:
        """Join a bus. `neighbours` comes to hold all of its chips, this one too."""
        self.config = config
        self.bus = bus
        self.neighbours = neighbours
        self.readings: dict[str, Reading] = {}
        self._estimated_at = -inf
        self.image = self._dark_image()
        """What the next `flush` shows."""

    @classmethod
    def dimming(cls, settings: Mapping[str, Any]) -> Dimming:
        """Return how to dim LEDs under some settings."""
        return Dimming(limit=settings[BRIGHTNESS_LIMIT.key] / 100)

    @classmethod
    def can_drive(cls, outputs: Sequence[int]) -> bool:
        """Return whether some outputs can be set apart from each other, to be one LED."""
        return True

    @classmethod
    def share_levels(cls, leds: Sequence[tuple[Outputs, Drive]]) -> Sequence[SharedLevel]:
        """On a chip that `only_switches`, settle between lit LEDs. Earlier ones have their way."""
        raise NotImplementedError

    @classmethod
    def reading_keys(cls, options: Mapping[str, Any]) -> tuple[str, ...]:
        """Return what a chip with these options can report."""
        return (CURRENT,) if options[RESISTOR.key] else ()

    @classmethod
    def recognise(cls, bus: I2cBus, address: int) -> bool:
        """Return whether a device that answers is, as far as can be told safely, this one."""
        return False

    @abstractmethod
    def encode(self, frame: Frame) -> ImageT:
        """Return the image of a frame. Frames that look the same have equal images."""

    def expect_lap(self, frames: int) -> None:  # noqa: B027
        """Learn after how many frames the images will repeat, which is 0 if they will not."""

    def join(self, images: Sequence[ImageT]) -> ImageT:
        """On a `separable` chip, return the image that lights each LED that any of some do."""
        raise NotImplementedError

    @abstractmethod
    def connect(self) -> Steps:
        """Get in touch with the chip and learn what it holds, without changing its light."""

    @abstractmethod
    def flush(self) -> Flush:
        """Show `image`. Writes that are returned rather than made count as made until `forget`.

        After steps, it is called again.
        """

    @abstractmethod
    def check(self, now: float) -> Steps:
        """See that the chip still answers, note what it has lost, and update `readings`."""

    @abstractmethod
    def forget(self) -> None:
        """Assume nothing of what the chip holds, as a transfer has failed."""

    @abstractmethod
    def emitted(self) -> list[float]:
        """Return each output's share of its full light, by what was last written."""

    @abstractmethod
    def full_current(self, output: int, resistor: float) -> float:
        """Return an output's mA at full duty, given the kΩ of the resistor that sets it."""

    @abstractmethod
    def inspect(self) -> Steps[dict[str, Any]]:
        """Return what the chip should hold, beside what can be read back."""

    def start(self) -> None:
        """Connect, and wait for that."""
        steps = self.connect()
        with suppress(StopIteration):
            batch = next(steps)
            while True:
                assert isinstance(self.bus, I2cBus)
                batch = steps.send(b"".join(map(self.bus.execute, batch)))

    def retire(self) -> Steps:
        """Leave the chip dark and using the least power."""
        self.image = self._dark_image()
        yield from flush_fully(self.flush)

    def reset(self) -> Steps:
        """Reset the chip, on those that `can_reset`."""
        raise NotImplementedError

    def test(self) -> Steps[LedReport]:
        """Measure the LEDs, on chips that report `LED_TEST`. `flush` brings the picture back."""
        raise NotImplementedError

    def test_and_report(self) -> Steps[LedReport]:
        """Run the LED test, and keep its outcome among the readings."""
        report = yield from self.test()
        sound = all(output["verdict"] is Verdict.OK for output in report["outputs"].values())
        self.readings[LED_TEST] = Reading("ok" if sound else "fault", dict(report))
        return report

    def _estimate_current(self, now: float) -> None:
        resistor = self.config.options[RESISTOR.key]
        if not resistor or now - self._estimated_at < CURRENT_INTERVAL:
            return
        duties = self.emitted()
        total = sum(
            duties[each] * self.full_current(each, resistor) for each in self.config.outputs
        )
        if (reading := Reading(round(total, 1))) != self.readings.get(CURRENT):
            self.readings[CURRENT], self._estimated_at = reading, now

    def _dark_image(self) -> ImageT:
        leds = self.config.leds
        return self.encode(
            Frame(
                drives=[Drive((0,) * len(outputs), 0) for outputs in leds],
                settings={setting.key: setting.default for setting in self.settings},
                twin_keys=tuple(range(len(leds))),
                priorities=(0,) * len(leds),
                peaks=(0,) * len(leds),
            )
        )


def flush_fully(flush: Callable[[], Flush]) -> Steps:
    """Take the steps that a flush asks for, and then make its writes."""
    while isinstance(work := flush(), Generator):
        yield from work
    if work:
        yield [work]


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
