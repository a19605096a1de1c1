"""Lengths and prices that no route beats, for choosing which links are worth routing.

A bound is the larger of the geodesic and a Fast Marching time less a margin. The march's grid is
generous (see fast_marching.py), but its arithmetic can overshoot in a narrow channel, and the
margin covers that. It is measured, not proven: `python -m benchmarks.routes` reports what is spare.
"""

import numpy as np

from planner.earth.sphere import geodesic_km
from planner.routing.fast_marching import MercatorGrid
from planner.routing.find import router_for
from planner.routing.overland import LeadIns
from planner.routing.route import Position, RouteSettings

MARGIN_SHARE = 0.02
MARGIN_KM = 20.0
ROUNDING = 1e-9  # A straight route is its geodesic, summed in pieces.
USUAL_DETOUR = 1.3  # over the geodesic: a first guess at how far a march must reach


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


def lower_bounds_from(
    settings: RouteSettings, source: Position, targets: list[Position]
) -> tuple[np.ndarray, np.ndarray]:
    """Return bounds on the length and the priced length from `source` to each target.

    They are inf only where there can be no route.
    """
    direct_km = geodesic_km(np.array(source), np.array(targets).reshape(-1, 2)) * (1 - ROUNDING)
    if settings.paper_marching:  # Its routes keep to a coast of their own.
        return direct_km, direct_km.copy()
    router = router_for(settings)
    start = router.lead_ins(source)
    ends = [router.lead_ins(target) for target in targets]
    length_km = np.maximum(direct_km, _marched(router.length_grid, start, ends, direct_km))
    priced_km = np.maximum(length_km, _marched(router.cost_grid, start, ends, length_km))
    return length_km, priced_km


def _marched(
    grid: MercatorGrid, start: LeadIns, ends: list[LeadIns], at_least_km: np.ndarray
) -> np.ndarray:
    """Return the march's cost to each end's cheapest shore, less the margin."""
    cost_km = np.full(len(ends), np.inf)
    if not start.shores:
        return cost_km
    for number in np.argsort(-at_least_km):  # The furthest first, so that one march serves all.
        if ends[number].shores:
            guess_km = USUAL_DETOUR * at_least_km[number]
            at_shores = grid.cost_between(
                start.landing, start.shores, ends[number].shores, guess_km
            )
            cost_km[number] = at_shores.min()
    return cost_km * (1 - MARGIN_SHARE) - MARGIN_KM
