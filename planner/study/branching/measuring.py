"""A design with every link truly routed, priced, and measured against the limits."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from planner.network.problem import Edge, Edges
from planner.network.tolerance import TOLERANCE
from planner.routing.route import Route
from planner.study.branching.layout import UnitLayout
from planner.study.branching.problem import UnitProblem
from planner.study.branching.surface import Ends, Surface
from planner.study.pricing import cable_km, link_cost_usd
from planner.support.job_control import JobControl


@dataclass(frozen=True, eq=False)
class MeasuredLayout:
    layout: UnitLayout
    cost_usd: float
    path_km: np.ndarray  # by limited pair
    over_km: np.ndarray  # by limited pair: its path less the most allowed. Below 0 if it fits.
    hops_fit: bool

    @property
    def units(self) -> np.ndarray:
        return np.array(self.layout.units, float).reshape(-1, 2)

    @property
    def worst_over_km(self) -> float:
        return float(self.over_km.max(initial=0.0))

    @property
    def meets_limits(self) -> bool:
        return self.hops_fit and self.worst_over_km <= TOLERANCE


def measure(unit_problem: UnitProblem, layout: UnitLayout) -> MeasuredLayout:
    """Price a layout, and measure the paths of the limited pairs."""
    cost_usd = unit_problem.unit_usd * len(layout.units)
    link_km = []
    for edge in layout.edges:
        if edge in layout.routes:
            ends_ashore = sum(node < unit_problem.landing_count for node in edge)
            cost_usd += link_cost_usd(unit_problem.scenario, layout.routes[edge], ends_ashore)
            link_km.append(cable_km(unit_problem.scenario, layout.routes[edge]))
        else:
            cost_usd += float(unit_problem.problem.cost_usd[edge])
            link_km.append(float(unit_problem.problem.candidates.length_km[edge]))

    hops = path_hops(unit_problem, layout.edges)
    path_km = path_sums(unit_problem, layout.edges, np.array(link_km))
    return MeasuredLayout(
        layout=layout,
        cost_usd=cost_usd,
        path_km=path_km,
        over_km=path_km - unit_problem.allowed_km(hops),
        hops_fit=bool((hops <= unit_problem.caps.max_hops).all()),
    )


def path_hops(unit_problem: UnitProblem, edges: Edges) -> np.ndarray:
    """Return the hops of each limited pair, which are half the cable ends ashore on its path."""
    ends_ashore = (np.array(edges) < unit_problem.landing_count).sum(axis=1)
    return path_sums(unit_problem, edges, ends_ashore) / 2


def path_sums(unit_problem: UnitProblem, edges: Edges, by_link: np.ndarray) -> np.ndarray:
    """Add up a figure of the links along the path of each limited pair."""
    if len(unit_problem.caps.first) == 0:
        return np.empty(0)
    sources, row = np.unique(unit_problem.caps.first, return_inverse=True)
    sums = dijkstra(graph_of(edges, by_link), directed=False, indices=sources)
    return sums[row, unit_problem.caps.second]


def graph_of(edges: Edges, by_link: np.ndarray) -> csr_array:
    """Return a tree as a sparse matrix. Built from its entries, it keeps links of weight 0."""
    node_count = len(edges) + 1
    return csr_array((by_link.astype(float), tuple(np.array(edges).T)), (node_count, node_count))


class LayoutRouter:
    """Routes the links of one search, and counts them: they are most of what it spends at sea."""

    def __init__(self, unit_problem: UnitProblem, surface: Surface, control: JobControl) -> None:
        self.unit_problem = unit_problem
        self.surface = surface
        self.control = control
        self.routes: dict[Ends, Route | None] = {}

    def routed(self, units: np.ndarray, edges: Edges) -> MeasuredLayout | None:
        """Return a design with its units' links routed; None if one has no route, or time is up."""
        landing_count = self.unit_problem.landing_count
        nodes = [(lon, lat) for lon, lat in np.vstack([self.unit_problem.landings, units]).tolist()]
        unit_links = {(a, b): (nodes[a], nodes[b]) for a, b in edges if b >= landing_count}
        self._route(list(unit_links.values()))
        if self.control.over():
            return None
        routes: dict[Edge, Route] = {}
        for edge, ends in unit_links.items():
            route = self.routes[ends]
            if route is None:
                return None
            routes[edge] = route
        return measure(self.unit_problem, UnitLayout(tuple(nodes[landing_count:]), edges, routes))

    def _route(self, links: list[Ends]) -> None:
        """Route those of some links that are new. Each ends at a unit."""
        new = [ends for ends in links if ends not in self.routes]
        # The router marches from the target, and keeps the marches of landings.
        backwards = self.surface.routes([(unit, start) for start, unit in new], self.control)
        for ends, route in zip(new, backwards):
            self.routes[ends] = route and route.reversed()
