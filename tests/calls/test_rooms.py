"""Assist makes a call for each light of a room, and together they mean what an area's does."""

from homeassistant.components import conversation
from homeassistant.core import Context
from homeassistant.helpers import area_registry as ar, device_registry as dr, intent
from homeassistant.setup import async_setup_component
import pytest

from ..common import BANK, DARK, LEDS, RED


@pytest.fixture(autouse=True)
async def kitchen(hass, home, entry):
    for domain in ("homeassistant", "conversation"):
        assert await async_setup_component(hass, domain, {})
    area = ar.async_get(hass).async_create("Kitchen")
    dr.async_get(hass).async_update_device(home.device_of(BANK), area_id=area.id)
    await hass.async_block_till_done()


async def say(hass, text):
    await conversation.async_converse(hass, text, None, Context(), "en")


async def test_gaps_stay_dark(home, hass, chip):
    await home.call("lp50xx.set_leds", BANK, colors=["red", "black"] * 4, brightness=20)
    await say(hass, "set the kitchen brightness to 100%")
    assert chip.leds() == [RED, DARK] * 4
    await say(hass, "turn off the lights in the kitchen")
    assert chip.leds() == [DARK] * 8
    await say(hass, "turn on the lights in the kitchen")
    assert chip.leds() == [RED, DARK] * 4


async def test_a_preset_is_dimmed_in_proportion(home, hass):
    await home.on(LEDS[0], "red", brightness=50)
    await home.on(LEDS[1:], "blue", brightness=200)
    await home.call("lp50xx.save_preset", BANK, name="Evening")
    await say(hass, "set the kitchen brightness to 40%")
    assert (home.attribute(BANK, "effect"), home.attribute(BANK, "brightness")) == ("Evening", 102)


async def test_toggling_what_is_partly_lit_darkens_it(home, hass, chip):
    await home.on(LEDS[0], "red")
    slots = {"area": {"value": "Kitchen"}, "domain": {"value": "light"}}
    await intent.async_handle(hass, "test", "HassToggle", slots, context=Context())
    assert chip.leds() == [DARK] * 8
