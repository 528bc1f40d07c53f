"""Use a real ESPHome entry's client as the integration does, in the Home Assistant at hand."""

import asyncio
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from custom_components.lp50xx.config.connection import data_of, usable_port
from custom_components.lp50xx.config.nodes import adapter_of
from custom_components.lp50xx.driver.bus.node import NodeI2cBus
from custom_components.lp50xx.driver.errors import DriverError
from custom_components.lp50xx.driver.virtual.models import VirtualLp50xx
from tools import home
from tools.emulator import RASPBERRY_PI, I2cAdapter

from .board import Node
from .home import join, no_discovery


async def main(folder: Path, node: Node) -> None:
    """Print what is read back from a chip, and how calls to a node that is away end."""
    async with home.running(folder) as hass:
        with no_discovery(hass):
            entry = await join(hass, node)
            bus = usable_port(hass, data_of(adapter_of(entry))).create_bus(exclusive=False)
            assert isinstance(bus, NodeI2cBus)
            await asyncio.to_thread(bus.write, 0x28, 0x0F, b"\x11\x22\x33")
            print("read:", (await asyncio.to_thread(bus.read, 0x28, 0x0F, 3)).hex())
            for name, fault in (("frozen", node.freeze), ("cut", node.link.cut)):
                bus.open()
                fault()
                await asyncio.sleep(0.1)
                try:
                    await asyncio.to_thread(bus.answers, 0x28)
                except DriverError as error:
                    print(f"{name}: {error.key}")


if __name__ == "__main__":
    wire = I2cAdapter([VirtualLp50xx(0x28)], RASPBERRY_PI, hz=None)
    wire.flowing.set()
    with TemporaryDirectory() as name, closing(Node(wire)) as board:
        board.start()
        asyncio.run(main(Path(name), board))
