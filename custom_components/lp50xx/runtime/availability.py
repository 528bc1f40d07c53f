"""Which chips answer, and telling the user when that changes."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from datetime import datetime
from functools import partial

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir
from homeassistant.helpers.event import async_call_later

from ..config.bus_record import BusRecord
from ..const import DOMAIN, LOGGER
from ..driver.chips.options import OVERWRITTEN, Reading
from ..driver.engine.runner import Status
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
from .listeners import ReadingsOf

PATIENCE = 300
"""Seconds for which a chip may be away before a repair is raised."""
_FIXABLE = (BusAmbiguousError, BusChangedError)
"""The user mends these by choosing the bus."""
_BUS_WIDE = (*_FIXABLE, ChainLengthError, NodeMissingError, NoPackageError, PackageVersionError)
"""Waiting mends none of these, so they are raised at once."""

type _Repair = tuple[str, str, Mapping[str, str]]
"""Its key, the chip or entry that it is about, and what its text quotes."""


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
        self._overdue: set[str] = set()
        self._repairs: set[str] = set()
        self._node_is_away = False
        self._bus = bus
        self.available: set[str] = set()
        self._errors: dict[str, DriverError] = {}
        self.readings: dict[str, Mapping[str, Reading]] = {key: {} for key in layout.chips}

    @callback
    def async_update(self, chip: str, status: Status) -> list[Hashable]:
        """Take news of a chip, and return the topics that have changed."""
        before, error = self._errors.pop(chip, None), status.error
        changed: list[Hashable] = [chip] if (chip in self.available) == bool(error) else []
        if status.readings != self.readings[chip]:
            self.readings[chip] = status.readings
            changed.append(ReadingsOf(chip))
        self._log(chip, before, error)
        if before and (not error or before.of_node != error.of_node):
            self._timers.pop(chip)()
            self._overdue.discard(chip)
        if error:
            self._errors[chip] = error
            self.available.discard(chip)
            if chip not in self._timers:
                stayed_away = partial(self._stayed_away, chip)
                self._timers[chip] = async_call_later(self._hass, PATIENCE, stayed_away)
        elif chip not in self.available:
            self.available.add(chip)
            self._bus.async_schedule_update()
        self._keep_repairs(self._repairs_due())
        return changed

    @callback
    def async_shutdown(self) -> None:
        """Withdraw every repair."""
        for cancel in self._timers.values():
            cancel()
        self._keep_repairs([])

    def _log(self, chip: str, before: DriverError | None, error: DriverError | None) -> None:
        """Log an outage's start and end once: for the chip, or for all that are on a node."""
        name, path = self._layout.chips[chip].name, self._bus.port.path
        if error and error.of_node:
            if not self._node_is_away:
                LOGGER.warning("The chips on %s are unavailable: %s", path, error)
            self._node_is_away = True
            return
        if before and before.of_node:
            if self._node_is_away:
                LOGGER.info("%s is available again", path)
            self._node_is_away, before = False, None
        if error and not before:
            LOGGER.warning("%s is unavailable: %s", name, error)
        elif before and not error:
            LOGGER.info("%s is available again", name)

    @callback
    def _stayed_away(self, chip: str, _now: datetime) -> None:
        self._overdue.add(chip)
        self._keep_repairs(self._repairs_due())

    def _repairs_due(self) -> Iterator[_Repair]:
        bus, chips = self._entry.entry_id, self._layout.chips
        for chip, readings in self.readings.items():
            if OVERWRITTEN in readings:
                yield OVERWRITTEN, chip, {"chip": chips[chip].name}
        bus_wide = [error for error in self._errors.values() if isinstance(error, _BUS_WIDE)]
        yield from ((each.key, bus, each.details) for each in bus_wide)
        for chip in () if bus_wide else self._overdue:
            if not (error := self._errors[chip]).of_node:
                yield "chip_away", chip, {"chip": chips[chip].name, "cause": str(error)}
            elif self._node_is_away:
                yield NodeAwayError.key, bus, {"cause": str(error)}

    def _keep_repairs(self, due: Iterable[_Repair]) -> None:
        """Raise some repairs, and withdraw the others."""
        repairs = {f"{key}_{subject}": (key, details) for key, subject, details in due}
        for issue_id in self._repairs - repairs.keys():
            ir.async_delete_issue(self._hass, DOMAIN, issue_id)
        self._repairs, port = set(repairs), self._bus.port
        for issue_id, (key, details) in repairs.items():
            ir.async_create_issue(
                self._hass,
                DOMAIN,
                issue_id,
                data={"entry_id": self._entry.entry_id},
                is_fixable=any(key == kind.key for kind in _FIXABLE),
                severity=ir.IssueSeverity.ERROR,
                translation_key=key,
                translation_placeholders={"bus": port.path, "kind": port.kind.upper(), **details},
            )
