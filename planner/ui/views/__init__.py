"""The parts of the pages, named for what the user sees."""
