"""Home Assistant with a virtual board, to look at or to tour."""
