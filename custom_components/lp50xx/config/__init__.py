"""From a config entry to its layout and its bus, local or on a node."""
