"""Lengths and prices that no route beats, for choosing which links are worth routing.

Proofs rest on these, so each step here is one of the argument in docs/bounds.md.
"""

import threading
from typing import NamedTuple

import numpy as np
from cachetools import LRUCache, cached

from planner.earth.sphere import geodesic_km
from planner.routing.corner_graph import CornerGraph
from planner.routing.route import Position, RouteSettings
from planner.routing.router import MIN_PREMIUM
from planner.routing.sea_routes import KEPT_ROUTERS, router_for

ROUNDING = 1e-9  # A straight route is its geodesic, summed in pieces.


class _Graphs(NamedTuple):
    length: CornerGraph
    price: CornerGraph | None  # None where no more is known of a price than of a length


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
    if not start.shores or not any(end.shores for end in ends):
        return np.full(len(targets), np.inf), np.full(len(targets), np.inf)

    start_shores = np.array(start.shores)
    end_shores = np.array([shore for end in ends for shore in end.shores])
    target_of_shore = np.repeat(np.arange(len(ends)), [len(end.shores) for end in ends])
    between_km = geodesic_km(start_shores[:, None], end_shores[None, :])

    def bounds(graph: CornerGraph, leaving_km: np.ndarray, arriving_km: np.ndarray) -> np.ndarray:
        at_shores_km = np.maximum(
            graph.least_costs(start_shores, leaving_km, end_shores),
            (leaving_km[:, None] + between_km).min(axis=0),
        )
        least_km = np.full(len(targets), np.inf)
        np.minimum.at(least_km, target_of_shore, at_shores_km + arriving_km)
        least_km[[target == source for target in targets]] = 0  # That route needs no lead-in.
        return least_km * (1 - ROUNDING)

    graphs = _graphs(settings)
    arriving_km = geodesic_km(np.array(targets)[target_of_shore], end_shores)
    length_km = bounds(graphs.length, start.lengths_km, arriving_km)
    if graphs.price is None:
        return length_km, length_km.copy()
    arriving_km = np.array([cost for end in ends for cost in end.costs])
    priced_km = bounds(graphs.price, np.array(start.costs), arriving_km)
    return length_km, np.maximum(length_km, priced_km / MIN_PREMIUM)


@cached(LRUCache(KEPT_ROUTERS), key=lambda settings: settings.key, lock=threading.Lock())
def _graphs(settings: RouteSettings) -> _Graphs:
    router = router_for(settings)
    crossings = router.crossings
    shores = np.array([crossing.bends[[0, -1]] for crossing in crossings]).reshape(-1, 2, 2)
    lengths_km = [geodesic_km(each.bends[:-1], each.bends[1:]).sum() for each in crossings]
    least_length = np.where(np.isfinite(router.least_cost), 1.0, np.inf)
    length = CornerGraph(least_length, shores, np.array(lengths_km))
    # A user's grid weights an arc's price by its climbs, which the argument does not cover.
    if settings.seabed is not None or not router.terrain.uneven:
        return _Graphs(length, None)
    costs = np.array([crossing.cost for crossing in crossings])
    return _Graphs(length, CornerGraph(router.least_cost, shores, costs))
