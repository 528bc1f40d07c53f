"""The forms, and the flows for chips, groups and a bus's options."""
