"""Fixtures: add indicators as a user does, and see which LEDs are lit."""

from homeassistant.setup import async_setup_component
import pytest

from ..common import BANK, until


@pytest.fixture
def indicate(home, entry):
    async def add(source, light=BANK, **answers):
        flow = await home.subflow(entry, "indicator")
        step = await flow.finish(source=source, light=light, **answers)
        assert step["type"] == "create_entry", step
        return entry.get_subentries_of_type("indicator")[-1]

    return add


@pytest.fixture
def lit(chip):
    return lambda: [place for place, led in enumerate(chip.leds()) if any(led)]


@pytest.fixture
def shows(lit):
    async def wait(places):
        try:
            await until(lambda: lit() == list(places))
        except TimeoutError:
            assert lit() == list(places)

    return wait


@pytest.fixture
def tell(home, hass, entry):
    """Give an entity a state, and wait until the LEDs have followed."""

    async def set_state(entity_id, state, **attributes):
        hass.states.async_set(entity_id, str(state), attributes)
        await hass.async_block_till_done()
        entry.runtime_data.async_post(lambda _: None, caller=(shown := hass.loop.create_future()))
        await shown

    return set_state


@pytest.fixture
async def timers(hass):
    """Two timer helpers, of 800 seconds."""
    config = {name: {"name": name.title(), "duration": 800} for name in ("tea", "eggs")}
    assert await async_setup_component(hass, "timer", {"timer": config})
    yield
    await hass.services.async_call("timer", "cancel", {"entity_id": "all"}, blocking=True)
