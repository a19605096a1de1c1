"""Lengths and prices that no route can beat, for choosing which links are worth routing."""

import numpy as np

from planner.earth.sphere import geodesic_km
from planner.routing.route import Position, RouteSettings


def lower_bounds_from(
    settings: RouteSettings, source: Position, targets: list[Position]
) -> tuple[np.ndarray, np.ndarray]:
    """Return bounds on the length and the priced length from `source` to each target."""
    direct_km = geodesic_km(np.array(source), np.array(targets).reshape(-1, 2))
    return direct_km, direct_km.copy()


def lower_bounds(
    settings: RouteSettings, positions: list[Position]
) -> tuple[np.ndarray, np.ndarray]:
    """Return symmetric matrices of bounds on the length and the priced length of every pair."""
    length_km = np.zeros((len(positions), len(positions)))
    priced_km = np.zeros_like(length_km)
    for row, source in enumerate(positions[:-1]):
        later = slice(row + 1, None)
        bounds = lower_bounds_from(settings, source, positions[later])
        length_km[row, later], priced_km[row, later] = bounds
    return length_km + length_km.T, priced_km + priced_km.T
