"""The files of a bus, their formats, and their migrations."""
