"""A light for each LED, Bank and group."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any, override

from homeassistant.components.light import (
    ATTR_BRIGHTNESS,
    ATTR_COLOR_TEMP_KELVIN,
    ATTR_EFFECT,
    ATTR_FLASH,
    ATTR_RGB_COLOR,
    ATTR_RGBW_COLOR,
    ATTR_RGBWW_COLOR,
    ATTR_TRANSITION,
    EFFECT_OFF,
    FLASH_LONG,
    FLASH_SHORT,
    ColorMode,
    LightEntity,
    LightEntityFeature,
)
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.helpers.group import IntegrationSpecificGroup

from .const import SUBENTRY_GROUP
from .coordinator import Lp50xxConfigEntry, Lp50xxCoordinator
from .driver.render.effects import EFFECTS
from .entity import Lp50xxEntity, add_entities
from .model.colors import (
    NEUTRAL_KELVIN,
    LedKind,
    clamp_kelvin,
    converted,
    kelvin_to_rgb,
    kind_of_all,
)
from .model.commands import Request, turn_off, turn_on
from .model.draft import Draft, Edit
from .model.inputs import parse_effect
from .model.layout import ChipLayout, Led, Ring, common_effects
from .model.overlays import flash
from .model.state import EFFECT_MIXED

# Any limit would split a call to several lights over several writes.
PARALLEL_UPDATES = 0

COLOR_MODES = {
    LedKind.RGB: ColorMode.RGB,
    LedKind.RGBW: ColorMode.RGBW,
    LedKind.RGBWW: ColorMode.RGBWW,
}
FLASH_SECONDS = {FLASH_SHORT: 1, FLASH_LONG: 10}


async def async_setup_entry(
    hass: HomeAssistant,
    entry: Lp50xxConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Set up a bus's lights."""
    coordinator = entry.runtime_data
    lights: list[Lp50xxLight] = [
        LedLight(coordinator, led) for led in coordinator.layout.leds.values()
    ]
    lights += (RingLight(coordinator, ring) for ring in coordinator.layout.rings.values())
    add_entities(async_add_entities, lights)


class Lp50xxLight(Lp50xxEntity, LightEntity):
    """A light over one LED or several."""

    _attr_supported_features = (
        LightEntityFeature.EFFECT | LightEntityFeature.FLASH | LightEntityFeature.TRANSITION
    )

    ring: Ring | None = None

    def __init__(
        self,
        coordinator: Lp50xxCoordinator,
        owner: ChipLayout | Ring,
        key: str,
        leds: Sequence[Led],
    ) -> None:
        """Offer what the LEDs can do."""
        super().__init__(coordinator, owner, key)
        self.leds = leds
        self.effects = common_effects(leds)
        """Those that it takes. A single-colour LED also takes its ring's, without listing them."""
        self._kind = kind = kind_of_all({led.kind for led in leds})
        self._attr_supported_color_modes = (
            {ColorMode.BRIGHTNESS}
            if kind is LedKind.WHITE
            else {ColorMode.COLOR_TEMP, COLOR_MODES.get(kind, ColorMode.COLOR_TEMP)}
        )
        self._attr_min_color_temp_kelvin, self._attr_max_color_temp_kelvin = kind.kelvin_range
        self._attr_effect_list = [
            EFFECT_OFF,
            *(
                name
                for name in self.effects
                if kind.has_color or name not in EFFECTS or not EFFECTS[name].colorful
            ),
        ]

    @override
    def topics(self) -> Iterable[Hashable]:
        return (*self.leds, self.ring.key) if self.ring else self.leds

    @callback
    @override
    def _async_refresh(self) -> None:
        picture = self.coordinator.picture
        state = picture.summary(self.ring) if self.ring else picture.states[self.leds[0]]
        self._attr_is_on = state.on
        self._attr_brightness = state.brightness
        self._attr_effect = state.effect or EFFECT_OFF
        kind, kelvin = self._kind, state.kelvin
        # A scene must not hand one LED's unseen colour to all the others.
        colorless = self.ring and state.hides_color and not picture.shares_color(self.ring)
        if kind is LedKind.WHITE or colorless:
            self._attr_color_mode = ColorMode.BRIGHTNESS
        elif kelvin or kind is LedKind.TUNABLE:
            self._attr_color_mode = ColorMode.COLOR_TEMP
            self._attr_color_temp_kelvin = clamp_kelvin(kelvin or NEUTRAL_KELVIN, kind.kelvin_range)
        else:
            self._attr_color_mode = COLOR_MODES[kind]
            # Home Assistant reads only the one that goes with the mode.
            color: Any = converted(state.color, kind)
            self._attr_rgb_color = self._attr_rgbw_color = self._attr_rgbww_color = color

    @override
    async def async_turn_on(self, **kwargs: Any) -> None:
        if (effect := kwargs.get(ATTR_EFFECT)) is not None:
            if self.ring and effect.strip().lower() == EFFECT_MIXED:
                return  # a scene, which has the LEDs' own states as well
            effect = parse_effect(effect, self.effects)
        color = kwargs.get(
            ATTR_RGB_COLOR, kwargs.get(ATTR_RGBW_COLOR, kwargs.get(ATTR_RGBWW_COLOR))
        )
        if (kelvin := kwargs.get(ATTR_COLOR_TEMP_KELVIN)) is not None:
            kelvin = clamp_kelvin(kelvin, self._kind.kelvin_range)
            color = kelvin_to_rgb(kelvin)
        elif color is not None:
            color = tuple(map(round, color))
        brightness = kwargs.get(ATTR_BRIGHTNESS)
        if length := kwargs.get(ATTR_FLASH):
            overlay = flash(
                FLASH_SECONDS[length], color=color, kelvin=kelvin, brightness=brightness
            )
            await self._async_command(lambda draft: draft.show(self.leds, overlay))
        else:
            request = Request(
                color=color,
                kelvin=kelvin,
                brightness=brightness,
                effect=effect,
                transition=kwargs.get(ATTR_TRANSITION, 0),
            )
            await self._async_command(lambda draft: turn_on(draft, self.leds, request, self.ring))

    @override
    async def async_turn_off(self, **kwargs: Any) -> None:
        def edit(draft: Draft) -> None:
            turn_off(draft, self.leds, transition=kwargs.get(ATTR_TRANSITION, 0))
            if length := kwargs.get(ATTR_FLASH):
                draft.show(self.leds, flash(FLASH_SECONDS[length]))

        await self._async_command(edit)

    async def _async_command(self, edit: Edit) -> None:
        origin = self._context.id if self._context else None
        await self.coordinator.async_command(edit, self.chips, origin=origin, width=len(self.leds))


class LedLight(Lp50xxLight):
    """One LED."""

    def __init__(self, coordinator: Lp50xxCoordinator, led: Led) -> None:
        """Name the light after its place on the chip."""
        super().__init__(coordinator, coordinator.layout.chips[led.chip], led.key, (led,))
        self._attr_translation_key = led.role
        self._attr_translation_placeholders = {"number": str(led.number)}


class RingLight(Lp50xxLight):
    """A Bank or a group. It has no state but its members'."""

    def __init__(self, coordinator: Lp50xxCoordinator, ring: Ring) -> None:
        """Make the members known to Home Assistant."""
        super().__init__(coordinator, ring, ring.key, ring.leds)
        self.ring = ring
        self.group = IntegrationSpecificGroup(self, [led.key for led in ring.leds])
        self._attr_translation_key = ring.role
        self._attr_translation_placeholders = {"letter": ring.letter or ""}
        if ring.role == SUBENTRY_GROUP:
            self._attr_name = None
