"""The tables of methods and engines. They are cheap to import: a solver is loaded on first use.

docs/extending.md shows how to add either.
"""

import pkgutil
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from planner.network.problem import Edges, Problem
    from planner.network.solution import SolverResult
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
    exact: bool = False  # whether it ends with a proof, given the time
    slow: bool = False  # so slow that it is loaded and run only on request

    def load(self) -> Solver:
        return _load(self.solver)


class Engine(NamedTuple):
    """The exact search for one kind of design. Conflicts, sliders and what-ifs need no more."""

    method: Method  # It finds the cheapest design.
    first_found: str  # a solver that stops at the first design, or proves that there is none

    def find_any(
        self, problem: "Problem", control: "JobControl", start: "Edges" = ()
    ) -> "SolverResult":
        return _load(self.first_found)(problem, control, start)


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

METHODS = {
    method.key: method for method in (UNCONSTRAINED, ILP, PAPER_HEURISTIC, LOCAL_SEARCH, PAPER_ILP)
}

TREES = Engine(ILP, first_found="planner.trees.exact.prove:any_tree")
ENGINES = {engine.method.key: engine for engine in (TREES,)}
