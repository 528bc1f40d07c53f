"""The bus's thread rests until an output would differ, and copes with a bus that answers late."""

import asyncio
from collections import deque
from functools import partial
from itertools import count, pairwise

import pytest

from custom_components.lp50xx.driver.bus.linux import LinuxI2cBus
from custom_components.lp50xx.driver.chips.lp50xx import Lp50xx
from custom_components.lp50xx.driver.engine.runner import ChipRunner
from custom_components.lp50xx.driver.render import clock
from custom_components.lp50xx.driver.render.renderer import Renderer
from custom_components.lp50xx.driver.virtual.models import VirtualChain, VirtualLp55281

from ..common import BANK, BLUE, DARK, OTHER_BANK, RED, Eye, checks_pass, fails, until


@pytest.fixture
def latest(monkeypatch):
    """The runner and plan of the last command."""
    seen, follow = [], ChipRunner.follow

    def spy(runner, plan, frame):
        seen[:] = runner, plan, frame
        follow(runner, plan, frame)

    monkeypatch.setattr(ChipRunner, "follow", spy)
    return seen


@pytest.mark.parametrize("model", ["lp5024", "lp55281", "tlc5952"])
@pytest.mark.parametrize(
    ("action", "data", "most_idle"),
    [
        ("lp50xx.play_effect", {"effect": "blink"}, 1),
        ("lp50xx.play_effect", {"effect": "alarm", "speed": 0.7}, 1),
        ("lp50xx.play_effect", {"effect": "chase", "speed": 0.1}, 15),
        ("lp50xx.play_effect", {"effect": "breathe", "speed": 0.1, "brightness": 9}, 15),
        ("lp50xx.notify", {"effect": "twinkle", "brightness": 0, "duration": 0}, 0),
        ("light.turn_on", {"transition": 1800, "color_name": "orange"}, 1),
        ("light.turn_on", {"transition": 10, "effect": "blink"}, 30),
        ("light.turn_on", {"transition": 1}, 2),
    ],
)
async def test_no_change_is_slept_through_and_few_frames_change_nothing(
    home, hass, kernel, chip, latest, model, action, data, most_idle
):
    if model == "tlc5952":
        bus = kernel.spi(VirtualChain(1).transfer)
    else:
        bus = kernel.i2c(chip if model == "lp5024" else VirtualLp55281(0x4C))
    entry = await home.add(bus=bus.path, model=model)
    (bank,) = (each for each in hass.states.async_entity_ids("light") if each.endswith("bank"))
    await home.call(action, bank, **data)
    runner, plan, first = latest
    await hass.config_entries.async_unload(entry.entry_id)
    end = first + 15 * clock.FRAME_RATE

    def images(next_frame):
        renderer, frame, drawn = Renderer(runner.chip, runner.wiring, plan, first), first, {}
        while frame < end:
            renderer.draw(frame)
            drawn[frame], frame = runner.chip.image, next_frame(frame, renderer.next_frame())
        return drawn

    def changes(drawn):
        return [frame for (_, old), (frame, new) in pairwise(drawn.items()) if new != old]

    rested = images(lambda _frame, due: due)
    assert changes(rested) == changes(images(lambda frame, _due: frame + 1))
    assert len(rested) - 1 - len(changes(rested)) <= most_idle


async def test_a_blinking_ring_is_drawn_when_it_changes(home, entry, bus, chip, monkeypatch):
    await home.on(BANK, "red", effect="blink")
    drawn, draw = count(), ChipRunner.draw
    monkeypatch.setattr(ChipRunner, "draw", lambda *args: (next(drawn), draw(*args)))
    eye = Eye(bus, chip)
    await until(lambda: len(eye.writes) >= 3)
    assert next(drawn) <= 2 * len(eye.writes)


async def test_a_frame_for_several_chips_is_one_system_call(home, entry, bus, monkeypatch):
    await home.on([BANK, OTHER_BANK], effect="rainbow")
    calls, handle = [], bus.handle

    def note(descriptor, request, argument):
        if messages := getattr(argument, "nmsgs", 0):
            calls.append(
                {each.addr for each in argument.msgs[:messages] if each.len > 1 and not each.flags}
            )
        handle(descriptor, request, argument)

    monkeypatch.setattr(bus, "handle", note)
    await until(lambda: len(calls) > 20)
    assert {frozenset(each) for each in calls if each} == {frozenset({0x28, 0x29})}


@pytest.fixture
def held(entry, monkeypatch):
    """Batches that the bus has taken, and carries out only when they are called."""
    batches, submit = deque(), LinuxI2cBus._submit

    def hold(bus, batch, done):
        if batches or any(each.writes for each in batch):
            batches.append(partial(submit, bus, batch, done))
        else:
            submit(bus, batch, done)

    monkeypatch.setattr(LinuxI2cBus, "_submit", hold)
    yield batches
    monkeypatch.undo()


async def release(hass, held, call):
    while not call.done():
        if held:
            await hass.async_add_executor_job(held[0])
            held.popleft()
        await asyncio.sleep(0.001)
    await call


async def test_a_call_waits_for_an_outcome_that_comes_later(home, hass, held, bus, chip, other):
    call = asyncio.create_task(home.on([BANK, OTHER_BANK], "red"))
    await until(lambda: held)
    await asyncio.sleep(0.02)
    assert (call.done(), home.state(BANK), chip.leds()) == (False, "off", [DARK] * 8)
    await release(hass, held, call)
    assert chip.leds() == other.leds() == [RED] * 8

    call = asyncio.create_task(home.on([BANK, OTHER_BANK], "blue"))
    # A health check may be held too, and the call is to be on its way while both chips are there.
    await until(lambda: any(each.writes for batch in list(held) for each in batch.args[1]))
    bus.devices.remove(other)
    with fails("no_answer"):
        await release(hass, held, call)
    assert (chip.leds(), home.state(OTHER_BANK)) == ([BLUE] * 8, "unavailable")
    unloading = hass.config_entries.async_unload(hass.config_entries.async_entries()[0].entry_id)
    await release(hass, held, asyncio.create_task(unloading))


def spoil(patch, owner, method):
    """Make a method of a renderer or a driver raise for the chip at 0x28."""
    sound = getattr(owner, method)

    def spoilt(self, *args):
        if getattr(self, "_chip", self).config.address == 0x28:
            raise ValueError("spoilt")
        return sound(self, *args)

    patch.setattr(owner, method, spoilt)


@pytest.mark.parametrize(
    ("owner", "method"), [(Lp50xx, "encode"), (Renderer, "draw"), (Renderer, "next_frame")]
)
async def test_a_fault_in_drawing_is_one_outage_of_one_chip(
    home, entry, bus, chip, other, monkeypatch, caplog, owner, method
):
    await home.on(BANK, "red", effect="candle")
    with monkeypatch.context() as patch:
        spoil(patch, owner, method)
        await until(lambda: home.state(BANK) == "unavailable")
        await home.on(OTHER_BANK, "blue")
        await checks_pass(bus, 20)
        assert (other.leds(), home.state(BANK)) == ([BLUE] * 8, "unavailable")
    assert caplog.text.count("ValueError: spoilt") == 1
    await until(lambda: home.state(BANK) == "on")
    eye = Eye(bus, chip)
    await until(lambda: len(eye.writes) > 3)


async def test_a_command_that_cannot_be_drawn_fails_and_changes_nothing(
    home, entry, chip, monkeypatch
):
    await home.on(BANK, "red")
    with monkeypatch.context() as patch, fails("internal_error"):
        spoil(patch, Lp50xx, "encode")
        await home.on(BANK, "blue")
    await until(lambda: home.state(BANK) == "on")
    assert (chip.leds(), home.attribute(BANK, "rgb_color")) == ([RED] * 8, (255, 0, 0))
