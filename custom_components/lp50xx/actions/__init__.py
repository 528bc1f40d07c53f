"""What the actions in `services.py` take, whom they reach, and what they do."""
