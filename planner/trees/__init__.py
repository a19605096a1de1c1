"""Links and limits to designs. Landings are numbers here; nothing is known of geography."""
