"""The websocket subscription behind the card."""

import asyncio

import pytest

from custom_components.lp50xx.driver.virtual.models import (
    VirtualChain,
    VirtualLp50xx,
    VirtualLp55281,
)

from ..common import BANK, LEDS, OTHER_LEDS


async def subscribe(client, entity_id):
    await client.send_json_auto_id({"type": "lp50xx/subscribe", "entity_id": entity_id})
    return await client.receive_json()


async def next_colors(client, wanted):
    while (await client.receive_json(timeout=20))["event"].get("colors") != wanted:
        pass


async def test_it_streams_what_the_leds_emit(home, hass, hass_ws_client, entry, ring, bus, other):
    await home.rewire(entry, "basics", color_order="brg")
    await home.on(ring, "red")
    client = await hass_ws_client(hass)
    assert (await subscribe(client, ring))["success"]
    assert (await client.receive_json())["event"] == {
        "leds": LEDS + OTHER_LEDS,
        "colors": ["#ff0000"] * 16,
    }
    await home.call("lp50xx.notify", BANK, color="blue")
    await next_colors(client, ["#0000ff"] * 8 + ["#ff0000"] * 8)
    bus.devices.remove(other)
    await home.set("switch.lp5024_0x28_blackout", True)
    await next_colors(client, ["#000000"] * 8 + [None] * 8)
    await hass.config_entries.async_unload(entry.entry_id)
    await next_colors(client, [None] * 16)
    bus.devices.append(other)
    await home.reload(entry)
    await next_colors(client, ["#000000"] * 8 + ["#ff0000"] * 8)


async def test_it_sends_at_most_thirty_frames_a_second(home, hass, hass_ws_client, entry):
    await home.on(BANK, effect="rainbow")
    client = await hass_ws_client(hass)
    started = hass.loop.time()
    await subscribe(client, BANK)
    for _ in range(16):
        await client.receive_json()
    assert hass.loop.time() - started >= 0.49


@pytest.mark.parametrize(
    ("light", "colors"), [("lp55281_0x4c_aled", ["#ffffff"]), ("tlc5952_0_bank", ["#0000ff"] * 8)]
)
async def test_the_other_chips(home, hass, hass_ws_client, kernel, light, colors):
    await home.add(bus=kernel.i2c(VirtualLp55281(0x4C)).path, model="lp55281")
    await home.add(bus=kernel.spi(VirtualChain(1).transfer).path)
    await home.on("all", "blue")
    await subscribe(client := await hass_ws_client(hass), f"light.{light}")
    assert (await client.receive_json())["event"]["colors"] == colors


async def test_only_for_a_user_who_may_read_the_light(hass, hass_ws_client, hass_admin_user, entry):
    client = await hass_ws_client(hass)
    assert (await subscribe(client, "light.kitchen"))["error"]["code"] == "not_found"
    hass_admin_user.mock_policy({"entities": {"entity_ids": {LEDS[0]: {"read": True}}}})
    assert (await subscribe(client, BANK))["error"]["code"] == "unauthorized"
    assert (await subscribe(client, LEDS[0]))["success"]
    hass_admin_user.mock_policy({})
    await next_colors(client, [None])


@pytest.mark.parametrize("model", ["lp5024", "lp55281"])
async def test_a_transfer_under_way_does_not_show_as_dark(
    home, hass, hass_ws_client, kernel, model
):
    chip = VirtualLp50xx(0x28) if model == "lp5024" else VirtualLp55281(0x4C)
    await home.add(bus=(bus := kernel.i2c(chip)).path, model=model)
    await home.on(
        light := f"light.{model}_{chip.address:#x}_led_0",
        "red",
        effect="color_loop" if model == "lp55281" else "off",
    )
    bus.flowing.clear()
    await asyncio.sleep(0.1)
    await subscribe(client := await hass_ws_client(hass), light)
    assert (await client.receive_json())["event"]["colors"] != ["#000000"]
    bus.flowing.set()
