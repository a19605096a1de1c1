"""What can take several cables at once, and how a design keeps clear of it."""
