"""Designs that may branch at sea. The way in is search.py; see docs/branching.md."""
