"""What each of our actions asks of a bus. Each refuses before it changes anything."""

from collections.abc import Mapping, Sequence
from typing import Any

from homeassistant.const import ATTR_ID, ATTR_NAME

from ..commands import alerts, presets
from ..commands.cycle import Among, next_request
from ..commands.lights import carry_out
from ..commands.request import Part, Request
from ..driver.color import WHITE
from ..driver.render.effects import EFFECTS
from ..model.draft import Draft
from ..model.errors import refusal
from ..model.layout import Ring, common_effects
from ..model.overlays import Overlay, OverlayKind
from ..model.presets import Preset
from .requests import request_of, with_known_effect
from .sharing import exported
from .targets import Target, outermost
from .values import is_built_in, parse_effect

DEFAULT_DURATION = 10

type Data = Mapping[str, Any]


def set_leds(data: Data, targets: Sequence[Target], draft: Draft) -> None:
    """Give each LED its own colour."""
    request, parts = request_of(data), []
    for leds, ring in outermost(targets):
        colors = request.colors
        if len(colors) > len(leds):
            raise refusal("too_many_colors", count=len(colors), limit=len(leds))
        if len(colors) == 1 and not ring:
            colors = [*colors] * len(leds)
        parts.append(Part(leds=leds, ring=ring, request=request._replace(colors=colors)))
    carry_out(draft, parts)


def adjust(data: Data, targets: Sequence[Target], draft: Draft) -> None:
    """Change colour or brightness, and turn nothing on."""
    request = request_of(data)._replace(turns_on=False)
    if request.color is None and request.brightness is None:
        raise refusal("nothing_to_adjust")
    _carry_out(draft, targets, request)


def play_effect(data: Data, targets: Sequence[Target], draft: Draft) -> None:
    """Start an effect."""
    _carry_out(draft, outermost(targets), request_of(data)._replace(afresh=True))


def next_effect(data: Data, targets: Sequence[Target], draft: Draft) -> None:
    """Go on to each light's next effect or preset."""
    among, previous = data.get("among", Among.ALL), data.get("previous", False)
    parts = []
    for leds, ring in outermost(targets):
        if request := next_request(draft, leds, ring, among=among, previous=previous):
            request = request._replace(transition=request_of(data).transition)
            parts.append(Part(leds=leds, ring=ring, request=request))
    if not parts:
        raise refusal("no_presets")
    carry_out(draft, parts)


def show(kind: OverlayKind, data: Data, targets: Sequence[Target], draft: Draft) -> None:
    """Lay a notification or bar over the LEDs."""
    request, rows = request_of(data), [target.leds for target in outermost(targets)]
    effect = None
    if request.effect is not None:
        offered = common_effects([led for row in rows for led in row])
        effect = parse_effect(request.effect, [name for name in offered if name in EFFECTS])
    overlay = Overlay(
        kind=kind,
        priority=data.get("priority", 0),
        # Without an id of its own, a bar would pile up at every step.
        id=data.get(ATTR_ID) or (kind.value if kind is OverlayKind.PROGRESS else None),
        color=request.color or WHITE,
        kelvin=request.kelvin,
        brightness=255 if request.brightness is None else request.brightness,
        effect=EFFECTS.get(effect or ""),
        percent=data.get("percent", 100),
        duration=data.get("duration", request.transition + DEFAULT_DURATION),
    )
    alerts.show(draft, rows, overlay, transition=request.transition)


def dismiss(data: Data, targets: Sequence[Target], draft: Draft) -> None:
    """Take alerts off."""
    alerts.dismiss(draft, [target.leds for target in targets], data.get(ATTR_ID))


def save_preset(data: Data, targets: Sequence[Target], draft: Draft) -> None:
    """Keep what a ring shows under a name."""
    if is_built_in(name := data[ATTR_NAME]):
        raise refusal("name_of_an_effect", name=name)
    presets.save(draft, _rings(targets), name)


def delete_preset(data: Data, targets: Sequence[Target], draft: Draft) -> None:
    """Forget one of a ring's presets."""
    presets.delete(draft, _rings(targets), data[ATTR_NAME])


def import_presets(data: Data, targets: Sequence[Target], draft: Draft) -> None:
    """Add exported presets, all or none. One that differs from its namesake would destroy that."""
    imported = {ring: draft.presets[ring.key] for ring in _rings(targets)}
    for ring in imported:
        for name, pattern in data["presets"].items():
            new = Preset.fitted(name, pattern, ring)
            if not (old := imported[ring].find(name)):
                imported[ring] = imported[ring].including(new)
            elif exported(old, ring) | {ATTR_NAME: name} != exported(new, ring):
                raise refusal("preset_exists", name=name)
    for ring, own in imported.items():
        draft.set_presets(ring, own)


def _carry_out(draft: Draft, targets: Sequence[Target], request: Request) -> None:
    parts = (Part(leds=leds, ring=ring, request=request) for leds, ring in targets)
    carry_out(draft, [with_known_effect(draft, part) for part in parts])


def _rings(targets: Sequence[Target]) -> list[Ring]:
    return [target.ring for target in targets if target.ring]
