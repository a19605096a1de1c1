"""Figures for pairs of landings, from a list or a matrix: limits, and tables of links."""
