"""Base entities for the LP50xx integration."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any, override

from homeassistant.const import EntityCategory
from homeassistant.core import Context, State, callback
from homeassistant.helpers.device_registry import DeviceInfo
from homeassistant.helpers.entity import Entity, EntityDescription
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .calls.call import Call
from .calls.dispatcher import Job, async_get_dispatcher
from .commands.request import Part
from .commands.settings import change_setting
from .const import DOMAIN
from .coordinator import Lp50xxCoordinator
from .driver.chips.options import Reading, Setting
from .driver.ports import is_virtual
from .model.draft import Edit
from .model.layout import ChipLayout, Led, Owner, Ring
from .model.settings import PALETTE, SPEED
from .runtime.listeners import ReadingsOf


class Lp50xxEntity(Entity):
    """An entity of a chip, ring or indicator, available while any of its chips is."""

    _attr_has_entity_name = True
    _attr_should_poll = False

    leds: Sequence[Led] = ()

    def __init__(self, coordinator: Lp50xxCoordinator, owner: Owner, unique_id: str) -> None:
        """Attach to the device of the owner's subentry."""
        self.coordinator = coordinator
        self._attr_unique_id = unique_id
        coordinator.unique_ids.add(unique_id)
        self.subentry_id = owner.subentry if isinstance(owner, Ring) else owner.key
        is_chip = isinstance(owner, ChipLayout)
        self.chips = {owner.key} if is_chip else {led.chip for led in owner.leds}
        identifiers = {(DOMAIN, self.subentry_id)}
        if chip := coordinator.layout.chips.get(self.subentry_id):
            suffix = " (virtual)" if is_virtual(coordinator.bus.port.path) else ""
            self._attr_device_info = DeviceInfo(
                identifiers=identifiers,
                manufacturer="Texas Instruments",
                model=chip.config.model.part + suffix,
                name=chip.name,
            )
        else:
            subentry = coordinator.entry.subentries[self.subentry_id]
            self._attr_device_info = DeviceInfo(
                identifiers=identifiers, model=f"LED {subentry.subentry_type}", name=subentry.title
            )

    def topics(self) -> Iterable[Hashable]:
        """Return what its state depends on, besides its chips."""
        return ()

    @override
    async def async_added_to_hass(self) -> None:
        topics = {*self.chips, *self.topics()}
        self.async_on_remove(self.coordinator.listeners.async_add(topics, self._async_update))
        recipients = async_get_dispatcher(self.hass).listener.recipients
        recipients[self.entity_id] = self
        self.async_on_remove(partial(recipients.__delitem__, self.entity_id))
        self._async_refresh()

    async def async_dispatch(self, work: Part | Edit) -> None:
        """Do what a call has asked of the entity, in its turn."""
        job = Job(coordinator=self.coordinator, chips=self.chips, work=work)
        await async_get_dispatcher(self.hass).async_dispatch(self.entity_id, self._context, job)

    @callback
    def async_expect_scene(self, call: Call, entry: State, *, holds: bool) -> None:
        """Get ready for a scene's entry, and tell the call what it will not learn otherwise."""

    @callback
    def _async_update(self, context: Context | None) -> None:
        if context:
            self.async_set_context(context)
        self._async_refresh()
        self.async_write_ha_state()

    @callback
    def _async_refresh(self) -> None:
        """Bring the attributes up to date."""
        self._attr_available = not self.chips.isdisjoint(self.coordinator.availability.available)

    def _name_after(self, owner: Owner, key: str) -> None:
        """Take a translation key. Bank A, B and C share a device, so theirs name the letter."""
        self._attr_translation_key = key
        if isinstance(owner, Ring) and owner.letter:
            self._attr_translation_key = f"bank_{key}"
            self._attr_translation_placeholders = {"letter": owner.letter}
            self._attr_entity_registry_enabled_default = False


class SettingEntity[SettingT: Setting](Lp50xxEntity):
    """A setting of a chip or a ring."""

    def __init__(self, coordinator: Lp50xxCoordinator, owner: Owner, setting: SettingT) -> None:
        """Describe the entity by the setting."""
        super().__init__(coordinator, owner, f"{owner.key}_{setting.key}")
        self.owner = owner
        self.setting = setting
        self._attr_entity_registry_enabled_default = not setting.rare
        self._name_after(owner, setting.key)
        self._attr_entity_category = None if setting in (SPEED, PALETTE) else EntityCategory.CONFIG

    @property
    def setting_value(self) -> Any:
        """The value in force."""
        return self.coordinator.picture.settings[self.owner.key][self.setting.key]

    @override
    def topics(self) -> Iterable[Hashable]:
        return (self.owner.key,)

    @callback
    @override
    def async_expect_scene(self, call: Call, entry: State, *, holds: bool) -> None:
        call.settings.add((self.owner.key, self.setting.key))

    async def async_set_setting(self, value: object) -> None:
        """Put a value in force."""
        await self.async_dispatch(
            partial(change_setting, owner=self.owner.key, key=self.setting.key, value=value)
        )


class ReadingEntity(Lp50xxEntity):
    """Something that a chip reports."""

    _attr_entity_category = EntityCategory.DIAGNOSTIC

    def __init__(
        self, coordinator: Lp50xxCoordinator, chip: ChipLayout, description: EntityDescription
    ) -> None:
        """Name the entity after the reading."""
        super().__init__(coordinator, chip, f"{chip.key}_{description.key}")
        self.entity_description = description
        self._attr_translation_key = description.key

    @property
    def reading(self) -> Reading | None:
        """The latest report."""
        return self.coordinator.availability.readings[self.subentry_id].get(
            self.entity_description.key
        )

    @property
    @override
    def extra_state_attributes(self) -> dict[str, Any] | None:
        return self.reading.details if self.reading else None

    @override
    def topics(self) -> Iterable[Hashable]:
        return (ReadingsOf(self.subentry_id),)


def settings_of[SettingT: Setting](
    coordinator: Lp50xxCoordinator, kind: type[SettingT]
) -> Iterator[tuple[Owner, SettingT]]:
    """Yield a bus's settings of one kind, with their owners."""
    for owner in coordinator.layout.owners:
        yield from ((owner, setting) for setting in owner.settings if isinstance(setting, kind))


def add_entities(add: AddConfigEntryEntitiesCallback, entities: Iterable[Lp50xxEntity]) -> None:
    """Add entities, each under its subentry."""
    by_subentry: dict[str, list[Lp50xxEntity]] = {}
    for entity in entities:
        by_subentry.setdefault(entity.subentry_id, []).append(entity)
    for subentry_id, own in by_subentry.items():
        add(own, config_subentry_id=subentry_id)
