"""From what the LEDs were asked to show, and the time, to one frame."""
