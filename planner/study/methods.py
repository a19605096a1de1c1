"""The methods that a study can ask for: those of `trees.methods`, and one that needs the map."""

from planner.network import methods as on_links
from planner.network.methods import ILP, PAPER_HEURISTIC, UNCONSTRAINED, Method
from planner.scenario.model import Scenario

BRANCHING = Method(
    key="branching",
    label="With branching units",
    explanation=(
        "The cheapest design found that meets every limit, where cables may also fork at sea."
    ),
    solver="planner.study.branching.search:design_with_units",
)

METHODS = {**on_links.METHODS, BRANCHING.key: BRANCHING}


def default_methods(scenario: Scenario) -> list[str]:
    """Return the methods to run when none is named."""
    methods = [UNCONSTRAINED.key, ILP.key, PAPER_HEURISTIC.key]
    if scenario.branching_units:
        methods.append(BRANCHING.key)
    return methods
