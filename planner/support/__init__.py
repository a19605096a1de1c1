"""Processes, caches and compiling. Nothing here knows about cables."""
