"""Seabed grids in their publishers' formats, each opened as the lazy `Raster` of `raster.py`."""
