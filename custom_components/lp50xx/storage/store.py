"""Keep a bus's picture across restarts and power cuts."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from datetime import datetime
from math import isfinite
from typing import Any, override

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import CALLBACK_TYPE, CoreState, HomeAssistant, callback
from homeassistant.helpers.event import async_call_later
from homeassistant.helpers.storage import Store
from homeassistant.util import dt as dt_util
import probatio

from ..const import DOMAIN, LOGGER, Startup
from ..driver.render import clock
from ..driver.render.plan import Layer, LedPlan, Plan
from ..model.history import History
from ..model.layout import Layout, Led
from ..model.picture import Picture
from ..model.presets import RingPresets
from ..model.state import LedState, is_still
from . import formats

VERSION = 2
SAVE_DELAY = 3
FADE_SAVE_INTERVAL = 60
"""A long fade is saved as it goes, for a power cut after which the clock is wrong."""

_EMPTY: dict[str, Any] = {
    "saved_at": 0,
    "leds": {},
    "settings": {},
    "fades": {},
    "overlays": {},
    "history": {},
    "presets": {},
}
_FILE = probatio.Schema(
    {
        "saved_at": probatio.All(probatio.Any(int, float), probatio.truth(isfinite)),
        "leds": dict,
        "settings": {probatio.Optional(str): dict},
        "fades": dict,
        "overlays": {probatio.Optional(str): list},
        "history": {probatio.Optional(str): list},
        "presets": {probatio.Optional(str): list},
    },
    required=True,
)


class _Store(Store[dict[str, Any]]):
    @override
    async def _async_migrate_func(
        self, old_major_version: int, old_minor_version: int, old_data: dict[str, Any]
    ) -> dict[str, Any]:
        """Bring format 1, which had only states and settings, up to date."""
        leds = {
            key: {"gap": False, "last_effect": None} | state if isinstance(state, dict) else state
            for key, state in old_data["leds"].items()
        }
        return _EMPTY | old_data | {"leds": leds}


def create_store(hass: HomeAssistant, entry_id: str) -> Store[dict[str, Any]]:
    """Return an entry's file."""
    return _Store(hass, VERSION, f"{DOMAIN}.{entry_id}", atomic_writes=True)


class PictureStore:
    """Loads a picture, and saves the current one soon after it changes."""

    def __init__(
        self, hass: HomeAssistant, entry: ConfigEntry, current: Callable[[], Picture]
    ) -> None:
        """Prepare."""
        self._hass = hass
        self._store = create_store(hass, entry.entry_id)
        self._title = entry.title
        self._current = current
        self._unplugged: dict[str, dict[str, Any]] = {}
        """The states of LEDs, and presets of Banks, that the wiring has no place for at present."""
        self._unsaved = False
        self._cancel_resave: CALLBACK_TYPE | None = None

    async def async_load(self, layout: Layout) -> Picture:
        """Return the saved picture, with defaults for what is new or damaged.

        Its plans hold nothing but the fades that are to carry on.
        """
        reader = _Reader(layout, restarting=self._hass.state is not CoreState.running)
        saved = _EMPTY
        try:
            if (data := await self._store.async_load()) is not None:
                saved = _FILE(data)
        except Exception as error:  # noqa: BLE001 (a damaged file fails in all manner of ways)
            reader.damage.append(error)
        picture = reader.picture(saved)
        if reader.damage:
            LOGGER.warning(
                "The saved state of %s is damaged (%r). Lights that it concerns start off",
                self._title,
                reader.damage[0],
            )
        for part, present in (("leds", layout.leds), ("presets", layout.rings)):
            self._unplugged[part] = {
                key: data
                for key, data in saved[part].items()
                if key not in present and key.startswith(tuple(layout.chips))
            }
        self.async_schedule_save()
        return picture

    @callback
    def async_schedule_save(self, _now: datetime | None = None) -> None:
        """Save shortly. Later changes do not put that off, or a busy light would never be saved."""
        if not self._unsaved:
            self._unsaved = True
            self._store.async_delay_save(self._data_for_now, SAVE_DELAY)

    async def async_save(self) -> None:
        """Save for the last time. This also waits for a delayed save that is being written."""
        self._stop_resaving()
        await self._store.async_save(self._data())

    @callback
    def _data_for_now(self) -> dict[str, Any]:
        self._unsaved, data = False, self._data()
        self._stop_resaving()
        if data["fades"]:
            self._cancel_resave = async_call_later(
                self._hass, FADE_SAVE_INTERVAL, self.async_schedule_save
            )
        return data

    def _stop_resaving(self) -> None:
        if self._cancel_resave:
            self._cancel_resave()

    def _data(self) -> dict[str, Any]:
        picture, now = self._current(), clock.now()
        states = {led.key: state.as_dict() for led, state in picture.states.items()}
        presets = {
            ring: [formats.write_preset(each, latest=each is own.latest) for each in own.saved]
            for ring, own in picture.presets.items()
        }
        return {
            "saved_at": dt_util.utcnow().timestamp(),
            "leds": self._unplugged["leds"] | states,
            "settings": picture.settings,
            "fades": {
                led.key: fades
                for led in picture.states
                if (fades := formats.write_fades(picture.layer_of(led), now))
            },
            "overlays": {
                led.key: [formats.write_overlay(each, now) for each in stack if each.from_action]
                for led, stack in picture.overlays.items()
            },
            "presets": self._unplugged["presets"] | presets,
            "history": {
                ring: [formats.write_memory(each) for each in memories]
                for ring, memories in picture.history.of_ring.items()
            },
        }


class _Reader:
    """Reads a file's parts one by one, so that damage costs only what it touches."""

    def __init__(self, layout: Layout, *, restarting: bool) -> None:
        self._layout = layout
        self._restarting = restarting
        self.damage: list[object] = []

    def picture(self, saved: Mapping[str, Any]) -> Picture:
        # A clock that has gone back, as a Pi's does at boot, counts as having stood still.
        saved_at = clock.now() - max(0, dt_util.utcnow().timestamp() - saved["saved_at"])
        picture = Picture(
            layout=self._layout,
            states={},
            overlays={},
            settings=self._settings(saved["settings"]),
            plans={},
            presets={
                ring: self._presets(saved["presets"].get(ring, ())) for ring in self._layout.rings
            },
            history=History(),
        )
        for key, chip in self._layout.chips.items():
            loaded = {led: self._led(led, saved, saved_at) for led in chip.leds}
            states = {led: state for led, (state, _) in loaded.items()}
            layers = [layer for _, layer in loaded.values()]
            if self._restarting and chip.startup is not Startup.RESTORE:
                states, layers = _at_startup(states, chip.startup), [Layer()] * len(layers)
            settings = picture.settings[key]
            picture.states |= states
            picture.plans[key] = Plan(
                leds=tuple(LedPlan(base=layer) for layer in layers),
                settings=settings,
                dimming=chip.driver.dimming(settings),
            )
        for led in picture.states:
            with self._noting_damage():
                stored = saved["overlays"].get(led.key, ())
                overlays = (formats.read_overlay(each, saved_at) for each in stored)
                if stack := tuple(each for each in overlays if not each.is_over(clock.now())):
                    picture.overlays[led] = stack
        for ring in self._layout.rings.keys() & saved["history"].keys():
            with self._noting_damage():
                memories = [
                    formats.read_memory(each, self._layout) for each in saved["history"][ring]
                ]
                picture.history.of_ring[ring] = memories
        return picture

    def _led(self, led: Led, saved: Mapping[str, Any], saved_at: float) -> tuple[LedState, Layer]:
        state, layer = LedState(), Layer()
        with self._noting_damage():
            if led.key in saved["leds"]:
                state = formats.read_state(saved["leds"][led.key])
            if state.effect not in led.effects:
                state = state._replace(effect=None)
            if led.key in saved["fades"]:
                layer = formats.read_fades(saved["fades"][led.key], saved_at)
        return state, layer

    def _presets(self, saved: Iterable[object]) -> RingPresets:
        presets = RingPresets()
        for each in saved:
            with self._noting_damage():
                presets = formats.read_preset(each, presets)
        return presets

    def _settings(self, saved: Mapping[str, Mapping[str, Any]]) -> dict[str, Mapping[str, Any]]:
        settings: dict[str, Mapping[str, Any]] = {}
        for owner in self._layout.owners:
            values = settings[owner.key] = {item.key: item.default for item in owner.settings}
            for item in owner.settings:
                value = saved.get(owner.key, {}).get(item.key, item.default)
                if item.accepts(value):
                    values[item.key] = value
                else:
                    self.damage.append(f"{item.key} is {value!r}")
        return settings

    @contextmanager
    def _noting_damage(self) -> Iterator[None]:
        try:
            yield
        except probatio.Invalid as error:
            self.damage.append(error)


def _at_startup(states: Mapping[Led, LedState], startup: Startup) -> dict[Led, LedState]:
    """Return a chip's states after it is turned on or off as a whole."""
    all_gaps = all(state.gap for state in states.values())
    started = {}
    for led, state in states.items():
        on = startup is Startup.ON and (all_gaps or not state.gap)
        effect = state.effect or state.last_effect
        started[led] = state._replace(
            on=on,
            gap=state.gap and not on,
            effect=effect if on and is_still(effect) else None,
            last_effect=None if on else effect,
        )
    return started
