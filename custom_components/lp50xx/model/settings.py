"""What can be set on a ring or an indicator."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import override

from ..driver.chips.options import Amount, Choice, Toggle
from ..driver.render.palettes import NO_PALETTE, PALETTES, is_palette


class PaletteChoice(Choice):
    """One of our palettes, or any other by its colours."""

    @override
    def accepts(self, value: object) -> bool:
        return is_palette(value)


@dataclass(frozen=True)
class PaletteList:
    """A setting without an entity of its own."""

    key: str
    default: Sequence[str] = ()

    def accepts(self, value: object) -> bool:
        """Return whether a value is valid."""
        return isinstance(value, list | tuple) and all(map(is_palette, value))


PALETTE = PaletteChoice("palette", NO_PALETTE, (NO_PALETTE, *PALETTES))
KEPT_PALETTES = 8
OWN_PALETTES = PaletteList("own_palettes")
"""The last palettes that a ring was given by their colours, which a scene may ask for again."""
SPEED = Amount("speed", default=1, minimum=0.1, maximum=10, step=0.1)
VOICE_FEEDBACK = Toggle("voice_feedback", True)
VOICE_BRIGHTNESS = Amount("voice_brightness", default=0, minimum=0, maximum=100, unit="%")
RESUME_EFFECT = Toggle("resume_effect", False)
SHOWN = Toggle("indicator", True)
