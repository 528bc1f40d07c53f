"""The order of writes, against the chip model and against brute force."""

import heapq
from itertools import product
import random

import pytest

from custom_components.lp50xx.driver.chips.bursts import plain_writes
from custom_components.lp50xx.driver.chips.lp50xx_registers import (
    OFF,
    RegisterMap,
    image,
    safe_writes,
)
from custom_components.lp50xx.driver.virtual.models import VirtualLp50xx

from ..common import stray

SMALL = RegisterMap(broadcast=0x0C, bank=0x03, brightness=0x07, color=0x0B, reset=0x17)
LARGE = RegisterMap(broadcast=0x1C, bank=0x04, brightness=0x08, color=0x14, reset=0x38)


def bits(writes):
    return sum(9 * (2 + len(values)) + 2 for _, values in writes)


def random_change(dice, layout, modules):
    """Return registers before and after, stale values in the hidden ones included."""

    def value():
        return dice.choice([10, 128, 255]), *(dice.choice([0, 0, 40, 255]) for _ in range(3))

    old = bytearray([0x40, 0x1C]) + bytearray(layout.reset - 2)
    for module in range(modules):
        old = bytearray(image(layout, old, [value()] * (module + 1), 0))
    old[layout.bank : layout.bank + 4] = value()
    old[2 : layout.bank] = dice.choice([0, dice.getrandbits(modules)]).to_bytes(
        layout.bank - 2, "little"
    )
    shown, bank = layout.shown(old, modules), value()
    mask = dice.choice([0, layout.mask(old), dice.getrandbits(modules)])
    wanted = [
        bank if mask >> n & 1 else dice.choice([shown[n], value(), value(), OFF])
        for n in range(modules)
    ]
    return bytes(old), image(layout, old, wanted, mask)


def outputs(chip, registers):
    chip.registers[: len(registers)] = registers
    return [duty for led in chip.leds() for duty in led]


def brute_force(old, new, modules, limit):
    """Search every sequence of bursts, each byte free to be any value that the policy allows."""
    chip = VirtualLp50xx(0x14, modules)
    before, after = outputs(chip, old), outputs(chip, new)
    shown = SMALL.shown(old, modules), SMALL.shown(new, modules)
    held = [n for n, duty in enumerate(before) if duty and shown[0][n // 3] == shown[1][n // 3]]

    def safe(registers):
        now = outputs(chip, registers)
        steady = all(
            SMALL.shown(registers, modules)[n // 3][0] == shown[0][n // 3][0]
            and now[n] == before[n]
            for n in held
        )
        return steady and all(
            duty <= max(ends) + 0.05 for duty, *ends in zip(now, before, after, strict=True)
        )

    # A state is the registers, the register that an open burst is at, and its length.
    queue, settled = [(0, old, -1, 0)], set()
    while True:
        cost, registers, at, length = heapq.heappop(queue)
        if registers == new:
            return cost
        if (registers, at, length) in settled:
            continue
        settled.add((registers, at, length))
        for register in range(2, len(new)):
            if register != at and registers[register] == new[register]:
                continue
            values = {registers[register], new[register]} | (
                {old[2] & new[2]} if register == 2 else set()
            )
            for value, goes_on in product(values, {False, register == at and length < limit}):
                written = registers[:register] + bytes([value]) + registers[register + 1 :]
                if written == registers or safe(written):
                    size = (length + 1 if goes_on else 1) if limit < 32 else 0
                    heapq.heappush(
                        queue, (cost + (9 if goes_on else 29), written, register + 1, size)
                    )


@pytest.mark.parametrize(("modules", "limit"), [(1, 60), (2, 60), (2, 3), (3, 60)])
def test_small_changes_cost_what_brute_force_finds(modules, limit):
    dice, tried = random.Random(modules * limit), 0
    while tried < 80:
        old, new = random_change(dice, SMALL, modules)
        if sum(a != b for a, b in zip(old, new, strict=True)) <= 7:
            tried += 1
            assert bits(safe_writes(SMALL, modules, old, new, limit)[0]) == brute_force(
                old, new, modules, limit
            ), (old.hex(), new.hex())


@pytest.mark.parametrize(
    ("limit", "logarithmic"), [(60, False), (32, False), (1, False), (60, True)]
)
def test_large_changes_arrive_without_stray_light(limit, logarithmic):
    dice = random.Random(limit)
    for _ in range(150):
        old, new = (
            each[:1] + bytes([0x1C | 0x20 * logarithmic]) + each[2:]
            for each in random_change(dice, LARGE, 12)
        )
        chip, registers = VirtualLp50xx(0x30, 12), bytearray(old)
        history = [old]
        for first, values in safe_writes(LARGE, 12, old, new, limit)[0]:
            assert len(values) <= limit and first + len(values) <= LARGE.reset
            for register, value in enumerate(values, first):
                registers[register] = value
                history.append(bytes(registers))
        assert registers == new
        assert stray([outputs(chip, each) for each in history]) <= 0.05
        if logarithmic:
            cubed = [
                [(v[0] / 255) ** 3 * c / 255 for v in LARGE.shown(each, 12) for c in v[1:]]
                for each in history
            ]
            assert stray(cubed) <= 0.05


@pytest.mark.parametrize(("gap", "count"), [(1, 1), (2, 1), (3, 2)])
def test_a_gap_is_bridged_where_that_is_cheaper(gap, count):
    assert len(plain_writes(bytes(gap + 2), b"\x01" + bytes(gap) + b"\x01", 32)) == count


@pytest.mark.parametrize("step", range(10, 17))
@pytest.mark.parametrize("banked", [0, 1])
def test_a_small_step_of_brightness_is_ordered_as_soon_as_it_could_stray(step, banked):
    old = image(SMALL, b"\x40\x1c" + bytes(SMALL.reset - 2), [(1, 255, 0, 0)], banked)
    new = image(SMALL, old, [(1 + step, 0, 255, 0)], banked)
    assert safe_writes(SMALL, 1, old, new, 60)[1] == (step / 255 <= 0.05)
