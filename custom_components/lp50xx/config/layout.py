"""Read the chips, LEDs and rings that a config entry describes."""

from collections.abc import Iterator, Mapping
from typing import Any

from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.const import CONF_ADDRESS, CONF_MODEL, CONF_OFFSET

from ..const import (
    CONF_BANK,
    CONF_LEDS,
    CONF_LIGHT,
    CONF_REVERSE,
    CONF_SATELLITE,
    CONF_STARTUP,
    CONF_WHITE_BALANCE,
    SUBENTRY_CHIP,
    SUBENTRY_GROUP,
    SUBENTRY_INDICATOR,
    Startup,
)
from ..driver.bus import BusKind
from ..driver.chips import MODELS
from ..driver.chips.base import ChipConfig
from ..driver.render.effects import EFFECTS
from ..driver.render.wiring import RGB, Wiring
from ..model.colors import Gamut, Whites
from ..model.layout import ChipLayout, Layout, Led, Ring
from .connection import port_of
from .pins import ROLE_OUTPUT, module_uses, wired_leds


def layout_of(entry: ConfigEntry) -> Layout:
    """Return what is on an entry's bus."""
    kind = port_of(entry.data).kind
    subentries = entry.get_subentries_of_type(SUBENTRY_CHIP)
    chips, rings = [], list[Ring]()
    for subentry in sorted(subentries, key=lambda each: each.data[CONF_ADDRESS]):
        chips.append(chip := _chip(subentry, kind, entry.options))
        rings += _banks(chip, subentry.data)
    leds = {led.key: led for chip in chips for led in chip.leds}
    rings += (_group(each, leds) for each in entry.get_subentries_of_type(SUBENTRY_GROUP))
    indicators = entry.get_subentries_of_type(SUBENTRY_INDICATOR)
    return Layout(chips, rings, {each.subentry_id: each.data[CONF_LIGHT] for each in indicators})


def chip_name(data: Mapping[str, Any], kind: BusKind) -> str:
    """Return a name such as `LP5024 0x28` or `TLC5952 0`."""
    part, address = MODELS[data[CONF_MODEL]].part, data[CONF_ADDRESS]
    return f"{part} 0x{address:02X}" if kind is BusKind.I2C else f"{part} {address}"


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
    whites = Whites(**{name: data[name] for name in Whites._fields if name in data})
    leds = tuple(
        Led(
            key=f"{key}_{wired.role}_{wired.number}",
            chip=key,
            index=index,
            gamut=Gamut.of(wired.kind, whites),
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
