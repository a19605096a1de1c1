"""One writer for each file that a result is carried away in."""
