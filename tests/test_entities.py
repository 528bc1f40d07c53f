"""What each chip's device page holds. Entity ids and unique ids are promises."""

from homeassistant.helpers import entity_registry as er
import pytest

from custom_components.lp50xx.driver.virtual.models import (
    VirtualChain,
    VirtualLp50xx,
    VirtualLp55281,
)


@pytest.mark.parametrize("model", ["lp5009", "lp55281", "tlc5952"])
async def test_entities(home, hass, kernel, snapshot, model):
    if model == "tlc5952":
        bus = kernel.spi(VirtualChain(1).transfer)
    else:
        bus = kernel.i2c(VirtualLp50xx(0x14, 3) if model == "lp5009" else VirtualLp55281(0x4C))
    entry = await home.add(bus=bus.path, model=model)
    await home.rewire(entry, "modules", module_2="single")
    (chip,) = entry.subentries
    assert snapshot == {
        entity.entity_id: " | ".join(
            (
                entity.unique_id.removeprefix(f"{chip}_"),
                entity.original_name,
                entity.entity_category or "primary",
                "disabled" if entity.disabled else home.state(entity.entity_id),
            )
        )
        for entity in er.async_entries_for_config_entry(er.async_get(hass), entry.entry_id)
    }
