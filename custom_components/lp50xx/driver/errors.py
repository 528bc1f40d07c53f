"""The ways in which hardware fails, each named for its cause."""

from typing import ClassVar


class DriverError(Exception):
    """A failure that can be explained to a person."""

    key: ClassVar[str] = "internal_error"
    summary: ClassVar[str] = "the driver failed"
    of_node: ClassVar[bool] = False
    """Whether the fault is an ESPHome node's, and so the same for all of its chips."""

    def __init__(self, **details: object) -> None:
        """Keep the details that a message may quote."""
        self.details = {name: str(value) for name, value in details.items()}
        super().__init__(self.summary.format_map(self.details))


class BusMissingError(DriverError):
    """The device node is not there."""

    key = "bus_missing"
    summary = "{path} does not exist"


class AdapterGoneError(BusMissingError):
    """The device node is there, as it stays in a container, but its adapter is not."""

    summary = "{path} has no adapter behind it"


class NotABusError(DriverError):
    """The path exists, but is something else."""

    key = "not_a_bus"
    summary = "{path} is neither an I2C nor an SPI bus"


class BootEepromError(DriverError):
    """The path leads to the flash memory that a Raspberry Pi 5 starts from."""

    key = "boot_eeprom"
    summary = "{path} is the Raspberry Pi 5's boot EEPROM"


class NoPermissionError(DriverError):
    """The device node may not be opened."""

    key = "no_permission"
    summary = "no permission to open {path}"


class BusAmbiguousError(DriverError):
    """The bus has moved, and it is not certain where to."""

    key = "bus_ambiguous"
    summary = "the bus that was {path} could now be {candidates}"


class BusChangedError(DriverError):
    """The path exists, but nothing shows that it is the adapter that was chosen."""

    key = "bus_changed"
    summary = "{path} ({adapter}) is not known to be the adapter that was set up"


class TransferRefusedError(DriverError):
    """The adapter cannot do a transfer of this kind or length."""

    key = "transfer_refused"
    summary = "{path} refuses the transfers that the chip needs"


class BusStuckError(DriverError):
    """A transfer has not come back."""

    key = "bus_stuck"
    summary = "{path} is stuck"


class NoAnswerError(DriverError):
    """A chip does not answer."""

    key = "no_answer"
    summary = "no answer on {path}"


class SlowNoAnswerError(NoAnswerError):
    """A transfer timed out. It was not repeated, as that would have held up the other chips."""


class ChipClaimedError(DriverError):
    """A kernel driver is bound to the address."""

    key = "chip_claimed"
    summary = "a kernel driver owns {address} on {path}"


class ChainLengthError(DriverError):
    """A daisy chain is not as long as configured."""

    key = "chain_length"
    summary = "the chain has {found} chips, not {expected}"


class LineMissingError(DriverError):
    """A name matches no GPIO line, or several."""

    key = "line_missing"
    summary = "{line} does not name exactly one GPIO line"


class LineBusyError(DriverError):
    """A GPIO line cannot be driven."""

    key = "line_busy"
    summary = "the GPIO line {line} cannot be driven"


class OverheatedError(DriverError):
    """A chip has switched its outputs off to cool down."""

    key = "overheated"
    summary = "the chip is too hot"


class NodeError(DriverError):
    """A failure of a node, and so of all of its chips."""

    of_node = True


class NodeAwayError(NodeError):
    """A node is not connected, or does not answer in time."""

    key = "node_away"
    summary = "{path} does not answer"


class UncertainError(NodeAwayError):
    """A node is there, but has not confirmed a call, as when it had no room for the reply."""


class NodeMissingError(NodeError):
    """Home Assistant knows no such node."""

    key = "node_missing"
    summary = "{path} is not among the ESPHome integration's devices"


class NoPackageError(NodeError):
    """A node's firmware lacks the package."""

    key = "no_package"
    summary = "{path} does not have the lp50xx package"


class PackageVersionError(NodeError):
    """A node's action has a version that came after this integration."""

    key = "package_version"
    summary = "{path} has version {found} of the package, so update the integration"


class NodeReplyError(NodeError):
    """A node, or the client that speaks to it, does not behave as released."""

    key = "node_reply"
    summary = "the call to {path} went wrong: {problem}"


class NodeBusError(NodeError):
    """A node could not start its I2C bus."""

    key = "node_bus"
    summary = "the I2C bus of {path} is not running"


class AddressBarredError(DriverError):
    """A node's configuration does not list an address."""

    key = "address_barred"
    summary = "{path} does not allow the address {address}"
