"""Rows of text, from any kind of file that holds a table."""
