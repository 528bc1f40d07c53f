"""Settings that are one of several choices."""

from typing import Any, override

from homeassistant.components.select import ATTR_OPTIONS, SelectEntity
from homeassistant.core import HomeAssistant, State, callback
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .calls.call import Call
from .coordinator import Lp50xxConfigEntry
from .driver.chips.options import Choice
from .entity import SettingEntity, add_entities, settings_of
from .model.settings import KEPT_PALETTES, OWN_PALETTES, PALETTE

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant,
    entry: Lp50xxConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Set up a bus's selects."""
    coordinator = entry.runtime_data
    add_entities(
        async_add_entities,
        (
            (PaletteSelect if setting is PALETTE else Lp50xxSelect)(coordinator, owner, setting)
            for owner, setting in settings_of(coordinator, Choice)
        ),
    )


class Lp50xxSelect(SettingEntity[Choice], SelectEntity):
    """A setting that is one of several choices."""

    @property
    @override
    def options(self) -> list[str]:
        return list(self.setting.choices)

    @property
    @override
    def current_option(self) -> str:
        return str(self.setting_value)

    @override
    async def async_select_option(self, option: str) -> None:
        await self.async_set_setting(option)


class PaletteSelect(Lp50xxSelect):
    """Also lists the last palettes that were given as colours.

    Only its state has those, as each change of a capability is written to the entity registry.
    """

    _of_scenes: tuple[str, ...] = ()
    """Those that scenes are about to choose."""

    @property
    @override
    def options(self) -> list[str]:
        own = sorted(self.coordinator.picture.settings[self.owner.key][OWN_PALETTES.key])
        return list(dict.fromkeys([*PALETTE.choices, *own, self.current_option, *self._of_scenes]))

    @property
    @override
    def capability_attributes(self) -> dict[str, Any]:
        return {ATTR_OPTIONS: super().options}

    @property
    @override
    def extra_state_attributes(self) -> dict[str, Any]:
        return {ATTR_OPTIONS: self.options}

    @callback
    @override
    def async_expect_scene(self, call: Call, entry: State, *, holds: bool) -> None:
        super().async_expect_scene(call, entry, holds=holds)
        # Home Assistant skips a scene's option if that is not listed.
        if entry.state not in self.options and PALETTE.accepts(entry.state):
            self._of_scenes = (entry.state, *self._of_scenes)[:KEPT_PALETTES]
            self.async_write_ha_state()

    @override
    async def async_select_option(self, option: str) -> None:
        await super().async_select_option(option)
        self._of_scenes = tuple(each for each in self._of_scenes if each != option)
