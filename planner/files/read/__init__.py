"""One reader for each thing that a user uploads."""
