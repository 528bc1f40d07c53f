"""Keep states and settings across restarts and power cuts."""

from collections.abc import Callable, Mapping
from math import isfinite
from typing import Any

from homeassistant.core import CoreState, HomeAssistant, callback
from homeassistant.helpers.storage import Store
import probatio

from ..const import DOMAIN, LOGGER, Startup
from ..driver.render.plan import Timing
from .history import History
from .layout import SPEED, Layout, Led
from .picture import Picture
from .state import EffectOptions, LedState

VERSION = 1
SAVE_DELAY = 3

_BYTE = probatio.All(int, probatio.Range(0, 255))
_COLOR = probatio.All([_BYTE], probatio.Length(min=3, max=5), probatio.Coerce(tuple))
_SPEED = probatio.truth(SPEED.accepts)
_FILE = probatio.Schema({"leds": dict, "settings": {str: dict}}, required=True)
_OPTIONS = probatio.Schema(
    {
        "ring": probatio.Maybe(str),
        "second_color": probatio.Maybe(_COLOR),
        "reverse": bool,
        "speed": probatio.Maybe(_SPEED),
    },
    required=True,
)
_LED = probatio.Schema(
    {
        "on": bool,
        probatio.Optional("gap", default=False): bool,
        "color": _COLOR,
        "kelvin": probatio.Maybe(probatio.All(int, probatio.Range(1000, 40_000))),
        "brightness": probatio.All(int, probatio.Range(1, 255)),
        "effect": probatio.Maybe(str),
        "tempo": {
            "speed": _SPEED,
            "offset": probatio.All(probatio.Any(int, float), probatio.truth(isfinite)),
        },
        "tunings": {probatio.Optional(str): _OPTIONS},
    },
    required=True,
)


def create_store(hass: HomeAssistant, entry_id: str) -> Store[dict[str, Any]]:
    """Return an entry's file."""
    return Store(hass, VERSION, f"{DOMAIN}.{entry_id}", atomic_writes=True)


class PictureStore:
    """Loads a picture, and saves the current one soon after it changes."""

    def __init__(self, hass: HomeAssistant, entry_id: str, current: Callable[[], Picture]) -> None:
        """Prepare."""
        self._hass = hass
        self._store = create_store(hass, entry_id)
        self._current = current
        self._unplugged: dict[str, Any] = {}
        """The states of LEDs that the wiring has no place for at present."""
        self._unsaved = False

    async def async_load(self, layout: Layout) -> Picture:
        """Return the saved picture, with defaults for what is new or damaged."""
        damage: list[object] = []
        saved: dict[str, Any] = {"leds": {}, "settings": {}}
        try:
            if (data := await self._store.async_load()) is not None:
                saved = _FILE(data)
        except Exception as error:  # noqa: BLE001 (a damaged file fails in all manner of ways)
            damage.append(error)

        states = dict.fromkeys(layout.leds.values(), LedState())
        for key, data in saved["leds"].items():
            if led := layout.leds.get(key):
                try:
                    states[led] = _read_state(led, data)
                except probatio.Invalid as error:
                    damage.append(error)
            elif key.startswith(tuple(layout.chips)):
                self._unplugged[key] = data

        settings: dict[str, Mapping[str, Any]] = {}
        for owner in layout.owners:
            values = settings[owner.key] = {item.key: item.default for item in owner.settings}
            for item in owner.settings:
                value = saved["settings"].get(owner.key, {}).get(item.key, item.default)
                if item.accepts(value):
                    values[item.key] = value
                else:
                    damage.append(f"{item.key} is {value!r}")

        if damage:
            LOGGER.warning(
                "The saved state of %s is damaged (%r). Lights that it concerns start off",
                layout.port.path,
                damage[0],
            )
        starting = self._hass.state is not CoreState.running
        for led, state in states.items():
            if starting and (startup := layout.chips[led.chip].startup) is not Startup.RESTORE:
                states[led] = state._replace(on=startup is Startup.ON, effect=None)
        self.async_schedule_save()
        return Picture(
            layout=layout,
            states=states,
            overlays={},
            settings=settings,
            plans={},
            history=History(),
        )

    @callback
    def async_schedule_save(self) -> None:
        """Save shortly. Later changes do not put that off, or a busy light would never be saved."""
        if not self._unsaved:
            self._unsaved = True
            self._store.async_delay_save(self._data, SAVE_DELAY)

    async def async_save(self) -> None:
        """Save now. This also waits for a delayed save that is still being written."""
        await self._store.async_save(self._data())

    @callback
    def _data(self) -> dict[str, Any]:
        self._unsaved = False
        picture = self._current()
        leds = {led.key: state.as_dict() for led, state in picture.states.items()}
        return {"leds": self._unplugged | leds, "settings": picture.settings}


def _read_state(led: Led, data: object) -> LedState:
    fields = _LED(data)
    return LedState(
        on=fields["on"],
        gap=fields["gap"],
        color=fields["color"],
        kelvin=fields["kelvin"],
        brightness=fields["brightness"],
        effect=fields["effect"] if fields["on"] and fields["effect"] in led.effects else None,
        timing=Timing(**fields["tempo"]),
        last_options={effect: EffectOptions(**each) for effect, each in fields["tunings"].items()},
    )
