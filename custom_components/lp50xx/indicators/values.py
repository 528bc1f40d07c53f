"""Read other integrations' states and attributes, which may hold anything."""

from contextlib import suppress
from datetime import datetime
from math import isfinite

from homeassistant.util import dt as dt_util


def as_number(value: object) -> float | None:
    """Return a finite number, if a value is one."""
    if isinstance(value, str | int | float):
        with suppress(ValueError, OverflowError):
            return number if isfinite(number := float(value)) else None
    return None


def as_moment(value: object) -> datetime | None:
    """Return a moment, if a value is one. One with no time zone is in the house's."""
    with suppress(ValueError, OverflowError):
        if moment := dt_util.parse_datetime(str(value)):
            return dt_util.as_utc(moment)
    return None
