"""Carry out a call: work out what its parts ask of each LED, and apply that once."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial

from ..driver.render.effects import EFFECTS
from ..driver.render.palettes import NO_PALETTE
from ..model.colors import as_taken_by
from ..model.draft import Draft
from ..model.layout import Led
from ..model.overlays import flash
from ..model.settings import PALETTE, SPEED
from ..model.state import EFFECT_MIXED, EFFECT_OFF, EffectOptions
from . import presets, scenes, steps
from .change import Change, apply, asked_by, asked_of_each
from .request import Part
from .settings import change_setting

type SettingKeys = Collection[tuple[str, str]]
"""Each is the key of an owner and that of its setting."""


def carry_out(draft: Draft, parts: Sequence[Part], *, fixed: SettingKeys = ()) -> None:
    """Apply the parts of one call. A scene also says which settings it holds."""
    ordered = [_showing_color(draft, part, fixed) for part in _lightest_first(draft, parts)]
    changes: dict[Led, Change] = {}
    for place, part in enumerate(ordered):
        asked: Mapping[Led, Change]
        if part.request.effect == EFFECT_MIXED and not (part.request.is_off or part.request.flash):
            ordered[place], asked = scenes.bring_back(draft, part, changes, ordered[place + 1 :])
        else:
            asked = _asked(draft, part)
        # Taken out and put back, as on some chips the last LED commanded has the last word.
        for led, change in asked.items():
            changes[led] = changes.pop(led).under(change) if led in changes else change
    changes.update(presets.ended_by_color(draft, changes))

    for part in ordered:
        _set_speed_and_palette(draft, part, fixed)
    reached = {led for part in parts if not part.holds for led in part.leds}
    for led, change in changes.items():
        if led in reached:
            apply(draft, led, change)
    for part in parts:
        presets.note_choice(draft, part)
    for part in ordered:
        if (request := part.request).flash:
            color, kelvin, brightness = request.color, request.kelvin, request.brightness or None
            overlay = flash(request.flash, color=color, kelvin=kelvin, brightness=brightness)
            draft.show(part.leds, overlay)


def uncovered(parts: Sequence[Part], but: Callable[[Part], bool] = lambda _: False) -> list[Part]:
    """Leave out what an earlier ring covers, as an area names a ring, its Banks and their LEDs."""
    kept: list[Part] = []
    rings: defaultdict[str | None, list[set[Led]]] = defaultdict(list)
    for part in parts:
        is_covered = any(wider.issuperset(part.leds) for wider in rings[part.entry])
        if not is_covered or but(part):
            kept.append(part)
            if part.ring:
                rings[part.entry].append(set(part.leds))
    return kept


def _narrowness(part: Part) -> tuple[int, bool, str]:
    return -len(part.leds), not part.ring, part.ring.key if part.ring else ""


def _lightest_first(draft: Draft, parts: Sequence[Part]) -> Sequence[Part]:
    """Return the parts that count. The narrower outweighs the wider, and the exact the guessed."""
    if len(parts) == 1:
        return parts
    parts = uncovered(sorted(parts, key=_narrowness), but=partial(presets.keeps_its_levels, draft))
    entries: defaultdict[str | None, set[Led]] = defaultdict(set)
    for part in parts:
        entries[part.entry].update(part.leds)

    def weight(part: Part) -> tuple[bool, bool, int, bool]:
        is_average = part.via_helper and part.request.is_snapshot
        is_guess = part.request.effect == EFFECT_MIXED and not scenes.is_exception(part, parts)
        width = len(entries[part.entry])
        return not is_average, not is_guess, -width, bool(part.entry) and not part.via_helper

    return sorted(parts, key=weight)


def _asked(draft: Draft, part: Part) -> Mapping[Led, Change]:
    request = part.request
    if request.flash and request.brightness != 0:
        return {}
    if preset := presets.named_by(draft, part):
        return presets.recalled(draft, part, preset)
    if request.colors:
        return _painted(draft, part)
    if part.step:
        asked = steps.stepped(draft, part, part.step)
    else:
        asked = presets.dimmed(draft, part) or asked_of_each(draft, part)
    if request.effect in (None, EFFECT_OFF):
        return asked
    options = _options(draft, part)
    return {led: change._replace(options=options[led]) for led, change in asked.items()}


def _painted(draft: Draft, part: Part) -> dict[Led, Change]:
    request = part.request._replace(effect=EFFECT_OFF)
    return {
        # With a brightness of 0, the colours wait for the ring to be turned on.
        led: asked_by(draft, led, request._replace(color=color))._replace(
            gap=not any(color),
            color=as_taken_by(led.gamut, color, None) if any(color) else None,
            brightness=request.brightness or None,
        )
        for led, color in zip(part.leds, request.colors, strict=False)
    }


def _options(draft: Draft, part: Part) -> dict[Led, EffectOptions]:
    """Return how each LED is to play a part's effect."""
    request, ring = part.request, part.ring
    assert request.effect
    last = {
        led: draft.states[led].last_options.get(request.effect, EffectOptions())
        for led in part.leds
    }
    # A ring plays as one, so what only some of its LEDs remember does not count.
    differ = len({(each.second_color, each.reverse) for each in last.values()}) > 1
    return {
        led: EffectOptions(
            ring=ring.key if ring else own.ring,
            second_color=request.second_color if request.afresh or differ else own.second_color,
            reverse=bool(request.reverse) if request.afresh or differ else own.reverse,
            speed=request.speed,
            palette=request.palette,
        )
        for led, own in last.items()
    }


def _showing_color(draft: Draft, part: Part, fixed: SettingKeys) -> Part:
    """Someone who asks for a red blink wants to see red, whatever palette was left set."""
    request, effect = part.request, EFFECTS.get(part.request.effect or "")
    asks_for_color = request.color and not (request.is_off or request.is_snapshot)
    if not (effect and effect.tinted and asks_for_color) or request.palette:
        return part
    held = (draft.layout.rings.get(owner) for owner, key in fixed if key == PALETTE.key)
    if any(ring and ring.positions.keys() >= set(part.leds) for ring in held):
        return part
    return part.asking(palette=NO_PALETTE)


def _set_speed_and_palette(draft: Draft, part: Part, fixed: SettingKeys) -> None:
    if not (ring := part.ring) or part.holds or part.request.flash:
        return
    for key, value in ((SPEED.key, part.request.speed), (PALETTE.key, part.request.palette)):
        is_new = value and draft.settings[ring.key].get(key, value) != value
        if is_new and (ring.key, key) not in fixed:
            change_setting(draft, ring.key, key, value)
