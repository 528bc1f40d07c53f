"""Indicators on an ESPHome node."""

from ..common import DARK, RED, Eye, until
from ..node.conftest import entry, esphome, firmware, firmwares, node, wire  # noqa: F401


async def test_a_timer_runs_down_and_ends_on_a_node(timers, home, indicate, wire, chip):  # noqa: F811
    await indicate("timer.tea", color="red", brightness=255, effect="off", duration=0)
    eye = Eye(wire, chip)
    await home.call("timer.start", "timer.tea", duration=4)
    await until(lambda: home.state("timer.tea") == "idle" and chip.leds() == [RED] * 8)
    assert any(leds[0] == RED and leds[7] == DARK for leds in eye.instants)
