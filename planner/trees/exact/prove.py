"""The `ilp` method: the paper's integer programme, solved by a branch and bound made for it.

Most problems end with a short local search and a short plain search. For the others, local search
takes turns with one frontier for each way of bounding that suits the limits. Any one frontier
proves the answer by itself, so the bound is the highest of theirs. Effort is counted in steps and
nodes, never in time, so a proof that ends gives the same tree on every run.
"""

import math

import numpy as np

from planner.network.problem import Edges, Problem
from planner.network.solution import SolverResult
from planner.support.job_control import JobControl
from planner.trees.centres import Diameter
from planner.trees.exact.centred_search import CentredSearch, depth_of
from planner.trees.exact.frontier import Frontier
from planner.trees.exact.search import TreeSearch, layered_search, plain_search, rooted_search
from planner.trees.heuristics.local_search import LocalSearch
from planner.trees.problem_arrays import HOPS
from planner.trees.to_arrays import arrays_of

# The opening, which settles a few limits between pairs in milliseconds.
FIRST_STEPS_PER_TRIPLE = 25  # of landings
MAX_FIRST_STEPS = 30_000_000
FIRST_PLAIN_NODES = 300
FIRST_REBUILDING_NODES = 100  # to mend a caller's tree that breaks a limit

# With so few limited pairs, the plain search's quick nodes mostly beat a frontier's strong bounds.
# So it dives again, for each of these multiples of its `max_dive`. The last takes about 0.3 s.
FEW_PAIRS = 10
LONGER_DIVES = (4, 16)
MAX_PLAIN_NODES = 20_000

# Beyond these, one node takes too long: side closure grows with the fourth power of the size.
MAX_ROOTED_SIZE = 100
MAX_LAYERED_ENTRIES = 300_000

# Turns grow longer, so that easy problems end early and hard ones waste little on switching.
FIRST_TURN_NODES = 200
MAX_TURN_NODES = 2000
MAX_DIVES_PER_TURN = 10  # On a large problem, where nodes are slow, local search must get its turn.
STEPS_PER_NODE = 10_000  # Local search's turn, for each node of a frontier's.
# The general frontier's turn where there is a special one, which is nearly always the stronger.
MINOR_SHARE = 0.15
# Rebuilding's turn, beside the general frontier's. A good tree found early shortens the proof.
REBUILDING_SHARE = 0.4


def exact(problem: Problem, control: JobControl, start: Edges = ()) -> SolverResult:
    """Find the cheapest tree and prove it, reporting as it goes."""
    return Proof(problem, control, start, any_tree=False).run()


def any_tree(problem: Problem, control: JobControl, start: Edges = ()) -> SolverResult:
    """Stop at the first tree that meets the limits, or prove that there is none."""
    return Proof(problem, control, start, any_tree=True).run()


class Proof:
    """One run of the method."""

    def __init__(self, problem: Problem, control: JobControl, start: Edges, any_tree: bool) -> None:
        self.arrays = arrays_of(problem)
        self.size = problem.size
        self.control = control
        self.any_tree = any_tree
        self.local = LocalSearch(self.arrays, start)  # It keeps the best tree and the best bound.
        self.searched_all = False

    @property
    def done(self) -> bool:
        if self.any_tree and self.local.cost_usd < math.inf:
            return True
        return self.searched_all or self.local.settled or self.control.over()

    def run(self) -> SolverResult:
        if not self.done:
            self._improve(min(FIRST_STEPS_PER_TRIPLE * self.size**3, MAX_FIRST_STEPS))
        if not self.done:
            plain = plain_search(self.arrays)
            link_status = plain.start.copy()
            for nodes in self._opening_dives(plain):
                if not self.done:
                    self._dive(plain, link_status, nodes)
            if not self.done:
                self._take_turns(self._frontiers(plain, link_status))
        return self.local.result()

    def _improve(self, steps: int) -> None:
        self.local.improve(steps, self.control)
        self.control.report(self.local.result())

    def _raise_bound(self, bound_usd: float) -> None:
        self.local.bound_usd = max(self.local.bound_usd, bound_usd)

    def _opening_dives(self, plain: TreeSearch) -> list[int]:
        """Return how many nodes each may examine."""
        dives = [min(FIRST_PLAIN_NODES, plain.max_dive)]
        if len(self.arrays.limits.a) <= FEW_PAIRS and self.size <= MAX_ROOTED_SIZE:
            longer = {min(times * plain.max_dive, MAX_PLAIN_NODES) for times in LONGER_DIVES}
            dives += sorted(longer)
        return dives

    def _dive(self, plain: TreeSearch, status: np.ndarray, nodes: int) -> None:
        """Search depth first, and leave the links' `status` as the first node tightened it."""
        plain.seek_cheaper_than(self.local.cost_usd)
        bound = plain.explore(status, nodes)
        if tree := plain.take_tree():
            self.local.offer(tree)
        self.searched_all = bound == math.inf
        self._raise_bound(min(bound, plain.cutoff))
        self.control.report(self.local.result())

    def _frontiers(self, plain: TreeSearch, link_status: np.ndarray) -> dict[Frontier, float]:
        """Return the frontiers that suit the limits with their shares, the general one last."""
        shares = dict.fromkeys(self._special_searches(), 1.0)
        general = rooted_search(self.arrays) if self.size <= MAX_ROOTED_SIZE else plain
        shares[general] = MINOR_SHARE if shares else 1.0
        frontiers = {}
        for search, share in shares.items():
            search.seek_cheaper_than(plain.cutoff)  # `link_status` holds below that only.
            bound = self.local.bound_usd
            frontiers[Frontier(search, link_status, bound, self.local.offer, self.control)] = share
        return frontiers

    def _special_searches(self) -> list[TreeSearch]:
        """Return a search for each bound on every pair, and one for hops from a hub."""
        searches: list[TreeSearch] = [
            CentredSearch(self.arrays, diameter)
            for diameter in self.local.diameters
            if self._can_centre(diameter)
        ]
        layers = self.local.layers
        if layers and layers.hub is not None and self._has_room(int(layers.deepest.max())):
            searches.append(layered_search(self.arrays, layers.hub, layers.deepest))
        return searches

    def _can_centre(self, diameter: Diameter) -> bool:
        if diameter.metric == HOPS:
            return self._has_room(depth_of(diameter))
        return self.size <= MAX_ROOTED_SIZE

    def _has_room(self, depth: int) -> bool:
        return self.size**2 * depth <= MAX_LAYERED_ENTRIES

    def _take_turns(self, shares: dict[Frontier, float]) -> None:
        *_, general = shares
        if self.local.start is not None and self.local.cost_usd == math.inf:
            self._rebuild(_capped(FIRST_REBUILDING_NODES, general.search))
        nodes = 0
        while not self.done:
            nodes = min(nodes + FIRST_TURN_NODES, MAX_TURN_NODES)
            for frontier, share in shares.items():
                self._advance(frontier, share * nodes)
            if not self.done:
                self._improve(nodes * STEPS_PER_NODE)
            self._rebuild(REBUILDING_SHARE * _capped(shares[general] * nodes, general.search))

    def _rebuild(self, nodes: float) -> None:
        if not self.done and self.size <= MAX_ROOTED_SIZE:
            self.local.rebuild(nodes, self.control, until_any=self.any_tree)

    def _advance(self, frontier: Frontier, nodes: float) -> None:
        search = frontier.search
        until = search.nodes + _capped(nodes, search)
        while search.nodes < until and not self.done:
            search.seek_cheaper_than(self.local.cost_usd)
            if not frontier.finished:
                frontier.advance()
            self.searched_all = frontier.finished
            self._raise_bound(frontier.bound)
        self.control.report(self.local.result())


def _capped(nodes: float, search: TreeSearch) -> float:
    return min(nodes, MAX_DIVES_PER_TURN * search.max_dive)
