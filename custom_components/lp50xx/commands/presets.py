"""Save, delete, recall and dim a ring's presets."""

from collections.abc import Iterator, Mapping, Sequence

from ..model.draft import Draft
from ..model.errors import refusal
from ..model.layout import Led, Ring
from ..model.picture import Picture
from ..model.presets import Preset
from .change import Change, asked_by, back_to
from .request import Part, Request


def save(draft: Draft, rings: Sequence[Ring], name: str) -> None:
    """Keep what some rings show, in place of any presets with that name."""
    if not all(any(draft.states[led].on for led in ring.leds) for ring in rings):
        raise refusal("nothing_to_save")
    saved = {}
    for ring in rings:
        states = {led.key: draft.keepsake(led) for led in ring.leds}
        preset = Preset(
            name=name, states={key: each._replace(gap=not each.on) for key, each in states.items()}
        )
        saved[ring] = draft.presets[ring.key].including(preset)._replace(latest=preset)
    for ring, presets in saved.items():
        draft.set_presets(ring, presets)
        for led in ring.leds:
            if not (state := draft.states[led]).on:
                draft.set_state(led, state._replace(gap=True))


def delete(draft: Draft, rings: Sequence[Ring], name: str) -> None:
    """Have some rings forget a preset, and leave the LEDs as they are."""
    for ring in rings:
        if not (presets := draft.presets[ring.key]).find(name):
            raise refusal("unknown_preset", name=name, presets=", ".join(presets.names) or "-")
    for ring in rings:
        presets = draft.presets[ring.key]
        preset = presets.find(name)
        kept = presets._replace(saved=tuple(each for each in presets.saved if each is not preset))
        draft.set_presets(ring, kept._replace(latest=None) if presets.latest is preset else kept)
        if presets.latest is preset:
            draft.recognise_preset(ring)


def named_by(picture: Picture, part: Part) -> Preset | None:
    """Return the preset that a part is to show."""
    if not part.ring or not part.request.effect or part.request.brightness == 0:
        return None
    return picture.presets[part.ring.key].find(part.request.effect)


def note_choice(draft: Draft, part: Part) -> None:
    """Have a ring report the effect that it was asked for, even if a preset looks the same."""
    if (ring := part.ring) and part.request.effect and not part.request.flash:
        presets, chosen = draft.presets[ring.key], named_by(draft, part)
        if presets.latest is not chosen and not part.holds:
            draft.set_presets(ring, presets._replace(latest=chosen))


def recalled(draft: Draft, part: Part, preset: Preset) -> dict[Led, Change]:
    """Show a preset. A colour is ignored, as a scene gives one along with the preset's name."""
    request, ring = part.request, part.ring
    assert ring
    joining = None if request.brightness else draft.long_fade_of(ring.leds)
    changes = {}
    for led, state in preset.states_for(ring, request.brightness).items():
        options = state.options._replace(
            reverse=state.options.reverse if request.reverse is None else request.reverse,
            speed=request.speed or state.options.speed,
            palette=request.palette or state.options.palette,
        )
        change = back_to(led, state, transition=request.transition)
        changes[led] = change._replace(options=options, joining=joining)
    return changes


def dimmed(draft: Draft, part: Part) -> dict[Led, Change]:
    """Carry out a request for a brightness alone, if a ring has a preset's levels to keep."""
    request, ring = part.request, part.ring
    if not ring or not _only_dims(request) or not (preset := draft.preset_held(ring)):
        return {}
    changes = {}
    for led, state in preset.states_for(ring, request.brightness).items():
        own = request._replace(brightness=state.brightness, turns_on=request.turns_on and state.on)
        changes[led] = asked_by(draft, led, own, ring)
    return changes


def ended_by_color(draft: Draft, changes: Mapping[Led, Change]) -> Iterator[tuple[Led, Change]]:
    """Yield the changes anew where a colour ends a preset, whose effects then lose its speed."""
    colored = {led for led, change in changes.items() if change.shows_color and not change.effect}
    for ring in draft.layout.rings.values():
        is_all = all(led in colored or draft.states[led].gap for led in ring.leds)
        for led in colored.intersection(ring.leds) if is_all and draft.preset_held(ring) else ():
            state = draft.states[led]
            if options := state.last_options.get(state.effect or state.last_effect or ""):
                yield led, changes[led]._replace(options=options._replace(speed=None))


def keeps_its_levels(draft: Draft, part: Part) -> bool:
    """Return whether a ring's preset is to stay in proportion as a wider ring is dimmed."""
    request, ring = part.request, part.ring
    if not ring or not _only_dims(request) or not draft.preset_held(ring):
        return False
    return not part.step or any(draft.states[led].on for led in ring.leds)


def _only_dims(request: Request) -> bool:
    return bool(request.brightness) and not (request.color or request.colors or request.effect)
