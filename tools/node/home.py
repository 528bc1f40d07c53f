"""Add the node to Home Assistant's real ESPHome integration, with nothing sent beyond loopback."""

import asyncio
from collections.abc import Iterator
from contextlib import contextmanager
from unittest.mock import patch

from homeassistant.config_entries import SOURCE_USER, ConfigEntry
from homeassistant.core import HomeAssistant
from homeassistant.data_entry_flow import FlowResultType

from tools.home import HOST

from .board import Node


@contextmanager
def no_discovery(hass: HomeAssistant) -> Iterator[None]:
    """Keep the ESPHome integration from starting Bluetooth and mDNS, which would look around."""
    hass.config.components.add("bluetooth")
    with (
        patch("zeroconf._core.create_sockets", return_value=(None, [])),
        patch("homeassistant.components.bluetooth.async_remove_scanner"),
        patch("homeassistant.components.esphome.async_remove_scanner"),
    ):
        yield


async def join(hass: HomeAssistant, node: Node) -> ConfigEntry:
    """Add a node through ESPHome's config flow, and wait until its actions are there."""
    flow = hass.config_entries.flow
    step = await flow.async_init("esphome", context={"source": SOURCE_USER})
    step = await flow.async_configure(step["flow_id"], {"host": HOST, "port": node.link.port})
    if step["type"] is not FlowResultType.CREATE_ENTRY:
        raise RuntimeError(f"ESPHome's config flow stopped at {step}")
    async with asyncio.timeout(20):
        while not hass.services.async_services_for_domain("esphome"):  # noqa: ASYNC110
            await asyncio.sleep(0.01)
    await hass.async_block_till_done()
    return step["result"]
