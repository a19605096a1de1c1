"""The frame of a flat map, even in longitude and latitude."""

from typing import NamedTuple

import numpy as np

Box = tuple[float, float, float, float]  # west, south, east, north. East may pass 180.

_MARGIN = 1.28  # The frame is this many times what it must hold, which leaves room for labels.
_MIN_HEIGHT_DEGREES = 0.05
_MIN_SQUEEZE = 0.3  # Nearer the poles than about 72°, true proportions would give a sliver.
_MAX_LATITUDE = 89.9


class Frame(NamedTuple):
    box: Box
    width: int
    height: int

    @classmethod
    def around(cls, box: Box, width: int, height: int) -> "Frame":
        """Return a frame that holds a box, in true proportions at its middle."""
        west, south, east, north = box
        lon = (west + east) / 2
        lat = (south + north) / 2
        squeeze = max(np.cos(np.radians(lat)), _MIN_SQUEEZE)
        needed = max(north - south, (east - west) * squeeze * height / width)
        tall = max(_MARGIN * needed, _MIN_HEIGHT_DEGREES)
        wide = min(tall * width / height / squeeze, 360)
        tall = min(tall, 2 * _MAX_LATITUDE)
        lat = np.clip(lat, tall / 2 - _MAX_LATITUDE, _MAX_LATITUDE - tall / 2)
        return cls((lon - wide / 2, lat - tall / 2, lon + wide / 2, lat + tall / 2), width, height)

    def pixels(self, points: np.ndarray) -> np.ndarray:
        """Return x and y for a line's points. It is moved by whole turns to lie in the frame."""
        west, south, east, north = self.box
        turns = np.round((points[:, 0].mean() - (west + east) / 2) / 360)
        from_corner = points - (west + 360 * turns, north)
        return from_corner / (east - west, south - north) * (self.width, self.height)
