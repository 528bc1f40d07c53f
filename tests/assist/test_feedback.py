"""Voice feedback, from a real satellite entity."""

from homeassistant.components.assist_pipeline import PipelineEvent, PipelineEventType
from homeassistant.components.assist_satellite import AssistSatelliteEntity
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component
import pytest
from pytest_homeassistant_custom_component.common import setup_test_component_platform

from ..common import BANK, BLUE, DARK, OTHER_BANK, Eye, until

SENSOR = "sensor.lp5024_0x28_overlay"


class Satellite(AssistSatelliteEntity):
    _attr_name = _attr_unique_id = "kitchen"

    def async_get_configuration(self):
        raise NotImplementedError

    async def async_set_configuration(self, config):
        raise NotImplementedError

    def on_pipeline_event(self, event):
        pass

    def hear(self, event):
        self._internal_on_pipeline_event(PipelineEvent(event, {}))


@pytest.fixture
async def satellite(home, hass, entry):
    setup_test_component_platform(hass, "assist_satellite", [satellite := Satellite()])
    assert await async_setup_component(hass, "homeassistant", {})
    assert await async_setup_component(
        hass, "assist_satellite", {"assist_satellite": {"platform": "test"}}
    )
    await hass.async_block_till_done()
    await home.rewire(entry, "basics", satellite=satellite.entity_id)
    await home.on(BANK, "blue")
    return satellite


async def turning(chip):
    """Return which way the comets' heads move."""

    def head():
        return max(range(4), key=lambda module: chip.leds()[module][2])

    steps = []
    while len(steps) < 7:
        last = head()
        await until(lambda last=last: head() != last)
        steps.append((head() - last) % 4)
    return {1: "forwards", 3: "backwards"}[max((1, 3), key=steps.count)]


async def test_an_exchange(home, satellite, bus, chip):
    await home.off(BANK)
    eye = Eye(bus, chip)
    satellite.hear(PipelineEventType.STT_START)
    assert await turning(chip) == "forwards"
    assert (home.state(SENSOR), home.state(BANK)) == ("voice", "off")
    satellite.hear(PipelineEventType.INTENT_START)
    await until(
        lambda: 0 < max(max(chip.leds())) < 0.05 and chip.leds()[1] == chip.leds()[5] == DARK
    )
    await until(lambda: chip.leds()[0][2] > 0.9)
    satellite.hear(PipelineEventType.TTS_START)
    assert await turning(chip) == "backwards"
    satellite.tts_response_finished()
    await until(lambda: home.state(SENSOR) == "none" and chip.leds() == [DARK] * 8)
    assert {led[:2] for instant in eye.instants for led in instant} == {(0, 0)}


async def test_states_blend(home, satellite, bus, chip, monkeypatch):
    monkeypatch.setattr("custom_components.lp50xx.assist.feedback.BLEND", 600)
    satellite.hear(PipelineEventType.STT_START)
    await until(lambda: home.state(SENSOR) == "voice")
    assert min(led[2] for led in chip.leds()) > 0.9


async def test_the_switch_the_limit_and_an_unavailable_satellite(home, satellite, bus, chip):
    satellite.hear(PipelineEventType.STT_START)
    await until(lambda: DARK in chip.leds())
    await home.call("lp50xx.dismiss", BANK)
    assert home.state(SENSOR) == "voice"
    await home.set("switch.lp5024_0x28_voice_feedback", False)
    await until(lambda: chip.leds() == [BLUE] * 8)
    await home.set("switch.lp5024_0x28_voice_feedback", True)
    await home.set("number.lp5024_0x28_brightness_limit", 50)
    eye = Eye(bus, chip)
    await until(lambda: len(eye.seen(0)) > 20)
    assert max(eye.seen(0))[2] < 0.19
    satellite._attr_available = False
    satellite.async_write_ha_state()
    await until(lambda: home.state(SENSOR) == "none")


async def test_a_group_follows_a_satellite_through_a_rename(home, hass, entry, satellite):
    await home.add_group(entry, name="Ring", leds=[OTHER_BANK], satellite=satellite.entity_id)
    er.async_get(hass).async_update_entity(
        satellite.entity_id, new_entity_id="assist_satellite.hall"
    )
    await hass.async_block_till_done()
    satellite.hear(PipelineEventType.STT_START)
    await until(lambda: home.state("sensor.ring_overlay") == home.state(SENSOR) == "voice")
    await home.rewire(entry, "basics")
    assert (home.state(SENSOR), home.state("switch.lp5024_0x28_voice_feedback")) == ("none", None)


async def test_its_color_can_be_set_in_the_dark_and_it_has_a_least_brightness(
    home, satellite, bus, chip
):
    least = "number.lp5024_0x28_least_voice_brightness"
    await home.off(BANK)
    await home.call("lp50xx.adjust", BANK, color="red", brightness=10)
    eye = Eye(bus, chip)
    satellite.hear(PipelineEventType.STT_START)
    await until(lambda: len(eye.seen(0)) > 20)
    assert (home.state(least), max(eye.seen(0))[0] < 0.005) == ("0.0", True)
    await home.set(least, 50)
    await until(lambda: max(eye.seen(0))[0] > 0.15)
    assert max(eye.seen(0))[0] < 0.19 and {led[1:] for led in eye.seen(0)} == {(0, 0)}
