"""Add a bus and find its chips, or move an entry to another bus."""

from typing import Any, override

from homeassistant.config_entries import (
    SOURCE_RECONFIGURE,
    ConfigEntry,
    ConfigFlow,
    ConfigFlowResult,
    ConfigSubentryData,
    ConfigSubentryFlow,
    OptionsFlow,
)
from homeassistant.const import CONF_ADDRESS, CONF_MODEL
from homeassistant.core import callback
from homeassistant.data_entry_flow import AbortFlow
from homeassistant.helpers import selector
from homeassistant.helpers.typing import VolDictType
import probatio

from .config.connection import data_of, label_of, usable_port
from .config.layout import chip_config, chip_name
from .const import (
    CONF_BUS,
    CONF_COLOR_ORDER,
    CONF_SATELLITE,
    CONF_SCAN,
    DOMAIN,
    SUBENTRY_CHIP,
    SUBENTRY_GROUP,
    SUBENTRY_INDICATOR,
)
from .driver import ports
from .driver.bus import BusKind
from .driver.bus.adapters import Adapter, Role
from .driver.chips import MODELS
from .driver.chips.options import CHAIN_LENGTH, ENABLE_LINE, READ_BACK
from .driver.chips.scan import Scan, models_at
from .driver.errors import ChainLengthError, NoAnswerError, NoPackageError
from .flows import bus, forms, node
from .flows.chip import ChipFlow
from .flows.forms import FieldError, Problems
from .flows.group import GroupFlow
from .flows.indicator import IndicatorFlow
from .flows.options import BusOptionsFlow

SKIP = "skip"


class Lp50xxConfigFlow(ConfigFlow, domain=DOMAIN):
    """Set up one bus."""

    VERSION = 1

    _adapter: Adapter
    _scan: Scan

    def __init__(self) -> None:
        """Start with no chips."""
        self._chips: list[dict[str, Any]] = []
        self._options: dict[str, Any] = {}
        self._enable_line = ""

    @staticmethod
    @callback
    @override
    def async_get_options_flow(config_entry: ConfigEntry) -> OptionsFlow:
        return BusOptionsFlow()

    @classmethod
    @callback
    @override
    def async_get_supported_subentry_types(
        cls, config_entry: ConfigEntry
    ) -> dict[str, type[ConfigSubentryFlow]]:
        return {
            SUBENTRY_CHIP: ChipFlow,
            SUBENTRY_GROUP: GroupFlow,
            SUBENTRY_INDICATOR: IndicatorFlow,
        }

    @override
    async def async_step_user(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Ask for the bus."""
        with Problems() as problems:
            if user_input is not None:
                self._adapter = await bus.async_choose(self.hass, user_input[CONF_BUS])
                values = await forms.async_read_options(
                    self.hass, self._port, [ENABLE_LINE], user_input
                )
                self._enable_line = values[ENABLE_LINE.key]
                if self._adapter.kind is BusKind.SPI:
                    return await self.async_step_spi()
                if not user_input[CONF_SCAN]:
                    return await self.async_step_manual()
                self._scan = await forms.async_scan(self.hass, self._port, self._enable_line)
                return await self.async_step_chip()
        adapters = await bus.async_choices(self.hass)
        fields: VolDictType = {
            **bus.bus_field(adapters),
            probatio.Required(CONF_SCAN, default=True): selector.BooleanSelector(),
            **forms.option_fields([ENABLE_LINE]),
        }
        has_i2c = any(
            each.kind is BusKind.I2C
            and each.role is not Role.DISPLAY
            and not ports.is_virtual(each.path)
            for each in adapters
        )
        shown = user_input or await bus.async_suggestion(self.hass, adapters)
        return self._bus_form("user" if has_i2c else "no_buses", fields, shown, problems)

    async def async_step_no_buses(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask the same, under a text on the ways to get a bus."""
        return await self.async_step_user(user_input)

    async def async_step_no_package(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask the same, under the lines that a node's YAML needs."""
        if self.source == SOURCE_RECONFIGURE:
            return await self.async_step_reconfigure(user_input)
        return await self.async_step_user(user_input)

    async def async_step_chip(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Ask what is at the next address that answered."""
        answered = self._scan.answered
        if user_input is not None:
            del answered[address := min(answered)]
            if user_input[CONF_MODEL] != SKIP:
                self._add_i2c_chip(user_input, address)
        if not answered:
            if self._chips:
                return await self._async_create()
            if self._scan.claimed:
                details = self._scan.claimed[0].details
                return self.async_abort(reason="chip_claimed", description_placeholders=details)
            return self.async_abort(reason="all_skipped")
        address = min(answered)
        largest = answered[address]
        recognised = self._port.model_at(address) or (largest and largest.name)
        models = [*(model.name for model in models_at(address)), SKIP]
        fields = forms.chip_fields(models, recognised or SKIP)
        # Several chips may be one ring, which is a group's to follow.
        is_alone = len(answered) == 1 and not self._chips
        return forms.show(
            self,
            "chip" if recognised else "stranger",
            fields | (forms.SATELLITE if self._satellite else {}),
            self._satellite if is_alone else None,
            placeholders={CONF_ADDRESS: f"0x{address:02X}"},
            last_step=len(answered) == 1,
        )

    async def async_step_stranger(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask the same, under a warning that this may be some other device."""
        return await self.async_step_chip(user_input)

    async def async_step_manual(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Ask for a chip without looking for it."""
        with Problems() as problems:
            if user_input is not None:
                address = await forms.async_read_address(self.hass, self._port, user_input)
                self._add_i2c_chip(user_input, address)
                return await self._async_create()
        fields = forms.i2c_chip_fields() | (forms.SATELLITE if self._satellite else {})
        return forms.show(self, "manual", fields, user_input or self._satellite, problems)

    async def async_step_spi(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Ask what is on an SPI bus."""
        with Problems() as problems:
            if user_input is not None:
                forms.check_amount(CHAIN_LENGTH, length := user_input[CHAIN_LENGTH.key])
                model = MODELS[user_input[CONF_MODEL]]
                declared = model.driver.bus_options[BusKind.SPI]
                if length > 1 and CHAIN_LENGTH not in declared:
                    raise FieldError(CHAIN_LENGTH.key, "cannot_chain", model=model.part)
                # After a wrong length, there may be answers that were for another model.
                given = self._options | {CHAIN_LENGTH.key: int(length)}
                self._options = {
                    each.key: given[each.key] for each in declared if each.key in given
                }
                chip = {CONF_MODEL: model.name, CONF_COLOR_ORDER: user_input[CONF_COLOR_ORDER]}
                self._chips = [chip | {CONF_ADDRESS: position} for position in range(int(length))]
                return await self.async_step_spi_wiring()
        return self._spi_form(user_input, problems)

    async def async_step_spi_wiring(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask how the SPI chips are wired, and try them."""
        driver = MODELS[self._chips[0][CONF_MODEL]].driver
        options = [each for each in driver.bus_options[BusKind.SPI] if each is not CHAIN_LENGTH]
        fields = forms.option_fields(options)
        if ENABLE_LINE in driver.options:
            options.append(ENABLE_LINE)
            fields[probatio.Optional(ENABLE_LINE.key, default=self._enable_line)] = forms.TEXT
        with Problems() as problems:
            if user_input is not None:
                values = await forms.async_read_options(self.hass, self._port, options, user_input)
                if ENABLE_LINE.key in values:
                    self._chips[0][ENABLE_LINE.key] = values.pop(ENABLE_LINE.key)
                self._options |= values
                configs = [chip_config(chip, BusKind.SPI, self._options) for chip in self._chips]
                try:
                    await forms.async_try_out(self.hass, self._port, configs)
                except NoAnswerError:
                    if self._options.get(READ_BACK.key):
                        return await self.async_step_no_echo()
                    raise
                return await self._async_create()
        if ChainLengthError.key in problems.errors.values():
            return self._spi_form(
                self._chips[0] | {CHAIN_LENGTH.key: int(problems.details["found"])}, problems
            )
        return forms.show(self, "spi_wiring", fields, user_input or self._options, problems)

    async def async_step_no_echo(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Offer to go on without the sensors, as nothing came back from the chain."""
        if user_input is None:
            return self.async_show_form(step_id="no_echo")
        self._options[READ_BACK.key] = False
        return await self._async_create()

    async def async_step_reconfigure(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Move the entry, with all its chips and groups, to another bus."""
        entry = self._get_reconfigure_entry()
        with Problems() as problems:
            if user_input is not None:
                adapter = await bus.async_choose(self.hass, user_input[CONF_BUS], entry)
                bus.async_move(self.hass, entry, adapter)
                return self.async_abort(reason="reconfigure_successful")
        fields = bus.bus_field(await bus.async_choices(self.hass, entry))
        return self._bus_form("reconfigure", fields, user_input or dict(entry.data), problems)

    @property
    def _port(self) -> ports.Port:
        return usable_port(self.hass, data_of(self._adapter))

    @property
    def _satellite(self) -> dict[str, str]:
        return node.async_suggest_satellite(self.hass, self._port)

    def _add_i2c_chip(self, user_input: dict[str, Any], address: int) -> None:
        chip = user_input | {CONF_ADDRESS: address, ENABLE_LINE.key: self._enable_line}
        if self._satellite:
            chip.setdefault(CONF_SATELLITE, None)  # declined, so it is not suggested again
        self._chips.append(chip)

    async def _async_create(self) -> ConfigFlowResult:
        # Another flow may have finished meanwhile.
        if await bus.async_owner(self.hass, self._adapter):
            raise AbortFlow("already_configured")
        return self.async_create_entry(
            title=label_of(self._adapter),
            data=data_of(self._adapter),
            options=self._options,
            subentries=[
                ConfigSubentryData(
                    data=chip,
                    subentry_type=SUBENTRY_CHIP,
                    title=chip_name(chip, self._adapter.kind),
                    unique_id=None,
                )
                for chip in self._chips
            ],
        )

    def _bus_form(
        self, step_id: str, fields: VolDictType, values: dict[str, Any], problems: Problems
    ) -> ConfigFlowResult:
        if NoPackageError.key in problems.errors.values():
            step_id = "no_package"
            fields = {key: value for key, value in fields.items() if key != ENABLE_LINE.key}
        package = {"package": node.PACKAGE_LINES} if step_id in ("no_buses", "no_package") else {}
        return forms.show(self, step_id, fields, values, problems, placeholders=package)

    def _spi_form(self, values: dict[str, Any] | None, problems: Problems) -> ConfigFlowResult:
        models = forms.models_on(BusKind.SPI)
        fields = forms.chip_fields([model.name for model in models], models[-1].name)
        return forms.show(
            self, "spi", fields | forms.option_fields([CHAIN_LENGTH]), values, problems
        )
