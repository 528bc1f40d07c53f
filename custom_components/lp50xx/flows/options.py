"""The options that a bus's chips have in common."""

from types import MappingProxyType
from typing import Any

from homeassistant.config_entries import ConfigFlowResult, ConfigSubentry, OptionsFlow
from homeassistant.const import CONF_ADDRESS, CONF_MODEL

from ..config.connection import port_of
from ..config.layout import chip_name, layout_of
from ..const import CONF_COLOR_ORDER, SUBENTRY_CHIP
from ..driver.bus import BusKind
from ..driver.chips.options import CHAIN_LENGTH
from . import forms


class BusOptionsFlow(OptionsFlow):
    """Change a bus's options."""

    async def async_step_init(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Ask for whatever the chips on the bus declare."""
        layout, port = layout_of(self.config_entry), port_of(self.config_entry.data)
        declared = (
            chip.config.model.driver.bus_options.get(port.kind, ())
            for chip in layout.chips.values()
        )
        options = port.offered(dict.fromkeys(option for own in declared for option in own))
        if not options:
            return self.async_abort(reason="no_options")
        with forms.Problems() as problems:
            if user_input is not None:
                values = await forms.async_read_options(self.hass, port, options, user_input)
                if CHAIN_LENGTH in options:
                    self._resize_chain(values)
                return self.async_create_entry(data=values)
        fields = forms.option_fields(options)
        return forms.show(self, "init", fields, user_input or self.config_entry.options, problems)

    def _resize_chain(self, values: dict[str, Any]) -> None:
        """Drop the chips beyond the new end, or add those up to it."""
        entry, entries = self.config_entry, self.hass.config_entries
        chips = entry.get_subentries_of_type(SUBENTRY_CHIP)
        old_length = entry.options[CHAIN_LENGTH.key]
        length = values[CHAIN_LENGTH.key] = int(values[CHAIN_LENGTH.key])
        for chip in chips:
            if chip.data[CONF_ADDRESS] >= length:
                entries.async_remove_subentry(entry, chip.subentry_id)
        entries.async_update_entry(entry, options=values)
        for position in range(old_length, length):
            data = {key: chips[-1].data[key] for key in (CONF_MODEL, CONF_COLOR_ORDER)}
            data[CONF_ADDRESS] = position
            chip = ConfigSubentry(
                data=MappingProxyType(data),
                subentry_type=SUBENTRY_CHIP,
                title=chip_name(data, BusKind.SPI),
                unique_id=None,
            )
            entries.async_add_subentry(entry, chip)
