"""What is said to Assist in each language, and what it answers. The translations are model-written.

The sentences are hassil templates. Each of their phrases must match in one way only, as Assist
looks no further for other people's sentence triggers once one trigger has matched twice.
Where `{effect}` is an effect's name, `{the_effect}` may have an article too.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True, kw_only=True)
class Answers:
    """None of these has an article, as nobody knows the gender of a name."""

    playing: str
    stopped: str
    nothing_to_stop: str
    unavailable: str
    partly_unavailable: str
    ambiguous: str
    not_allowed: str
    failed: str


@dataclass(frozen=True, kw_only=True, eq=False)
class Language:
    """One language's sentences and answers."""

    code: str
    set_to: str
    play_on: str
    play_in: str | None
    """For areas, where that takes another word than for lights."""
    stop: str
    called_effect: str
    """An effect's name with the word for effect, which Assist has no other use for."""
    articles: tuple[str, ...]
    """Those that every sentence allows before a name."""
    lights_of_area: tuple[str, ...]
    assists_own: tuple[str, ...]
    """How Assist itself is told a colour, a brightness or a room's temperature."""
    assists_words: tuple[str, ...] = ()
    """What it knows beyond its templates."""
    started_in_areas: str
    """What it starts or plays in an area, such as a fan or the last track, with commas between."""
    synonyms: Mapping[str, str] = field(default_factory=dict)
    color_synonyms: Mapping[str, str] = field(default_factory=dict)
    """Words for effects that Assist also knows as colours."""
    answers: Answers


ENGLISH = Language(
    code="en",
    set_to="[please|can you|could you] (set|change|switch) [the|my] {name} to {effect} [please]",
    play_on="[please|can you|could you] (play|start) {the_effect} on [the|my] {name} [please]",
    play_in="[please|can you|could you] (play|start) {the_effect} in [the|my] {name} [please]",
    stop="[please|can you|could you] (stop|end) [the] effect[s] (on|in) [the|my] {name} [please]",
    called_effect="[the] {effect} (effect|preset)",
    articles=("the ", "my "),
    lights_of_area=("{area} light", "{area} lights", "lights in {area}", "lights in the {area}"),
    # Its second, looser matcher takes the last two without the word for the setting.
    assists_own=(
        "set {name} to {value}",
        "switch {name} to {value}",
        "set {name} brightness to {value}",
        "set {name} color temperature to {value}",
    ),
    assists_words=("half", "half brightness"),
    started_in_areas="last, previous",
    synonyms={"colour loop": "color_loop", "solid": "off"},
    answers=Answers(
        playing="Playing {effect}.",
        stopped="Stopped the effect.",
        nothing_to_stop="No effect is playing.",
        unavailable="Sorry, {name} is unavailable.",
        partly_unavailable="Some lights are unavailable.",
        ambiguous="Sorry, more than one light is called {name}.",
        not_allowed="Sorry, you are not allowed to control {name}.",
        failed="Sorry, that did not work.",
    ),
)

_GERMAN_ON = "((auf|an|bei) [dem|der|den|die|das]|am|beim)"
_GERMAN_IN = "(in [dem|der|den|die|das]|im)"
GERMAN = Language(
    code="de",
    set_to="[bitte] (stell|setz|schalt)[e] [bitte] [der|die|das|den] {name} [bitte] auf {effect}"
    " [ein|um] [bitte]",
    play_on=f"[bitte] (spiel[e]|starte) [bitte] {{the_effect}} {_GERMAN_ON} {{name}} [ab] [bitte]",
    play_in=f"[bitte] (spiel[e]|starte) [bitte] {{the_effect}} {_GERMAN_IN} {{name}} [ab] [bitte]",
    stop="[bitte] (stopp[e]|beende) [bitte] ([den] Effekt|[die] Effekte)"
    f" ({_GERMAN_ON}|{_GERMAN_IN}) {{name}} [bitte]",
    called_effect="([den] Effekt {effect}|[den] {effect}[ ]Effekt|[das] Preset {effect})",
    articles=("der ", "die ", "das ", "den "),
    lights_of_area=(
        "Licht im {area}",
        "Licht in der {area}",
        "Lichter im {area}",
        "Lichter in der {area}",
    ),
    assists_own=("stelle {name} auf {value}", "schalte {name} auf {value}"),
    started_in_areas="ventilator, ventilatoren, lüfter, sauger, staubsauger, saugroboter, letzte,"
    " letzter, nächste, nächster, vorherige, vorheriger",
    color_synonyms={"Kerze": "candle"},
    answers=Answers(
        playing="Effekt {effect} gestartet.",
        stopped="Effekt beendet.",
        nothing_to_stop="Es läuft kein Effekt.",
        unavailable="Entschuldigung, {name} ist nicht verfügbar.",
        partly_unavailable="Einige Lichter sind nicht verfügbar.",
        ambiguous="Entschuldigung, mehrere Lichter heißen {name}.",
        not_allowed="Entschuldigung, du darfst {name} nicht steuern.",
        failed="Entschuldigung, das hat nicht geklappt.",
    ),
)

_FRENCH_THE = "[le |la |les |l']"
_FRENCH_PLEASE = "[s'il (te|vous) pla(î|i)t]"
FRENCH = Language(
    code="fr",
    set_to=f"{_FRENCH_PLEASE} (mets|met|mettre|r(è|e)gle|r(é|e)gler|passe) {_FRENCH_THE}{{name}}"
    f" (sur|en [mode]) {{effect}} {_FRENCH_PLEASE}",
    play_on=f"{_FRENCH_PLEASE} (joue|lance|d(é|e)marre)[r] {{the_effect}} sur {_FRENCH_THE}{{name}}"
    f" {_FRENCH_PLEASE}",
    play_in=f"{_FRENCH_PLEASE} (joue|lance|d(é|e)marre)[r] {{the_effect}}"
    f" (dans {_FRENCH_THE}|au ){{name}} {_FRENCH_PLEASE}",
    stop=f"{_FRENCH_PLEASE} (arr(ê|e)te|stoppe)[r] (l'effet|les effets)"
    f" ((sur|dans|de) {_FRENCH_THE}|du |des |au ){{name}} {_FRENCH_PLEASE}",
    called_effect="([l']effet|[le] (préréglage|prereglage)) {effect}",
    articles=("le ", "la ", "les ", "l'"),
    lights_of_area=(
        "lumières du {area}",
        "lumières de la {area}",
        "lumières de l'{area}",
        "lumière du {area}",
        "lumière de la {area}",
        "lumière de l'{area}",
    ),
    assists_own=("mets {name} en {value}", "règle {name} à {value}", "règle {name} sur {value}"),
    started_in_areas="ampoule, ampoules, lampe, lampes, lumière, lumières, éclairage, éclairages,"
    " ventilateur, ventilo",
    color_synonyms={"bougie": "candle"},
    answers=Answers(
        playing="Effet {effect} lancé.",
        stopped="Effet arrêté.",
        nothing_to_stop="Aucun effet n'est en cours.",
        unavailable="Désolé, {name} est indisponible.",
        partly_unavailable="Certaines lumières sont indisponibles.",
        ambiguous="Désolé, plusieurs lumières s'appellent {name}.",
        not_allowed="Désolé, vous n'avez pas le droit de contrôler {name}.",
        failed="Désolé, cela n'a pas fonctionné.",
    ),
)

_SPANISH_THE = "[el|la|los|las]"
SPANISH = Language(
    code="es",
    set_to=f"[por favor] (pon|cambia|ajusta) {_SPANISH_THE} {{name}} (en|a|al) [modo] {{effect}}"
    " [por favor]",
    play_on=f"[por favor] (reproduce|inicia) {{the_effect}} en {_SPANISH_THE} {{name}} [por favor]",
    play_in=None,
    stop="[por favor] (det(é|e)n|para|quita) (el efecto|los efectos)"
    f" ((en|de) {_SPANISH_THE}|del) {{name}} [por favor]",
    called_effect="[el] (efecto|preajuste) {effect}",
    articles=("el ", "la ", "los ", "las "),
    lights_of_area=("luces del {area}", "luces de la {area}", "luz del {area}", "luz de la {area}"),
    assists_own=("pon {name} en {value}", "pon {name} al {value}"),
    started_in_areas="aspirador, aspiradora, aspiradoras, aspiradores, anterior, última, de nuevo,"
    " otra vez",
    synonyms={"arco iris": "rainbow"},
    color_synonyms={"vela": "candle"},
    answers=Answers(
        playing="Efecto {effect} activado.",
        stopped="Efecto detenido.",
        nothing_to_stop="No hay ningún efecto activo.",
        unavailable="Lo siento, {name} no está disponible.",
        partly_unavailable="Algunas luces no están disponibles.",
        ambiguous="Lo siento, hay varias luces que se llaman {name}.",
        not_allowed="Lo siento, no tienes permiso para controlar {name}.",
        failed="Lo siento, no ha funcionado.",
    ),
)

_DUTCH_PLEASE = "[alsjeblieft|alstublieft]"
DUTCH = Language(
    code="nl",
    set_to=f"{_DUTCH_PLEASE} (zet|stel|verander) [de|het] {{name}} ([in] op|naar) {{effect}} [in]"
    f" {_DUTCH_PLEASE}",
    play_on=f"{_DUTCH_PLEASE} (speel|start) {{the_effect}} [af] op [de|het] {{name}} [af]"
    f" {_DUTCH_PLEASE}",
    play_in=f"{_DUTCH_PLEASE} (speel|start) {{the_effect}} [af] in [de|het] {{name}} [af]"
    f" {_DUTCH_PLEASE}",
    stop=f"{_DUTCH_PLEASE} (stop|be(ë|e)indig) ([het] effect|[de] effecten) (op|in|van) [de|het]"
    f" {{name}} {_DUTCH_PLEASE}",
    called_effect="([het] effect {effect}|[het] {effect}[ ]effect|[de] preset {effect})",
    articles=("de ", "het "),
    lights_of_area=(
        "lampen in de {area}",
        "lampen in het {area}",
        "licht in de {area}",
        "licht in het {area}",
    ),
    assists_own=("zet {name} op {value}",),
    assists_words=("pauze", "play", "stop", "spelen", "afspelen"),
    started_in_areas="fan, fans, ventilator, ventilatoren, ventilators, stofzuiger, stofzuigrobot,"
    " robotstofzuiger, robotzuiger, zuigrobot, aflevering, afspeellijst, playlist, film, filmpje,"
    " video, lied, liedje, muziek, muziekje, nummer, track, item, verder, weer",
    answers=Answers(
        playing="Effect {effect} gestart.",
        stopped="Effect gestopt.",
        nothing_to_stop="Er is geen effect actief.",
        unavailable="Sorry, {name} is niet beschikbaar.",
        partly_unavailable="Sommige lampen zijn niet beschikbaar.",
        ambiguous="Sorry, er zijn meerdere lampen met de naam {name}.",
        not_allowed="Sorry, je mag {name} niet bedienen.",
        failed="Sorry, dat is niet gelukt.",
    ),
)

LANGUAGES = (ENGLISH, GERMAN, FRENCH, SPANISH, DUTCH)
