"""Bars that glide."""

from dataclasses import replace
from random import Random

import pytest

from custom_components.lp50xx.driver.color import Dimming
from custom_components.lp50xx.driver.render.animate import Movement, forecast, pixel_of_layer
from custom_components.lp50xx.driver.render.plan import Fade, LedPlan
from custom_components.lp50xx.model.overlays import Overlay, OverlayKind
from custom_components.lp50xx.model.plans import overlay_layer
from custom_components.lp50xx.model.state import LedState

from ..common import BANK, DARK, RED, fails


@pytest.mark.parametrize("only_switches", [False, True])
async def test_a_gliding_bar_is_a_fade_for_each_led(entry, only_switches):
    led = replace(next(iter(entry.runtime_data.layout.leds.values())), only_switches=only_switches)
    random = Random(1)

    def layers(bar):
        places = (replace(bar, position=position) for position in range(bar.size))
        return [overlay_layer(led, LedState(), each, batch=0) for each in places]

    for _ in range(200):
        start, percent = (random.choice([0, 100, random.uniform(0, 100)]) for _ in range(2))
        bar = Overlay(
            kind=OverlayKind.PROGRESS,
            priority=0,
            brightness=random.randint(1, 255),
            percent=percent,
            glide=Fade(start=start, end=110, seconds=10),
            size=random.choice([1, 3, 8, 16]),
        )
        now, dimming = random.uniform(100, 111), Dimming(limit=random.choice([1, 0.3]))
        standing = replace(bar, percent=bar.percent_at(now), glide=None)
        assert [pixel_of_layer(each, now, dimming).level for each in layers(bar)] == pytest.approx(
            [pixel_of_layer(each, now, dimming).level for each in layers(standing)], abs=1e-6
        )
        plans = [LedPlan(overlay=each) for each in layers(bar)]
        assert forecast(plans, now).movement is not Movement.ANY_WAY
        assert forecast(plans, 110.001).movement is Movement.NONE


async def test_a_bar_glides_on_from_where_it_is(clock, home, entry, bus, chip, shows):
    async def progress(percent, **data):
        await home.call("lp50xx.show_progress", BANK, percent=percent, color="red", **data)

    await progress(100, transition=80, duration=0)
    await clock(bus, 55)
    await shows(range(6))
    await progress(6.25, transition="50 s", duration=0)
    await shows(range(6))
    await clock(bus, 30)
    await shows(range(3))
    await progress(50)
    await clock(bus, 5)
    assert chip.leds() == [RED] * 4 + [DARK] * 4
    with fails("out_of_range"):
        await progress(0, transition=-1)


async def test_a_new_bar_runs_down_by_itself_and_through_a_restart(clock, home, entry, bus, shows):
    await home.call("lp50xx.show_progress", BANK, percent=0, transition=800)
    await shows(range(8))
    await clock(bus, 250)
    await shows(range(6))
    await home.shut_down(entry)
    await home.start_up(entry, later=200)
    await shows(range(4))
    await clock(bus, 300)
    await shows([0])
