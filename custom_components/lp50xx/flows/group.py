"""Add or change a group of LEDs."""

from collections.abc import Mapping, Sequence
from typing import Any

from homeassistant.config_entries import SOURCE_RECONFIGURE, ConfigSubentryFlow, SubentryFlowResult
from homeassistant.const import CONF_NAME, CONF_OFFSET
from homeassistant.helpers import selector
from homeassistant.helpers.typing import VolDictType
import probatio

from ..config.connection import port_of
from ..config.layout import layout_of
from ..const import CONF_LEDS, CONF_REVERSE, SUBENTRY_GROUP
from ..driver.chips.options import Amount
from ..model.layout import Led
from . import forms, node
from .forms import FieldError, Problems

MAX_NAME_LENGTH = 64


class GroupFlow(ConfigSubentryFlow):
    """Make a light of any LEDs on the bus."""

    async def async_step_user(self, user_input: dict[str, Any] | None = None) -> SubentryFlowResult:
        """Ask for the name, the LEDs and their order."""
        entry = self._get_entry()
        layout = layout_of(entry)
        subentry = self._get_reconfigure_subentry() if self.source == SOURCE_RECONFIGURE else None
        # A Bank stands for its LEDs, which saves picking sixteen of them one by one.
        banks = [key for key, ring in layout.rings.items() if ring.subentry in layout.chips]
        entity_ids = forms.light_ids(self.hass, [*layout.leds, *banks])
        if not entity_ids:
            return self.async_abort(reason="no_leds")

        with Problems() as problems:
            if user_input is not None:
                members = {entity_id: layout.leds_of(key) for key, entity_id in entity_ids.items()}
                name, data = _read(user_input, members)
                if subentry:
                    return self.async_update_and_abort(entry, subentry, title=name, data=data)
                return self.async_create_entry(title=name, data=data)

        values = user_input
        if subentry and values is None:
            chosen = [entity_ids[key] for key in subentry.data[CONF_LEDS] if key in entity_ids]
            values = {**subentry.data, CONF_NAME: subentry.title, CONF_LEDS: chosen}
        elif values is None:
            groups = entry.get_subentries_of_type(SUBENTRY_GROUP)
            values = node.async_suggest_satellite(self.hass, port_of(entry.data), groups)
        fields: VolDictType = {
            probatio.Required(CONF_NAME): forms.TEXT,
            probatio.Required(CONF_LEDS): selector.EntitySelector(
                selector.EntitySelectorConfig(
                    include_entities=list(entity_ids.values()), multiple=True, reorder=True
                )
            ),
            probatio.Required(CONF_OFFSET, default=0): forms.number(
                0, max(1, len(layout.leds) - 1)
            ),
            probatio.Required(CONF_REVERSE, default=False): selector.BooleanSelector(),
            **forms.SATELLITE,
        }
        return forms.show(self, "user", fields, values, problems)

    async def async_step_reconfigure(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        """Ask the same of an existing group."""
        return await self.async_step_user(user_input)


def _read(
    user_input: dict[str, Any], members: Mapping[str, Sequence[Led]]
) -> tuple[str, dict[str, Any]]:
    """Return a group's name and data."""
    data = dict(user_input)
    name = data.pop(CONF_NAME)
    if not 0 < len(name) <= MAX_NAME_LENGTH:
        raise FieldError(CONF_NAME, "invalid_name", limit=MAX_NAME_LENGTH)
    leds = [led.key for entity_id in data[CONF_LEDS] for led in members.get(entity_id, ())]
    if not leds:
        raise FieldError(CONF_LEDS, "no_leds")
    if len(set(leds)) < len(leds):
        raise FieldError(CONF_LEDS, "led_twice")
    forms.check_amount(
        Amount(CONF_OFFSET, default=0, minimum=0, maximum=len(leds) - 1), data[CONF_OFFSET]
    )
    return name, data | {CONF_LEDS: leds, CONF_OFFSET: int(data[CONF_OFFSET])}
