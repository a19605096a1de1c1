"""The any-angle search over a quadtree of the sea, and the smoothing of what it finds."""
