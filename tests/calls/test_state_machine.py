"""Whatever befalls them, the LEDs emit what Home Assistant reports."""

import asyncio
from contextlib import suppress
import logging

from homeassistant.exceptions import HomeAssistantError
from hypothesis import HealthCheck, settings, strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule, run_state_machine_as_test
import pytest

from ..common import BANK, DARK, LEDS, OTHER_BANK, OTHER_LEDS, RED, duty, step, until

ALL_LEDS = [*LEDS, *OTHER_LEDS]
RINGS = st.sampled_from([BANK, OTHER_BANK, "light.ring"])
LIGHTS = st.lists(st.one_of(st.sampled_from(ALL_LEDS), RINGS), min_size=1, max_size=4)
COLORS = st.tuples(*[st.sampled_from([0, 60, 200, 255])] * 3)
CHIPS = st.sampled_from([0, 1])
LEVELS = st.tuples(
    st.sampled_from(["step", "step", "level", "adjust", "off"]),
    st.integers(1, 200),
    st.booleans(),
    st.sampled_from([False, False, True]),
)
WAYS = st.sampled_from(["in turn", "triggered", "parallel"])
UPHEAVALS = st.sampled_from(["reload", "restart", "restart with the clock behind"])


def reported(home, light):
    """Work out a light's duties from its state, by CIE 1976 and a gamma of 2.2."""
    if home.state(light) == "off":
        return DARK
    gain = duty(home.attribute(light, "brightness"))
    return [gain * (part / 255) ** 2.2 for part in home.attribute(light, "rgb_color")]


async def test_leds_match_states(home, hass, entry, ring, bus, chip, other, caplog):
    caplog.set_level(logging.ERROR)
    hass.loop.set_debug(False)
    await home.load("scene")
    chips, alerted = [chip, other], set()

    def run(call):
        with suppress(HomeAssistantError):
            asyncio.run_coroutine_threadsafe(call, hass.loop).result()

    def agree():
        for device, lights in zip(chips, (LEDS, OTHER_LEDS), strict=True):
            for light, led in zip(lights, device.leds(), strict=True):
                if (device in bus.devices) == (home.state(light) == "unavailable"):
                    return False
                steady = light in alerted or home.attribute(light, "effect") in (None, "off")
                if device in bus.devices and steady:
                    expected = RED if light in alerted else reported(home, light)
                    if list(led) != pytest.approx(expected, abs=0.006):
                        return False
        return True

    def heal():
        bus.devices, bus.spoil = list(chips), lambda _: False
        run(until(agree, 10))

    def upheaval(kind):
        if kind == "reload":
            run(home.reload(entry))
        else:
            run(home.shut_down(entry))
            run(home.start_up(entry, later=-1e6 if "behind" in kind else 0))

    def states(lights):
        names = ("brightness", "rgb_color", "effect")
        return [[home.attribute(light, name) for name in names] for light in lights]

    def members(light):
        return home.attribute(light, "group_entities")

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

        @rule(lights=LIGHTS, color=COLORS)
        def adjust(self, lights, color):
            run(home.call("lp50xx.adjust", lights, color=color))

        @rule(colors=st.lists(COLORS, min_size=1, max_size=16))
        def paint(self, colors):
            run(home.call("lp50xx.set_leds", ring, colors=colors))

        @rule(gaps=st.lists(st.booleans(), min_size=15, max_size=15), kind=UPHEAVALS)
        def gaps_stay_dark(self, gaps, kind):
            heal()
            colors = ["pink", *("black" if gap else "teal" for gap in gaps)]
            run(home.call("lp50xx.set_leds", ring, colors=colors))
            run(home.off(ring))
            upheaval(kind)
            run(home.on(ring, brightness=99))
            assert [home.state(led) == "off" for led in ALL_LEDS[1:]] == gaps

        @rule(light=RINGS, amount=st.integers(-100, 100))
        def take_a_step(self, light, amount):
            heal()
            before = [home.attribute(led, "brightness") or 0 for led in members(light)]
            run(home.on(light, brightness_step=amount))
            after = [home.attribute(led, "brightness") or 0 for led in members(light)]
            assert not any(before) or after == [b and max(0, min(255, b + amount)) for b in before]

        @rule(light=RINGS, calls=st.lists(LEVELS, min_size=2, max_size=4), way=WAYS)
        def calls_that_share_a_context(self, light, calls, way):
            heal()
            run(home.on(light, "white", brightness=100, effect="off"))
            steps, expected = [], 100
            for kind, amount, with_others, refused in calls:
                action, data = {
                    "step": ("light.turn_on", {"brightness_step": amount - 100}),
                    "level": ("light.turn_on", {"brightness": amount}),
                    "adjust": ("lp50xx.adjust", {"brightness": amount}),
                    "off": ("light.turn_off", {}),
                }[kind]
                target = [light, *members(light)[:2]] if with_others else light
                if refused:
                    action, data = "light.turn_on", data | {"effect": "plaid", "brightness": 1}
                    data.pop("brightness" if kind == "step" else "brightness_step", None)
                elif kind == "step":
                    expected = max(0, min(255, expected + amount - 100))
                elif kind != "adjust" or expected:
                    expected = 0 if kind == "off" else amount
                steps.append(step(action, target, **data) | {"continue_on_error": True})
            steps = [{"parallel": steps}] if way == "parallel" else steps
            run(home.run(*steps, during_an_event=way == "triggered"))
            assert {home.attribute(led, "brightness") or 0 for led in members(light)} == {expected}

        @rule(light=RINGS, color=COLORS)
        def snapshot_and_alert(self, light, color):
            heal()
            before = states(members(light))
            run(home.call("scene.create", scene_id="kept", snapshot_entities=[light]))
            run(home.on(light, rgb_color=color, brightness=7, effect="blink"))
            run(home.call("scene.turn_on", "scene.kept"))
            assert states(members(light)) == before

        @rule(color=COLORS.filter(any), kind=UPHEAVALS, amount=st.integers(0, 9))
        def sunrise(self, color, kind, amount):
            def brightest():
                leds = zip(ALL_LEDS, chip.leds() + other.leds(), strict=True)
                return max((max(led) for light, led in leds if light not in alerted), default=0)

            heal()
            run(home.off(ring))
            run(home.on(ring, "white", brightness=255, transition=6000))
            run(home.on(ring, rgb_color=color))
            upheaval(kind)
            assert brightest() < 0.01
            run(home.on(ring, brightness_step=amount))
            assert brightest() < 0.01

        @rule(lights=LIGHTS)
        def notify(self, lights):
            run(home.call("lp50xx.notify", lights, color="pink", duration=0.03))

        @rule(light=RINGS, standing=st.booleans())
        def alert(self, light, standing):
            heal()
            if standing:
                run(home.call("lp50xx.notify", light, color="red", duration=0, id="leak"))
                alerted.update(members(light))
            else:
                run(home.call("lp50xx.dismiss", light))
                alerted.difference_update(members(light))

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

        @rule(kind=UPHEAVALS)
        def restart(self, kind):
            upheaval(kind)

        @invariant()
        def leds_match_states(self):
            run(until(agree, 10))

        def teardown(self):
            self.alert(ring, standing=False)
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
