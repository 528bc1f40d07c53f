"""The ways in which an ESPHome node fails."""

from ..errors import DriverError


class NodeAwayError(DriverError):
    """A node is not connected, or does not answer in time."""

    key = "node_away"
    summary = "{path} does not answer"


class NodeMissingError(DriverError):
    """Home Assistant knows no such node."""

    key = "node_missing"
    summary = "{path} is not among the ESPHome integration's devices"


class NoPackageError(DriverError):
    """A node's firmware lacks the package."""

    key = "no_package"
    summary = "{path} does not have the lp50xx package"


class PackageVersionError(DriverError):
    """A node's action has a version that came after this integration."""

    key = "package_version"
    summary = "{path} has version {found} of the package, and this integration knows {known}"


class NodeReplyError(DriverError):
    """A node, or the client that speaks to it, does not behave as released."""

    key = "node_reply"
    summary = "the call to {path} went wrong: {reason}"


class NodeBusError(DriverError):
    """A node could not start its I2C bus."""

    key = "node_bus"
    summary = "the I2C bus of {path} is not running"


class AddressBarredError(DriverError):
    """A node's configuration does not list an address."""

    key = "address_barred"
    summary = "{path} does not allow the address {address}"
