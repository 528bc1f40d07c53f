"""Start Home Assistant on this machine only, with a virtual ring of LEDs."""

import argparse
import asyncio
from contextlib import suppress
from itertools import cycle, islice
import json
from pathlib import Path
import signal
import sys
from tempfile import TemporaryDirectory

from homeassistant.auth.const import GROUP_ID_ADMIN
from homeassistant.config_entries import ConfigEntry
from homeassistant.const import __version__
from homeassistant.core import HomeAssistant, ServiceCall

from tools import home

from . import tour
from .board import ANSWERS, Board

HERE = Path(__file__).parent
DASHBOARD = "lp50xx-demo"
PRESET = "Lifebuoy"
SATELLITE = "assist_satellite.pretend"


def _seed_dashboard(folder: Path) -> None:
    item = {"id": "demo", "url_path": DASHBOARD, "title": "LP50xx demo", "icon": "mdi:dots-circle"}
    item_options = {"mode": "storage", "show_in_sidebar": True, "require_admin": False}
    home.seed(folder, "lovelace_dashboards", {"items": [item | item_options]})
    home.seed(
        folder, "lovelace.demo", {"config": json.loads((HERE / "dashboard.json").read_text())}
    )
    home.seed(folder, "frontend.system_data", {"core": {"default_panel": DASHBOARD}})


async def _add_ring(hass: HomeAssistant, model: str) -> Board:
    async def voice_exchange(_call: ServiceCall) -> None:
        for state, seconds in (
            ("listening", 2.5),
            ("processing", 2),
            ("responding", 2.5),
            ("idle", 0),
        ):
            hass.states.async_set(SATELLITE, state, {"friendly_name": "Pretend satellite"})
            await asyncio.sleep(seconds)

    hass.states.async_set(SATELLITE, "idle", {"friendly_name": "Pretend satellite"})
    hass.services.async_register("demo", "voice_exchange", voice_exchange)
    entry = await home.add_bus(hass, **ANSWERS[model])
    banks = sorted(
        light for light in hass.states.async_entity_ids("light") if light.endswith("_bank")
    )
    await home.add_group(hass, entry, name="Ring", leds=banks, satellite=SATELLITE)
    await _add_indicators(hass, entry)
    return Board(hass)


async def _add_indicators(hass: HomeAssistant, entry: ConfigEntry) -> None:
    """Add a timer, a gauge and a status LED, which leave the ring free until they are driven."""
    ring = hass.states.get(tour.RING["entity_id"])
    assert ring
    door = [{"state": "on", "color": "red"}]
    for source, light, options in (
        (tour.TIMER, ring.entity_id, {"duration": 3}),
        (tour.GAUGE, ring.entity_id, {"duration": 3}),
        (tour.DOOR, ring.attributes["group_entities"][0], {"states": door}),
    ):
        await home.add_indicator(hass, entry, source=source, light=light, brightness=255, **options)


async def _save_a_preset(hass: HomeAssistant, count: int) -> None:
    picture = {"colors": list(islice(cycle(["red", "red", "white", "black"]), count))}
    for action, data in (("set_leds", picture), ("save_preset", {"name": PRESET})):
        await hass.services.async_call("lp50xx", action, tour.RING | data, blocking=True)


async def _show(hass: HomeAssistant, url: str, board: Board) -> None:
    """Draw the LEDs until interrupted."""
    await _save_a_preset(hass, len(board.leds()))
    ring = hass.states.get("light.ring")
    effect = tour.showiest(ring.attributes["effect_list"] if ring else ())
    data = tour.RING | {"effect": effect, "color": "deepskyblue", "speed": 0.5}
    await hass.services.async_call("lp50xx", "play_effect", data, blocking=True)
    print(f"\nOpen {url}\nCtrl-C stops the demo, and nothing is kept.\n", flush=True)
    while hass.is_running:
        if sys.stdout.isatty():
            print(f"\r  {board.draw()}\x1b[K", end="", flush=True)
        await asyncio.sleep(1 / 30)


async def _run(folder: Path, model: str, port: int, *, touring: bool) -> bool:
    if task := asyncio.current_task():
        asyncio.get_running_loop().add_signal_handler(signal.SIGTERM, task.cancel)
    print(f"==> Starting Home Assistant {__version__}", flush=True)
    _seed_dashboard(folder)
    url = f"http://{home.HOST}:{port}"
    async with home.running(folder, (HERE / "configuration.yaml").read_text(), port=port) as hass:
        owner = await hass.auth.async_create_user("Demo", group_ids=[GROUP_ID_ADMIN])
        print("==> Adding the virtual board", flush=True)
        board = await _add_ring(hass, model)
        if not touring:
            await _show(hass, url, board)
            return True
        refresh_token = await hass.auth.async_create_refresh_token(owner, url)
        return await tour.play(url, hass.auth.async_create_access_token(refresh_token), board)


def main() -> None:
    """Run the demo or the tour."""
    parser = argparse.ArgumentParser(prog="script/demo", description=__doc__)
    parser.add_argument(
        "--tour", action="store_true", help="play a short tour, check the LEDs, and exit"
    )
    parser.add_argument(
        "--board", type=str.lower, choices=ANSWERS, default="lp5024", help="default: two LP5024s"
    )
    parser.add_argument(
        "--port", type=int, help="0 for any; default: 8123, or any if that is taken"
    )
    arguments = parser.parse_args()
    if arguments.port and not (
        0 < arguments.port < 65536 and home.free_port(arguments.port) == arguments.port
    ):
        parser.error(f"port {arguments.port} cannot be used")
    any_port = arguments.tour or arguments.port == 0
    port = arguments.port or home.free_port(0 if any_port else 8123)
    with (
        TemporaryDirectory(prefix="lp50xx-demo-") as name,
        suppress(KeyboardInterrupt, asyncio.CancelledError),
    ):
        if not asyncio.run(_run(Path(name), arguments.board, port, touring=arguments.tour)):
            sys.exit(home.log_of(Path(name)))
        return
    print()
    sys.exit(arguments.tour)  # a tour that was cut short has not passed


if __name__ == "__main__":
    main()
