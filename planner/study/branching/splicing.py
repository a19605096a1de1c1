"""Branching units for a network with loops: splice them into the best design without any.

This is a greedy descent, with each unit on a site. A change stands only if it is cheaper once
routed, and the validator finds every limit met, whole and after each cut. Nothing in it is random.
"""

import itertools
import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from planner.earth.seabed import Seabed
from planner.limit_kinds import HOPS
from planner.network.paths import Network
from planner.network.problem import Edge, Hazard, PathLimit, Problem
from planner.network.validate import holds_after
from planner.routing.route import Route
from planner.scenario.model import Scenario
from planner.study.branching import search
from planner.study.branching.layout import UnitLayout
from planner.study.branching.settling import MIN_GAP_KM
from planner.study.branching.site_table import SiteTable, site_table
from planner.study.branching.surface import Surface
from planner.study.pricing import cable_km, laid_per_km, link_cost_usd
from planner.study.sea.hazards import hazard_areas
from planner.support.job_control import JobControl

# If the cheapest site breaks a limit, others are tried that keep two of the unit's ends closer.
# A kilometre between those two then counts as this many more of cable.
STRAIGHTENING_WEIGHTS = (0.15, 0.4, 1.0, 3.0, 10.0, 100.0)


class NewLink(NamedTuple):
    """A new cable. It is known by the sites at its ends, the lower first."""

    length_km: float
    cost_usd: float
    route: Route | None = None  # None between two landings, and for an estimate


class Splice(NamedTuple):
    """Some cables are taken up, and a unit is joined to three sites."""

    taken_up: tuple[Edge, ...]
    ends: tuple[int, ...]


def design_with_loops(
    scenario: Scenario,
    seabed: Seabed | None,
    problem: Problem,
    routes: Mapping[Edge, Route],
    start: UnitLayout | None,
    control: JobControl,
) -> UnitLayout | None:
    """Return the best design found, which is never dearer than `start`, the best without units."""
    a_tree_may_do = not (problem.existing or problem.gateways or problem.is_protected)
    if a_tree_may_do and (start is None or len(start.edges) < problem.size):
        edges = start.edges if start else None
        return search.design_with_units(scenario, seabed, problem, routes, edges, None, control)
    if start is None or problem.size < search.MIN_LANDINGS or len(start.edges) < 2:
        return start

    surface = search.surface_of(scenario, seabed)
    landings = np.array([landing.position for landing in scenario.landings], float)
    guides = search.guiding_routes(scenario, problem, surface, routes)
    table = site_table(surface, landings, guides, control)
    if table is None or not table.steps.size:
        return start
    splicer = _Splicer(scenario, problem, surface, table, start, control)
    splicer.run()
    best = splicer.layout()

    def keep_if_cheaper(tree: UnitLayout | None) -> None:
        nonlocal best
        if tree and splicer.cost_usd(tree) < splicer.cost_usd(best) - search.MIN_SAVING_USD:
            control.report(best := tree)

    if a_tree_may_do and not control.over():  # Units may do away with the need for a loop.
        watched = replace(control, report=keep_if_cheaper)
        keep_if_cheaper(
            search.design_with_units(scenario, seabed, problem, routes, None, None, watched)
        )
    return best


class _Splicer:
    """Invariant: `links` and the cables that stay meet every limit, and each unit has three."""

    def __init__(
        self,
        scenario: Scenario,
        problem: Problem,
        surface: Surface,
        table: SiteTable,
        start: UnitLayout,
        control: JobControl,
    ) -> None:
        assert scenario.branching_units
        self.scenario = scenario
        self.problem = problem
        self.surface = surface
        self.table = table
        self.control = control
        self.unit_usd = scenario.branching_units.cost_usd
        self.start = start
        # These stay as they are: the second cable of each pair that has two.
        self.twins = tuple((Counter(start.edges) - Counter(set(start.edges))).elements())
        self.hazards = hazard_areas(tuple(scenario.hazards))
        on_offer = problem.candidates
        self.links = {
            _edge(a, b): NewLink(on_offer.length_km[a, b], on_offer.cost_usd[a, b])
            for a, b in start.edges
        }
        self.required = {_edge(a, b) for a, b in problem.require}
        self.roomy = np.unique(table.steps)  # the sites where a unit may lie
        self.least_usd: dict[tuple[int, ...], float] = {}  # of three links, by their far ends

    def run(self) -> None:
        """Try each splice that seems to pay once, the best first, until no new one does."""
        tried: set[Splice] = set()
        while promising := self._promising(tried):
            for splice in promising:
                if self.control.over():
                    return
                tried.add(splice)
                if all(edge in self.links for edge in splice.taken_up) and self._make(splice):
                    self.control.report(self.layout())

    def layout(self) -> UnitLayout:
        node_of = self._node_numbers(self.links)
        units = tuple(self._position(site) for site in self._units(self.links))
        links = {(node_of[a], node_of[b]): link for (a, b), link in sorted(self.links.items())}
        routes = {edge: link.route for edge, link in links.items() if link.route}
        return replace(self.start, units=units, edges=(*links, *self.twins), routes=routes)

    def cost_usd(self, layout: UnitLayout) -> float:
        """Return what any layout's new cables and units cost."""
        return self.unit_usd * len(layout.units) + math.fsum(
            self._routed_link(edge, layout.routes[edge]).cost_usd
            if edge in layout.routes
            else self.problem.cost_usd[edge]
            for edge in layout.edges
        )

    # What might pay

    def _splices(self) -> Iterator[Splice]:
        for unit in self._units(self.links):  # It may now lie better elsewhere.
            edges = tuple(sorted(edge for edge in self.links if unit in edge))
            yield Splice(edges, tuple(sum(edge) - unit for edge in edges))
        # One cable leaves its landing, and ends at a new unit on another.
        for trunk, branch in itertools.permutations(sorted(set(self.links) - self.required), 2):
            for left, kept in (branch, branch[::-1]):
                if left < self.problem.size and kept not in trunk:
                    yield Splice(tuple(sorted((trunk, branch))), tuple(sorted((*trunk, kept))))

    def _promising(self, tried: set[Splice]) -> list[Splice]:
        saving_usd = {}
        for splice in self._splices():
            if self.control.over():
                return []
            if splice.ends not in self.least_usd:
                self.least_usd[splice.ends] = self._estimates_usd(splice.ends).min()
            saving_usd[splice] = self._budget_usd(splice) - self.least_usd[splice.ends]
        paying = (splice for splice, usd in saving_usd.items() if usd > 0 and splice not in tried)
        return sorted(paying, key=lambda splice: -saving_usd[splice])

    def _budget_usd(self, splice: Splice) -> float:
        """Return what the three new links must cost less than."""
        moves_a_unit = len(splice.taken_up) == len(splice.ends)
        freed_usd = sum(self.links[edge].cost_usd for edge in splice.taken_up)
        return freed_usd - (0 if moves_a_unit else self.unit_usd) - search.MIN_SAVING_USD

    def _estimates_usd(self, ends: tuple[int, ...]) -> np.ndarray:
        """Return what three links would cost from each roomy site; inf on top of an end."""
        priced_km = self.table.priced_km[list(ends)][:, self.roomy].astype(float)
        usd = priced_km.sum(axis=0) * laid_per_km(self.scenario) * self.scenario.cost_per_km_usd
        usd += self.scenario.cost_per_end_usd * sum(end < self.problem.size for end in ends)
        return np.where(priced_km.min(axis=0) < MIN_GAP_KM, np.inf, usd)

    def _sites(self, splice: Splice) -> list[int]:
        """Return a few free sites at which a splice seems to pay, the cheapest first."""
        usd = self._estimates_usd(splice.ends)
        pays = (usd < self._budget_usd(splice)) & ~np.isin(self.roomy, self._units(self.links))
        if not pays.any():
            return []
        sites, usd = self.roomy[pays], usd[pays]
        best = {int(usd.argmin())}
        for one, other in itertools.combinations(self.table.length_km[list(splice.ends)], 2):
            between_usd = (one + other)[sites] * self.scenario.cost_per_km_usd
            best |= {int((usd + each * between_usd).argmin()) for each in STRAIGHTENING_WEIGHTS}
        return [int(sites[at]) for at in sorted(best, key=lambda at: (usd[at], at))]

    # What does

    def _make(self, splice: Splice) -> bool:
        """Make a splice at the first site where it holds and pays. Return whether there is one."""
        sites = self._sites(splice)
        rest = {edge: link for edge, link in self.links.items() if edge not in splice.taken_up}
        if not sites:
            return False
        # If it fails with links of no length, it fails at every site.
        shape = {_edge(end, sites[0]): NewLink(0, 0) for end in splice.ends}
        if not self._holds(shape | rest, self.problem.limits):
            return False
        on_length = [limit for limit in self.problem.limits if limit.bounds.keys() - {HOPS.key}]
        laid = laid_per_km(self.scenario)
        for site in sites:
            edges = [_edge(end, site) for end in splice.ends]
            estimates = {
                edge: NewLink(laid * float(self.table.length_km[edge]), 0) for edge in edges
            }
            if not self._holds(estimates | rest, on_length):
                continue
            links = self._routed(edges)
            pays = links and sum(link.cost_usd for link in links.values()) < self._budget_usd(
                splice
            )
            to_check = self.problem.limits if self.problem.hazards else on_length
            if pays and self._holds(links | rest, to_check):
                self.links = links | rest
                return True
        return False

    def _routed(self, edges: list[Edge]) -> dict[Edge, NewLink]:
        """Return the links along their true routes, or none if one has no route."""
        ends = [(self._position(a), self._position(b)) for a, b in edges]
        routes = self.surface.routes(ends, self.control)
        links = {
            edge: self._routed_link(edge, route) for edge, route in zip(edges, routes) if route
        }
        return links if len(links) == len(edges) else {}

    def _routed_link(self, edge: Edge, route: Route) -> NewLink:
        ends_ashore = sum(end < self.problem.size for end in edge)
        cost_usd = link_cost_usd(self.scenario, route, ends_ashore)
        return NewLink(cable_km(self.scenario, route), cost_usd, route)

    def _holds(self, links: dict[Edge, NewLink], limits: Sequence[PathLimit]) -> bool:
        """Return whether some links join the landings within some limits. One fault ends it."""
        network = self._network(links)
        single = (Hazard((cable,)) for cable in range(len(network.ends)))
        return not network.cut_off() and all(
            not self.control.over() and holds_after(self.problem, network, limit, cut)
            for cut in (Hazard(()), *network.hazards, *single)
            for limit in limits
            if limit.after_cut or not cut.cables
        )

    def _network(self, links: dict[Edge, NewLink]) -> Network:
        """Return some links, and after them the cables that stay."""
        problem = self.problem
        node_of = self._node_numbers(links)
        staying = Network.of(problem, self.twins, self.start.existing, self.start.bypasses)
        hazards = []
        for number, (zone, others) in enumerate(zip(problem.hazards, staying.hazards)):
            enters = [
                zone.entered[edge]
                if max(edge) < problem.size
                else link.route and number in self.hazards.entered_by(link.route)
                for edge, link in links.items()
            ]
            taken = (*itertools.compress(itertools.count(), enters),)
            taken += tuple(len(links) + cable for cable in others.cables)
            hazards.append(Hazard(taken, zone.excused))
        if self.scenario.separation_km:  # No laying apart can part the three cables at a unit.
            for unit in self._units(links):
                hazards.append(Hazard(tuple(at for at, edge in enumerate(links) if unit in edge)))
        return Network(
            [*((node_of[a], node_of[b]) for a, b in links), *staying.ends],
            [*(link.length_km for link in links.values()), *staying.lengths_km],
            len(node_of),
            problem.size,
            problem.hop_delay_ms,
            problem.gateways,
            tuple(hazards),
            problem.backhaul_km,
        )

    def _units(self, edges: Iterable[Edge]) -> list[int]:
        return sorted({site for edge in edges for site in edge if site >= self.problem.size})

    def _node_numbers(self, edges: Iterable[Edge]) -> dict[int, int]:
        sites = [*range(self.problem.size), *self._units(edges)]
        return {site: node for node, site in enumerate(sites)}

    def _position(self, site: int) -> tuple[float, float]:
        lon, lat = self.table.points[site].tolist()
        return lon, lat


def _edge(a: int, b: int) -> Edge:
    return min(a, b), max(a, b)
