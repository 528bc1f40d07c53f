"""Read values as people type them, and refuse the rest by name."""

from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from math import nan
import re

from ..driver.chips import MODELS
from ..driver.render.effects import EFFECTS
from ..model import presets
from ..model.errors import refusal
from ..model.names import folded, tidy
from ..model.state import EFFECT_MIXED, EFFECT_OFF

MAX_ID_LENGTH = 64
MAX_LENGTH = 1000
"""Characters in any field that is not a list of colours or of presets."""

PERCENT = {"%": 1}
SECONDS: Mapping[str, float] = {
    "ms": 0.001,
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1),
    **dict.fromkeys(("m", "min", "mins", "minute", "minutes"), 60),
    **dict.fromkeys(("h", "hour", "hours"), 3600),
}

# What WLED, ESPHome, Hue, LIFX and Zigbee lights call the same.
_OTHER_NAMES = {
    EFFECT_OFF: ("none", "solid", "static", "steady", "no effect", "stop effect"),
    "alarm": ("police", "siren"),
    "blink": ("blinking", "strobe"),
    "breathe": ("pulse", "slow pulse", "fast pulse", "breath", "breathing"),
    "candle": ("candle flicker", "candlelight", "fire", "flicker"),
    "chase": ("running", "theater chase"),
    "color_loop": ("color cycle", "prism"),
    "comet": ("meteor",),
    "rainbow": ("rainbow cycle",),
    "scanner": ("cylon", "larson scanner", "scan"),
    "twinkle": ("sparkle",),
    "wipe": ("color wipe",),
}
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]")
_UNIT = re.compile(r"[a-z%\N{MULTIPLICATION SIGN}]{1,8}$")
# "1,000" could be one or a thousand, and so is neither.
_DECIMAL_COMMA = re.compile(r"[+-]?(?:0?,\d+|\d+,(?!\d{3}$)\d+)")


def squeezed(name: object) -> str:
    """Return one of our own names without what may or may not stand between its words."""
    return re.sub(r"[ _-]", "", folded(name)).replace("colour", "color")


_EFFECT_KEYS = {squeezed(name): name for name in (EFFECT_OFF, *EFFECTS)} | {
    squeezed(other): name for name, others in _OTHER_NAMES.items() for other in others
}


def check_length[T](value: T, field: str, limit: int = MAX_LENGTH) -> T:
    """Refuse a value whose text would be too long, without going through all of it."""
    left, waiting = limit, list[object]([value])
    while waiting and left >= 0:
        if isinstance(part := waiting.pop(), Collection):
            left -= len(part)
        elif isinstance(part, int) and part.bit_length() > 3 * MAX_LENGTH:
            left = -1  # Python would not even print it
        if left >= 0 and isinstance(part, Collection) and not isinstance(part, str):
            waiting += (*part, *(part.values() if isinstance(part, Mapping) else ()))
    if left < 0:
        raise refusal("too_long", field=field, limit=limit)
    return value


def typed_effect(value: object) -> str:
    """Return an effect's name as text, whatever YAML or a template has made of it."""
    return EFFECT_OFF if value is False else str(value)  # YAML reads a bare `off` as false


def find_effect(value: object, offered: Sequence[str]) -> str | None:
    """Return the offered effect that goes by a name, or `off` for a steady light."""
    name = squeezed(typed_effect(value))
    name = squeezed(_EFFECT_KEYS.get(name, name))
    return next((each for each in (EFFECT_OFF, *offered) if squeezed(each) == name), None)


def parse_effect(
    value: object, offered: Sequence[str], saved: presets.RingPresets | None = None
) -> str:
    """Return the name of a preset, or what `find_effect` finds, and refuse any other name."""
    if saved and (preset := saved.find(value)):
        return preset.name
    if effect := find_effect(value, offered):
        return effect
    raise refusal(
        "unknown_effect",
        effect=value,
        effects=", ".join([*offered, *(saved.names if saved else ())]),
    )


def parse_preset_name(value: object) -> str:
    """Return a name that a preset can have."""
    if not (name := _name(value)) or len(name) > presets.MAX_NAME_LENGTH:
        raise refusal("invalid_preset_name", limit=presets.MAX_NAME_LENGTH)
    return name


def is_built_in(name: str) -> bool:
    """Return whether a name means an effect, on any light."""
    native = [model.driver.auxiliary.effect for model in MODELS.values() if model.driver.auxiliary]
    return find_effect(name, [*EFFECTS, *native, EFFECT_MIXED]) is not None


def parse_id(value: object, *, may_be_blank: bool = True) -> str | None:
    """Return an alert's id, or None for a blank one."""
    text = "" if value is None else tidy(value)
    if len(text) > MAX_ID_LENGTH:
        raise refusal("id_too_long", limit=MAX_ID_LENGTH)
    if _UNPRINTABLE.search(text) or not (may_be_blank or folded(text)):
        raise refusal("invalid_id")
    return text if folded(text) else None


def number_in(
    field: str, minimum: float, maximum: float, units: Mapping[str, float] | None = None
) -> Callable[[object], float]:
    """Return a validator for a number, which may be typed with one of some units."""

    def validate(value: object) -> float:
        number = to_float(value)
        if isinstance(value, str) and (unit := _UNIT.search(text := value.strip().lower())):
            number = round(to_float(text[: unit.start()]) * (units or {}).get(unit[0], nan), 9)
        if not minimum <= number <= maximum:  # NaN is in no range
            raise refusal(
                "out_of_range", field=field, value=value, minimum=minimum, maximum=maximum
            )
        return number

    return validate


def _name(value: object) -> str | None:
    """Return a name that can be read and stored, or None."""
    # Of `1, 2`, a template makes a tuple that still has its text.
    if not (isinstance(value, str | int | float) or hasattr(value, "render_result")):
        return None
    name = tidy(typed_effect(value))
    is_visible = any(each.isprintable() and each != " " for each in folded(name))
    return name if is_visible and not _UNPRINTABLE.search(name) else None


def to_float(value: object) -> float:
    """Return a number, which may have a decimal comma, or else NaN."""
    if isinstance(value, str) and _DECIMAL_COMMA.fullmatch(value.strip()):
        value = value.replace(",", ".")
    if isinstance(value, str | int | float) and not isinstance(value, bool):
        with suppress(ValueError, OverflowError):
            return float(value)
    return nan
