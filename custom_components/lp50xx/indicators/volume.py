"""A media player's volume."""

from typing import ClassVar, override

from homeassistant.const import CONF_BRIGHTNESS, Platform
from homeassistant.core import State

from ..model.overlays import Overlay
from .options import CONF_COLOR, CONF_DURATION
from .source import BRIGHTNESS, WHITE, ValueSource
from .values import as_number


class Volume(ValueSource[float]):
    """A bar, which is empty while the player is muted."""

    kind = form = "volume"
    domains = (Platform.MEDIA_PLAYER,)
    usual_options: ClassVar = {CONF_COLOR: WHITE, CONF_DURATION: 2, CONF_BRIGHTNESS: BRIGHTNESS}

    @override
    def value_of(self, state: State) -> float | None:
        level = as_number(state.attributes.get("volume_level"))
        return 0 if level and state.attributes.get("is_volume_muted") else level

    @override
    def overlay_for(self, value: float, state: State) -> Overlay:
        return self.overlay(percent=100 * min(max(value, 0), 1))
