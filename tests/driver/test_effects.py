"""What holds for every effect, on rings of every size."""

from itertools import pairwise

import pytest

from custom_components.lp50xx.driver.render.effects import EFFECTS, SIGNALS, EffectParams

from ..common import BANK, Eye, until

EVERY = [*EFFECTS.values(), *SIGNALS.values()]
HARD_EDGED = {"blink", "flash", "alarm"}


def trace(effect, position, size):
    """Return an LED's red, as it looks, over a lap and one frame more."""
    frames = round(effect.lap * 60)
    led = EffectParams(position, size, (1, 0, 0), (0, 0, 1))
    samples = (effect.draw(frame / frames % 1, led) for frame in range(frames + 1))
    return [light[0] ** (1 / 2.2) * intensity for light, intensity in samples]


@pytest.mark.parametrize("effect", EVERY, ids=lambda effect: effect.name)
def test_it_moves_glides_and_flashes_at_most_three_times_a_second(effect):
    for size in (1, 2, 4, 8, 16):
        for position in range(size):
            looks = trace(effect, position, size)
            assert 0 <= min(looks) <= max(looks) <= 1
            if effect.still:
                assert len(set(looks)) == 1
            elif effect.name != "processing":  # whose comets stand still
                assert max(looks) - min(looks) > 0.2
            if effect.name not in HARD_EDGED:
                assert max(abs(a - b) for a, b in pairwise(looks)) < 0.7

            rises, low, high = [], looks[0], None
            for frame, look in enumerate(looks * 3):
                if high is None and look > (low := min(low, look)) + 0.1:
                    rises.append(frame)
                    high = look
                elif high is not None and look < (high := max(high, look)) - 0.1:
                    low, high = look, None
            assert all(later - first >= 60 for first, later in zip(rises, rises[3:], strict=False))


@pytest.mark.parametrize("effect", EVERY, ids=lambda effect: effect.name)
def test_it_declares_truly_whether_its_leds_differ(effect):
    assert effect.spatial == (len({tuple(trace(effect, position, 8)) for position in range(8)}) > 1)


async def test_every_listed_effect_plays(home, entry, bus, chip):
    effects = home.attribute(BANK, "effect_list")[1:]
    assert len(effects) >= 12
    for effect in effects:
        await home.call("lp50xx.play_effect", BANK, effect=effect, color="orange", speed=4)
        eye = Eye(bus, chip)
        if not EFFECTS[effect].still:
            await until(lambda eye=eye: len(eye.seen(3)) > 1)
        assert home.attribute(BANK, "effect") == effect
