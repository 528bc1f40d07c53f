"""The LP50xx's register map, and pure functions from a frame to safe writes."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from math import ceil
from typing import NamedTuple

from ..bus.transaction import Write
from .base import Drive, Outputs
from .bursts import Ordering, plain_writes

CONFIG0, CONFIG1, MASK = 0, 1, 2
CHIP_EN = 0x40
LOG_SCALE, POWER_SAVE, AUTO_INCREMENT, DITHERING, HIGH_CURRENT, GLOBAL_OFF = (
    1 << bit for bit in range(5, -1, -1)
)

FULL_DUTY = 255 * 255
STRAY_LIMIT = FULL_DUTY // 20

type Value = tuple[int, int, int, int]
"""A brightness register and three colour registers."""

OFF: Value = (0, 0, 0, 0)
_JOIN = 64  # a mask register takes two steps: bit n lets modules go, bit n + 64 takes them in


@dataclass(frozen=True, eq=False)
class RegisterMap:
    """Where one size of chip has its registers."""

    broadcast: int
    bank: int
    brightness: int
    color: int
    reset: int

    def mask(self, registers: bytes) -> int:
        """Return the modules that follow the bank."""
        return int.from_bytes(registers[MASK : self.bank], "little")

    def source(self, module: int, banked: int) -> tuple[int, int]:
        """Return the brightness register and first colour register that a module follows."""
        if banked >> module & 1:
            return self.bank, self.bank + 1
        return self.brightness + module, self.color + 3 * module

    def shown(self, registers: bytes, modules: int) -> list[Value]:
        """Return what each module shows."""
        banked, values = self.mask(registers), []
        for module in range(modules):
            brightness, color = self.source(module, banked)
            a, b, c = registers[color : color + 3]
            gain = registers[brightness]
            values.append((gain, a, b, c) if gain and (a or b or c) else OFF)
        return values


class Modules(NamedTuple):
    """The registers of every module, as they are without the bank."""

    brightness: bytes
    """Zero for a dark module, whose brightness register may hold anything."""
    colors: bytes

    def values(self) -> list[Value]:
        """Return them module by module."""
        colors = self.colors
        return list(zip(self.brightness, colors[::3], colors[1::3], colors[2::3], strict=True))


def encode(
    leds: Sequence[Outputs], drives: Sequence[Drive], *, modules: int, least_duty: int
) -> Modules:
    """Split the light of a chip's LEDs between the brightness and colour registers.

    A module's brightness follows the gain of its brightest LED, so a new colour leaves it be.
    The colours take up the rest, rounded up so that no step of gain ever dims.
    """
    brightness, duties = [0] * modules, {}
    for outputs, (shares, gain) in zip(leds, drives, strict=True):
        if not gain or not (strongest := max(shares)):
            continue
        # However faint it is, the strongest colour is lit.
        peak = round(strongest * 255) or 1
        exact = max(gain * 255, least_duty / peak) - 1e-9
        needed = ceil(exact)
        for channel, output in enumerate(outputs):
            share = shares[channel]
            if color := peak if share == strongest else round(share * 255):
                duties[output] = color * exact
                if needed > brightness[output // 3]:
                    brightness[output // 3] = needed
    colors = [0] * 3 * modules
    for output, duty in duties.items():
        colors[output] = ceil(duty / brightness[output // 3])
    return Modules(bytes(brightness), bytes(colors))


@lru_cache(maxsize=64)  # every frame asks, and only a command changes the answer
def bank_candidates(leds: tuple[Outputs, ...], twin_keys: tuple[int, ...]) -> tuple[int, ...]:
    """Return bit masks of the modules whose LEDs were commanded together to look alike."""
    signatures: defaultdict[int, set[tuple[int, int]]] = defaultdict(set)
    for outputs, twin_key in zip(leds, twin_keys, strict=True):
        for output in outputs:
            signatures[output // 3].add((output % 3, twin_key))
    masks: defaultdict[object, int] = defaultdict(int)
    for module, signature in signatures.items():
        masks[frozenset(signature)] |= 1 << module
    return tuple(mask for mask in masks.values() if mask.bit_count() > 1)


def choose_bank(
    banked: int, old: Sequence[Value], new: Sequence[Value], candidates: Sequence[int]
) -> int:
    """Return the modules that should follow the bank."""
    alike: defaultdict[Value, int] = defaultdict(int)
    moving = 0
    for module, value in enumerate(new):
        alike[value] |= 1 << module
        if value != old[module]:
            moving |= 1 << module
    # A module that is left alone in the bank stays only until it changes.
    staying = [
        members
        for modules in alike.values()
        if (members := modules & banked).bit_count() > 1 or members & ~moving
    ]
    joining = [
        candidate
        for candidate in candidates
        if candidate & moving
        and any(candidate & modules == candidate for modules in alike.values())
    ]
    return max(
        (*staying, *joining), key=lambda mask: (mask.bit_count(), not mask & moving), default=0
    )


def image(regmap: RegisterMap, old: bytes, values: Sequence[Value], banked: int) -> bytes:
    """Return registers that show the values. Those that have no effect stay as they are."""
    new = bytearray(old)
    new[MASK : regmap.bank] = banked.to_bytes(regmap.bank - MASK, "little")
    for module, (gain, a, b, c) in enumerate(values):
        brightness, color = regmap.source(module, banked)
        new[color], new[color + 1], new[color + 2] = a, b, c
        if gain:
            new[brightness] = gain
    return bytes(new)


def arrange(regmap: RegisterMap, old: bytes, modules: Modules, candidates: Sequence[int]) -> bytes:
    """Return registers that show some modules, through the bank where that serves."""
    if (banked := regmap.mask(old)) or candidates:
        wanted = modules.values()
        if (shown := regmap.shown(old, len(wanted))) == wanted:
            return old
        return image(regmap, old, wanted, choose_bank(banked, shown, wanted, candidates))
    new = bytearray(old)
    new[regmap.color : regmap.color + len(modules.colors)] = modules.colors
    for register, gain in enumerate(modules.brightness, regmap.brightness):
        if gain:
            new[register] = gain
    return bytes(new)


def safe_writes(
    regmap: RegisterMap, modules: int, old: bytes, new: bytes, limit: int
) -> tuple[list[Write], bool]:
    """Return the cheapest writes during which no output strays, and whether any order would do."""
    if _is_gentle(regmap, old, new) or not (hazards := set(_hazards(regmap, modules, old, new))):
        return plain_writes(old, new, limit), True

    steps: dict[int, list[int]] = {}
    for register in range(len(new)):
        if MASK <= register < regmap.bank:
            leave = bool(old[register] & ~new[register]) << register
            join = bool(new[register] & ~old[register]) << register + _JOIN
            if leave or join:
                steps[register] = [leave | join, leave, join]
        elif old[register] != new[register]:
            steps[register] = [1 << register]

    def value(register: int, done: int) -> int:
        before, after = old[register], new[register]
        if MASK <= register < regmap.bank:
            kept = before & after if done >> register & 1 else before
            return kept | after if done >> register + _JOIN & 1 else kept
        return after if done >> register & 1 else before

    starts = (0, regmap.color, regmap.brightness, regmap.bank + 1, regmap.bank)
    return [
        Write(first, bytes(value(register, done) for register in range(first, last + 1)))
        for first, last, done in Ordering(steps, tuple(hazards), limit).solve(starts)
    ], False


def blind_writes(
    regmap: RegisterMap, maybe: Sequence[bytes], modules: Modules
) -> tuple[list[Write], bytes]:
    """Return writes that take a chip from any of several states to a known one, and that.

    It has the colours that are wanted, outside the bank, and no brightness above any of the
    states' or the wanted one. So no output strays, and one that is steady does not move.
    """
    new = bytearray(maybe[0])
    new[MASK : regmap.bank] = bytes(regmap.bank - MASK)
    end = regmap.color + len(modules.colors)
    new[regmap.color : end] = modules.colors
    masks = [regmap.mask(each) for each in maybe]
    for module, gain in enumerate(modules.brightness):
        gains = (
            each[regmap.source(module, mask)[0]] for each, mask in zip(maybe, masks, strict=True)
        )
        new[regmap.brightness + module] = min(gain or 255, *gains)
    # The modules' own registers are right before they leave the bank, which is written last.
    spans = ((regmap.brightness, end), (MASK, regmap.brightness))
    return [Write(first, bytes(new[first:stop])) for first, stop in spans], bytes(new)


def _is_gentle(regmap: RegisterMap, old: bytes, new: bytes) -> bool:
    """Return whether no brightness moves far enough for any colour to stray, and the bank stays."""
    if old[: regmap.color] == new[: regmap.color]:  # as in most frames and commands
        return True
    if old[: regmap.bank] != new[: regmap.bank]:
        return False
    step = 0 if old[CONFIG1] & LOG_SCALE else STRAY_LIMIT // 255
    gains = (regmap.bank, *range(regmap.brightness, regmap.color))
    return all(abs(old[register] - new[register]) <= step for register in gains)


class _Moment[T](NamedTuple):
    """What something is for as long as the steps that are done have `done & care == pattern`."""

    value: T
    care: int = 0
    pattern: int = 0


def _moments[T](old: T, new: T, step: int) -> list[_Moment[T]]:
    """Return what something is before and after the step that changes it."""
    if old == new:
        return [_Moment(old)]
    return [_Moment(old, care=step), _Moment(new, care=step, pattern=step)]


def _hazards(
    regmap: RegisterMap, modules: int, old: bytes, new: bytes
) -> Iterator[tuple[int, int]]:
    """Yield the half-written states in which an output is too bright, or a bystander blinks."""
    was_banked, banked = regmap.mask(old), regmap.mask(new)
    before, after = regmap.shown(old, modules), regmap.shown(new, modules)
    logarithmic = old[CONFIG1] & LOG_SCALE

    def values_of(register: int) -> list[_Moment[int]]:
        return _moments(old[register], new[register], step=1 << register)

    for module in range(modules):
        old_source, new_source = regmap.source(module, was_banked), regmap.source(module, banked)
        brightness, color = new_source
        # Unless brightness and colour both change, one byte takes each output from old to new.
        if old_source == new_source and (
            old[brightness] == new[brightness] or old[color : color + 3] == new[color : color + 3]
        ):
            continue
        step = 1 << MASK + module // 8 + (_JOIN if banked >> module & 1 else 0)
        sources = _moments(old_source, new_source, step)
        old_gain, *old_shares = before[module]
        new_gain, *new_shares = after[module]
        for source, output in product(sources, range(3)):
            brightness, color = source.value
            old_share, new_share = old_shares[output], new_shares[output]
            bystander = before[module] == after[module] and old_share
            brightest = max(old_gain * old_share, new_gain * new_share)
            for gain, share in product(values_of(brightness), values_of(color + output)):
                duty = gain.value * share.value
                if bystander:
                    safe = gain.value == old_gain and share.value == old_share
                elif logarithmic:
                    # The curve is known only to rise, and to lie below the straight line.
                    safe = (
                        duty <= STRAY_LIMIT
                        or (gain.value <= old_gain and share.value <= old_share)
                        or (gain.value <= new_gain and share.value <= new_share)
                    )
                else:
                    safe = duty <= brightest + STRAY_LIMIT
                if not safe:
                    yield (
                        source.care | gain.care | share.care,
                        source.pattern | gain.pattern | share.pattern,
                    )
