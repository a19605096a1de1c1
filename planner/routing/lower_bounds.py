"""Lengths and prices that no route beats, for choosing which links are worth routing.

A bound is the larger of the geodesic and a Fast Marching time less a margin. The march's grid is
generous (see fast_marching.py), but its arithmetic can overshoot in a narrow channel, and the
margin covers that. It is measured, not proven: `python -m benchmarks.routes` reports what is spare.
"""

import numpy as np

from planner.earth.sphere import geodesic_km
from planner.routing.fast_marching import March, MercatorGrid
from planner.routing.find import router_for
from planner.routing.overland import LeadIns
from planner.routing.route import Position, RouteSettings

MARGIN_SHARE = 0.02
MARGIN_KM = 20.0
ROUNDING = 1e-9  # A straight route is its geodesic, summed in pieces.

# First guesses at how far a march must reach: a length over its geodesic, a price over its length.
USUAL_DETOUR = 1.3
USUAL_PREMIUM = 1.3
# A longer link is mostly deep sea, so its length bounds its price nearly as well as a second march
# would. That march would cover most of the world, and double the time that bounds take.
MAX_PRICED_LENGTH_KM = 3000
# A link that a march of this reach misses is too long for most trees, so the reach will do as its
# bound. Half of it would let in many links that then have to be routed.
MAX_MARCHED_KM = 16_000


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
    length_km = np.full(len(targets), np.inf)
    priced_km = np.full(len(targets), np.inf)
    for number in np.argsort(-direct_km):  # The furthest first, so that one march serves all.
        end = router.lead_ins(targets[number])
        if start.shores and end.shores:
            length_km[number] = _length_bound(router.length_grid, start, end, direct_km[number])
    for number in np.argsort(-length_km):
        if np.isfinite(length_km[number]):
            end = router.lead_ins(targets[number])
            priced_km[number] = _price_bound(router.cost_grid, start, end, length_km[number])
    return length_km, priced_km


def _length_bound(grid: MercatorGrid, start: LeadIns, end: LeadIns, direct_km: float) -> float:
    guess_km = USUAL_DETOUR * direct_km
    march = grid.march_to(start.landing, start.shores, end.shores, guess_km, MAX_MARCHED_KM)
    marched_km = _landing_to_landing(grid, march, start.lengths_km, end.shores, end.lengths_km)
    return max(direct_km, marched_km)


def _price_bound(grid: MercatorGrid, start: LeadIns, end: LeadIns, length_km: float) -> float:
    if length_km > MAX_PRICED_LENGTH_KM:
        return length_km
    march = grid.march_to(start.landing, start.shores, end.shores, USUAL_PREMIUM * length_km)
    marched_km = _landing_to_landing(
        grid, march, np.array(start.costs), end.shores, np.array(end.costs)
    )
    return max(length_km, marched_km)


def _landing_to_landing(
    grid: MercatorGrid,
    march: March,
    leaving_km: np.ndarray,
    end_shores: tuple[Position, ...],
    arriving_km: np.ndarray,
) -> float:
    """Return a march's cost less the margin, with the true costs of the lead-ins at both ends.

    The march prices the source's lead-ins as sea, which may be cheaper than land or dearer.
    """
    correction_km = (leaving_km - march.to_shores_km).min()
    # A shore that the march has not reached costs at least its reach.
    at_shores_km = np.minimum(grid.costs_at(march, end_shores), march.reach_km)
    at_sea_km = at_shores_km * (1 - MARGIN_SHARE) - MARGIN_KM
    return float(correction_km + (at_sea_km + arriving_km).min())
