"""Find the lights that a sentence means, do what it says, and tell how it went."""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from homeassistant.components.light import ATTR_EFFECT, EFFECT_OFF
from homeassistant.const import ATTR_ENTITY_ID
from homeassistant.core import Context, HomeAssistant
from homeassistant.exceptions import HomeAssistantError, Unauthorized
from homeassistant.helpers.translation import async_get_translations

from ..const import DOMAIN, LOGGER
from .catalog import Exposed, Place
from .control import async_available, async_next_effect, async_stop_effects
from .grammar import Action, Meaning
from .languages import LANGUAGES
from .phrases import sounds_like, unaccented


class Labels:
    """What the built-in effects are called."""

    def __init__(self, by_language: Mapping[str, Mapping[str, str]]) -> None:
        """Take each language's labels by their keys."""
        self.by_language = by_language
        self._words: dict[str, set[str]] = defaultdict(set)
        for language in LANGUAGES:
            for key, label in by_language[language.code].items():
                self._words[key] |= {label, unaccented(label)}
            for word, key in language.synonyms.items():
                self._words[key].add(word)

    def is_preset(self, effect: str) -> bool:
        """Return whether one of a light's effects is a preset."""
        return effect not in self._words

    def words(self, effect: str) -> set[str]:
        """Return what may be said for one of a light's effects."""
        return self._words.get(effect, {effect})

    def find(self, phrase: str, effects: tuple[str, ...]) -> str | None:
        """Return which of some effects a phrase means. A preset comes before a label."""
        found = [each for each in effects if sounds_like(phrase, self.words(each))]
        return max(found, key=self.is_preset, default=None)


class Target(NamedTuple):
    """The lights that a sentence is for, and what to call them."""

    name: str
    effects: Mapping[str, str]
    """By entity id, as rings spell presets in their own ways. Empty texts unless one is played."""


def find_target(
    meaning: Meaning, lights: list[Exposed], places: list[Place], room: str | None, labels: Labels
) -> Target | None:
    """Return which of all exposed lights a sentence is for, unless none of ours can do it."""

    def able(candidates: list[Exposed]) -> dict[str, str]:
        if meaning.action is not Action.PLAY:
            return {light.entity_id: "" for light in candidates if light.effects}
        found = {it: labels.find(meaning.effect, it) for it in {one.effects for one in candidates}}
        return {one.entity_id: effect for one in candidates if (effect := found[one.effects])}

    def within(somewhere: list[Place]) -> list[Exposed]:
        return [light for light in lights if any(light.area_id in it.area_ids for it in somewhere)]

    nearby = [place for place in places if room in place.area_ids]  # the area, then its floor
    named = [place for place in places if sounds_like(meaning.place, place.names)]
    if not meaning.name:
        meant = named or nearby[:1]
        return Target(meant[0].names[0], effects) if (effects := able(within(meant))) else None
    lights = within(named) if named else lights
    lights = [light for light in lights if sounds_like(meaning.name, light.names)]
    nearest = within(nearby[:1]) or within(nearby) or lights
    if not (effects := able(lights)) or not all(light.effects for light in nearest):
        return None
    name = next(each for each in lights[0].names if sounds_like(meaning.name, [each]))
    # The nearest is meant even if it lacks the effect, which the action will then say.
    return Target(name, able(nearest) or {each.entity_id: meaning.effect for each in nearest})


async def async_carry_out(
    hass: HomeAssistant, meaning: Meaning, target: Target, labels: Labels, context: Context
) -> str:
    """Do what a sentence says, and return the answer."""
    answers = meaning.language.answers
    if meaning.name and len(target.effects) > 1:
        return answers.ambiguous.format(name=target.name)
    if not (lights := async_available(hass, target.effects)):
        return answers.unavailable.format(name=target.name)
    effects = {light: target.effects[light] for light in lights}
    try:
        # Steady is a stop. As an effect, it would turn dark LEDs on.
        if meaning.action is Action.STOP or set(effects.values()) == {EFFECT_OFF}:
            stopped = await async_stop_effects(hass, lights, context)
            answer = answers.stopped if stopped else answers.nothing_to_stop
        else:
            effect = await (
                async_next_effect(hass, lights, context)
                if meaning.action is Action.NEXT
                else _async_play(hass, effects, context)
            )
            label = labels.by_language[meaning.language.code].get(effect, effect)
            answer = answers.playing.format(effect=label)
    except Unauthorized:
        return answers.not_allowed.format(name=target.name)
    except HomeAssistantError as error:
        LOGGER.debug("Could not %s an effect on %s: %s", meaning.action, lights, error)
        return f"{answers.failed} {await _async_reason(hass, error, meaning.language.code)}".strip()
    if len(lights) < len(target.effects):
        return f"{answer} {answers.partly_unavailable}"
    return answer


async def _async_play(hass: HomeAssistant, effects: Mapping[str, str], context: Context) -> str:
    # In one call, the action leaves an LED to its ring, so that the effect runs over the ring.
    by_effect: dict[str, list[str]] = defaultdict(list)
    for light, effect in effects.items():
        if effect != EFFECT_OFF:
            by_effect[effect].append(light)
    for effect, lights in by_effect.items():
        data = {ATTR_ENTITY_ID: lights, ATTR_EFFECT: effect}
        await hass.services.async_call(DOMAIN, "play_effect", data, blocking=True, context=context)
    return next(iter(by_effect))


async def _async_reason(hass: HomeAssistant, error: HomeAssistantError, language: str) -> str:
    texts = await async_get_translations(hass, language, "exceptions", [DOMAIN])
    key = f"component.{error.translation_domain}.exceptions.{error.translation_key}.message"
    return texts.get(key, "").format_map(error.translation_placeholders or {})
