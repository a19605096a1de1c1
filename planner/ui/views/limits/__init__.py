"""Limits as a table and as sliders, link rules, and conflicts."""
