"""From a plan and a time to a frame, in two halves.

`animate` gives each LED's light at a moment, and knows no chip. `wiring` spreads that light over
the LED's outputs, and knows no effect.
"""
