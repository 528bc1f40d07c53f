"""What the integration does for voice assistants."""

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.importlib import async_import_module
from homeassistant.setup import async_when_setup

ASSIST = "conversation"


@callback
def async_setup_sentences(hass: HomeAssistant) -> None:
    """Teach Assist the effects, as soon as there is an Assist."""
    async_when_setup(hass, ASSIST, _async_teach)


async def _async_teach(hass: HomeAssistant, _component: str) -> None:
    # It needs packages that come with Assist. Naming Assist in the manifest would install them.
    module = await async_import_module(hass, f"{__name__}.sentences")
    await module.async_teach(hass)
