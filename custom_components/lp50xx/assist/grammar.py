"""The sentences that a catalog makes in one language, and what each of them means.

A sentence trigger cannot hand a sentence back to Assist, so no template has a wildcard: each spells
out the names and the effects that go together. All of this is for the executor.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import product
from typing import NamedTuple

from hassil.parse_expression import parse_sentence
from hassil.recognize import is_match
from hassil.util import normalize_text
from homeassistant.components.light import EFFECT_OFF

from .catalog import Catalog, Exposed
from .languages import Language
from .phrases import any_of, heard, is_assists_own, occurs_in, unaccented


class Place(NamedTuple):
    """What a name stands for: an area's lights, or the lights that have that name."""

    name: str
    lights: list[Exposed]
    is_area: bool


class Wish(NamedTuple):
    """What a sentence asks for."""

    language: Language
    place: Place
    effects: Mapping[str, str]
    """For each light that has it, as rings spell presets in their own ways. Empty for a stop."""
    label: str


class _Rule(NamedTuple):
    template: str
    names: frozenset[str]
    effects: frozenset[str]
    bare: frozenset[str]
    """The effects that need no word for effect with them."""


class Grammar:
    """One language's sentences."""

    def __init__(self, language: Language, labels: Mapping[str, str], catalog: Catalog) -> None:
        """Take the built-in effects' labels by their keys."""
        self.language = language
        self._labels = labels
        self._color_words = {heard(word) for word in language.color_synonyms}
        words = {each: key for key, label in labels.items() for each in (label, unaccented(label))}
        words |= {**language.synonyms, **language.color_synonyms}
        self._built_in = {heard(word): key for word, key in words.items()}
        self._offers = {
            effects: self._offer(effects) for effects in {light.effects for light in catalog.lights}
        }
        self._places = self._find_places(catalog)
        self._rules = list(self._make_rules(catalog))

    def sentences(self) -> list[str]:
        """Return the templates for a sentence trigger."""
        return [self._sentence(rule) for rule in self._rules]

    def understand(self, text: str) -> Wish | None:
        """Return what a text asks for. Of several readings, that with the longest name wins."""
        folded = normalize_text(text).casefold()
        readings = [
            (name, effect, rule)
            for rule in self._rules
            for name, effect in product(
                [name for name in rule.names if occurs_in(name, folded)],
                [each for each in rule.effects if occurs_in(each, folded)]
                if rule.effects
                else [""],
            )
        ]
        readings.sort(key=lambda each: (-len(each[0]), -len(each[1])))
        for name, effect, rule in readings:
            one = _Rule(
                rule.template, frozenset({name}), rule.effects & {effect}, rule.bare & {effect}
            )
            if is_match(text, parse_sentence(self._sentence(one))):
                return self._wish(self._places[name], effect)
        return None

    def _wish(self, place: Place, phrase: str) -> Wish:
        effects = {
            light.entity_id: effect
            for light in place.lights
            # Steady is a stop. As an effect, it would turn dark LEDs on.
            if (effect := self._offers[light.effects].get(phrase)) and effect != EFFECT_OFF
        }
        first = next(iter(effects.values()), "")
        return Wish(self.language, place, effects=effects, label=self._labels.get(first, first))

    def _offer(self, effects: tuple[str, ...]) -> dict[str, str]:
        """Return a light's effects by what they are called. A preset comes before a label."""
        built_in = {phrase: key for phrase, key in self._built_in.items() if key in effects}
        presets = {heard(name): name for name in effects if name not in self._labels}
        return built_in | {phrase: name for phrase, name in presets.items() if _sayable(phrase)}

    def _find_places(self, catalog: Catalog) -> dict[str, Place]:
        by_area: dict[str | None, list[Exposed]] = defaultdict(list)
        named: dict[str, Place] = {}
        for light in catalog.lights:
            by_area[light.area_id].append(light)
            for phrase, name in {heard(name): name for name in light.names}.items():
                named.setdefault(phrase, Place(name, [], is_area=False)).lights.append(light)
        areas: dict[str, Place] = {}
        for area_id, names in catalog.area_names.items():
            if area_id in by_area:
                for phrase in self._area_phrases(names):
                    area = areas.setdefault(phrase, Place(names[0], [], is_area=True))
                    area.lights.extend(by_area[area_id])
        taken = self._phrases_for(catalog.other_lights)
        # As with Assist's own sentences, a light's name comes before an area's.
        return {
            phrase: place
            for phrase, place in (areas | named).items()
            if _sayable(phrase) and phrase not in taken
        }

    def _area_phrases(self, names: Iterable[str]) -> set[str]:
        return {
            heard(form.format(area=name))
            for name in names
            if heard(name)
            for form in ("{area}", *self.language.lights_of_area)
        }

    def _phrases_for(self, entities: Iterable[Exposed]) -> set[str]:
        """Return some entities' names, also without the articles that our templates would skip."""
        return {
            phrase
            for entity in entities
            for name in entity.names
            for phrase in self._without_articles(heard(name))
        }

    def _without_articles(self, phrase: str) -> set[str]:
        return {phrase.removeprefix(article) for article in ("", *self.language.articles)}

    def _make_rules(self, catalog: Catalog) -> Iterator[_Rule]:
        language, nothing = self.language, frozenset[str]()
        areas = {name for name, place in self._places.items() if place.is_area}
        # To Assist, "play rainbow" on a speaker or in its area asks for a song.
        speakers = self._phrases_for(catalog.music_players)
        with_music = areas & self._area_phrases(
            name
            for player in catalog.music_players
            for name in catalog.area_names.get(player.area_id or "", ())
        )

        # And "start the fan in the kitchen" is for the fan, whatever a preset is called.
        appliances = self._phrases_for(catalog.appliances)
        appliances.update(language.started_in_areas.split(", "))

        def play(
            template: str, names: frozenset[str], effects: frozenset[str], musical: set[str]
        ) -> Iterator[_Rule]:
            contested = {each for each in effects if self._without_articles(each) & appliances}
            by_bare: dict[frozenset[str], set[str]] = defaultdict(set)
            for name in names:
                bare = effects - contested if name in areas else effects
                by_bare[nothing if name in musical else bare].add(name)
            for bare, alike in by_bare.items():
                yield _Rule(template, frozenset(alike), effects, bare)

        for effects, names in self._names_by_effects().items():
            bare = frozenset(each for each in effects if not self._is_assists_own(each))
            yield _Rule(language.set_to, names, effects, bare)
            if language.play_in:
                yield from play(language.play_on, names, effects, speakers)
                yield from play(language.play_in, names & areas, effects, with_music)
            else:
                yield from play(language.play_on, names, effects, speakers | with_music)
        if self._places:
            yield _Rule(language.stop, frozenset(self._places), effects=nothing, bare=nothing)

    def _names_by_effects(self) -> dict[frozenset[str], frozenset[str]]:
        """Group the names, with presets apart so that the labels are not repeated for each ring."""
        groups: dict[frozenset[str], set[str]] = defaultdict(set)
        for name, place in self._places.items():
            offered = frozenset(
                phrase
                for effects in {light.effects for light in place.lights}
                for phrase in self._offers[effects]
            )
            groups[offered.intersection(self._built_in)].add(name)
            groups[offered.difference(self._built_in)].add(name)
        return {effects: frozenset(names) for effects, names in groups.items() if effects}

    def _is_assists_own(self, phrase: str) -> bool:
        if phrase in self._built_in:
            return phrase in self._color_words
        return is_assists_own(phrase, self.language)

    def _sentence(self, rule: _Rule) -> str:
        effect = the_effect = self.language.called_effect.format(effect=any_of(rule.effects))
        if rule.bare:
            article = f"[{'|'.join(self.language.articles)}]"
            effect = f"({any_of(rule.bare)}|{effect})"
            the_effect = f"({article}{self._after_article(rule.bare)}|{the_effect})"
        return rule.template.format(
            name=self._after_article(rule.names), effect=effect, the_effect=the_effect
        )

    def _after_article(self, phrases: frozenset[str]) -> str:
        # Beside "ring", the name "the ring" would be a second match.
        covered = {article + each for each in phrases for article in self.language.articles}
        return any_of(phrases - covered)


def _sayable(phrase: str) -> bool:
    return bool(phrase.strip("- "))
