"""Which chips answer, and telling the user when that changes."""

from collections.abc import Mapping
from datetime import datetime
from functools import partial

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir
from homeassistant.helpers.event import async_call_later

from ..config.bus_record import BusRecord
from ..const import DOMAIN, LOGGER
from ..driver.chips.options import OVERWRITTEN, Reading
from ..driver.errors import (
    BusAmbiguousError,
    BusChangedError,
    ChainLengthError,
    DriverError,
    NodeAwayError,
    NodeMissingError,
    NoPackageError,
    PackageVersionError,
)
from ..model.layout import Layout

PATIENCE = 300
"""Seconds for which a chip may be away before a repair is raised."""
_FIXABLE = (BusAmbiguousError, BusChangedError)
"""The user mends these by choosing the bus."""
_BUS_WIDE = (*_FIXABLE, ChainLengthError, NodeMissingError, NoPackageError, PackageVersionError)
"""Waiting mends none of these, so they are raised at once."""


class Availability:
    """The availability and readings of a bus's chips."""

    def __init__(
        self, hass: HomeAssistant, entry: ConfigEntry, layout: Layout, bus: BusRecord
    ) -> None:
        """Start with no chip heard from."""
        self._hass = hass
        self._entry = entry
        self._layout = layout
        self._timers: dict[str, CALLBACK_TYPE] = {}
        self._node_is_away = False
        self._bus = bus
        self.available: set[str] = set()
        self.errors: dict[str, DriverError] = {}
        self.readings: dict[str, Mapping[str, Reading]] = {key: {} for key in layout.chips}

    @callback
    def async_update(self, chip: str, error: DriverError | None) -> bool:
        """Take news of a chip, and return whether its availability has changed."""
        was_available = chip in self.available
        self._log(chip, error)
        if error is None:
            if not was_available:
                self._bus.async_schedule_update()
            self.available.add(chip)
            if self.errors.pop(chip, None):
                self._clear(chip)
        else:
            self.available.discard(chip)
            if chip not in self.errors or self.errors[chip].of_node != error.of_node:
                self._clear(chip)
                self._timers[chip] = async_call_later(
                    self._hass, PATIENCE, partial(self._stayed_away, chip)
                )
            self.errors[chip] = error
        for kind in _BUS_WIDE:
            if found := next(
                (each for each in self.errors.values() if isinstance(each, kind)), None
            ):
                self._raise(self._entry.entry_id, kind.key, found.details, fixable=kind in _FIXABLE)
            else:
                ir.async_delete_issue(self._hass, DOMAIN, f"{kind.key}_{self._entry.entry_id}")
        return was_available != (error is None)

    @callback
    def async_update_readings(self, chip: str, readings: Mapping[str, Reading]) -> bool:
        """Take a chip's readings, and return whether they have changed."""
        old, self.readings[chip] = self.readings[chip], readings
        if OVERWRITTEN not in readings:
            ir.async_delete_issue(self._hass, DOMAIN, f"{OVERWRITTEN}_{chip}")
        elif OVERWRITTEN not in old:
            self._raise(chip, OVERWRITTEN, {"chip": self._layout.chips[chip].name})
        return readings != old

    @callback
    def async_shutdown(self) -> None:
        """Withdraw every repair."""
        self._clear_node()
        for chip in self._layout.chips:
            self._clear(chip)
            self.async_update_readings(chip, {})
        for kind in _BUS_WIDE:
            ir.async_delete_issue(self._hass, DOMAIN, f"{kind.key}_{self._entry.entry_id}")

    def _log(self, chip: str, error: DriverError | None) -> None:
        """Log an outage's start and end once: for the chip, or for all that are on a node."""
        name, path = self._layout.chips[chip].name, self._bus.port.path
        before = self.errors.get(chip)
        if error and error.of_node:
            if not self._node_is_away:
                LOGGER.warning("The chips on %s are unavailable: %s", path, error)
            self._node_is_away = True
        elif before and before.of_node:
            if self._node_is_away:
                LOGGER.info("%s is available again", path)
                self._clear_node()
            if error:
                LOGGER.warning("%s is unavailable: %s", name, error)
        elif error and not before:
            LOGGER.warning("%s is unavailable: %s", name, error)
        elif before and not error:
            LOGGER.info("%s is available again", name)

    def _clear_node(self) -> None:
        self._node_is_away = False
        ir.async_delete_issue(self._hass, DOMAIN, f"{NodeAwayError.key}_{self._entry.entry_id}")

    @callback
    def _stayed_away(self, chip: str, _now: datetime) -> None:
        error = self.errors[chip]
        if any(isinstance(each, _BUS_WIDE) for each in self.errors.values()):
            return
        if error.of_node:
            self._raise(self._entry.entry_id, NodeAwayError.key, {"cause": str(error)})
        else:
            self._raise(
                chip, "chip_away", {"chip": self._layout.chips[chip].name, "cause": str(error)}
            )

    def _clear(self, chip: str) -> None:
        if cancel := self._timers.pop(chip, None):
            cancel()
        ir.async_delete_issue(self._hass, DOMAIN, f"chip_away_{chip}")

    def _raise(
        self, subject: str, key: str, placeholders: Mapping[str, str], *, fixable: bool = False
    ) -> None:
        port = self._bus.port
        ir.async_create_issue(
            self._hass,
            DOMAIN,
            f"{key}_{subject}",
            data={"entry_id": self._entry.entry_id},
            is_fixable=fixable,
            severity=ir.IssueSeverity.ERROR,
            translation_key=key,
            translation_placeholders={"bus": port.path, "kind": port.kind.upper(), **placeholders},
        )
