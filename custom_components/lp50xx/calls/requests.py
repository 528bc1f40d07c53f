"""From a call's fields to a request, in the same way for `light.*` and for our actions."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from homeassistant.components.light import (
    ATTR_BRIGHTNESS,
    ATTR_COLOR_TEMP_KELVIN,
    ATTR_EFFECT,
    ATTR_EFFECT_LIST,
    ATTR_FLASH,
    ATTR_RGB_COLOR,
    ATTR_RGBW_COLOR,
    ATTR_RGBWW_COLOR,
    ATTR_TRANSITION,
    FLASH_LONG,
    FLASH_SHORT,
)
from homeassistant.const import ATTR_ENTITY_ID
from homeassistant.core import State

from ..commands.request import Part, Request
from ..model.colors import clamp_kelvin, kelvin_to_rgb
from ..model.layout import Led, common_effects
from ..model.picture import Picture
from ..model.settings import PALETTE, SPEED
from ..model.state import EFFECT_MIXED, EFFECT_OFF
from .fields import ATTR_COLOR, KELVIN
from .values import check_length, find_effect, parse_effect

_FLASH_SECONDS = {FLASH_SHORT: 1, FLASH_LONG: 10}
_COLORS = (ATTR_COLOR, ATTR_RGB_COLOR, ATTR_RGBW_COLOR, ATTR_RGBWW_COLOR)


def request_of(data: Mapping[str, Any]) -> Request:
    """Return the request in some valid fields. Its effect is still as it was typed."""
    color = next((data[key] for key in _COLORS if key in data), None)
    if (kelvin := data.get(ATTR_COLOR_TEMP_KELVIN)) is not None:
        kelvin = clamp_kelvin(kelvin, KELVIN)
        color = kelvin_to_rgb(kelvin)
    return Request(
        color=color,
        kelvin=kelvin,
        colors=data.get("colors", ()),
        brightness=data.get(ATTR_BRIGHTNESS),
        effect=check_length(data[ATTR_EFFECT], ATTR_EFFECT) if ATTR_EFFECT in data else None,
        second_color=data.get("second_color"),
        reverse=data.get("reverse"),
        speed=data.get(SPEED.key),
        palette=data.get(PALETTE.key),
        transition=data.get(ATTR_TRANSITION, 0),
        flash=_FLASH_SECONDS.get(data.get(ATTR_FLASH, ""), 0),
    )


def with_known_effect(picture: Picture, part: Part) -> Part:
    """Return a part with its effect under the name that it has, or refuse it."""
    if (typed := part.request.effect) is None:
        return part
    presets = picture.presets[part.ring.key] if part.ring else None
    effect = EFFECT_MIXED
    if find_effect(typed, [EFFECT_MIXED]) != EFFECT_MIXED:
        effect = parse_effect(typed, common_effects(part.leds), presets)
    return part.asking(effect=effect)


def as_in_scene(part: Part, entry: State, entity_id: Hashable) -> Part:
    """Return a part with what a scene holds of a light but Home Assistant does not pass on."""
    speed, palette = entry.attributes.get(SPEED.key), entry.attributes.get(PALETTE.key)
    return part._replace(entry=entry.entity_id, via_helper=entry.entity_id != entity_id).asking(
        speed=speed if SPEED.accepts(speed) else None,
        palette=palette if PALETTE.accepts(palette) else None,
        # Nobody writes by hand a light's effects or a group's members.
        is_snapshot=ATTR_EFFECT_LIST in entry.attributes or ATTR_ENTITY_ID in entry.attributes,
    )


def toggled[K](parts: Mapping[K, Part], together: set[Led]) -> dict[K, Part]:
    """Darken all of a ring that is partly lit, and all of a device or area that is."""
    going_out = {led for part in parts.values() if part.request.is_off for led in part.leds}
    if going_out & together:
        going_out |= together

    def as_toggled(part: Part) -> Part:
        if part.request.is_off or going_out.isdisjoint(part.leds):
            return part
        return part._replace(request=Request(brightness=0, transition=part.request.transition))

    return {key: as_toggled(part) for key, part in parts.items()}


def as_left_to(part: Part, with_preset: Sequence[Part]) -> Part | None:
    """Return what is left for a light when an area or helper hands it another ring's preset."""
    request = part.request
    takers = [
        other
        for other in with_preset
        if (other.entry, other.request.effect) == (part.entry, request.effect)
    ]
    if not takers or part in takers:
        return part
    # A helper's scene hands one member's preset to all. Steady at least ends an alert.
    taken = {led for other in takers for led in other.leds}
    if (request.color or request.brightness) and taken.isdisjoint(part.leds):
        return part.asking(effect=EFFECT_OFF)
    return None
