"""The chips, LEDs and rings that a config entry describes."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.const import CONF_ADDRESS, CONF_MODEL, CONF_OFFSET

from ..const import (
    CONF_BANK,
    CONF_LEDS,
    CONF_REVERSE,
    CONF_SATELLITE,
    CONF_STARTUP,
    CONF_WHITE_BALANCE,
    SUBENTRY_CHIP,
    SUBENTRY_GROUP,
    Startup,
)
from ..driver.bus import BusKind
from ..driver.chips import MODELS
from ..driver.chips.base import Chip, ChipConfig, Outputs
from ..driver.chips.options import Setting
from ..driver.render.effects import EFFECTS
from ..driver.render.wiring import RGB, Channels, Wiring
from .colors import LedKind
from .connection import port_of
from .pins import ROLE_OUTPUT, module_uses, wired_leds
from .settings import (
    OWN_PALETTES,
    PALETTE,
    RESUME_EFFECT,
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
    kind: LedKind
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


class Layout:
    """Everything on one bus. Keys are made of subentry ids, so they outlive any rewiring."""

    def __init__(self, entry: ConfigEntry) -> None:
        """Read an entry."""
        self.port = port_of(entry.data)
        self.chips: dict[str, ChipLayout] = {}
        self.rings: dict[str, Ring] = {}
        chips = entry.get_subentries_of_type(SUBENTRY_CHIP)
        for subentry in sorted(chips, key=lambda each: each.data[CONF_ADDRESS]):
            chip = self.chips[subentry.subentry_id] = _chip(subentry, self.port.kind, entry.options)
            self.rings |= {ring.key: ring for ring in _banks(chip, subentry.data)}
        self.leds = {led.key: led for chip in self.chips.values() for led in chip.leds}
        self._homes = {led: ring for ring in reversed(self.rings.values()) for led in ring.leds}
        for subentry in entry.get_subentries_of_type(SUBENTRY_GROUP):
            self.rings[subentry.subentry_id] = _group(subentry, self.leds)

    def ring_of(self, led: Led, key: str | None) -> Ring | None:
        """Return the ring with a key if the LED is still in it, and otherwise its Bank."""
        ring = self.rings.get(key or "")
        return ring if ring and led in ring.positions else self._homes.get(led)

    @property
    def owners(self) -> list[ChipLayout | Ring]:
        """Everything that has settings."""
        return [*self.chips.values(), *self.rings.values()]


def common_effects(leds: Sequence[Led]) -> list[str]:
    """Return the effects that all of some LEDs can show."""
    first = leds[0].effects if leds else ()
    return [name for name in first if all(name in led.effects for led in leds)]


def chip_name(data: Mapping[str, Any], kind: BusKind) -> str:
    """Return a name such as `LP5024 0x28` or `TLC5952 0`."""
    address = data[CONF_ADDRESS]
    return (
        f"{MODELS[data[CONF_MODEL]].part} {f'0x{address:02X}' if kind is BusKind.I2C else address}"
    )


def chip_config(
    data: Mapping[str, Any], kind: BusKind, bus_options: Mapping[str, Any]
) -> ChipConfig:
    """Return what the driver needs to know of a chip's subentry."""
    model = MODELS[data[CONF_MODEL]]
    driver = model.driver
    options = {option.key: data.get(option.key, option.default) for option in driver.options}
    for option in driver.bus_options.get(kind, ()):
        options[option.key] = bus_options.get(option.key, option.default)
    leds = tuple(tuple(led.channels.values()) for led in wired_leds(data))
    return ChipConfig(model=model, address=data[CONF_ADDRESS], options=options, leds=leds)


def _chip(subentry: ConfigSubentry, kind: BusKind, bus_options: Mapping[str, Any]) -> ChipLayout:
    key, data = subentry.subentry_id, subentry.data
    config = chip_config(data, kind, bus_options)
    only_switches = config.model.driver.only_switches
    effects = [name for name, effect in EFFECTS.items() if effect.switchable or not only_switches]
    leds = tuple(
        Led(
            key=f"{key}_{wired.role}_{wired.number}",
            chip=key,
            index=index,
            kind=wired.kind,
            channels=wired.channels,
            role=wired.role,
            number=wired.number,
            module=wired.module,
            effects=(*effects, *filter(None, [wired.native_effect])),
            native_effect=wired.native_effect,
            only_switches=only_switches,
        )
        for index, wired in enumerate(wired_leds(data))
    )
    percents = data.get(CONF_WHITE_BALANCE, ())
    balance = {channel: percent / 100 for channel, percent in zip(RGB, percents, strict=False)}
    return ChipLayout(
        key=key,
        name=chip_name(data, kind),
        config=config,
        wiring=Wiring([led.channels for led in leds], balance),
        leds=leds,
        startup=Startup(data.get(CONF_STARTUP, Startup.RESTORE)),
    )


def _banks(chip: ChipLayout, data: Mapping[str, Any]) -> Iterator[Ring]:
    in_modules = [led for led in chip.leds if not led.native_effect]
    chosen = data.get(CONF_BANK)
    left_out = set() if chosen is None else set(range(len(module_uses(data)))) - set(chosen)
    if leds := [led for led in in_modules if led.module not in left_out]:
        yield Ring(
            key=f"{chip.key}_bank",
            subentry=chip.key,
            role="bank",
            leds=tuple(leds),
            satellite=data.get(CONF_SATELLITE),
        )
    for place, letter in enumerate("ABC"):
        if leds := [
            led for led in in_modules if led.role == ROLE_OUTPUT and led.number % 3 == place
        ]:
            yield Ring(
                key=f"{chip.key}_bank_{letter.lower()}",
                subentry=chip.key,
                role="output_bank",
                leds=tuple(leds),
                letter=letter,
            )


def _group(subentry: ConfigSubentry, known: Mapping[str, Led]) -> Ring:
    data = subentry.data
    leds = [known[key] for key in data[CONF_LEDS] if key in known]
    step = -1 if data[CONF_REVERSE] else 1
    ordered = tuple(leds[(data[CONF_OFFSET] + step * n) % len(leds)] for n in range(len(leds)))
    key = subentry.subentry_id
    return Ring(
        key=key, subentry=key, role=SUBENTRY_GROUP, leds=ordered, satellite=data.get(CONF_SATELLITE)
    )
