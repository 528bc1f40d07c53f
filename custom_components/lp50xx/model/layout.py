"""The chips, LEDs and rings of a bus."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from ..const import Startup
from ..driver.chips.base import Chip, ChipConfig, Outputs
from ..driver.chips.options import Setting
from ..driver.render.effects import EFFECTS
from ..driver.render.wiring import Channels, Wiring
from .colors import Gamut, LedKind
from .settings import (
    OWN_PALETTES,
    PALETTE,
    RESUME_EFFECT,
    SHOWN,
    SPEED,
    VOICE_BRIGHTNESS,
    VOICE_FEEDBACK,
    PaletteList,
)


@dataclass(frozen=True, kw_only=True, eq=False)
class Led:
    """Some channels that make one light."""

    key: str
    chip: str
    index: int
    """Its place in the chip's wiring and plan."""
    gamut: Gamut
    channels: Channels
    role: str
    """The translation key of its light."""
    number: int
    effects: tuple[str, ...]
    """Those that it can show as part of a ring."""
    module: int
    """The n of the `Module n` that it belongs to in the chip's options."""
    native_effect: str | None = None
    only_switches: bool = False
    """Whether it is either on or off, and dims only together with others."""

    @property
    def kind(self) -> LedKind:
        """Which channels it has."""
        return self.gamut.kind

    @property
    def outputs(self) -> Outputs:
        """The outputs that its channels are on."""
        return tuple(self.channels.values())

    @property
    def has_color(self) -> bool:
        """Whether it has red, green and blue."""
        return self.kind.has_color


@dataclass(frozen=True, kw_only=True, eq=False)
class Ring:
    """A Bank or a group: LEDs in the order in which effects run over them."""

    key: str
    subentry: str
    role: str
    """Its kind, and the translation key of its light."""
    leds: tuple[Led, ...]
    satellite: str | None = None
    letter: str | None = None
    """For the datasheet's Bank A, B or C."""

    @cached_property
    def positions(self) -> Mapping[Led, int]:
        """Each LED's place."""
        return {led: position for position, led in enumerate(self.leds)}

    @property
    def settings(self) -> tuple[Setting | PaletteList, ...]:
        """What can be set on it."""
        palette = (PALETTE, OWN_PALETTES) if any(led.has_color for led in self.leds) else ()
        voice = (VOICE_FEEDBACK, VOICE_BRIGHTNESS) if self.satellite else ()
        return (SPEED, RESUME_EFFECT, *palette, *voice)


@dataclass(frozen=True, kw_only=True, eq=False)
class ChipLayout:
    """A chip and its LEDs."""

    key: str
    name: str
    config: ChipConfig
    wiring: Wiring
    leds: tuple[Led, ...]
    startup: Startup

    @property
    def driver(self) -> type[Chip]:
        """What is special about its kind."""
        return self.config.model.driver

    @property
    def readings(self) -> tuple[str, ...]:
        """What it can report."""
        return self.driver.reading_keys(self.config.options)

    @property
    def settings(self) -> tuple[Setting, ...]:
        """What can be set on it."""
        return self.driver.settings


@dataclass(frozen=True, kw_only=True, eq=False)
class IndicatorLayout:
    """An indicator and its LEDs, which are none if its light is gone."""

    key: str
    leds: tuple[Led, ...]
    settings: tuple[Setting, ...] = (SHOWN,)


type Owner = ChipLayout | Ring | IndicatorLayout
"""What has settings."""


class Layout:
    """Everything on one bus. Keys are made of subentry ids, so they outlive any rewiring."""

    def __init__(
        self, chips: Iterable[ChipLayout], rings: Iterable[Ring], indicators: Mapping[str, str]
    ) -> None:
        """Take the chips, their Banks and groups, and the key of each indicator's light."""
        self.chips = {chip.key: chip for chip in chips}
        self.rings = {ring.key: ring for ring in rings}
        self.leds = {led.key: led for chip in self.chips.values() for led in chip.leds}
        banks = [ring for ring in self.rings.values() if ring.subentry in self.chips]
        self._homes = {led: ring for ring in reversed(banks) for led in ring.leds}
        self.indicators = {
            key: IndicatorLayout(key=key, leds=self.leds_of(light))
            for key, light in indicators.items()
        }

    def leds_of(self, light: str) -> tuple[Led, ...]:
        """Return the LEDs of the light with a key, which are none if there is no such light."""
        if ring := self.rings.get(light):
            return ring.leds
        return (self.leds[light],) if light in self.leds else ()

    def ring_of(self, led: Led, key: str | None) -> Ring | None:
        """Return the ring with a key if the LED is still in it, and otherwise its Bank."""
        ring = self.rings.get(key or "")
        return ring if ring and led in ring.positions else self._homes.get(led)

    @property
    def owners(self) -> list[Owner]:
        """Everything that has settings."""
        return [*self.chips.values(), *self.rings.values(), *self.indicators.values()]


def common_effects(leds: Sequence[Led]) -> list[str]:
    """Return the effects that all of some LEDs can show."""
    first = leds[0].effects if leds else ()
    return [name for name in first if all(name in led.effects for led in leds)]


def listed_effects(leds: Sequence[Led]) -> list[str]:
    """Return those that a light offers. LEDs without colours only join in the colourful ones."""
    has_color = any(led.has_color for led in leds)
    return [
        name
        for name in common_effects(leds)
        if has_color or name not in EFFECTS or not EFFECTS[name].colorful
    ]
