"""Add a chip to a bus, or change how one is wired."""

from collections.abc import Mapping
from typing import Any, override

from homeassistant.config_entries import ConfigEntryState, ConfigSubentryFlow, SubentryFlowResult
from homeassistant.const import CONF_ADDRESS, CONF_MODEL
from homeassistant.core import callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import selector
from homeassistant.helpers.typing import VolDictType
import probatio

from ..config.connection import usable_port
from ..config.layout import chip_name
from ..config.pins import module_uses
from ..const import (
    CONF_BANK,
    CONF_COLOR_ORDER,
    CONF_LED,
    CONF_LEDS,
    CONF_MODULES,
    CONF_SATELLITE,
    CONF_STARTUP,
    CONF_WHITE_BALANCE,
    CONF_WIRING,
    SUBENTRY_CHIP,
    ModuleUse,
    Startup,
)
from ..coordinator import Lp50xxCoordinator
from ..driver.bus import BusKind
from ..driver.chips import MODELS
from ..driver.chips.options import CHAIN_LENGTH, ENABLE_LINE, Amount
from ..driver.ports import Port
from ..model.overlays import MAX_PRIORITY, Overlay, OverlayKind
from . import forms, node, wiring
from .forms import FieldError, Problems

CONF_COLOR = "color"
PROBE_SECONDS = 300
"""An abandoned form must not leave its test colour on for good."""

_COLORS = {"red": (255, 0, 0), "green": (0, 255, 0), "blue": (0, 0, 255)}
_BALANCE = tuple(
    Amount(f"white_{color}", default=100, minimum=10, maximum=100, unit="%") for color in _COLORS
)


class ChipFlow(ConfigSubentryFlow):
    """Add or change a chip."""

    _enable_line = ""
    _seen = ""
    """The initials of the colours that the outputs have turned out to have."""
    _probing: Lp50xxCoordinator | None = None

    async def async_step_user(self, user_input: dict[str, Any] | None = None) -> SubentryFlowResult:
        """Ask whether to look for the chip."""
        if self._port.kind is BusKind.SPI:
            return await self.async_step_position()
        return self.async_show_menu(step_id="user", menu_options=["scan", "manual"])

    async def async_step_scan(self, user_input: dict[str, Any] | None = None) -> SubentryFlowResult:
        """Look for a chip that is not set up yet."""
        options = self._port.offered([ENABLE_LINE])
        with Problems() as problems:
            if user_input is not None:
                self._enable_line = user_input.get(ENABLE_LINE.key, "")
                found = await forms.async_scan(
                    self.hass, self._port, self._enable_line, self._addresses
                )
                address = min(found.answered, key=lambda each: (not found.answered[each], each))
                if not (model := found.answered[address]):
                    addresses = ", ".join(f"0x{each:02X}" for each in found.answered)
                    raise FieldError("base", "only_strangers", addresses=addresses)
                return forms.show(self, "manual", forms.i2c_chip_fields(model, address))
        return forms.show(self, "scan", forms.option_fields(options), user_input, problems)

    async def async_step_manual(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        """Ask for the chip's model and address."""
        with Problems() as problems:
            if user_input is not None:
                address = await forms.async_read_address(
                    self.hass, self._port, user_input, in_use=self._addresses
                )
                return self._create(
                    user_input | {CONF_ADDRESS: address, ENABLE_LINE.key: self._enable_line}
                )
        return forms.show(self, "manual", forms.i2c_chip_fields(), user_input, problems)

    async def async_step_position(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        """Take the first place on an SPI bus whose chip was removed."""
        length = self._get_entry().options.get(CHAIN_LENGTH.key)
        if not (free := set(range(length or 1)) - self._addresses):
            return self.async_abort(reason="bus_full")
        if user_input is not None:
            return self._create(user_input | {CONF_ADDRESS: min(free)})
        models = [
            model.name
            for model in forms.models_on(BusKind.SPI)
            if (CHAIN_LENGTH in model.driver.bus_options[BusKind.SPI]) == bool(length)
        ]
        return forms.show(self, "position", forms.chip_fields(models, models[0]))

    async def async_step_reconfigure(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        """Ask what to change."""
        steps = ["basics", "find_order", "modules", "wiring"]
        if MODELS[self._data[CONF_MODEL]].driver.options:
            steps.append("electrical")
        return self.async_show_menu(step_id="reconfigure", menu_options=steps)

    async def async_step_basics(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        """Ask for the model, address, colour order, start-up and satellite."""
        data, on_i2c = self._data, self._port.kind is BusKind.I2C
        model, address = MODELS[data[CONF_MODEL]], data[CONF_ADDRESS]
        with Problems() as problems:
            if user_input is not None:
                wiring.check_fit(data.get(CONF_WIRING, ()), MODELS[user_input[CONF_MODEL]])
                if on_i2c:
                    address = await forms.async_read_address(
                        self.hass, self._port, user_input, in_use=self._addresses, known=address
                    )
                return self._update({CONF_SATELLITE: None} | user_input | {CONF_ADDRESS: address})
        siblings = [each.name for each in MODELS.values() if each.driver is model.driver]
        fields: VolDictType = {
            **forms.chip_fields(siblings, model.name, address if on_i2c else None),
            probatio.Required(CONF_STARTUP, default=Startup.RESTORE.value): forms.choice(
                CONF_STARTUP, Startup
            ),
            **forms.SATELLITE,
        }
        stored = {key: value for key, value in data.items() if key != CONF_ADDRESS}
        if CONF_SATELLITE not in data:  # or else the user has already said yes or no
            others = self._get_entry().subentries.values()
            stored |= node.async_suggest_satellite(self.hass, self._port, others)
        return forms.show(self, "basics", fields, user_input or stored, problems)

    async def async_step_modules(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        """Ask what each module drives, which of them the Bank covers, and the white balance."""
        uses = module_uses(self._data)
        numbers = [str(module) for module in range(len(uses))]
        with Problems() as problems:
            if user_input is not None:
                balance = await forms.async_read_options(
                    self.hass, self._port, _BALANCE, user_input
                )
                covered = sorted({int(module) for module in user_input[CONF_BANK]})
                return self._update(
                    {
                        CONF_MODULES: [user_input[f"module_{number}"] for number in numbers],
                        # None is all of them, however many a later model has.
                        CONF_BANK: covered if len(covered) < len(uses) else None,
                        CONF_WHITE_BALANCE: list(balance.values()),
                    }
                )
        in_bank = self._data.get(CONF_BANK)
        bank = [number for number in numbers if in_bank is None or int(number) in in_bank]
        fields: VolDictType = {
            probatio.Required(f"module_{number}", default=use.value): forms.choice(
                "module_use", ModuleUse
            )
            for number, use in zip(numbers, uses, strict=True)
        }
        fields[probatio.Required(CONF_BANK, default=bank)] = selector.SelectSelector(
            selector.SelectSelectorConfig(options=numbers, multiple=True)
        )
        fields |= forms.option_fields(_BALANCE)
        percents = self._data.get(CONF_WHITE_BALANCE, ())
        stored = {each.key: percent for each, percent in zip(_BALANCE, percents, strict=False)}
        return forms.show(self, "modules", fields, user_input or stored, problems)

    async def async_step_wiring(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        """Ask for the LEDs that are not on their default pins."""
        model = MODELS[self._data[CONF_MODEL]]
        with Problems() as problems:
            if user_input is not None:
                return self._update(wiring.read(user_input, model))
        values = user_input or {**self._data, CONF_LEDS: self._data.get(CONF_WIRING, [])}
        pins = {"last": str(len(model.pins) - 1), "pin_names": model.driver.pin_names}
        return forms.show(self, "wiring", wiring.fields(model), values, problems, placeholders=pins)

    async def async_step_electrical(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        """Ask for whatever the chip declares about its board."""
        options = self._port.offered(MODELS[self._data[CONF_MODEL]].driver.options)
        with Problems() as problems:
            if user_input is not None:
                return self._update(
                    await forms.async_read_options(self.hass, self._port, options, user_input)
                )
        fields = forms.option_fields(options)
        return forms.show(self, "electrical", fields, user_input or self._data, problems)

    async def async_step_find_order(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        """Light one output at a time, and ask which colour it is."""
        if user_input is not None:
            self._seen += user_input[CONF_COLOR][0]
        left = [color for color in _COLORS if color[0] not in self._seen]
        if len(left) == 1:
            return self._update({CONF_COLOR_ORDER: self._seen + left[0][0]})
        if not await self._async_light_output(len(self._seen)):
            return self.async_abort(reason="cannot_light")
        return forms.show(
            self,
            "find_order",
            {probatio.Required(CONF_COLOR): forms.choice(CONF_COLOR, left)},
            placeholders={"output": str(len(self._seen) + 1)},
            last_step=len(left) == 2,
        )

    @callback
    @override
    def async_remove(self) -> None:
        if coordinator := self._probing:
            coordinator.async_post(
                lambda draft: draft.remove(draft.states, lambda each: each.id == self.flow_id)
            )

    async def _async_light_output(self, output: int) -> bool:
        entry, key = self._get_entry(), self._reconfigure_subentry_id
        if entry.state is not ConfigEntryState.LOADED:
            return False
        coordinator: Lp50xxCoordinator = entry.runtime_data
        chip = coordinator.layout.chips[key]
        listed = {each[CONF_LED] for each in self._data.get(CONF_WIRING, ())}
        leds = [led for led in chip.leds if led.has_color and led.number not in listed]
        if not leds or key not in coordinator.availability.available:
            return False
        self._probing = coordinator
        by_initial = {name[0]: color for name, color in _COLORS.items()}
        overlay = Overlay(
            kind=OverlayKind.FLASH,
            priority=MAX_PRIORITY + 1,
            id=self.flow_id,
            # The colour that the present order, right or wrong, sends to this output.
            color=by_initial[self._data[CONF_COLOR_ORDER][output]],
            brightness=160,
            duration=PROBE_SECONDS,
        )
        shown = self.hass.loop.create_future()
        coordinator.async_post(lambda draft: draft.show(leds, overlay), [key], caller=shown)
        try:
            await shown
        except HomeAssistantError:
            return False
        return True

    @property
    def _port(self) -> Port:
        return usable_port(self.hass, self._get_entry().data)

    @property
    def _data(self) -> Mapping[str, Any]:
        return self._get_reconfigure_subentry().data

    @property
    def _addresses(self) -> set[int]:
        chips = self._get_entry().get_subentries_of_type(SUBENTRY_CHIP)
        return {chip.data[CONF_ADDRESS] for chip in chips}

    def _create(self, data: dict[str, Any]) -> SubentryFlowResult:
        return self.async_create_entry(title=chip_name(data, self._port.kind), data=data)

    def _update(self, changes: dict[str, Any]) -> SubentryFlowResult:
        subentry, kind = self._get_reconfigure_subentry(), self._port.kind
        data = subentry.data | changes
        renamed_by_user = subentry.title != chip_name(subentry.data, kind)
        title = subentry.title if renamed_by_user else chip_name(data, kind)
        return self.async_update_and_abort(self._get_entry(), subentry, title=title, data=data)
