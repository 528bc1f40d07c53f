"""The picture: layout, states, presets and overlays. Plain Python, like `commands`."""
