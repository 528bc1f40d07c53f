"""Adapters with limits, and what is learnt of them."""

from pathlib import Path

import pytest

from custom_components.lp50xx.config.connection import data_of, port_of
from custom_components.lp50xx.driver.bus.transaction import Read, Transaction, Write
from custom_components.lp50xx.driver.errors import BusMissingError, NoAnswerError
from custom_components.lp50xx.driver.ports import resolve
from tools.emulator import MCP2221, OLD_CP2112, PC_CHIPSET, RASPBERRY_PI, RASPBERRY_PI_5, USB_BRIDGE

from ..common import BANK, RED, WHITE, Eye, checks_pass, until

NAMES = ["yellow", "cyan", "magenta", "white"] * 2
PICTURE = [(1, 1, 0), (0, 1, 1), (1, 0, 1), WHITE] * 2
PLAIN = RASPBERRY_PI._replace(native_smbus=False)
KINDS = {
    "MCP2221": MCP2221,
    "CP2112 revision 1": OLD_CP2112,
    "Pi 5": RASPBERRY_PI_5,
    "short writes": PLAIN._replace(longest_write=12),
    "one register a write": PLAIN._replace(longest_write=2),
    "short reads": PLAIN._replace(longest_read=5),
    "one register a read": PLAIN._replace(longest_read=1),
    "no repeated start": PLAIN._replace(write_then_read=False, most_writes=1),
    "SMBus calls only, despite its word": PLAIN._replace(most_writes=0),
    "SMBus with short blocks": PC_CHIPSET._replace(longest_write=9, longest_read=8),
    "block reads that time out": PC_CHIPSET._replace(block_reads="time_out"),
    "block reads that return zeros": PC_CHIPSET._replace(block_reads="return_zeros"),
}


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
async def test_whole_pictures_and_an_invisible_reload(home, kernel, chip, kind, caplog):
    bus = kernel.i2c(chip, kind=kind)
    entry = await home.add(bus=bus.path)
    await home.on(BANK, "red", brightness=40)
    eye = Eye(bus, chip)
    await home.call("lp50xx.set_leds", BANK, colors=NAMES, brightness=255)
    assert chip.leds() == PICTURE
    assert eye.stray <= 0.05
    eye = Eye(bus, chip)
    await home.reload(entry)
    await checks_pass(bus, 20)
    assert not eye.writes
    assert "unavailable" not in caplog.text


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
async def test_a_lesson_is_paid_for_once(home, kernel, chip, kind):
    bus = kernel.i2c(chip, kind=kind)
    await home.add(bus=bus.path)

    async def use():
        for colors in (NAMES, ["red", *NAMES[1:7], "blue"], ["black"] * 8):
            await home.call("lp50xx.set_leds", BANK, colors=colors)
        await checks_pass(bus)

    await use()
    refusals = bus.refusals
    await use()
    assert bus.refusals == refusals
    assert bus.time_outs <= (0 if kind is MCP2221 else 2)


async def test_writes_are_as_long_as_the_adapter_allows(home, kernel, chip):
    bus = kernel.i2c(chip, kind=KINDS["short writes"])
    await home.add(bus=bus.path)
    await home.call("lp50xx.set_leds", BANK, colors=[[255, 100 + 10 * n, 255] for n in range(8)])
    assert max(len(write.sent) for write in bus.writes()) == 12


async def test_an_adapter_that_can_write_nothing_says_so(home, kernel, chip, caplog):
    await home.add(bus=kernel.i2c(chip, kind=PLAIN._replace(longest_write=1)).path)
    assert home.state(BANK) == "unavailable"
    assert "refuses the transfers" in caplog.text


@pytest.fixture
def on_bus(hass):
    """Run a job on an open bus, off the event loop."""

    def run(adapter, job):
        with port_of(data_of(resolve(adapter.path))).visit() as bus:
            return job(bus)

    return lambda adapter, job: hass.async_add_executor_job(run, adapter, job)


@pytest.mark.parametrize("kind", [RASPBERRY_PI, OLD_CP2112, PC_CHIPSET])
async def test_one_missed_acknowledge_teaches_nothing(kernel, on_bus, chip, kind):
    adapter = kernel.i2c(chip, kind=kind)

    def read_often(bus):
        for _ in range(3):
            assert bus.read(0x28, 0, 8) == chip.registers[:8]

    for nth in range(1, 11):
        adapter.spoil = (adapter.attempts + nth).__eq__
        await on_bus(adapter, read_often)
        assert adapter.log[-1].sent == b"\x00", "it fell back to one register a read"


@pytest.mark.parametrize("kind", [RASPBERRY_PI, MCP2221, PC_CHIPSET])
async def test_an_absent_chip_teaches_nothing(kernel, on_bus, chip, kind):
    adapter = kernel.i2c(chip, kind=kind)

    def job(bus):
        for _ in range(5):
            for transaction in (
                Transaction(0x29, read=Read(0, 8)),
                Transaction(0x29, (Write(7, bytes(20)),), repeatable=True),
            ):
                with pytest.raises(NoAnswerError):
                    bus.execute(transaction)
        bus.read(0x28, 0, 8)
        calls = adapter.calls
        bus.read(0x28, 0, 30)
        bus.write(0x28, 7, bytes(30))
        return adapter.calls - calls

    assert await on_bus(adapter, job) == 2


@pytest.mark.parametrize(
    ("kind", "calls"),
    [(RASPBERRY_PI, 1), (RASPBERRY_PI_5, 2), (USB_BRIDGE, 4), (KINDS["short writes"], 1)],
)
async def test_a_batch_takes_the_fewest_calls_that_work(kernel, on_bus, chip, other, kind, calls):
    adapter = kernel.i2c(chip, other, kind=kind)

    def job(bus):
        outcomes = []
        for value in (1, 2, 3):
            size = min(20, bus.max_burst)
            writes = (Write(7, bytes([value])), Write(15, bytes([value] * size)))
            before = adapter.calls
            bus.submit(
                [Transaction(each, writes, repeatable=True) for each in (0x28, 0x29)],
                outcomes.extend,
            )
            for each in (chip, other):
                assert {each.registers[7], *each.registers[15 : 15 + size]} == {value}
        assert outcomes == [b""] * 6
        return adapter.calls - before

    assert await on_bus(adapter, job) == calls


@pytest.mark.parametrize("keep_node", [False, True], ids=["host", "container"])
async def test_an_adapter_that_has_gone_is_noticed_without_a_transfer(
    kernel, on_bus, bus, keep_node
):
    def job(opened):
        opened.check()
        kernel.unplug(bus, keep_node=keep_node)
        with pytest.raises(BusMissingError, match="has no adapter behind it"):
            opened.check()

    await on_bus(bus, job)
    assert not bus.calls


async def test_an_adapter_whose_node_was_replaced_is_let_go(home, kernel, entry, bus, chip):
    await home.on(BANK, "red")
    old = Path(bus.path).rename(kernel.root / "deleted")  # its descriptor still works
    kernel.attach(Path(bus.path), bus)
    await until(lambda: (kernel.open_count(str(old)), kernel.open_count(bus.path)) == (0, 1))
    await until(lambda: home.state(BANK) == "on")
    assert chip.leds() == [RED] * 8
