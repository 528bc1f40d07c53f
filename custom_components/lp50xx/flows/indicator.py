"""Add or change an indicator."""

from collections.abc import Mapping, Sequence
from typing import Any

from homeassistant.config_entries import (
    SOURCE_RECONFIGURE,
    ConfigSubentry,
    ConfigSubentryFlow,
    SubentryFlowResult,
)
from homeassistant.const import CONF_SOURCE, STATE_UNAVAILABLE, STATE_UNKNOWN
from homeassistant.core import State
from homeassistant.helpers import entity_registry as er, selector
from homeassistant.helpers.translation import async_get_translations
from homeassistant.helpers.typing import VolDictType
import probatio

from ..config.layout import layout_of
from ..const import CONF_KIND, CONF_LIGHT, DOMAIN, SUBENTRY_INDICATOR
from ..driver.render.palettes import NO_PALETTE
from ..indicators.indicator import async_source_of
from ..indicators.kinds import KINDS, kind_of
from ..indicators.options import (
    CONF_COLOR,
    CONF_DURATION,
    CONF_PALETTE,
    CONF_PRIORITY,
    CONF_SOURCE_ID,
)
from ..indicators.source import Source
from ..indicators.timer_list import async_timers_of
from ..model.layout import Layout, Led
from . import forms
from .forms import FieldError, Problems
from .indicator_fields import LightAmong, OptionFields

MAX_INDICATORS = 32
MAX_NAME_LENGTH = 64


class IndicatorFlow(ConfigSubentryFlow):
    """Show an entity on a light."""

    _state: State
    _kind: type[Source]
    _light: str
    _leds: Sequence[Led]

    async def async_step_user(self, user_input: dict[str, Any] | None = None) -> SubentryFlowResult:
        """Ask for the source and the light."""
        layout = layout_of(self._get_entry())
        lights = forms.light_ids(self.hass, filter(layout.leds_of, (*layout.rings, *layout.leds)))
        if not lights:
            return self.async_abort(reason="no_leds")
        if full := self._abort_if_full():
            return full
        with Problems() as problems:
            if user_input is not None:
                self._choose_source(user_input[CONF_SOURCE])
                keys = {entity_id: key for key, entity_id in lights.items()}
                if not (light := keys.get(self._entity_id(user_input[CONF_LIGHT]))):
                    raise FieldError(CONF_LIGHT, "not_our_light")
                self._light, self._leds = light, layout.leds_of(light)
                return await self.async_step_options()
        fields: VolDictType = {
            probatio.Required(CONF_SOURCE): selector.EntitySelector(),
            probatio.Required(CONF_LIGHT): LightAmong({"include_entities": list(lights.values())}),
        }
        values = user_input or self._suggestion(layout, lights)
        return forms.show(self, "user", fields, values, problems, last_step=False)

    async def async_step_reconfigure(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        """Ask the same of an existing indicator."""
        return await self.async_step_user(user_input)

    async def async_step_options(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        """Ask for what suits the source."""
        shown, language = self._options_so_far(), self.hass.config.language
        texts = await async_get_translations(self.hass, language, "selector", [DOMAIN])
        fields = OptionFields(self._state, self._leds, texts)
        with Problems() as problems:
            if user_input is not None:
                options = fields.read(user_input)
                return self._abort_if_full() or self._save(self._as_meant(options, shown))
        return forms.show(self, self._kind.form, fields.with_defaults(shown), user_input, problems)

    # Each form has texts of its own.
    async_step_countdown = async_step_gauge = async_step_volume = async_step_options
    async_step_event = async_step_status = async_step_options

    @property
    def _subentry(self) -> ConfigSubentry | None:
        return self._get_reconfigure_subentry() if self.source == SOURCE_RECONFIGURE else None

    @property
    def _keeps_source(self) -> bool:
        subentry = self._subentry
        return bool(subentry and async_source_of(self.hass, subentry.data) == self._state.entity_id)

    def _entity_id(self, chosen: str) -> str:
        return er.async_resolve_entity_id(er.async_get(self.hass), chosen) or chosen

    def _abort_if_full(self) -> SubentryFlowResult | None:
        others = self._get_entry().get_subentries_of_type(SUBENTRY_INDICATOR)
        if self._subentry or len(others) < MAX_INDICATORS:
            return None
        limit = {"limit": str(MAX_INDICATORS)}
        return self.async_abort(reason="too_many_indicators", description_placeholders=limit)

    def _suggestion(self, layout: Layout, lights: Mapping[str, str]) -> dict[str, str | None]:
        """Return what is stored, or a ring with its satellite's timers, or the widest light."""
        if subentry := self._subentry:
            source = async_source_of(self.hass, subentry.data)
            return {CONF_SOURCE: source, CONF_LIGHT: lights.get(subentry.data[CONF_LIGHT])}
        taken = {
            (async_source_of(self.hass, each.data), each.data[CONF_LIGHT])
            for each in self._get_entry().get_subentries_of_type(SUBENTRY_INDICATOR)
        }
        for key, ring in layout.rings.items():
            timers = ring.satellite and async_timers_of(self.hass, ring.satellite)
            if timers and key in lights and (timers, key) not in taken:
                return {CONF_SOURCE: timers, CONF_LIGHT: lights[key]}
        return {CONF_LIGHT: lights[max(lights, key=lambda key: len(layout.leds_of(key)))]}

    def _choose_source(self, chosen: str) -> None:
        if not (state := self.hass.states.get(self._entity_id(chosen))):
            raise FieldError(CONF_SOURCE, "no_such_source", source=chosen)
        own = er.async_get(self.hass).async_get(state.entity_id)
        if own and own.platform == DOMAIN and own.unique_id.endswith("_overlay"):
            raise FieldError(CONF_SOURCE, "source_is_overlay")  # each would change the other
        self._state, self._kind = state, kind_of(state)
        # An entity that is away may not look like what it is.
        is_away = state.state in (STATE_UNAVAILABLE, STATE_UNKNOWN)
        if (subentry := self._subentry) and self._keeps_source and is_away:
            self._kind = KINDS[subentry.data[CONF_KIND]]

    def _options_so_far(self) -> dict[str, Any]:
        options = self._kind.defaults(self._state, self._leds)
        options[CONF_PRIORITY] = self._kind.default_priority(options[CONF_DURATION])
        subentry = self._subentry
        if not subentry or KINDS[subentry.data[CONF_KIND]].form != self._kind.form:
            return options
        # A lock's table does not suit an alarm panel, nor a battery's range a power meter.
        old = self.hass.states.get(async_source_of(self.hass, subentry.data))
        usual = self._kind.defaults(old, self._leds) if old and not self._keeps_source else {}
        return {
            key: subentry.data.get(key, default) if usual.get(key, default) == default else default
            for key, default in options.items()
        }

    def _as_meant(self, options: dict[str, Any], shown: Mapping[str, Any]) -> dict[str, Any]:
        """Have the fields that were left alone go along with those that were changed."""
        usual_priority = self._kind.default_priority(shown[CONF_DURATION])
        if options[CONF_PRIORITY] == shown[CONF_PRIORITY] == usual_priority:
            options[CONF_PRIORITY] = self._kind.default_priority(options[CONF_DURATION])
        if (
            CONF_PALETTE in options
            and options[CONF_PALETTE] == shown[CONF_PALETTE]
            and options[CONF_COLOR] != shown[CONF_COLOR]
        ):
            options[CONF_PALETTE] = NO_PALETTE
        # A range that is the entity's own is not stored, so that it stays the entity's own.
        own = self._kind.given_by(self._state)
        return {key: value for key, value in options.items() if value != own.get(key)}

    def _save(self, options: Mapping[str, Any]) -> SubentryFlowResult:
        registered = er.async_get(self.hass).async_get(self._state.entity_id)
        data = {
            CONF_SOURCE: self._state.entity_id,
            CONF_SOURCE_ID: registered and registered.id,
            CONF_LIGHT: self._light,
            CONF_KIND: self._kind.kind,
            **options,
        }
        name = self._state.name[:MAX_NAME_LENGTH]
        if not (subentry := self._subentry):
            return self.async_create_entry(title=name, data=data)
        title = subentry.title if self._keeps_source else name
        return self.async_update_and_abort(self._get_entry(), subentry, title=title, data=data)
