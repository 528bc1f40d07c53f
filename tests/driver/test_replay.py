"""An effect that stays on is drawn for one lap, and then looks as if it were still drawn."""

from itertools import product
from math import inf
from unittest.mock import patch

import pytest

from custom_components.lp50xx.driver.bus import BusKind
from custom_components.lp50xx.driver.chips.base import ChipConfig, create_chips
from custom_components.lp50xx.driver.chips.lp50xx import BUDGET, MODELS, Lp50xx
from custom_components.lp50xx.driver.chips.options import RESISTOR
from custom_components.lp50xx.driver.render import animate
from custom_components.lp50xx.driver.render.effects import EFFECTS, EffectParams
from custom_components.lp50xx.driver.render.laps import divide
from custom_components.lp50xx.driver.render.plan import (
    Animation,
    Fade,
    Layer,
    LedPlan,
    Plan,
    Timing,
)
from custom_components.lp50xx.driver.render.renderer import Renderer
from custom_components.lp50xx.driver.render.wiring import RGB, Wiring
from custom_components.lp50xx.driver.virtual.boards import VirtualI2cBus

FIRST = 60_000_007
"""A frame of the twelfth day."""
ORANGE, BLUE = (1, 0.3, 0, 0, 0), (0, 0, 1, 0, 0)
MODULES = ((0, 1, 2), (3, 4, 5), (6, 7, 8), (9, 10, 11))
STRADDLING = ((0, 1, 3), (2, 4, 5), (6, 7, 9), (8, 10, 11))
SETTINGS = {setting.key: setting.default for setting in Lp50xx.settings}
MOVING = [name for name, effect in EFFECTS.items() if not effect.still]


def playing(name, speed, position=0, **layer):
    params = EffectParams(position=position, size=4, color=ORANGE, second_color=BLUE)
    animation = Animation(EFFECTS[name], params, Timing(speed=speed, offset=0.123))
    twin_key = hash((name, speed, EFFECTS[name].spatial and position))
    return LedPlan(Layer(ORANGE, 0.9, animation=animation, twin_key=twin_key, **layer))


class Stand:
    """An LP5012 that follows one plan."""

    def __init__(self, leds, outputs=MODULES, **options):
        every = (*Lp50xx.options, *Lp50xx.bus_options[BusKind.I2C])
        options = {option.key: option.default for option in every} | options
        config = ChipConfig(model=MODELS[1], address=0x14, options=options, leds=outputs)
        bus = VirtualI2cBus("virtual", [config])
        bus.open()
        (self.chip,) = create_chips(bus, [config])
        self.wiring = Wiring([dict(zip(RGB, led, strict=True)) for led in outputs], {})
        self.plan = Plan(tuple(leds), SETTINGS, Lp50xx.dimming(SETTINGS))
        self.renderer = Renderer(self.chip, self.wiring, self.plan, FIRST)

    def play(self, frames):
        for frame in frames:
            self.renderer.draw(frame)
            self.renderer.next_frame()
            self.chip.flush()

    def assert_as_drawn(self, frames):
        """A new renderer draws its first frame whole, and from nothing."""
        for frame in frames:
            Renderer(self.chip, self.wiring, self.plan, frame)
            assert self.renderer.image(frame) == self.chip.image


def counting(owner, name):
    return patch.object(owner, name, autospec=True, side_effect=getattr(owner, name))


@pytest.mark.parametrize(("name", "speed"), list(product(MOVING, (0.83, 9.3))))
def test_later_laps_are_neither_drawn_nor_planned(name, speed):
    with counting(Lp50xx, "_plan_update") as planned, counting(animate, "pixel_of") as drawn:
        stand = Stand([playing(name, speed, position) for position in range(4)])
        stand.chip._registers = b"\x40" + bytes(0x16)  # awake and dark
        lap = len(stand.renderer.repeating())
        assert abs(lap - EFFECTS[name].lap * 60 / speed) <= 0.5
        stand.play(range(FIRST, FIRST + 2 * lap + 1))
        before = planned.call_count, drawn.call_count
        stand.play(range(FIRST + 2 * lap + 1, FIRST + 3 * lap + 1))
        assert (planned.call_count, drawn.call_count) == before > (0, 0)
    stand.assert_as_drawn(range(FIRST + 1000 * lap, FIRST + 1001 * lap, 7))


def unlike_leds():
    steady = LedPlan(Layer(BLUE, 0.5))
    return [playing("candle", 3), playing("breathe", 0.7), playing("blink", 1.3), steady]


def test_leds_whose_laps_seldom_meet_are_replayed_apart():
    stand = Stand(unlike_leds())
    assert len(stand.renderer.repeating()) > 100_000
    stand.play(range(FIRST, FIRST + 400))
    with counting(animate, "pixel_of") as drawn:
        stand.play(range(FIRST + 400, FIRST + 1000))
    assert not drawn.called
    stand.assert_as_drawn(range(FIRST + 1000, FIRST + 1400))


@pytest.mark.parametrize("board", [{"outputs": STRADDLING}, {BUDGET.key: 20, RESISTOR.key: 5}])
def test_leds_that_share_a_register_or_a_budget_are_drawn_together(board):
    Stand(unlike_leds(), **board).assert_as_drawn(range(FIRST, FIRST + 200))


@pytest.mark.parametrize(
    ("periods", "laps"),
    [
        ([120, 96, 1], {480: [0, 1, 2]}),
        ([1200, 1440, 120, 1], {1440: [1, 2, 3], 1200: [0]}),
        ([14400, 120], {0: [0], 120: [1]}),
        ([1800, 1700, 1100, 171], {1800: [0], 1100: [2], 0: [1, 3]}),
    ],
)
def test_only_so_many_frames_are_kept(periods, laps):
    parts = divide(dict(enumerate(periods)), separable=True)
    assert {length: list(leds) for leds, length in parts} == laps


def test_the_lap_begins_when_the_fades_have_ended():
    fade = Fade(start=0.0, end=(FIRST + 99.5) / 60, seconds=2)
    stand = Stand([playing("chase", 0.7, position, level_fade=fade) for position in range(4)])
    assert stand.renderer.repeating() == range(FIRST + 100, FIRST + 100 + 137)
    stand.assert_as_drawn(range(FIRST, FIRST + 400))


def test_the_next_change_is_known_for_any_frame_in_any_order():
    renderer = Stand([playing("blink", 0.7)] * 4).renderer
    for frame in (FIRST + 500, FIRST, FIRST + 90, FIRST + 45):
        shown = renderer.image(frame)
        change = next(n for n in range(frame, frame + 50) if renderer.image(n) != shown)
        assert renderer.next_change(frame) == change
    still = Stand([playing("gradient", 0.7)] * 4).renderer
    assert (still.next_change(FIRST), len(still.repeating())) == (inf, 1)


@pytest.mark.parametrize("name", MOVING)
def test_a_new_speed_goes_on_from_the_same_place_in_the_lap(name):
    timing, lap = Timing(speed=0.7), EFFECTS[name].lap
    for turn, speed in enumerate((1.3, 9.3, 0.1, 1)):
        now = FIRST / 60 + 1000 * turn
        before, timing = timing.laps_done(lap, now), timing.changed(speed, now, lap)
        assert (timing.speed, timing.laps_done(lap, now)) == (
            speed,
            pytest.approx(before, abs=1e-6),
        )
