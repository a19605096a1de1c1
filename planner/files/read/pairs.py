"""Superseded by limits.py and links.py."""

from planner.files.read.limits import limit_rows, read_limits
from planner.files.read.links import link_rows, read_links

__all__ = ["limit_rows", "link_rows", "read_limits", "read_links"]
