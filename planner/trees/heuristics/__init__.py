"""Searches that find a cheap tree quickly, and prove nothing."""
