"""A light for each LED, Bank and group."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any, cast, override

from homeassistant.components.light import ColorMode, LightEntity, LightEntityFeature
from homeassistant.core import HomeAssistant, State, callback
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.helpers.group import IntegrationSpecificGroup

from .calls.call import Call
from .calls.dispatcher import async_get_dispatcher
from .calls.requests import as_in_scene, request_of
from .commands.request import Part, Request
from .const import SUBENTRY_GROUP
from .coordinator import Lp50xxConfigEntry, Lp50xxCoordinator
from .driver.render.effects import EFFECTS
from .entity import Lp50xxEntity, add_entities
from .model.colors import Gamut, LedKind, as_reported, kelvin_to_rgb
from .model.layout import ChipLayout, Led, Ring, listed_effects
from .model.presets import RingPresets
from .model.settings import PALETTE, SPEED
from .model.state import EFFECT_OFF

# Any limit would split a call to several lights over several writes.
PARALLEL_UPDATES = 0

COLOR_MODES = {
    LedKind.RGB: ColorMode.RGB,
    LedKind.RGBW: ColorMode.RGBW,
    LedKind.RGBWW: ColorMode.RGBWW,
}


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


@callback
def async_find_light(hass: HomeAssistant, entity_id: str) -> Lp50xxLight | None:
    """Return one of our lights, while its entry is loaded."""
    found = async_get_dispatcher(hass).listener.recipients.get(entity_id)
    return found if isinstance(found, Lp50xxLight) else None


class Lp50xxLight(Lp50xxEntity, LightEntity):
    """A light over one LED or several."""

    _attr_supported_features = (
        LightEntityFeature.EFFECT | LightEntityFeature.FLASH | LightEntityFeature.TRANSITION
    )

    _unrecorded_attributes = frozenset({SPEED.key, PALETTE.key})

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
        self._gamut = Gamut.of_all({led.gamut for led in leds})
        kind = self._gamut.kind
        self._attr_supported_color_modes = (
            {ColorMode.BRIGHTNESS}
            if kind is LedKind.WHITE
            else {ColorMode.COLOR_TEMP, COLOR_MODES.get(kind, ColorMode.COLOR_TEMP)}
        )
        self._attr_min_color_temp_kelvin, self._attr_max_color_temp_kelvin = (
            self._gamut.kelvin_range
        )
        self._listed = [EFFECT_OFF, *listed_effects(leds)]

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
        color, kelvin = as_reported(self._gamut, state)
        self._attr_extra_state_attributes = {}
        if state.effect in EFFECTS:
            # For scenes, which then have all that the effect looked like.
            options = picture.keepsake(self.leds[0]).options
            self._attr_extra_state_attributes = {
                SPEED.key: options.speed,
                PALETTE.key: options.palette,
            }
            # A scene must not hand one LED's unseen colour to all the others.
            if self.ring and not picture.shares_color(self.ring):
                color = kelvin = None
        self._attr_color_temp_kelvin = kelvin
        # Home Assistant reads only the one that goes with the mode.
        self._attr_rgb_color = self._attr_rgbw_color = self._attr_rgbww_color = cast("Any", color)
        if color:
            self._attr_color_mode = COLOR_MODES[self._gamut.kind]
        else:
            self._attr_color_mode = ColorMode.COLOR_TEMP if kelvin else ColorMode.BRIGHTNESS

    @callback
    @override
    def async_expect_scene(self, call: Call, entry: State, *, holds: bool) -> None:
        if not holds:
            return
        kelvin = self.color_temp_kelvin
        request = Request(
            color=kelvin_to_rgb(kelvin) if kelvin else self.rgb_color,
            kelvin=kelvin,
            brightness=self.brightness,
            effect=self.effect,
        )
        part = self.part_of(request if self.is_on else Request(brightness=0))
        call.holding.append(as_in_scene(part._replace(holds=True), entry, self.entity_id))

    @override
    async def async_turn_on(self, **kwargs: Any) -> None:
        await self.async_dispatch(self.part_of(request_of(kwargs)))

    @override
    async def async_turn_off(self, **kwargs: Any) -> None:
        await self.async_dispatch(self.part_of(request_of(kwargs)._replace(brightness=0)))

    def part_of(self, request: Request) -> Part:
        """Return the light's part in a call."""
        return Part(leds=self.leds, ring=self.ring, request=request)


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
