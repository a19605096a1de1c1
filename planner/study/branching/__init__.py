"""Designs that may branch at sea. `search.design_with_units` is the way in; see docs/branching.md."""
