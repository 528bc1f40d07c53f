"""Boards that exist only in memory, for trying the integration without hardware."""
