"""Read the files' parts one by one into a picture, so that damage costs only what it touches."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple

import probatio

from ..driver.render.plan import LedPlan
from ..model.picture import Picture
from ..model.presets import MAX_PRESETS, RingPresets
from . import formats
from .migration import ALERTS, HISTORY, MOVING, PRESETS, STATES


class Leftovers(NamedTuple):
    """What the files hold beside the picture, which is written back as it came."""

    leds: dict[str, Any]
    presets: dict[str, Any]
    """These two are of LEDs and rings that the wiring has no place for at present."""
    moving: dict[str, Any]
    """The other files' data in the states' file, by their names."""


class Reader:
    """Fills a picture from its files' data, and notes what it could not read."""

    def __init__(self, picture: Picture, *, now: float, wall_clock: float) -> None:
        """Take the time on the clock of fades, and as a timestamp."""
        self._picture = picture
        self._layout = picture.layout
        self._now = now
        self._wall_clock = wall_clock
        self._file = STATES
        self.unread: dict[str, list[str]] = {}
        """The parts, by the name of each file that has any."""
        self.leftovers = Leftovers(leds={}, presets={}, moving={})

    def read(self, files: Mapping[str, object]) -> None:
        """Read each file's data, which is None where there is no such file."""
        readers = {
            PRESETS: self._read_presets,
            HISTORY: self._read_history,
            ALERTS: self._read_alerts,
        }
        for name, read in readers.items():
            self._file = name
            read(files[name])
        self._file = STATES
        parts = self._parts(files[STATES], "saved_at", "leds", "settings", "fades", "shown", MOVING)
        for name, data in self._items(parts, MOVING):
            # Presets can be in both places, after a time on an earlier release.
            if name == PRESETS or (name in readers and files[name] is None):
                readers[name](data)
                self.leftovers.moving[name] = data
        self._read_states(parts)

    def _read_states(self, parts: dict[str, Any]) -> None:
        """Read states, settings and fades, and which presets were shown."""
        picture, saved_at = self._picture, self._saved_at(parts)
        for key, stored in self._items(parts, "leds"):
            if not (led := self._layout.leds.get(key)):
                self._keep(self.leftovers.leds, key, stored)
                continue
            with self._reading(f"leds: {self._layout.chips[led.chip].name}"):
                state = formats.read_state(stored)
                effect = state.effect if state.effect in led.effects else None
                picture.states[led] = state._replace(effect=effect)
        self._read_settings(parts)
        for key, stored in self._items(parts, "fades"):
            with self._reading("fades"):
                if led := self._layout.leds.get(key):
                    plans = list(picture.plans[led.chip].leds)
                    plans[led.index] = LedPlan(base=formats.read_fades(stored, saved_at))
                    picture.plans[led.chip] = picture.plans[led.chip]._replace(leds=tuple(plans))
        for key, name in self._items(parts, "shown"):
            if presets := picture.presets.get(key):
                latest = next((each for each in presets.saved if each.name == name), None)
                picture.presets[key] = presets._replace(latest=latest)

    def _read_presets(self, data: object) -> None:
        """Read presets, in addition to any that the picture has."""
        for key, stored in self._items(self._parts(data, "presets"), "presets"):
            if key not in self._layout.rings:
                self._keep(self.leftovers.presets, key, stored)
                continue
            for each in self._expect(stored, list, "presets"):
                with self._reading(f"presets: {_label(each, 'name')}"):
                    self._add_preset(key, each)

    def _read_history(self, data: object) -> None:
        """Read each ring's earlier pictures."""
        for key, stored in self._items(self._parts(data, "history"), "history"):
            memories = []
            for each in self._expect(stored, list, "history"):
                with self._reading("history"):
                    memories.append(formats.read_memory(each, self._layout))
            if key in self._layout.rings:
                self._picture.history.of_ring[key] = memories

    def _read_alerts(self, data: object) -> None:
        """Read notifications and bars."""
        parts, overlays = self._parts(data, "saved_at", "alerts"), self._picture.overlays
        saved_at = self._saved_at(parts)
        for each in self._expect(parts.get("alerts", []), list, "alerts"):
            with self._reading(f"alerts: {_label(each, 'id')}"):
                for key, overlay in formats.read_alert(each, saved_at).items():
                    if (led := self._layout.leds.get(key)) and not overlay.is_over(self._now):
                        overlays[led] = (*overlays.get(led, ()), overlay)

    def _read_settings(self, parts: dict[str, Any]) -> None:
        saved, picture = dict(self._items(parts, "settings")), self._picture
        for owner in self._layout.owners:
            stored = self._expect(saved.get(owner.key, {}), dict, "settings")
            values = dict(picture.settings[owner.key])
            for setting in (each for each in owner.settings if each.key in stored):
                if setting.accepts(stored[setting.key]):
                    values[setting.key] = stored[setting.key]
                else:
                    self._note(f"settings: {setting.key}")
            picture.settings[owner.key] = values
            if chip := self._layout.chips.get(owner.key):
                plan, dimming = picture.plans[chip.key], chip.driver.dimming(values)
                picture.plans[chip.key] = plan._replace(settings=values, dimming=dimming)

    def _add_preset(self, ring: str, stored: object) -> None:
        preset, is_latest = formats.read_preset(stored)
        saved, latest = self._picture.presets[ring]
        if preset in saved:
            return
        if len(saved) >= MAX_PRESETS or any(each.name == preset.name for each in saved):
            raise probatio.Invalid("no room")
        self._picture.presets[ring] = RingPresets(
            saved=(*saved, preset), latest=preset if is_latest else latest
        )

    def _saved_at(self, parts: dict[str, Any]) -> float:
        """Return when a file was saved, on the clock of fades."""
        saved_at = self._wall_clock
        with self._reading("saved_at"):
            saved_at = formats.read_number(parts.get("saved_at", saved_at))
        # A clock that has gone back, as a Pi's does at boot, counts as having stood still.
        return self._now - max(0, self._wall_clock - saved_at)

    def _keep(self, unplugged: dict[str, Any], key: str, stored: object) -> None:
        if key.startswith(tuple(self._layout.chips)):
            unplugged.setdefault(key, stored)

    def _parts(self, data: object, *known: str) -> dict[str, Any]:
        parts: dict[str, Any] = self._expect({} if data is None else data, dict, "*")
        for name in parts.keys() - known:
            self._note(name)
        return parts

    def _items(self, parts: dict[str, Any], name: str) -> list[tuple[str, Any]]:
        return list(self._expect(parts.get(name, {}), dict, name).items())

    def _expect(self, value: object, kind: type, part: str) -> Any:
        """Return a dict or a list, which is an empty one if the value is something else."""
        if isinstance(value, kind):
            return value
        self._note(part)
        return kind()

    @contextmanager
    def _reading(self, part: str) -> Iterator[None]:
        try:
            yield
        except probatio.Invalid:
            self._note(part)

    def _note(self, part: str) -> None:
        if part not in (unread := self.unread.setdefault(self._file, [])):
            unread.append(part)


def _label(stored: object, field: str) -> str:
    """Return what a preset or an alert is called, as far as that can be read."""
    label = stored.get(field) if isinstance(stored, dict) else None
    return label if isinstance(label, str) else "?"
