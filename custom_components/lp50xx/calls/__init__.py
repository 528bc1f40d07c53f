"""From a call to requests: the one listener, targets, the actions' fields, and typed values."""
