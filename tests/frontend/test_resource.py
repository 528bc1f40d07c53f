"""The card's place among the dashboards' resources."""

from homeassistant.components.frontend import DATA_EXTRA_MODULE_URL
from homeassistant.setup import async_setup_component
import pytest

from ..common import BANK

FIXED, OTHER, OLD = "/lp50xx/lp50xx-card.js", "/local/other.js", "/lp50xx/0123abcd/lp50xx-card.js"


@pytest.fixture
def frontend(hass):
    """Set dashboards up, and return the modules that the frontend is told to load."""

    async def start(**lovelace):
        assert await async_setup_component(hass, "lovelace", {"lovelace": lovelace})
        # The frontend's own files are not among the test tools.
        hass.config.components.add("frontend")
        return hass.data.setdefault(DATA_EXTRA_MODULE_URL, set())

    return start


@pytest.fixture
def listed(hass, hass_ws_client):
    async def listed():
        await hass.async_block_till_done()
        client = await hass_ws_client(hass)
        await client.send_json_auto_id({"type": "lovelace/resources"})
        return [item["url"] for item in (await client.receive_json())["result"]]

    return listed


async def test_it_replaces_an_old_version_and_goes_with_the_last_entry(
    home, hass, hass_storage, kernel, chip, other, frontend, listed
):
    items = [{"id": url, "type": "module", "url": url} for url in (OTHER, OLD, FIXED)]
    hass_storage["lovelace_resources"] = {"version": 1, "data": {"items": items}}
    modules = await frontend()
    buses = kernel.i2c(chip).path, kernel.i2c(other, number=2).path
    entries = [await home.add(bus=bus) for bus in buses]
    assert await listed() == [OTHER, FIXED, *modules] != [OTHER, FIXED]
    await hass.config_entries.async_remove(entries[0].entry_id)
    assert await listed() == [OTHER, FIXED, *modules]
    await hass.config_entries.async_remove(entries[1].entry_id)
    assert await listed() == [OTHER, FIXED]
    await home.add(bus=buses[0])
    assert await listed() == [OTHER, FIXED, *modules]


async def test_resources_in_yaml_are_left_alone(home, bus, frontend, listed, caplog):
    await frontend(resource_mode="yaml", resources=[{"type": "module", "url": FIXED}])
    await home.add(bus=bus.path)
    assert await listed() == [FIXED]
    assert "dashboard resource" not in caplog.text


async def test_the_lights_and_the_card_do_without_it(home, hass, bus, frontend, caplog):
    modules = await frontend()
    hass.data["lovelace"] = object()
    await home.add(bus=bus.path)
    await hass.async_block_till_done()
    assert hass.states.get(BANK).state == "off"
    assert len(modules) == 1
    assert "Could not update the card's dashboard resource" in caplog.text


async def test_casts_page_may_fetch_the_scripts(home, hass, bus, frontend, hass_client_no_auth):
    modules = await frontend()
    await home.add(bus=bus.path)
    await hass.async_block_till_done()
    client, [module] = await hass_client_no_auth(), modules
    origin = "https://cast.home-assistant.io"
    for path in (FIXED, module, module.replace("lp50xx-card", "slider")):
        response = await client.get(path, headers={"Origin": origin}, allow_redirects=False)
        assert response.ok
        assert response.headers["Access-Control-Allow-Origin"] == origin
