"""The description of a study: its keys, their checks, and edits to it."""
