"""What is sent ahead to a bus that plays: its cues, the way out of them, and its clock."""

from datetime import timedelta
from math import inf
import random

from homeassistant.util import dt as dt_util
import pytest

from custom_components.lp50xx.driver.bus import node_format
from custom_components.lp50xx.driver.bus.node_clock import TICK_RATE, NodeClock
from custom_components.lp50xx.driver.bus.playback import BATCH_SIZE, HEAD_SIZE
from custom_components.lp50xx.driver.bus.transaction import MAX_BATCH, Transaction
from custom_components.lp50xx.driver.chips.bursts import bits_of
from custom_components.lp50xx.driver.chips.lp50xx_registers import Modules, blind_writes
from custom_components.lp50xx.driver.engine.runner import ChipRunner
from custom_components.lp50xx.driver.engine.stage import Share
from custom_components.lp50xx.driver.engine.track import LEAD, Hurry, Track
from custom_components.lp50xx.driver.render import clock
from custom_components.lp50xx.driver.render.effects import EFFECTS
from custom_components.lp50xx.driver.render.renderer import Renderer
from custom_components.lp50xx.driver.virtual.models import VirtualLp50xx
from tools.home import add_indicator

from ..common import BANK, LEDS, stray
from .test_planner import LARGE, SMALL, outputs, random_change

ROOMY, CRAMPED, SLOW = Share(12_000, 0.001), Share(2_700, 0.001), Share(12_000, 0.0085)


def write(chip, writes):
    """Return a chip's outputs at first, and after each byte of some writes."""
    instants = [outputs(chip, b"")]
    for register, values in writes:
        for place, value in enumerate(values, register):
            chip.registers[place] = value
            instants.append(outputs(chip, b""))
    return instants


@pytest.mark.parametrize(("layout", "address", "modules"), [(SMALL, 0x14, 4), (LARGE, 0x30, 12)])
def test_blind_writes_are_safe_from_each_state_and_end_in_one(layout, address, modules):
    dice, chip = random.Random(0), VirtualLp50xx(address, modules)
    for _ in range(100):
        maybe = [*random_change(dice, layout, modules), random_change(dice, layout, modules)[0]]
        target = random_change(dice, layout, modules)[1]
        shown = layout.shown(target, modules)
        wanted = Modules(bytes(each[0] for each in shown), bytes(c for v in shown for c in v[1:]))
        writes, known = blind_writes(layout, maybe, wanted)
        last = outputs(chip, target)
        for state in maybe:
            outputs(chip, state)
            assert stray([*write(chip, writes), last]) == 0
            assert chip.registers[: len(known)] == known


class Bench:
    """Runs a track on a clock of our own, and plays its runs as a node would."""

    def __init__(self, runner, plan, first, share, now):
        self.chip, self.share, self.now = runner.chip, share, now
        self.wanted = lambda frame: Renderer(self.chip, runner.wiring, plan.at(frame / 60), frame)
        self.track = Track(self.chip, runner.wiring, plan, first)
        self.chip.flush()
        self.lights = VirtualLp50xx(0x28)
        outputs(self.lights, self.chip.registers)
        self.runs = self.track.begin(share, jitter=1)
        self.calls = self.bits = self.most_held = 0
        assert len(self.text(self.runs)) <= 2 * HEAD_SIZE + 2

    def text(self, runs):
        return node_format.encode([Transaction(0x28, runs=tuple(runs))]).text

    def stock(self):
        while stage := self.track.to_draw(self.share):
            stage.draw(self.share)
        while (self.track.hurry(self.share) or 0) > Hurry.ALONG:
            runs = self.track.take(self.share, BATCH_SIZE // MAX_BATCH)
            assert MAX_BATCH * (len(self.text(runs)) + 1) + len("@") + 16 <= 4096
            self.runs += runs
            self.calls += 1

    def play(self, frame):
        self.runs = [
            run
            for run in self.runs
            if frame < run.until and (run.period or frame <= run.cues[-1].frame)
        ]
        cues = [cue for run in self.runs for cue in run.cues]
        held = 19 * len(self.runs) + sum(3 + sum(2 + len(v) for _, v in cue.writes) for cue in cues)
        self.most_held = max(self.most_held, held)
        due = [
            cue
            for run in self.runs
            for cue in run.cues
            if frame >= cue.frame and not (frame - cue.frame) % (run.period or 2**32)
        ]
        assert len(due) <= 1
        for cue in due:
            assert stray(write(self.lights, cue.writes)) <= 0.05
            self.bits += bits_of(cue.writes)
        assert self.track.at(frame) == self.lights.registers[:0x27]

    def run(self, seconds, *, linked=True, exact=True):
        for _ in range(round(60 * seconds)):
            if linked:
                self.stock()
            self.now[0] += 1
            self.play(frame := self.now[0])
            if exact and frame % 7 == 0:
                self.wanted(frame)
                right = self.chip.change(self.track.at(frame), self.chip.image)[1]
                exactly = outputs(VirtualLp50xx(0x28), right)  # a replayed lap may round otherwise
                assert outputs(self.lights, b"") == pytest.approx(exactly, abs=0.01), frame


@pytest.fixture
def bench(hass, entry, monkeypatch):
    """Return a bench for the plan that the last command gave its chip."""
    seen, follow = [], ChipRunner.follow
    monkeypatch.setattr(ChipRunner, "follow", lambda *args: (seen.append(args), follow(*args)))

    async def bench(share):
        runner, plan, first = seen[-1]
        await hass.config_entries.async_unload(entry.entry_id)
        now = [first]
        monkeypatch.setattr(clock, "current_frame", lambda: now[0])
        return Bench(runner, plan, first, share, now)

    return bench


@pytest.mark.parametrize("effect", [name for name, each in EFFECTS.items() if not each.still])
async def test_a_lap_of_three_seconds_is_sent_at_once_and_is_right_for_ever(home, bench, effect):
    await home.on(BANK, "orange")
    speed = round(EFFECTS[effect].lap / 2.9, 1)
    await home.call("lp50xx.play_effect", BANK, effect=effect, speed=speed)
    node = await bench(ROOMY)
    node.stock()
    assert node.track.is_sent
    node.run(8, linked=False)
    assert node.most_held <= ROOMY.memory


@pytest.mark.parametrize("share", [ROOMY, CRAMPED])
async def test_a_long_lap_stays_ahead_in_few_calls_and_within_its_memory(home, bench, share):
    await home.call("lp50xx.play_effect", BANK, effect="rainbow", speed=0.1)
    node = await bench(share)
    for _ in range(40):
        node.run(0.25)
        assert node.track.sent_to - node.now[0] > 0.8 * LEAD
    assert node.calls <= 6 * 10 and node.most_held <= share.memory


async def test_a_lap_is_found_after_a_fade(home, bench):
    await home.on(LEDS[0], "red", effect="breathe", brightness=20)
    await home.on(BANK, brightness=255, transition=2)
    node = await bench(CRAMPED)
    node.run(6)
    assert node.track.is_sent
    node.run(4, linked=False)


@pytest.mark.parametrize("speed", [0.9, 1, 7])
async def test_a_slow_bus_gets_a_lap_with_fewer_frames(home, bench, speed):
    await home.call("lp50xx.play_effect", BANK, effect="rainbow", speed=speed)
    node = await bench(SLOW)
    node.run(10, exact=False)
    assert node.track.is_sent and 0.85 < node.bits * SLOW.frames_per_bit / 600 < 1.15


async def test_a_countdown_is_played_ahead(home, hass, entry, bench):
    hass.states.async_set("timer.tea", "idle", {"duration": "0:01:00"})
    await add_indicator(hass, entry, source="timer.tea", light=BANK)
    ends = dt_util.utcnow() + timedelta(seconds=60)
    times = {"duration": "0:01:00", "remaining": "0:01:00", "finishes_at": ends.isoformat()}
    hass.states.async_set("timer.tea", "active", times)
    await hass.async_block_till_done()
    await home.on(BANK, "blue")  # which returns after the countdown's plan
    node = await bench(ROOMY)
    node.run(30)
    assert sum(map(any, node.lights.leds())) in (4, 5) and node.calls <= 2 * 30


async def test_a_notification_that_runs_dry_still_ends_on_time(home, bench):
    await home.on(BANK, "blue", effect="comet")
    await home.call("lp50xx.notify", BANK, effect="candle", color="red", duration=30)
    node = await bench(ROOMY)
    node.run(1)
    assert node.track.sent_to < inf
    node.run(29.1, linked=False, exact=False)
    node.run(3, linked=False)


@pytest.mark.parametrize("gain", [-100e-6, 0, 100e-6])
def test_a_nodes_clock_is_followed_smoothly_through_drift_a_wrap_and_a_restart(gain):
    dice, learnt, errors = random.Random(0), NodeClock(), []
    for turn in range(4000):
        sent, start = 5000 + turn / 2, 2**32 / 1000 - 5500 if turn < 2000 else -6000

        def reading(moment, start=start):
            return round(1000 * (start + moment * (1 + gain)))

        read = sent + dice.uniform(0.01, 0.07)
        signed = (reading(read) + 2**31) % 2**32 - 2**31
        learnt.learn(signed, after=sent, before=read + dice.uniform(0.01, 0.07))
        frame, mark = learnt.mark(sent)
        errors.append((mark - reading((frame - 1) / TICK_RATE) + 2**31) % 2**32 - 2**31)
    for settled in (errors[30:2000], errors[2030:]):
        assert max(map(abs, settled)) <= 8
    assert max(map(abs, errors)) <= 31 and TICK_RATE == clock.FRAME_RATE
