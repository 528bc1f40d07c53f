"""Bring the files of earlier releases up to date. What is damaged is left for the reader."""

from typing import Any

VERSION = 3
PRESETS, HISTORY, ALERTS, STATES = "presets", "history", "alerts", "states"
"""A bus's files."""
MOVING = "moving"
"""The part of the states' file that has the other files' data, until each has been written."""


def migrated(version: int, data: dict[str, Any]) -> dict[str, Any]:
    """Return a file's data in the present format."""
    if version >= VERSION:
        return data
    # Format 1 had only states and settings, and format 2 had everything in one file.
    data = {"saved_at": 0, **data}
    overlays = data.pop("overlays", {})
    if isinstance(overlays, dict) and all(isinstance(each, list) for each in overlays.values()):
        overlays = [_alert(led, each) for led, stack in overlays.items() for each in stack]
    moving = {
        ALERTS: {"saved_at": data["saved_at"], "alerts": overlays},
        PRESETS: {"presets": data.pop("presets", {})},
        HISTORY: {"history": data.pop("history", {})},
    }
    return data | {MOVING: moving}


def _alert(led: str, overlay: object) -> object:
    if not isinstance(overlay, dict):
        return overlay
    fields = {key: value for key, value in overlay.items() if key != "position"}
    return fields | {"leds": {led: overlay.get("position")}}
