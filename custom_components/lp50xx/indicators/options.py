"""What an indicator's subentry holds, beside the keys that Home Assistant has names for."""

from typing import Final

CONF_COLOR: Final = "color"
CONF_DURATION: Final = "duration"
CONF_PALETTE: Final = "palette"
CONF_PRIORITY: Final = "priority"
CONF_SOURCE_ID: Final = "source_id"
"""The source's id in the entity registry, which outlives a rename."""
CONF_STATES: Final = "states"
