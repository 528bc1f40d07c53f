"""One running bus: its batches, its engine, availability, expiry and shutdown."""
