"""Constants for the LP50xx integration."""

from enum import StrEnum
import logging
from typing import Final

from homeassistant.const import Platform

DOMAIN: Final = "lp50xx"
LOGGER = logging.getLogger(__package__)
PLATFORMS: Final = [
    Platform.BINARY_SENSOR,
    Platform.BUTTON,
    Platform.LIGHT,
    Platform.NUMBER,
    Platform.SELECT,
    Platform.SENSOR,
    Platform.SWITCH,
]

SUBENTRY_CHIP: Final = "chip"
SUBENTRY_GROUP: Final = "group"
SUBENTRY_INDICATOR: Final = "indicator"

CONF_BANK: Final = "bank"
CONF_BUS: Final = "bus"
CONF_COLOR_ORDER: Final = "color_order"
CONF_IDENTITY: Final = "identity"
CONF_KIND: Final = "kind"
CONF_LED: Final = "led"
CONF_LEDS: Final = "leds"
CONF_LIGHT: Final = "light"
CONF_MODULES: Final = "modules"
CONF_REVERSE: Final = "reverse"
CONF_SATELLITE: Final = "satellite"
CONF_SCAN: Final = "scan"
CONF_STARTUP: Final = "startup"
CONF_WHITE_BALANCE: Final = "white_balance"
CONF_WIRING: Final = "wiring"


class ModuleUse(StrEnum):
    """What is connected to a module's three outputs."""

    RGB = "rgb"
    SINGLE = "single"
    UNUSED = "unused"


class Startup(StrEnum):
    """What a chip's lights do when Home Assistant starts."""

    RESTORE = "restore"
    OFF = "off"
    ON = "on"
