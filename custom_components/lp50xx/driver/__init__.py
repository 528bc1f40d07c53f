"""The LED driver library. Nothing in it knows of Home Assistant."""
