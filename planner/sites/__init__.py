"""The outer search that chooses one site for each place, with any method. See docs/sites.md."""
