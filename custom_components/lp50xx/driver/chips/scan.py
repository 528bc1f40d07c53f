"""Look for chips on an I2C bus without disturbing its other devices."""

from collections.abc import Collection
from dataclasses import dataclass, field
import time

from ..bus import I2cBus
from ..errors import BusStuckError, ChipClaimedError, NoAnswerError
from . import MODELS
from .base import Model, wake

SCAN_TIME = 8.0
_MEMORY_MODULES = range(0x30, 0x38)  # where they take write-protect commands


@dataclass
class Scan:
    """What a scan found."""

    answered: dict[int, Model | None] = field(default_factory=dict)
    """By address: the largest model of the family, where it was recognised."""
    claimed: list[ChipClaimedError] = field(default_factory=list)


def models_at(address: int) -> list[Model]:
    """Return the models that can have an I2C address."""
    return [model for model in MODELS.values() if address in model.addresses]


def scan(bus: I2cBus, known: Collection[int], enable_line: str) -> Scan:
    """Try every address that a supported chip can have, but for those already known."""
    wake(bus, enable_line)
    found = Scan()
    give_up = time.monotonic() + SCAN_TIME * bus.patience
    for address in sorted({address for model in MODELS.values() for address in model.addresses}):
        if address in known or (bus.has_memory_modules and address in _MEMORY_MODULES):
            continue
        if time.monotonic() > give_up:
            raise BusStuckError(path=bus.path)
        try:
            bus.claim(address)
            if bus.answers(address):
                found.answered[address] = None
                largest = max(models_at(address), key=lambda model: len(model.pins))
                if largest.driver.recognise(bus, address):
                    found.answered[address] = largest
        except ChipClaimedError as error:
            found.claimed.append(error)
        except NoAnswerError:
            continue  # it has no registers, so it is none of ours
    return found
