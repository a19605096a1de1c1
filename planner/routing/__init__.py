"""Landings to routes. Knows nothing of trees. docs/method.md explains the steps."""
