"""One view for each thing that a user uploads: its field, its questions and its preview."""
