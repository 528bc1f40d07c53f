"""Start Home Assistant in a folder that has the integration installed, and light a virtual LED."""

import asyncio
from importlib.util import find_spec
from pathlib import Path
import sys

from tools import home


def _is_esphomes(module: str) -> bool:
    return "esphome" in module and not module.startswith("custom_components")


async def main(folder: Path) -> None:
    """Print where the integration and its requirements came from, and what the LED shows."""
    print("before:", [name for name in ("smbus2", "periphery") if find_spec(name)])
    async with home.running(folder, installs=True) as hass:
        entry = await home.add_bus(hass, bus="virtual")
        data = {"entity_id": "light.lp5024_0x28_led_0", "color_name": "red"}
        await hass.services.async_call("light", "turn_on", data, blocking=True)
        print("shows:", entry.runtime_data.engine.bus.leds()[0])
    print(
        "of ESPHome:",
        [name for name in sys.modules if _is_esphomes(name)],
        find_spec("aioesphomeapi"),
    )
    for name in ("custom_components.lp50xx", "smbus2", "periphery"):
        print("from:", sys.modules[name].__file__)


if __name__ == "__main__":
    asyncio.run(main(Path(sys.argv[1])))
