"""What the forms say and suggest for an ESPHome node."""

from collections.abc import Iterable

from homeassistant.config_entries import ConfigSubentry
from homeassistant.core import HomeAssistant, callback

from ..config import nodes
from ..const import CONF_SATELLITE, DOMAIN
from ..driver.ports import NodePort, Port

PACKAGE_LINES = f"""\
packages:
  lp50xx: !include ../custom_components/{DOMAIN}/esphome_package.yaml
substitutions:
  lp50xx_bus: bus_a"""
"""A node's YAML for the package. ESPHome's add-on keeps nodes beside `custom_components`."""


@callback
def async_suggest_satellite(
    hass: HomeAssistant, port: Port, others: Iterable[ConfigSubentry] = ()
) -> dict[str, str]:
    """Return form values with the node's own satellite, unless one of some rings follows it."""
    satellite = nodes.async_satellite(hass, port.node) if isinstance(port, NodePort) else None
    if not satellite or any(each.data.get(CONF_SATELLITE) == satellite for each in others):
        return {}
    return {CONF_SATELLITE: satellite}
