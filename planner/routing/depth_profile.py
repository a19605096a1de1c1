"""A route measured along the sea floor, on WGS84."""

from dataclasses import dataclass

import numpy as np

from planner.earth.seabed import Seabed, depth_m
from planner.earth.sphere import densify, geodesic_km
from planner.routing.route import SEA

STEP_KM = 3.0


@dataclass(frozen=True)
class Profile:
    """Positions and depths along a route. The other arrays describe the pieces between them."""

    points: np.ndarray
    depth_m: np.ndarray
    arc: np.ndarray
    afloat: np.ndarray
    level_km: np.ndarray
    floor_km: np.ndarray

    @property
    def along_km(self) -> np.ndarray:
        return np.concatenate([[0], np.cumsum(self.floor_km)])

    def shallow_km(self, depth_m: float) -> float:
        """Return the length that lies in less than `depth_m` of water."""
        top = np.minimum(self.depth_m[1:], self.depth_m[:-1])
        share = np.clip((depth_m - top) / np.maximum(abs(np.diff(self.depth_m)), 1e-9), 0, 1)
        return float((self.floor_km * share)[self.afloat].sum())


def measure(bends: np.ndarray, kinds: np.ndarray, seabed: Seabed | None) -> Profile:
    points, arc = densify(bends, STEP_KM)
    if seabed is not None:
        inside = seabed.grid.covers(*points.T)
        points, piece = densify(
            points, np.where(inside[1:] | inside[:-1], seabed.cell_km / 4, 2 * STEP_KM)
        )
        arc = arc[piece]
    afloat = kinds[arc] == SEA
    wet = np.append(afloat, False) | np.insert(afloat, 0, False)
    depth = depth_m(points[:, 0], points[:, 1], seabed) * wet
    climb_km = np.diff(depth) / 1000 * afloat
    if seabed is not None:  # Where two sources of depth meet, the step between them is no slope.
        climb_km[np.diff(seabed.grid.covers(*points.T))] = 0
    level_km = geodesic_km(points[:-1], points[1:])
    return Profile(points, depth, arc, afloat, level_km, np.hypot(level_km, climb_km))
