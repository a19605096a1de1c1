"""The tabs of the Routes page."""
