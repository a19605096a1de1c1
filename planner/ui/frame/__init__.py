"""What every page stands in: the toolbar, the session, its jobs and the server."""
