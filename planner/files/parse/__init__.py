"""Bytes to text, tables, features and grids, for the readers."""
