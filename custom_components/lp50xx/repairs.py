"""Let the user say which bus an entry's chips are on now."""

from typing import Any

from homeassistant.components.repairs import ConfirmRepairFlow, RepairsFlow, RepairsFlowResult
from homeassistant.core import HomeAssistant
from homeassistant.data_entry_flow import AbortFlow
from homeassistant.helpers import issue_registry as ir

from .const import CONF_BUS, DOMAIN
from .flows import bus, forms
from .flows.forms import FieldError, Problems


class ChooseBusFlow(RepairsFlow):
    """Move an entry whose bus cannot be found for certain."""

    def __init__(self, entry_id: str, placeholders: dict[str, str]) -> None:
        """Keep the issue's details, as it is withdrawn if the bus returns meanwhile."""
        self._entry_id = entry_id
        self._placeholders = placeholders

    async def async_step_init(self, user_input: dict[str, Any] | None = None) -> RepairsFlowResult:
        """Go to the form."""
        return await self.async_step_bus()

    async def async_step_bus(self, user_input: dict[str, Any] | None = None) -> RepairsFlowResult:
        """Ask for the bus."""
        if not (entry := self.hass.config_entries.async_get_entry(self._entry_id)):
            return self.async_create_entry(data={})  # deleted, so nothing is left to repair
        with Problems() as problems:
            if user_input is not None:
                try:
                    adapter = await bus.async_choose(self.hass, user_input[CONF_BUS], entry)
                except AbortFlow as error:
                    raise FieldError(CONF_BUS, "bus_in_use") from error
                bus.async_move(self.hass, entry, adapter)
                return self.async_create_entry(data={})
        adapters = await bus.async_choices(self.hass, entry)
        # The frontend starts on the first choice, so the likely ones lead.
        likely = self._placeholders.get("candidates", entry.data[CONF_BUS]).split(", ")
        adapters.sort(key=lambda each: each.path not in likely)
        values = user_input or await bus.async_suggestion(
            self.hass, [each for each in adapters if each.path in likely], entry
        )
        fields = bus.bus_field(adapters)
        return forms.show(self, "bus", fields, values, problems, placeholders=self._placeholders)


async def async_create_fix_flow(
    hass: HomeAssistant, issue_id: str, data: dict[str, str | int | float | None] | None
) -> RepairsFlow:
    """Return the dialog for a bus that has moved or changed, or for a file that was put aside."""
    if data is None:
        return ConfirmRepairFlow()
    issue = ir.async_get(hass).async_get_issue(DOMAIN, issue_id)
    return ChooseBusFlow(str(data["entry_id"]), (issue and issue.translation_placeholders) or {})
