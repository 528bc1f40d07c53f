"""A real Home Assistant in a throw-away folder, which talks to this machine only."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from ipaddress import ip_address
import json
import logging
from pathlib import Path
import socket
import sys
from typing import Any
from unittest.mock import patch

from aiohttp import ThreadedResolver
from homeassistant import bootstrap
from homeassistant.config_entries import SOURCE_USER, ConfigEntry, ConfigEntryDisabler
from homeassistant.core import HomeAssistant
from homeassistant.data_entry_flow import FlowResultType
from homeassistant.runner import RuntimeConfig

ROOT = Path(__file__).parent.parent
HOST = "127.0.0.1"


class _Resolver(ThreadedResolver):
    """Stands in for Home Assistant's own, which joins mDNS and bypasses the audit hook."""

    async def real_close(self) -> None:
        await self.close()


def _refuse_other_hosts(event: str, arguments: tuple[Any, ...]) -> None:
    if event == "socket.getaddrinfo":
        host = arguments[0]
    elif event in ("socket.connect", "socket.sendto") and isinstance(arguments[1], tuple):
        host = arguments[1][0]
    else:
        return
    try:
        local = host in (None, "localhost") or ip_address(host).is_loopback
    except ValueError:
        local = False
    if not local:
        raise OSError(f"This Home Assistant does not call {host}")


def free_port(preferred: int = 0) -> int:
    """Return a port that nothing listens on, the preferred one if possible."""
    with socket.socket() as probe:
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind((HOST, preferred))
        except OSError:
            probe.bind((HOST, 0))
        return int(probe.getsockname()[1])


def seed(folder: Path, key: str, data: object, version: int = 1) -> None:
    """Write one of Home Assistant's storage files."""
    (folder / ".storage").mkdir(exist_ok=True)
    (folder / ".storage" / key).write_text(
        json.dumps({"version": version, "key": key, "data": data})
    )


@asynccontextmanager
async def running(
    folder: Path, configuration: str = "", *, port: int = 0, installs: bool = False
) -> AsyncIterator[HomeAssistant]:
    """Run Home Assistant with the integration in the folder, or else with this checkout's.

    With `installs`, it gets the integration's requirements itself.
    """
    if not (folder / "custom_components").exists():
        (folder / "custom_components").symlink_to(ROOT / "custom_components")
    (folder / "configuration.yaml").write_text(configuration)
    # Under `http:` in YAML, Home Assistant would fall back to every interface after a while.
    seed(folder, "http", {"server_host": [HOST], "server_port": port or free_port()})
    seed(folder, "onboarding", {"done": ["user", "core_config", "analytics", "integration"]}, 4)
    # These two exist to call out. An entry that is disabled stays so.
    entries = [
        ConfigEntry(
            data={},
            disabled_by=ConfigEntryDisabler.USER,
            discovery_keys={},  # type: ignore[arg-type]
            domain=domain,
            minor_version=1,
            options={},
            source="system",
            subentries_data=(),
            title=domain.title(),
            unique_id=None,
            version=1,
        ).as_dict()
        for domain in ("analytics", "marketplace")
    ]
    seed(folder, "core.config_entries", {"entries": entries})
    sys.addaudithook(_refuse_other_hosts)
    # With a handler in place, the log goes to the folder's file and not to the terminal.
    logging.getLogger().addHandler(logging.NullHandler())
    with patch("homeassistant.helpers.aiohttp_client._async_make_resolver", lambda _: _Resolver()):
        hass = await bootstrap.async_setup_hass(
            RuntimeConfig(config_dir=str(folder), skip_pip=not installs)
        )
        sys.excepthook = sys.__excepthook__  # Home Assistant's writes to the log alone
        if hass is None or hass.config.recovery_mode:
            raise SystemExit(f"Home Assistant did not start:\n{log_of(folder)}")
        try:
            await hass.async_start()
            yield hass
        finally:
            await hass.async_stop(force=True)


def log_of(folder: Path) -> str:
    """Return what Home Assistant has logged."""
    return "".join(path.read_text() for path in folder.glob("home-assistant.log"))


async def walk(manager: Any, step: Any, **answers: object) -> Any:
    """Answer a flow's forms to its end, with the defaults where no answer is given."""
    while step["type"] is FlowResultType.FORM and not step["errors"]:
        fields = step["data_schema"].schema if step["data_schema"] else ()
        step = await manager.async_configure(
            step["flow_id"], {str(field): answers[field] for field in fields if field in answers}
        )
    return step


async def add_bus(hass: HomeAssistant, **answers: object) -> ConfigEntry:
    """Add a bus through the config flow."""
    flow = hass.config_entries.flow
    step = await walk(
        flow, await flow.async_init("lp50xx", context={"source": SOURCE_USER}), **answers
    )
    if step["type"] is not FlowResultType.CREATE_ENTRY:
        raise RuntimeError(f"The config flow stopped at {step}")
    await hass.async_block_till_done()
    entry: ConfigEntry = step["result"]
    return entry


async def add_group(hass: HomeAssistant, entry: ConfigEntry, **answers: object) -> None:
    """Add a group through its flow."""
    await _add_subentry(hass, entry, "group", answers)


async def add_indicator(hass: HomeAssistant, entry: ConfigEntry, **answers: object) -> None:
    """Add an indicator through its flow."""
    await _add_subentry(hass, entry, "indicator", answers)


async def _add_subentry(
    hass: HomeAssistant, entry: ConfigEntry, kind: str, answers: dict[str, object]
) -> None:
    flow = hass.config_entries.subentries
    step = await flow.async_init((entry.entry_id, kind), context={"source": SOURCE_USER})
    if (step := await walk(flow, step, **answers))["type"] is not FlowResultType.CREATE_ENTRY:
        raise RuntimeError(f"The {kind} flow stopped at {step}")
    await hass.async_block_till_done()
