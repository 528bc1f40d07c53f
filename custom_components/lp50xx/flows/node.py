"""What the forms say and suggest for an ESPHome node."""

from collections.abc import Iterable

from homeassistant.config_entries import ConfigSubentry
from homeassistant.core import HomeAssistant, callback
from homeassistant.loader import async_get_loaded_integration

from ..config import nodes
from ..const import CONF_SATELLITE, DOMAIN
from ..driver.ports import NodePort, Port


@callback
def async_package_lines(hass: HomeAssistant) -> dict[str, str]:
    """Return the placeholder with the YAML that gives a node this release's package."""
    integration = async_get_loaded_integration(hass, DOMAIN)
    repository = str(integration.documentation).replace("https://github.com/", "github://")
    lines = (
        "packages:",
        f"  lp50xx: {repository}/esphome/lp50xx.yaml@v{integration.version}",
        "substitutions:",
        "  lp50xx_bus: bus_a",
    )
    return {"package": "\n".join(lines)}


@callback
def async_suggest_satellite(
    hass: HomeAssistant, port: Port, others: Iterable[ConfigSubentry] = ()
) -> dict[str, str]:
    """Return form values with the node's own satellite, unless one of some rings follows it."""
    satellite = nodes.async_satellite(hass, port.node) if isinstance(port, NodePort) else None
    if not satellite or any(each.data.get(CONF_SATELLITE) == satellite for each in others):
        return {}
    return {CONF_SATELLITE: satellite}
