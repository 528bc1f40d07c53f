"""Fields that several forms have, and the checks on them."""

import asyncio
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager, suppress
from types import TracebackType
from typing import Any, override

from homeassistant.const import CONF_ADDRESS, CONF_MODEL, Platform
from homeassistant.core import HomeAssistant
from homeassistant.data_entry_flow import FlowHandler, FlowResult
from homeassistant.helpers import entity_registry as er, selector
from homeassistant.helpers.typing import VolDictType
import probatio

from ..const import CONF_COLOR_ORDER, CONF_SATELLITE, DOMAIN
from ..driver.bus import BusKind, I2cBus
from ..driver.chips import MODELS
from ..driver.chips.base import ChipConfig, Model
from ..driver.chips.options import Amount, Choice, LineName, Option, Toggle
from ..driver.chips.scan import SCAN_TIME, Scan, scan
from ..driver.errors import BusStuckError, DriverError
from ..driver.ports import NodePort, Port
from ..model.errors import brief

DEFAULT_MODEL = "lp5024"
COLOR_ORDERS = ("rgb", "rbg", "grb", "gbr", "brg", "bgr")
SATELLITE: VolDictType = {
    probatio.Optional(CONF_SATELLITE): selector.EntitySelector(
        selector.EntitySelectorConfig(domain="assist_satellite")
    )
}


class FieldError(Exception):
    """A value that a form has to ask for again."""

    def __init__(self, field: str, key: str, **details: object) -> None:
        """Name the field, and the translation key of the reason."""
        super().__init__(key)
        self.field, self.key = field, key
        self.details = {name: brief(value) for name, value in details.items()}


class Problems(AbstractContextManager["Problems"]):
    """Catches what goes wrong with a form's input, and holds it in the shape that forms show."""

    def __init__(self) -> None:
        """Start with none."""
        self.errors: dict[str, str] = {}
        self.details: dict[str, str] = {}

    @override
    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> bool:
        if not isinstance(error, FieldError | DriverError):
            return False
        self.errors = {error.field if isinstance(error, FieldError) else "base": error.key}
        self.details = error.details
        return True


class Unchecked(selector.Selector[Any]):
    """Leaves a selector's checks to the flow, whose errors are translated and say what is wrong."""

    def __call__(self, data: Any) -> Any:
        """Take any value."""
        return data


class RowList(Unchecked, selector.ObjectSelector):
    """The editor of a list whose rows have fields."""


class _Choice(selector.SelectSelector):
    """A choice that takes any letter case and stray spaces."""

    @override
    def __call__(self, data: Any) -> Any:
        return super().__call__(data.strip().lower() if isinstance(data, str) else data)


class _Text(selector.TextSelector):
    """Text without stray spaces, which may also arrive as a number."""

    @override
    def __call__(self, data: Any) -> str:
        return str(super().__call__(str(data) if isinstance(data, int | float) else data)).strip()


TEXT = _Text()


def choice(key: str, choices: Iterable[str]) -> selector.SelectSelector:
    """Return a drop-down list whose labels are translated under a key."""
    return _Choice(
        selector.SelectSelectorConfig(
            options=list(choices), translation_key=key, mode=selector.SelectSelectorMode.DROPDOWN
        )
    )


def number(
    minimum: float, maximum: float, step: float = 1, unit: str | None = None
) -> selector.NumberSelector:
    """Return a box for a number."""
    config = selector.NumberSelectorConfig(
        min=minimum, max=maximum, step=step, mode=selector.NumberSelectorMode.BOX
    )
    if unit:
        config["unit_of_measurement"] = unit
    return selector.NumberSelector(config)


def light_ids(hass: HomeAssistant, keys: Iterable[str]) -> dict[str, str]:
    """Return the entity ids of those LEDs and rings that have a light, by their keys."""
    registry = er.async_get(hass)
    found = {key: registry.async_get_entity_id(Platform.LIGHT, DOMAIN, key) for key in keys}
    return {key: entity_id for key, entity_id in found.items() if entity_id}


def models_on(kind: BusKind) -> list[Model]:
    """Return the models that a kind of bus can carry."""
    return [model for model in MODELS.values() if kind in model.driver.buses]


def chip_fields(models: Sequence[str], default: str, address: int | None = None) -> VolDictType:
    """Return the fields for a model, a colour order and, if one is suggested, an address."""
    fields: VolDictType = {
        probatio.Required(CONF_MODEL, default=default): choice(CONF_MODEL, models)
    }
    if address is not None:
        fields[probatio.Required(CONF_ADDRESS, default=f"0x{address:02X}")] = TEXT
    fields[probatio.Required(CONF_COLOR_ORDER, default="rgb")] = choice(
        CONF_COLOR_ORDER, COLOR_ORDERS
    )
    return fields


def option_fields(options: Iterable[Option]) -> VolDictType:
    """Return a field for each of some options."""
    fields: VolDictType = {}
    for option in options:
        marker = probatio.Required(option.key, default=option.default)
        match option:
            case Toggle():
                fields[marker] = selector.BooleanSelector()
            case Choice():
                fields[marker] = choice(option.key, option.choices)
            case Amount():
                field = probatio.Optional(option.key) if option.default is None else marker
                fields[field] = number(option.minimum, option.maximum, option.step, option.unit)
            case LineName():
                fields[probatio.Optional(option.key, default="")] = TEXT
    return fields


def check_amount(amount: Amount, value: float) -> None:
    """Refuse what a number box lets through: NaN, and a fraction of something whole."""
    if not amount.accepts(value) or (amount.step == 1 and value % 1):
        raise FieldError(
            amount.key, "invalid_number", minimum=amount.minimum, maximum=amount.maximum
        )


async def async_read_options(
    hass: HomeAssistant, port: Port, options: Sequence[Option], user_input: Mapping[str, Any]
) -> dict[str, Any]:
    """Return the value of each option, once all are found sound."""
    values = {option.key: user_input.get(option.key, option.default) for option in options}
    lines = set()
    for option in options:
        value = values[option.key]
        if isinstance(option, Amount) and value is not None:
            check_amount(option, value)
            if option.needs and values[option.needs] is None:
                raise FieldError(option.needs, "needed")
        elif isinstance(option, LineName) and value:
            if not port.offered([option]):
                raise FieldError(option.key, "no_lines_on_node")
            line = await hass.async_add_executor_job(port.find_line, value)
            if line in lines:
                raise FieldError(option.key, "line_used_twice")
            lines.add(line)
    return values


async def async_read_address(
    hass: HomeAssistant,
    port: Port,
    user_input: Mapping[str, Any],
    *,
    in_use: Collection[int] = (),
    known: int | None = None,
) -> int:
    """Return a typed I2C address, once it is found to suit the model and to be free."""
    model = MODELS[user_input[CONF_MODEL]]
    if (address := _parse_address(user_input[CONF_ADDRESS], model.addresses)) is None:
        valid = ", ".join(f"0x{each:02X}" for each in model.addresses)
        raise FieldError(CONF_ADDRESS, "invalid_address", model=model.part, addresses=valid)
    if address != known:  # so that a chip can be changed while its bus is unplugged
        if address in in_use:
            raise FieldError(CONF_ADDRESS, "address_in_use")
        await _async_visit(hass, port, lambda bus: bus.claim(address))
    return address


def _parse_address(value: object, valid: Sequence[int]) -> int | None:
    """Return a valid address, typed as `0x28`, `40`, `28h` or, as i2cdetect prints it, `28`."""
    text = "".join(str(value).split()).lower().removesuffix(".0")
    for digits, base in ((text, 10), (text.removesuffix("h"), 16)):
        with suppress(ValueError):
            if (address := int(digits, base)) in valid:
                return address
    return None


async def async_scan(
    hass: HomeAssistant, port: Port, enable_line: str, known: Collection[int] = ()
) -> Scan:
    """Scan an I2C bus, and fail with the reason if no new chip answers."""
    found = await _async_visit(hass, port, lambda bus: scan(bus, known, enable_line))
    if not found.answered:
        if found.claimed:
            raise found.claimed[0]
        if isinstance(port, NodePort):
            raise FieldError("base", "nothing_on_node", path=port.path)
        raise FieldError("base", "nothing_found", path=port.path)
    return found


async def async_try_out(hass: HomeAssistant, port: Port, chips: Sequence[ChipConfig] = ()) -> None:
    """Open a bus and get in touch with some chips, and fail as they do."""
    await _async_on_bus(hass, port, lambda: port.try_out(chips))


async def _async_visit[T](hass: HomeAssistant, port: Port, job: Callable[[I2cBus], T]) -> T:
    def visit() -> T:
        with port.visit() as bus:
            assert isinstance(bus, I2cBus)
            return job(bus)

    return await _async_on_bus(hass, port, visit)


async def _async_on_bus[T](hass: HomeAssistant, port: Port, job: Callable[[], T]) -> T:
    """Run a job that uses a bus, without waiting for ever if that is stuck."""
    try:
        async with asyncio.timeout(SCAN_TIME * port.patience + 1):
            return await hass.async_add_executor_job(job)
    except TimeoutError as error:
        raise BusStuckError(path=port.path) from error


def i2c_chip_fields(model: Model | None = None, address: int | None = None) -> VolDictType:
    """Return the fields for a chip at a typed address."""
    model = model or MODELS[DEFAULT_MODEL]
    names = [each.name for each in models_on(BusKind.I2C)]
    return chip_fields(names, model.name, address or model.addresses[0])


def show[ResultT: FlowResult[Any, Any]](
    flow: FlowHandler[Any, ResultT, Any],
    step_id: str,
    fields: VolDictType,
    values: Mapping[str, Any] | None = None,
    problems: Problems | None = None,
    *,
    placeholders: Mapping[str, str] | None = None,
    last_step: bool | None = None,
) -> ResultT:
    """Show a form, filled in with what was typed or stored, and with what was wrong with that."""
    problems = problems or Problems()
    given = {key: value for key, value in (values or {}).items() if value is not None}
    return flow.async_show_form(
        step_id=step_id,
        data_schema=flow.add_suggested_values_to_schema(probatio.Schema(fields), given),
        errors=problems.errors,
        description_placeholders={**(placeholders or {}), **problems.details},
        last_step=last_step,
    )
