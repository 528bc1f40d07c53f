"""A light for each LED, Bank and group."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import partial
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
from homeassistant.core import Context, HomeAssistant, callback
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.helpers.group import IntegrationSpecificGroup

from .calls.intents import Intent, Intents, async_get_intents
from .calls.light_commands import carry_out
from .calls.preset_calls import PresetCalls, async_get_preset_calls
from .calls.values import parse_effect
from .commands.lights import Request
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
from .model.draft import Draft
from .model.layout import ChipLayout, Led, Ring, common_effects
from .model.overlays import flash
from .model.presets import RingPresets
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

    _intents: Intents
    _preset_calls: PresetCalls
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
        self._listed = [
            EFFECT_OFF,
            *(
                name
                for name in self.effects
                if kind.has_color or name not in EFFECTS or not EFFECTS[name].colorful
            ),
        ]

    @property
    def presets(self) -> RingPresets:
        """Its ring's presets. A single LED has none."""
        return self.coordinator.picture.presets[self.ring.key] if self.ring else RingPresets()

    @override
    def topics(self) -> Iterable[Hashable]:
        return (*self.leds, self.ring.key) if self.ring else self.leds

    @callback
    @override
    def _async_refresh(self) -> None:
        super()._async_refresh()
        picture = self.coordinator.picture
        state = picture.report(self.ring) if self.ring else picture.states[self.leds[0]]
        self._attr_effect_list = [*self._listed, *self.presets.names]
        self._attr_is_on = state.on
        self._attr_brightness = state.brightness
        self._attr_effect = state.effect or EFFECT_OFF
        kind, kelvin = self._kind, state.kelvin
        # A scene must not hand one LED's unseen colour to all the others.
        colorless = self.ring and state.effect in EFFECTS and not picture.shares_color(self.ring)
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
    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        self._intents = async_get_intents(self.hass)
        self.async_on_remove(self._intents.async_add_light(self.entity_id, self.leds, self.ring))
        self._preset_calls = async_get_preset_calls(self.hass)
        if self.ring:
            self.async_on_remove(
                self._preset_calls.async_add_ring(self.entity_id, self.ring, lambda: self.presets)
            )

    @override
    async def async_turn_on(self, **kwargs: Any) -> None:
        if (effect := kwargs.get(ATTR_EFFECT)) and self._is_for_another(effect):
            edit = partial(self._leave_to_another, self._context, kwargs)
            await self._async_command(edit, last=True)
            return
        request = self._request(kwargs)
        if length := kwargs.get(ATTR_FLASH):
            overlay = flash(
                FLASH_SECONDS[length],
                color=request.color,
                kelvin=request.kelvin,
                brightness=request.brightness,
            )
            await self._async_command(lambda draft, _intent: draft.show(self.leds, overlay))
        else:
            await self._async_command(
                lambda draft, intent: carry_out(draft, self.leds, request, self.ring, intent),
                last=request.effect == EFFECT_MIXED,
            )

    @override
    async def async_turn_off(self, **kwargs: Any) -> None:
        request = Request(brightness=0, transition=kwargs.get(ATTR_TRANSITION, 0))

        def edit(draft: Draft, intent: Intent) -> None:
            carry_out(draft, self.leds, request, self.ring, intent)
            if length := kwargs.get(ATTR_FLASH):
                draft.show(self.leds, flash(FLASH_SECONDS[length]))

        await self._async_command(edit)

    def _request(self, data: Mapping[str, Any]) -> Request:
        if (effect := data.get(ATTR_EFFECT)) is not None:
            is_mixed = effect.strip().lower() == EFFECT_MIXED
            effect = EFFECT_MIXED if is_mixed else parse_effect(effect, self.effects, self.presets)
        color = data.get(ATTR_RGB_COLOR, data.get(ATTR_RGBW_COLOR, data.get(ATTR_RGBWW_COLOR)))
        if (kelvin := data.get(ATTR_COLOR_TEMP_KELVIN)) is not None:
            kelvin = clamp_kelvin(kelvin, self._kind.kelvin_range)
            color = kelvin_to_rgb(kelvin)
        return Request(
            color=color,
            kelvin=kelvin,
            brightness=data.get(ATTR_BRIGHTNESS),
            effect=effect,
            transition=data.get(ATTR_TRANSITION, 0),
        )

    def _is_for_another(self, effect: str) -> bool:
        """Return whether an effect is a preset that only other rings have."""
        if effect in self._listed or self.presets.find(effect):
            return False
        return bool(self._preset_calls.async_rings_with(effect))

    def _leave_to_another(
        self, context: Context | None, data: Mapping[str, Any], draft: Draft, intent: Intent
    ) -> None:
        """Refuse another ring's preset, unless the call reaches that ring too, as an area may."""
        takers = self._preset_calls.async_takers(context, self.entity_id, data[ATTR_EFFECT])
        request = self._request({**data, ATTR_EFFECT: EFFECT_OFF} if takers else data)
        taken = takers | draft.call.changed
        # A helper's scene hands one member's preset to all. Steady at least ends an alert.
        if (request.color or request.brightness) and taken.isdisjoint(self.leds):
            carry_out(draft, self.leds, request, self.ring, intent)

    async def _async_command(
        self, edit: Callable[[Draft, Intent], None], *, last: bool = False
    ) -> None:
        context, intent = self._context, None

        def with_intent(draft: Draft) -> None:
            nonlocal intent  # taken once, as a batch may be applied again
            intent = intent or self._intents.async_take(context, self.entity_id)
            edit(draft, intent)

        # The widest goes first, so that what a call says of an LED outweighs that of its ring.
        order = last * len(self.coordinator.layout.leds) - len(self.leds)
        await self.coordinator.async_command(with_intent, self.chips, context=context, order=order)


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
