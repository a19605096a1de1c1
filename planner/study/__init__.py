"""A scenario joined to its routes and its engine: its problem, its designs and its what-ifs."""
