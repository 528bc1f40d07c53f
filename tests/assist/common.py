"""A user's voice, and their settings for Assist."""

from homeassistant.components import conversation
from homeassistant.components.homeassistant.exposed_entities import async_expose_entity
from homeassistant.core import Context
from homeassistant.helpers import area_registry as ar, device_registry as dr, entity_registry as er
from homeassistant.setup import async_setup_component


class Assist:
    def __init__(self, hass):
        self.hass = hass

    async def start(self):
        assert await async_setup_component(self.hass, "homeassistant", {})
        assert await async_setup_component(self.hass, "conversation", {})
        await self.hass.async_block_till_done()
        return self

    async def say(self, text, language="en", context=None, **where):
        await self.hass.async_block_till_done()
        result = await conversation.async_converse(
            self.hass, text, None, context or Context(), language, **where
        )
        await self.hass.async_block_till_done()
        return result.response.speech["plain"]["speech"]

    async def triggers(self, text):
        """Return how many sentence triggers a text would set off, without doing so."""
        await self.hass.async_block_till_done()
        heard = conversation.ConversationInput(text, Context(), None, None, None, "en", "")
        agent = conversation.async_get_agent(self.hass)
        result = await agent.async_recognize_sentence_trigger(heard)
        return len(result.matched_triggers) if result else 0

    def satellite(self, area, **details):
        """Return the arguments for speaking to a satellite in an area."""
        satellite = self.stranger("assist_satellite", f"{area} satellite")
        self.move(satellite, area, **details)
        return {"satellite_id": satellite}

    def alias(self, entity_id, *aliases):
        er.async_get(self.hass).async_update_entity(entity_id, aliases=list(aliases))

    def expose(self, entity_id, exposed):
        async_expose_entity(self.hass, "conversation", entity_id, exposed)

    def move(self, entity_id, area, **details):
        """Put an entity's device in an area, or the entity itself if it has none."""
        area = ar.async_get(self.hass).async_get_or_create(area)
        ar.async_get(self.hass).async_update(area.id, **details)
        if device := er.async_get(self.hass).async_get(entity_id).device_id:
            dr.async_get(self.hass).async_update_device(device, area_id=area.id)
        else:
            er.async_get(self.hass).async_update_entity(entity_id, area_id=area.id)

    def stranger(self, domain, name, **attributes):
        """Add another integration's entity."""
        entry = er.async_get(self.hass).async_get_or_create(
            domain, "other", name, original_name=name
        )
        self.hass.states.async_set(entry.entity_id, "off", attributes)
        return entry.entity_id
