"""The health check's round on a node, on a clock of our own."""

from types import SimpleNamespace
from unittest.mock import Mock

import pytest

from custom_components.lp50xx.driver.bus.linux import LinuxI2cBus
from custom_components.lp50xx.driver.bus.node import NodeI2cBus
from custom_components.lp50xx.driver.engine import health

TICKS = 16
"""In one round."""


@pytest.mark.parametrize(
    ("kind", "up", "first_round"),
    [
        (NodeI2cBus, True, [0, 4, 8, 12]),
        (NodeI2cBus, False, [0, 1, 2, 3]),
        (LinuxI2cBus, True, [0, 1, 2, 3]),
    ],
)
def test_a_nodes_chips_are_visited_apart_unless_they_are_away(monkeypatch, kind, up, first_round):
    tick, visits, unanswered = 0, [], {}
    monkeypatch.setattr(health, "monotonic", lambda: tick)
    runners = [Mock(up=up, cannot_draw=False) for _ in range(4)]

    def run(runner, _steps, then):
        visits.append((tick, runner))
        unanswered[tick + 6] = then  # so the last chip's answer comes in the next round

    sender = SimpleNamespace(run=run, holds=lambda _: False, flush=list)
    check = health.HealthCheck(Mock(is_remote=kind.is_remote), runners, sender, interval=TICKS)
    while tick < 2 * TICKS:
        if tick in unanswered:
            unanswered.pop(tick)(True)
        check.step()
        tick += 1
    ticks = [start + each for start in (0, TICKS) for each in first_round]
    assert visits == list(zip(ticks, runners * 2, strict=True))
