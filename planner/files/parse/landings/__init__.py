"""Which columns of a table hold the landings, and how their positions are written."""
