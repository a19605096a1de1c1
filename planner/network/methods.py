"""The tables of methods and engines. They are cheap to import: a solver is loaded on first use.

docs/extending.md shows how to add either.
"""

import pkgutil
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from planner.network.problem import Edges, Problem, Rule
    from planner.network.solution import Conflict, SolverResult
    from planner.network.threshold import Threshold
    from planner.support.job_control import JobControl

# A solver takes the problem, its deadline, and links to start from, which it is free to ignore.
Solver = Callable[["Problem", "JobControl", "Edges"], "SolverResult"]

TIME_LIMIT_S = 60.0  # for each method, unless the user sets another


class Method(NamedTuple):
    """One way to choose the links."""

    key: str  # after --method, and in the JSON
    label: str  # its one name on every page and in every export
    explanation: str  # one sentence, for someone who has never planned a cable
    solver: str  # where to find it, as "module:function"
    ignores_limits: bool = False
    allows_loops: bool = False  # Any other finds trees, and sets limits after a cut aside.
    exact: bool = False  # whether it ends with a proof, given the time
    slow: bool = False  # so slow that it is loaded and run only on request

    def load(self) -> Solver:
        return _load(self.solver)


class Engine(NamedTuple):
    """The exact search for one kind of design. Conflicts, sliders and what-ifs need no more."""

    method: Method  # It finds the cheapest design.
    noun: str  # for its designs
    first_found: str  # a solver that stops at the first design, or proves that there is none
    # These two find what they need through `first_found`, unless the engine has a quicker way.
    explainer: str = "planner.network.conflict:explain"
    thresholder: str = "planner.network.threshold:threshold_of"

    def find_any(
        self, problem: "Problem", control: "JobControl", start: "Edges" = ()
    ) -> "SolverResult":
        return _load(self.first_found)(problem, control, start)

    def explain(self, problem: "Problem", control: "JobControl") -> "Conflict":
        """Return the rules that leave a problem with no design, and the way out of each."""
        conflict: Conflict = pkgutil.resolve_name(self.explainer)(problem, self, control)
        return conflict

    def threshold_of(
        self, problem: "Problem", rule: "Rule", time_limit_s: float, control: "JobControl"
    ) -> "Threshold":
        """Return how far one bound can be tightened."""
        find = pkgutil.resolve_name(self.thresholder)
        threshold: Threshold = find(problem, self, rule, time_limit_s, control)
        return threshold


def _load(name: str) -> Solver:
    solver: Solver = pkgutil.resolve_name(name)
    return solver


UNCONSTRAINED = Method(
    key="unconstrained",
    label="Unconstrained",
    explanation="The cheapest way to join the landings if the limits are ignored.",
    solver="planner.trees.spanning:unconstrained",
    ignores_limits=True,
)
ILP = Method(
    key="ilp",
    label="Cheapest tree (ILP)",
    explanation=(
        "The cheapest tree that meets every limit, found by an exact search of the paper’s "
        "integer linear programme (ILP)."
    ),
    solver="planner.trees.exact.prove:exact",
    exact=True,
)
PAPER_HEURISTIC = Method(
    key="prim",
    label="Paper’s heuristic",
    explanation=(
        "Grows a tree by the cheapest link that breaks no limit and never takes one back, "
        "so it may overpay or reach a dead end."
    ),
    solver="planner.trees.paper_heuristic:prim",
)
LOCAL_SEARCH = Method(
    key="local-search",
    label="Local search",
    explanation="Swaps links in search of a cheaper tree, and seldom proves that it has the best.",
    solver="planner.trees.heuristics.local_search:local_search",
)
PAPER_ILP = Method(
    key="martin",
    label="Paper’s ILP",
    explanation=(
        "The paper’s own integer linear programme on a general solver, which is exact "
        "but slow beyond a dozen landings."
    ),
    solver="planner.trees.paper_ilp:martin",
    exact=True,
    slow=True,
)

MESH = Method(
    key="mesh",
    label="Cheapest network",
    explanation=(
        "The cheapest network that meets every limit, with loops where they are needed, "
        "built on the cables that are there."
    ),
    solver="planner.mesh.solver:cheapest",
    allows_loops=True,
    exact=True,
)

METHODS = {
    method.key: method
    for method in (UNCONSTRAINED, ILP, PAPER_HEURISTIC, LOCAL_SEARCH, PAPER_ILP, MESH)
}

TREES = Engine(ILP, "tree", first_found="planner.trees.exact.prove:any_tree")
NETWORKS = Engine(
    MESH,
    "network",
    first_found="planner.mesh.solver:everything",
    explainer="planner.mesh.solver:explain",
    thresholder="planner.mesh.solver:threshold_of",
)
