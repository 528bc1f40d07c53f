"""What each action does to a picture."""

from collections.abc import Callable
from typing import Any

from homeassistant.components.light import (
    ATTR_BRIGHTNESS,
    ATTR_COLOR_TEMP_KELVIN,
    ATTR_EFFECT,
    ATTR_TRANSITION,
    EFFECT_OFF,
)
from homeassistant.const import ATTR_ID, ATTR_NAME

from ..commands import lights as commands, presets as preset_commands
from ..commands.lights import Request
from ..driver.color import WHITE, Color
from ..driver.render.effects import EFFECTS
from ..driver.render.palettes import NO_PALETTE
from ..model.draft import Draft, Edit
from ..model.errors import refusal
from ..model.overlays import Overlay, OverlayKind
from ..model.picture import Picture
from ..model.presets import RingPresets
from ..model.settings import PALETTE, SPEED
from ..model.state import EffectOptions, LedState
from .fields import ATTR_COLOR
from .targets import Target
from .values import is_built_in, parse_effect

DEFAULT_DURATION = 10

type Prepare = Callable[[dict[str, Any], Target, Picture], Edit]
"""Refuses a call, or returns an edit that cannot fail."""


def set_leds(data: dict[str, Any], target: Target, picture: Picture) -> Edit:
    """Give each LED its own colour."""
    colors: list[Color] = data["colors"]
    if len(colors) > len(target.leds):
        raise refusal("too_many_colors", count=len(colors), limit=len(target.leds))
    if len(colors) == 1 and not target.ring:
        colors = colors * len(target.leds)
    request = _request(data)._replace(effect=EFFECT_OFF)

    def edit(draft: Draft) -> None:
        for led, color in zip(target.leds, colors, strict=False):
            commands.paint(draft, led, request._replace(color=color))

    return edit


def adjust(data: dict[str, Any], target: Target, picture: Picture) -> Edit:
    """Change colour or brightness, and turn nothing on."""
    request = _request(data)
    if request.color is None and request.brightness is None:
        raise refusal("nothing_to_adjust")

    def edit(draft: Draft) -> None:
        if not (target.ring and preset_commands.dim(draft, target.ring, request, turning_on=False)):
            commands.adjust(draft, target.leds, request)
            for ring in target.inner:
                preset_commands.dim(draft, ring, request, turning_on=False)

    return edit


def play_effect(data: dict[str, Any], target: Target, picture: Picture) -> Edit:
    """Start an effect."""
    ring, speed, palette = target.ring, data.get(SPEED.key), data.get(PALETTE.key)
    saved = picture.presets[ring.key] if ring else RingPresets()
    effect = parse_effect(data[ATTR_EFFECT], target.effects, saved)
    # Someone who asks for a red blink wants to see red, whatever palette was left set.
    if not palette and ATTR_COLOR in data and _would_lose_color(effect, target, picture):
        palette = NO_PALETTE
    request = _request(data)._replace(
        effect=effect,
        options=EffectOptions(
            second_color=data.get("second_color"),
            reverse=data.get("reverse", False),
            speed=None if ring else speed,
            palette=None if ring else palette,
        ),
    )

    preset = saved.find(effect)

    def edit(draft: Draft) -> None:
        if ring and preset:
            preset_commands.recall(draft, ring, preset, request)
            if "reverse" in data:
                commands.change_direction(draft, ring.leds, reverse=data["reverse"])
        if ring and speed:
            commands.change_setting(draft, ring.key, SPEED.key, speed)
        if ring and palette and PALETTE in ring.settings:
            commands.change_setting(draft, ring.key, PALETTE.key, palette)
        if not preset:
            commands.turn_on(draft, target.leds, request, ring)

    return edit


def show(kind: OverlayKind, data: dict[str, Any], target: Target, picture: Picture) -> Edit:
    """Lay a notification or bar over the LEDs."""
    effect = parse_effect(
        data.get(ATTR_EFFECT, EFFECT_OFF), [name for name in target.effects if name in EFFECTS]
    )
    overlay = Overlay(
        kind=kind,
        priority=data.get("priority", 0),
        # Without an id of its own, a bar would pile up at every step.
        id=data.get(ATTR_ID) or (kind.value if kind is OverlayKind.PROGRESS else None),
        color=data.get(ATTR_COLOR, WHITE),
        kelvin=data.get(ATTR_COLOR_TEMP_KELVIN),
        brightness=data.get(ATTR_BRIGHTNESS, 255),
        effect=EFFECTS.get(effect),
        percent=data.get("percent", 100),
        duration=data.get("duration", DEFAULT_DURATION),
    )
    picture.check_room(target.leds, overlay)
    return lambda draft: draft.show(target.leds, overlay)


def dismiss(data: dict[str, Any], target: Target, picture: Picture) -> Edit:
    """Take overlays off."""

    def matches(overlay: Overlay) -> bool:
        if wanted := data.get(ATTR_ID):
            return overlay.from_action and overlay.has_id(wanted)
        return not overlay.follows_entity

    return lambda draft: draft.remove(target.leds, matches)


def save_preset(data: dict[str, Any], target: Target, picture: Picture) -> Edit:
    """Keep what a ring shows under a name."""
    name, ring = data[ATTR_NAME], target.ring
    assert ring
    if is_built_in(name):
        raise refusal("name_of_an_effect", name=name)
    preset_commands.check_save(picture, ring, name)
    return lambda draft: preset_commands.save(draft, ring, name)


def delete_preset(data: dict[str, Any], target: Target, picture: Picture) -> Edit:
    """Forget one of a ring's presets."""
    name, ring = data[ATTR_NAME], target.ring
    assert ring
    saved = picture.presets[ring.key]
    if not (preset := saved.find(name)):
        raise refusal("unknown_preset", name=name, presets=", ".join(saved.names) or "-")
    return lambda draft: preset_commands.delete(draft, ring, preset)


def _would_lose_color(effect: str, target: Target, picture: Picture) -> bool:
    """Return whether an effect shows the light's colour, but a palette would stand in for that."""
    options = {effect: EffectOptions(ring=target.ring.key if target.ring else None)}
    state = LedState(on=True, effect=effect, last_options=options)
    return (
        effect in EFFECTS
        and EFFECTS[effect].tinted
        and any(picture.hides_color(led, state) for led in target.leds)
    )


def _request(data: dict[str, Any]) -> Request:
    return Request(
        color=data.get(ATTR_COLOR),
        kelvin=data.get(ATTR_COLOR_TEMP_KELVIN),
        brightness=data.get(ATTR_BRIGHTNESS),
        transition=data.get(ATTR_TRANSITION, 0),
    )
