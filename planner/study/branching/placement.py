"""Place the units of one shape of tree for the least cable, within the limits.

Each route is held at its first bend from the unit, which leaves a straight leg that can swing.
Every path is then a sum of distances, so the problem is convex. SciPy's SLSQP solves it.
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.sparse.csgraph import breadth_first_order

from planner.earth.sphere import WGS84, geodesic_km
from planner.network.problem import Edges
from planner.routing.route import SEA, Position, Route
from planner.study.branching.measuring import MeasuredLayout, graph_of
from planner.study.branching.problem import UnitProblem

FIXED = -1  # in place of a unit's number: the leg ends at a landing or a bend

# A leg counts as hypot(length, this), since a distance has no gradient at 0.
SMOOTHING_KM = 0.02

# SLSQP is cubic in its variables and slows with its constraints, so large designs go in parts.
UNITS_AT_ONCE = 30
TIGHTEST_PAIRS = 150

# The limits are elastic, so that a shape that cannot meet them comes as near as it can. A
# kilometre over costs this many of cable, which is far above any limit's true price.
OVER_LIMIT_WEIGHT = 300.0
MAX_ITERATIONS = 100
PRECISION = 1e-8  # as a share of a typical leg


class Placement(NamedTuple):
    """Where the units go, and what the straight legs predict of it."""

    units: np.ndarray
    moved_km: np.ndarray  # by unit
    link_change_km: np.ndarray  # by link, of route
    over_km: np.ndarray  # by limited pair


class Legs:
    """The straight stretches of a network that swing when its units move."""

    def __init__(self, unit_problem: UnitProblem, measured: MeasuredLayout) -> None:
        self.unit_problem = unit_problem
        self.measured = measured
        self.units = measured.units
        legs = _legs_of(unit_problem, measured)
        self.link = np.array([leg.link for leg in legs])
        self.unit = np.array([leg.unit for leg in legs])
        self.far_unit = np.array([leg.far_unit for leg in legs])
        self.far_point = np.array([leg.far_point for leg in legs])
        self.start_km = geodesic_km(self.units[self.unit], self.far_point)

        # Only the tightest of the pairs whose paths can change are watched.
        below = _nodes_below(measured.layout.edges)[self.link]
        tight_first = np.argsort(-measured.over_km, kind="stable")[: 10 * TIGHTEST_PAIRS]
        on_path = (
            below[:, unit_problem.caps.first[tight_first]]
            ^ below[:, unit_problem.caps.second[tight_first]]
        )
        watched = on_path.any(axis=0) & np.isfinite(measured.over_km[tight_first])
        self.pairs = tight_first[watched][:TIGHTEST_PAIRS]
        self.cable_on_path = (
            unit_problem.cable_per_km * on_path.T[watched][:TIGHTEST_PAIRS]
        )  # [pair, leg]

    def place(self, reach_km: np.ndarray, spare_km: np.ndarray) -> Placement:
        """Move each unit at most its reach east and north, leaving each pair its spare length."""
        offsets_km = np.zeros_like(self.units)
        movable = np.flatnonzero(reach_km > 0)
        for first in range(0, len(movable), UNITS_AT_ONCE):
            group = movable[first : first + UNITS_AT_ONCE]
            offsets_km[group] = self._best_offsets(offsets_km, group, reach_km[group], spare_km)

        change_km, _ = self._change_km(offsets_km)
        over_km = self.measured.over_km.copy()
        over_km[self.pairs] += self.cable_on_path @ change_km
        return Placement(
            units=self._positions(offsets_km)[0],
            moved_km=np.hypot(*offsets_km.T),
            link_change_km=np.bincount(self.link, change_km, len(self.measured.layout.edges)),
            over_km=over_km,
        )

    def _best_offsets(
        self, offsets_km: np.ndarray, group: np.ndarray, reach_km: np.ndarray, spare_km: np.ndarray
    ) -> np.ndarray:
        """Solve for a group of units. The variables are their offsets, then the elastic excess."""
        swings = np.isin(self.unit, group) | np.isin(self.far_unit, group)
        affected = self.cable_on_path[:, swings].any(axis=1)
        on_path = self.cable_on_path[affected]
        # In typical legs the Hessian is near the identity, which is what SLSQP first assumes.
        scale_km = max(float(self.start_km[swings].mean()), SMOOTHING_KM)
        room = -(self.measured.over_km + spare_km)[self.pairs[affected]] / scale_km
        known: dict[bytes, tuple[np.ndarray, np.ndarray]] = {}

        def legs_at(variables: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            key = variables.tobytes()
            if key not in known:
                known.clear()
                trial_km = offsets_km.copy()
                trial_km[group] = scale_km * variables[:-1].reshape(-1, 2)
                change_km, slopes = self._change_km(trial_km)
                known[key] = change_km / scale_km, slopes[:, group].reshape(len(slopes), -1)
            return known[key]

        def cable(variables: np.ndarray) -> tuple[float, np.ndarray]:
            change, slopes = legs_at(variables)
            return change.sum() + variables[-1], np.append(slopes.sum(axis=0), 1)

        def room_left(variables: np.ndarray) -> np.ndarray:
            return room - on_path @ legs_at(variables)[0] + variables[-1] / OVER_LIMIT_WEIGHT

        def room_slopes(variables: np.ndarray) -> np.ndarray:
            elastic = np.full(len(room), 1 / OVER_LIMIT_WEIGHT)
            return np.column_stack([-on_path @ legs_at(variables)[1], elastic])

        start = np.zeros(2 * len(group) + 1)
        start[-1] = -OVER_LIMIT_WEIGHT * room_left(start).min(initial=0.0)
        bounds = [(-reach, reach) for reach in np.repeat(reach_km / scale_km, 2)]
        found = minimize(
            cable,
            start,
            jac=True,
            method="SLSQP",
            bounds=[*bounds, (0, None)],
            constraints={"type": "ineq", "fun": room_left, "jac": room_slopes},
            options={"maxiter": MAX_ITERATIONS, "ftol": PRECISION},
        )
        # Its verdict is not needed: whatever it returns is routed and judged afresh.
        return scale_km * np.nan_to_num(found.x[:-1]).reshape(-1, 2)

    def _positions(self, offsets_km: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the units moved east and north, and how far north has turned on the way."""
        bearing = np.degrees(np.arctan2(offsets_km[:, 0], offsets_km[:, 1]))
        metres = 1000 * np.hypot(*offsets_km.T)
        start_lon, start_lat = self.units.T.copy()
        lon, lat, back_bearing = WGS84.fwd(start_lon, start_lat, bearing, metres)
        return np.column_stack([lon, lat]), back_bearing + 180 - bearing

    def _change_km(self, offsets_km: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return how much longer each leg is, and its slopes as [leg, unit, east or north]."""
        units, turn = self._positions(offsets_km)
        joins_units = self.far_unit != FIXED
        far_points = np.where(joins_units[:, None], units[self.far_unit], self.far_point)
        outward, inward, metres = WGS84.inv(*units[self.unit].T.copy(), *far_points.T.copy())
        smooth_km = np.hypot(metres / 1000, SMOOTHING_KM)

        # A geodesic shortens by a kilometre for each that an end moves along it.
        slopes = np.zeros((len(self.link), len(units), 2))
        legs = np.arange(len(self.link))
        slopes[legs, self.unit] = -_east_and_north(outward - turn[self.unit])
        far_slopes = -_east_and_north(inward - turn[self.far_unit])
        slopes[legs[joins_units], self.far_unit[joins_units]] = far_slopes[joins_units]
        slopes *= (metres / 1000 / smooth_km)[:, None, None]
        return smooth_km - self.start_km, slopes


def _east_and_north(bearing_degrees: np.ndarray) -> np.ndarray:
    bearing = np.radians(bearing_degrees)
    return np.column_stack([np.sin(bearing), np.cos(bearing)])


class _UnitLink(NamedTuple):
    link: int  # its place among the edges
    unit: int  # counted from 0
    far_unit: int
    far_point: Position


def _legs_of(unit_problem: UnitProblem, measured: MeasuredLayout) -> list[_UnitLink]:
    share = unit_problem.effort.straight_share
    legs = []
    for link, (a, b) in enumerate(measured.layout.edges):
        route = measured.layout.routes.get((a, b))
        if route is None:
            continue
        unit = b - unit_problem.landing_count
        far_unit = a - unit_problem.landing_count
        bend = _first_bend(route.reversed(), share)
        if far_unit >= 0 and bend == route.bends[0]:
            legs.append(_UnitLink(link, unit, far_unit, bend))
            continue
        legs.append(_UnitLink(link, unit, FIXED, bend))
        if far_unit >= 0:
            legs.append(_UnitLink(link, far_unit, FIXED, _first_bend(route, share)))
    return legs


def _first_bend(route: Route, straight_share: float) -> Position:
    """Return the last point up to which a route is at sea and all but straight."""
    bends = np.array(route.bends)
    along_km = geodesic_km(bends[:-1], bends[1:]).cumsum()
    direct_km = geodesic_km(bends[0], bends[1:])
    straight = (along_km <= direct_km * (1 + straight_share)) & (np.array(route.kinds) == SEA)
    straight_arcs = int(np.logical_and.accumulate(straight).sum())
    return route.bends[max(straight_arcs, 1)]


def _nodes_below(edges: Edges) -> np.ndarray:
    """Return [link, node]: whether the link lies between the node and node 0."""
    order, parent = breadth_first_order(graph_of(edges, np.ones(len(edges))), 0, directed=False)
    link_number = {edge: link for link, edge in enumerate(edges)}
    above = np.zeros((len(order), len(edges)), bool)
    for node in order[1:]:
        above[node] = above[parent[node]]
        above[node, link_number[min(node, parent[node]), max(node, parent[node])]] = True
    return above.T
