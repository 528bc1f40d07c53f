"""What the integration does for voice assistants."""
