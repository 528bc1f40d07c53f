"""What was asked for: the layout, states and overlays, the edits to them, and their storage."""
