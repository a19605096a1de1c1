"""A scenario joined to both engines: its routes, its tree problem and its designs."""
