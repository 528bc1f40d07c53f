"""Whatever befalls them, the LEDs emit what Home Assistant reports."""

import asyncio
from contextlib import suppress
import logging

from homeassistant.exceptions import HomeAssistantError
from hypothesis import HealthCheck, settings, strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule, run_state_machine_as_test
import pytest

from .common import BANK, DARK, LEDS, OTHER_BANK, OTHER_LEDS, duty, until

LIGHTS = st.lists(
    st.sampled_from([*LEDS, *OTHER_LEDS, *[BANK, OTHER_BANK, "light.ring"] * 4]),
    min_size=1,
    max_size=4,
)
COLORS = st.tuples(*[st.sampled_from([0, 60, 200, 255])] * 3)
CHIPS = st.sampled_from([0, 1])


def reported(home, light):
    """Work out a light's duties from its state, by CIE 1976 and a gamma of 2.2."""
    if home.state(light) == "off":
        return DARK
    gain = duty(home.attribute(light, "brightness"))
    return [gain * (part / 255) ** 2.2 for part in home.attribute(light, "rgb_color")]


async def test_leds_match_states(home, hass, entry, ring, bus, chip, other, caplog):
    caplog.set_level(logging.ERROR)
    hass.loop.set_debug(False)
    chips = [chip, other]

    def run(call):
        with suppress(HomeAssistantError):
            asyncio.run_coroutine_threadsafe(call, hass.loop).result()

    def agree():
        for device, lights in zip(chips, (LEDS, OTHER_LEDS), strict=True):
            for light, led in zip(lights, device.leds(), strict=True):
                if (device in bus.devices) == (home.state(light) == "unavailable"):
                    return False
                steady = device in bus.devices and home.attribute(light, "effect") in (None, "off")
                if steady and list(led) != pytest.approx(reported(home, light), abs=0.006):
                    return False
        return True

    class Board(RuleBasedStateMachine):
        @rule(
            lights=LIGHTS,
            color=COLORS,
            brightness=st.integers(0, 255),
            transition=st.sampled_from([0, 0, 0.05]),
        )
        def turn_on(self, lights, color, brightness, transition):
            run(home.on(lights, rgb_color=color, brightness=brightness, transition=transition))

        @rule(lights=LIGHTS, action=st.sampled_from(["light.toggle", "light.turn_off"]))
        def switch(self, lights, action):
            run(home.call(action, lights))

        @rule(lights=LIGHTS, effect=st.sampled_from(["off", "off", "breathe", "chase"]))
        def play(self, lights, effect):
            run(home.on(lights, effect=effect))

        @rule(colors=st.lists(COLORS, min_size=1, max_size=16))
        def paint(self, colors):
            run(home.call("lp50xx.set_leds", ring, colors=colors))

        @rule(lights=LIGHTS)
        def notify(self, lights):
            run(home.call("lp50xx.notify", lights, color="pink", duration=0.03))

        @rule(after=st.integers(0, 3), run_of=st.integers(1, 4), tears=st.booleans())
        def noise(self, after, run_of, tears):
            first = bus.attempts + 1 + after
            bus.tears, bus.spoil = tears, range(first, first + run_of).__contains__

        @rule(index=CHIPS)
        def brown_out(self, index):
            chips[index].power_cycle()

        @rule(index=CHIPS, lights=LIGHTS)
        def unplug_under_a_call(self, index, lights):
            bus.devices = [chips[1 - index]]
            run(home.on(lights, "teal"))

        @rule()
        def plug_in(self):
            bus.devices = list(chips)

        @rule()
        def restart(self):
            run(home.reload(entry))

        @invariant()
        def leds_match_states(self):
            run(until(agree, 10))

        def teardown(self):
            bus.devices, bus.spoil = list(chips), lambda _: False
            run(until(agree, 10))
            run(home.on(ring, "white", brightness=255))
            run(home.off(ring))

    limits = settings(
        max_examples=15,
        stateful_step_count=20,
        derandomize=True,
        deadline=None,
        database=None,
        suppress_health_check=list(HealthCheck),
    )
    await hass.loop.run_in_executor(None, lambda: run_state_machine_as_test(Board, settings=limits))
    assert bus.writes()
