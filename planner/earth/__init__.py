"""Depth, coast and place names. Arrays and arguments put longitude before latitude, in degrees."""
