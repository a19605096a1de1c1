"""Drive the annealing: where each run looks, how hot it starts, and what it hands on."""

import math
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, depth_first_order, minimum_spanning_tree

from planner.network.problem import Edges
from planner.study.branching.annealing import Shortlist, Stage, anneal
from planner.study.branching.measuring import MeasuredLayout, graph_of, path_hops, path_sums
from planner.study.branching.moves import Neighbourhood
from planner.study.branching.problem import UnitProblem, typical_link_km
from planner.study.branching.site_table import UNREACHABLE_KM, SiteTable
from planner.study.branching.site_tree import (
    NO_PARENT,
    ROOT,
    LinkEstimates,
    SiteTree,
    copy_of,
    new_scratch,
)
from planner.support.job_control import JobControl

SEED = 1
SHORTLIST_ROWS = 12

# A run anneals the tree round this many neighbouring landings. Parts of a large tree hardly
# interact, and one run over all of it would have to get every part right at once.
FOCUS_LANDINGS = 10
WIDE_RUN_SHARE = 0.25  # Under limits, some runs take in three times as many.
STAGES = 8
STEPS_PER_LANDING = 100  # in each stage

# As shares of a typical link's cost. The hottest runs forget the tree that they start from.
START_TEMPERATURES = (0.03, 0.4)
END_TEMPERATURE = 0.002

# As kilometres of cable for each kilometre over a limit. A light penalty lets a run pass through
# trees that break limits, and the last one forces it back.
START_PENALTIES = (0.3, 30.0)
END_PENALTY = 100.0  # At this, a broken pair counts as two typical links.

# Sites lie apart and estimates run long, so at first a path through units may seem this much over
# its limit. Settling shows whether it can be made to fit.
OPTIMISM_SHARE = 0.002
# Where the limits leave a unit less room than lies between sites, no tree on sites meets them.
# A run that ends with no path more than this share over is kept as a near miss.
NEAR_MISS_SHARE = 0.03

FORBIDDEN_USD = 1e16  # Finite, so that a tree with two forbidden links is worse than with one.
MIN_UNIT_USD = 1.0  # Even a free unit has to save something.


class Candidate(NamedTuple):
    """A tree that is worth routing."""

    shape: Hashable  # Two candidates of one shape would settle to the same design.
    cost_usd: float  # by estimate
    sites: np.ndarray  # by node
    edges: Edges


class Explorer:
    def __init__(
        self,
        unit_problem: UnitProblem,
        table: SiteTable,
        start: Edges | None,
        optimism_share: float = OPTIMISM_SHARE,
    ) -> None:
        self.unit_problem = unit_problem
        self.random = np.random.default_rng(SEED)
        self.links = _links(unit_problem, table)
        caps = unit_problem.caps
        allowed_km = np.nan_to_num(np.minimum(caps.max_km, caps.delay_km), posinf=0)
        self.caps = caps._replace(margin_km=-optimism_share * allowed_km)

        apart_km = self.links.landing_km.copy()
        np.fill_diagonal(apart_km, -1)
        self.by_distance = np.argsort(apart_km, axis=1, kind="stable")  # Each is its own nearest.
        others = np.ascontiguousarray(self.by_distance[:, 1:])
        self.near = Neighbourhood(others, table.steps, limited=len(caps.first) > 0)

        # A tree has at most two units fewer than landings, and a move needs two spare slots.
        slots = 2 * unit_problem.landing_count
        self.first_tree = _rooted(start or _spanning_edges(self.links), slots)
        self.tree = copy_of(self.first_tree)
        self.draft = copy_of(self.tree)
        self.scratch = new_scratch(slots)
        self.shortlist = Shortlist(
            cost_usd=np.full(SHORTLIST_ROWS, FORBIDDEN_USD / 2),
            shape=np.zeros(SHORTLIST_ROWS, np.uint64),
            parent=np.zeros((SHORTLIST_ROWS, slots), np.int32),
            site=np.zeros((SHORTLIST_ROWS, slots), np.int32),
        )
        self._offer(self.first_tree)
        self.missed: list[Candidate] = []  # where the latest pass's runs ended over a limit

    def explore(self, runs: int, control: JobControl) -> None:
        """Anneal round one landing after another, each time from the best tree so far."""
        centres = np.resize(self.random.permutation(self.unit_problem.landing_count), runs)
        self.missed = []
        for centre in centres.tolist():
            if self.shortlist.shape.any():
                self.tree = self._tree_in(int(self.shortlist.cost_usd.argmin()))
            for stage in self._stages(centre):
                if control.over():
                    return
                cost_usd, excess_km = self._anneal(stage, self.tree)
            if excess_km > 0:
                self.missed.append(self._candidate(self.tree, cost_usd))

    def candidates(self) -> list[Candidate]:
        """Return the shortlist, cheapest first."""
        cost_usd, shapes, *_ = self.shortlist
        return [
            self._candidate(self._tree_in(row), float(cost_usd[row]), int(shapes[row]))
            for row in np.argsort(cost_usd, kind="stable")
            if shapes[row]
        ]

    def near_misses(self) -> list[Candidate]:
        """Return the latest trees that settling might bring within the limits, nearest first."""
        shares = np.array([self._worst_over_share(candidate) for candidate in self.missed])
        nearest_first = np.argsort(shares, kind="stable")
        return [self.missed[each] for each in nearest_first if shares[each] <= NEAR_MISS_SHARE]

    def _worst_over_share(self, candidate: Candidate) -> float:
        """Return the share by which the worst path is too long; inf if no placing could help."""
        hops = path_hops(self.unit_problem, candidate.edges)
        allowed_km = self.unit_problem.allowed_km(hops)
        too_many_hops = (hops > self.caps.max_hops).any() or (allowed_km <= 0).any()
        if too_many_hops or candidate.cost_usd >= FORBIDDEN_USD:
            return math.inf
        path_km = path_sums(self.unit_problem, candidate.edges, self._link_km(candidate))
        return float((path_km / allowed_km).max()) - 1

    def learn(self, candidate: Candidate, routed: MeasuredLayout, missed: MeasuredLayout) -> None:
        """Stop trusting the estimates of the pairs that a candidate could not be made to fit.

        `routed` is the candidate on its sites, and `missed` is the best that settling made of it.
        """
        estimated_km = path_sums(self.unit_problem, candidate.edges, self._link_km(candidate))
        error_km = np.maximum(routed.path_km - estimated_km, self.caps.margin_km)
        broken = missed.over_km > self.caps.tolerance_km
        self.caps.margin_km[broken] = (np.maximum(error_km, 0) + missed.over_km)[broken]

        rows = np.flatnonzero(self.shortlist.shape)
        trees = [self._tree_in(row) for row in rows.tolist()]
        self.shortlist.shape[:] = 0
        self.shortlist.cost_usd[:] = FORBIDDEN_USD / 2
        for tree in (self.first_tree, *trees):
            self._offer(tree)

    def _stages(self, centre: int) -> list[Stage]:
        """Return one run: it cools, and its penalty rises, geometrically.

        Where a unit costs more than a link, both grow with its price. Otherwise a run would
        sooner break a limit than buy the unit that meets it, and never trade one unit for another.
        """
        size = FOCUS_LANDINGS
        if self.near.limited and self.random.random() < WIDE_RUN_SHARE:
            size *= 3
        focus = self.by_distance[centre, :size].copy()
        link_usd = self.unit_problem.usd_per_km * typical_link_km(self.unit_problem.problem, focus)
        dearness = max(1.0, self.links.unit_usd / link_usd)
        coolest, hottest = START_TEMPERATURES
        start_temperature = self._drawn((coolest, dearness * hottest))
        temperatures = np.geomspace(start_temperature, END_TEMPERATURE, STAGES)
        penalties = dearness * np.geomspace(self._drawn(START_PENALTIES), END_PENALTY, STAGES)
        return [
            Stage(
                focus=focus,
                temperature_usd=float(temperature * link_usd),
                penalty_usd_per_km=float(penalty * self.unit_problem.usd_per_km),
                steps=STEPS_PER_LANDING * len(focus),
                seed=int(self.random.integers(2**31)),
            )
            for temperature, penalty in zip(temperatures, penalties)
        ]

    def _drawn(self, between: tuple[float, float]) -> float:
        return float(np.exp(self.random.uniform(*np.log(between))))

    def _anneal(self, stage: Stage, tree: SiteTree) -> tuple[float, float]:
        return anneal(
            self.links, self.caps, self.near, stage, tree, self.draft, self.scratch, self.shortlist
        )

    def _offer(self, tree: SiteTree) -> None:
        """Shortlist a tree if it meets the limits, by a stage of no steps."""
        focus = self.by_distance[ROOT]
        stage = Stage(focus, temperature_usd=0.0, penalty_usd_per_km=1.0, steps=0, seed=0)
        self._anneal(stage, tree)

    def _tree_in(self, row: int) -> SiteTree:
        return copy_of(SiteTree(self.shortlist.parent[row], self.shortlist.site[row]))

    def _candidate(self, tree: SiteTree, cost_usd: float, shape: int | None = None) -> Candidate:
        """Return a tree with its units numbered depth first, so that neighbours stay together."""
        slots = np.flatnonzero(tree.parent != NO_PARENT)
        graph = csr_array((np.ones(len(slots)), (tree.parent[slots], slots)), 2 * tree.parent.shape)
        visited = depth_first_order(graph, ROOT, return_predecessors=False)
        landing_count = self.unit_problem.landing_count
        nodes = np.r_[np.arange(landing_count), visited[visited >= landing_count]]
        number = np.zeros(len(tree.parent), int)
        number[nodes] = np.arange(len(nodes))
        ends = np.sort(np.column_stack([number[slots], number[tree.parent[slots]]]), axis=1)
        edges = tuple(sorted((a, b) for a, b in ends.tolist()))
        return Candidate(shape or edges, cost_usd, tree.site[nodes], edges)

    def _link_km(self, candidate: Candidate) -> np.ndarray:
        links = self.links
        return np.array(
            [
                links.landing_km[a, b]
                if b < self.unit_problem.landing_count
                else links.cable_per_km * links.site_km[candidate.sites[a], candidate.sites[b]]
                for a, b in candidate.edges
            ]
        )


def _links(unit_problem: UnitProblem, table: SiteTable) -> LinkEstimates:
    problem = unit_problem.problem
    required = np.zeros(problem.cost_usd.shape, bool)
    for a, b in problem.require:
        required[a, b] = required[b, a] = True
    return LinkEstimates(
        landing_km=np.minimum(problem.candidates.length_km, UNREACHABLE_KM, order="C"),
        landing_usd=np.minimum(problem.cost_usd, FORBIDDEN_USD, order="C"),
        required=required,
        site_km=table.length_km,
        site_priced_km=table.priced_km,
        cable_per_km=unit_problem.cable_per_km,
        usd_per_km=unit_problem.usd_per_km,
        end_usd=float(unit_problem.scenario.cost_per_end_usd),
        unit_usd=max(unit_problem.unit_usd, MIN_UNIT_USD),
    )


def _spanning_edges(links: LinkEstimates) -> Edges:
    """Return the cheapest tree with the required links, whatever limits or bans it breaks."""
    weights = np.where(links.required, 1, 2 + links.landing_usd)  # SciPy reads 0 as no link.
    return tuple(zip(*minimum_spanning_tree(weights).nonzero()))


def _rooted(edges: Edges, slots: int) -> SiteTree:
    order, parent = breadth_first_order(graph_of(edges, np.ones(len(edges))), ROOT, directed=False)
    tree = SiteTree(np.full(slots, NO_PARENT, np.int32), np.zeros(slots, np.int32))
    tree.parent[order[1:]] = parent[order[1:]]
    tree.site[order] = order
    return tree
