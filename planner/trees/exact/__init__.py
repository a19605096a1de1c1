"""The `ilp` method: a search that proves its tree the cheapest."""
