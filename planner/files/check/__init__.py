"""Checks of what was read against the world: coasts, namesakes and distances."""
