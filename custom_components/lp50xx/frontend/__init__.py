"""Serve the dashboard card, and stream what the LEDs emit to it."""

from datetime import datetime, timedelta
from hashlib import sha256
from pathlib import Path
from typing import Any

from aiohttp.web import HTTPFound
from homeassistant.auth.permissions.const import POLICY_READ
from homeassistant.components import websocket_api
from homeassistant.components.frontend import add_extra_js_url
from homeassistant.components.http import StaticPathConfig
from homeassistant.const import ATTR_ENTITY_ID, Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import Unauthorized
from homeassistant.helpers import config_validation as cv, entity_registry as er
from homeassistant.helpers.event import async_track_time_interval
from homeassistant.setup import async_when_setup
import probatio

from ..const import DOMAIN
from ..driver.color import to_color
from ..light import Lp50xxLight, async_find_light
from .resource import async_keep_listed

CARD_FILE = "lp50xx-card.js"
STREAM_INTERVAL = timedelta(seconds=1 / 30)


@callback
def async_setup_card(hass: HomeAssistant) -> None:
    """Offer the card, as soon as there is a frontend."""
    websocket_api.async_register_command(hass, _subscribe)
    async_when_setup(hass, "frontend", _async_serve)


async def _async_serve(hass: HomeAssistant, _component: str) -> None:
    scripts, digest = await hass.async_add_executor_job(_find_scripts)
    # The scripts import each other by relative paths, so a new folder renews them all in a browser.
    folder = f"/{DOMAIN}/{digest}"
    await hass.http.async_register_static_paths(
        [StaticPathConfig(f"{folder}/{path.name}", str(path)) for path in scripts]
    )
    url = f"{folder}/{CARD_FILE}"
    add_extra_js_url(hass, url)
    # For resources in YAML, which need an address that stays.
    hass.http.register_redirect(f"/{DOMAIN}/{CARD_FILE}", url, redirect_exc=HTTPFound)
    await async_keep_listed(hass, url)


def _find_scripts() -> tuple[list[Path], str]:
    """Return the card's files, and a name that changes whenever one of them does."""
    scripts = sorted(Path(__file__).parent.glob("*.js"))
    return scripts, sha256(b"".join(path.read_bytes() for path in scripts)).hexdigest()[:12]


@websocket_api.websocket_command(
    {
        probatio.Required("type"): f"{DOMAIN}/subscribe",
        probatio.Required(ATTR_ENTITY_ID): cv.entity_id,
    }
)
@callback
def _subscribe(
    hass: HomeAssistant, connection: websocket_api.ActiveConnection, msg: dict[str, Any]
) -> None:
    """Send a light's LEDs whenever they look different.

    Looking from here keeps the bus's thread off the event loop, and follows a reload unasked.
    """
    entity_id = msg[ATTR_ENTITY_ID]
    registry = er.async_get(hass)

    def may_read() -> bool:
        return connection.user.permissions.check_entity(entity_id, POLICY_READ)

    if not may_read():
        raise Unauthorized(entity_id=entity_id, permission=POLICY_READ)
    entry = registry.async_get(entity_id)
    if not entry or (entry.domain, entry.platform) != (Platform.LIGHT, DOMAIN):
        connection.send_error(
            msg["id"],
            websocket_api.ERR_NOT_FOUND,
            f"{entity_id} is not an LP50xx light",
            translation_domain=DOMAIN,
            translation_key="not_our_light",
            translation_placeholders={ATTR_ENTITY_ID: entity_id},
        )
        return

    sent: dict[str, Any] = {}

    @callback
    def look(_now: datetime | None = None) -> None:
        if (light := async_find_light(hass, entity_id)) and may_read():
            now = {
                "leds": [
                    registry.async_get_entity_id(Platform.LIGHT, DOMAIN, led.key)
                    for led in light.leds
                ],
                "colors": _colors(light),
            }
        else:
            now = {"colors": [None] * len(sent.get("colors", ()))}
        if news := {key: value for key, value in now.items() if sent.get(key) != value}:
            sent.update(news)
            connection.send_event(msg["id"], news)

    connection.subscriptions[msg["id"]] = async_track_time_interval(hass, look, STREAM_INTERVAL)
    connection.send_result(msg["id"])
    look()


def _colors(light: Lp50xxLight) -> list[str | None]:
    """Return each LED's light as a screen would show it, and None where its chip is away."""
    coordinator = light.coordinator
    chips = {
        key: coordinator.engine.colors(key)
        for key in light.chips & coordinator.availability.available
    }
    return [
        f"#{bytes(to_color(chips[led.chip][led.index])).hex()}" if led.chip in chips else None
        for led in light.leds
    ]
