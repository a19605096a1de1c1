"""A route measured along the sea floor, on WGS84."""

from dataclasses import dataclass

import numpy as np

from planner.earth.seabed import Seabed, depth_m
from planner.earth.sphere import densify, geodesic_km
from planner.routing.route import SEA

STEP_KM = 3.0
STEPS_PER_OWN_CELL = 4


@dataclass(frozen=True)
class Profile:
    """Points along a route, and the pieces between them."""

    points: np.ndarray  # (lon, lat) rows
    depth_m: np.ndarray  # by point
    arc: np.ndarray  # by piece: which of the route's arcs it is part of
    afloat: np.ndarray  # by piece
    level_km: np.ndarray  # by piece: its length at sea level
    floor_km: np.ndarray  # by piece: its length with the climb

    @property
    def along_km(self) -> np.ndarray:
        """By point: how far along the sea floor it lies."""
        return np.concatenate([[0], np.cumsum(self.floor_km)])

    def shallow_km(self, depth_m: float) -> float:
        """Return the length that lies in less than `depth_m` of water."""
        least_depth_m = np.minimum(self.depth_m[1:], self.depth_m[:-1])
        climb_m = np.maximum(abs(np.diff(self.depth_m)), 1e-9)
        shallow_share = np.clip((depth_m - least_depth_m) / climb_m, 0, 1)
        return float((self.floor_km * shallow_share)[self.afloat].sum())


def measure(bends: np.ndarray, kinds: np.ndarray, seabed: Seabed | None) -> Profile:
    points, arc = densify(bends, STEP_KM)
    if seabed is not None:  # Cut the pieces that touch the user's grid finer, and leave the rest.
        covered = seabed.grid.covers(*points.T)
        touches = covered[1:] | covered[:-1]
        step_km = np.where(touches, seabed.cell_km / STEPS_PER_OWN_CELL, 2 * STEP_KM)
        points, piece = densify(points, step_km)
        arc = arc[piece]
    afloat = kinds[arc] == SEA
    ends_piece_afloat = np.append(afloat, False) | np.insert(afloat, 0, False)
    depth = np.where(ends_piece_afloat, depth_m(points[:, 0], points[:, 1], seabed), 0)
    climb_km = np.where(afloat, np.diff(depth) / 1000, 0)
    if seabed is not None:  # Where two sources of depth meet, the step between them is no slope.
        climb_km[np.diff(seabed.grid.covers(*points.T))] = 0
    level_km = geodesic_km(points[:-1], points[1:])
    return Profile(points, depth, arc, afloat, level_km, np.hypot(level_km, climb_km))
