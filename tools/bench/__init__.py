"""The benchmark: a real Home Assistant and real smbus2, on a bus that takes wire time."""
