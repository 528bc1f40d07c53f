"""A real ESPHome node on this machine, for the tests and the benchmark."""
