"""The globe of planner/globe, as a part of a page."""
