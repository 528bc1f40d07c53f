"""What each of our actions asks of a bus. Each refuses before it changes anything."""

from collections.abc import Mapping, Sequence
from typing import Any

from homeassistant.const import ATTR_ID, ATTR_NAME

from ..commands import alerts, presets
from ..commands.cycle import Among, next_part
from ..commands.lights import carry_out, uncovered
from ..commands.request import Part
from ..driver.color import WHITE
from ..driver.render.effects import EFFECTS
from ..model.draft import Draft
from ..model.errors import refusal
from ..model.layout import Ring, common_effects
from ..model.overlays import Overlay, OverlayKind
from ..model.presets import Preset
from .requests import with_known_effect
from .sharing import exported
from .values import is_built_in, parse_effect

DEFAULT_DURATION = 10

type Data = Mapping[str, Any]


def set_leds(data: Data, parts: Sequence[Part], draft: Draft) -> None:
    """Give each LED its own colour."""
    colors, rows = data["colors"], _rows(parts)
    if len(colors) > (limit := min(len(row.leds) for row in rows)):
        raise refusal("too_many_colors", count=len(colors), limit=limit)
    # One colour for several single LEDs goes to each.
    carry_out(draft, uncovered(parts) if len(colors) == 1 else rows)


def adjust(data: Data, parts: Sequence[Part], draft: Draft) -> None:
    """Change colour or brightness, and turn nothing on."""
    if parts[0].request.color is None and parts[0].request.brightness is None:
        raise refusal("nothing_to_adjust")
    carry_out(draft, [part.asking(turns_on=False) for part in parts])


def play_effect(data: Data, parts: Sequence[Part], draft: Draft) -> None:
    """Start an effect."""
    carry_out(draft, [with_known_effect(draft, row.asking(afresh=True)) for row in _rows(parts)])


def next_effect(data: Data, parts: Sequence[Part], draft: Draft) -> None:
    """Go on to each light's next effect or preset."""
    among, previous = data.get("among", Among.ALL), data.get("previous", False)
    following = (next_part(draft, row, among=among, previous=previous) for row in _rows(parts))
    if not (found := list(filter(None, following))):
        raise refusal("no_presets")
    carry_out(draft, found)


def show(kind: OverlayKind, data: Data, parts: Sequence[Part], draft: Draft) -> None:
    """Lay a notification or bar over the LEDs."""
    request, rows = parts[0].request, [row.leds for row in _rows(parts)]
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


def dismiss(data: Data, parts: Sequence[Part], draft: Draft) -> None:
    """Take alerts off."""
    alerts.dismiss(draft, [led for part in parts for led in part.leds], data.get(ATTR_ID))


def save_preset(data: Data, parts: Sequence[Part], draft: Draft) -> None:
    """Keep what a ring shows under a name."""
    if is_built_in(name := data[ATTR_NAME]):
        raise refusal("name_of_an_effect", name=name)
    presets.save(draft, _rings(parts), name)


def delete_preset(data: Data, parts: Sequence[Part], draft: Draft) -> None:
    """Forget one of a ring's presets."""
    presets.delete(draft, _rings(parts), data[ATTR_NAME])


def import_presets(data: Data, parts: Sequence[Part], draft: Draft) -> None:
    """Add exported presets, all or none. One that differs from its namesake would destroy that."""
    imported = {ring: draft.presets[ring.key] for ring in _rings(parts)}
    for ring in imported:
        for name, pattern in data["presets"].items():
            new = Preset.fitted(name, pattern, ring)
            if not (old := imported[ring].find(name)):
                imported[ring] = imported[ring].including(new)
            elif exported(old, ring) | {ATTR_NAME: name} != exported(new, ring):
                raise refusal("preset_exists", name=name)
    for ring, own in imported.items():
        draft.set_presets(ring, own)


def _rows(parts: Sequence[Part]) -> list[Part]:
    """Return the outermost rings, and the single LEDs beyond them as one row."""
    outermost = uncovered(parts)
    rings = [part for part in outermost if part.ring]
    row = [led for part in outermost if not part.ring for led in part.leds]
    return [*rings, outermost[-1]._replace(leds=row)] if row else rings


def _rings(parts: Sequence[Part]) -> list[Ring]:
    return [part.ring for part in parts if part.ring]
