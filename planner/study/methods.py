"""The methods that a study can ask for: the engines' own, and two that need the map."""

from planner.network import methods as on_links
from planner.network.methods import (
    ILP,
    NETWORKS,
    PAPER_HEURISTIC,
    TREES,
    UNCONSTRAINED,
    Engine,
    Method,
)
from planner.scenario.model import Scenario

BRANCHING = Method(
    key="branching",
    label="With branching units",
    explanation=(
        "The cheapest design found that meets every limit, where cables may also fork at sea."
    ),
    solver="planner.study.branching.search:design_with_units",
    allows_loops=True,
)
OWN = Method(
    key="own",
    label="Your own",
    explanation="The design that you drew or listed, priced and checked like any other.",
    solver="planner.study.own_design:design_of",
    allows_loops=True,
)

METHODS = {**on_links.METHODS, BRANCHING.key: BRANCHING, OWN.key: OWN}


def engine_for(scenario: Scenario) -> Engine:
    """Return the engine that answers a study. Nothing else chooses one."""
    return NETWORKS if scenario.allows_loops else TREES


def answering_methods(scenario: Scenario) -> list[str]:
    """Return the engine's exact method and then, if units are allowed, the search for them."""
    exact = engine_for(scenario).method.key
    return [exact, BRANCHING.key] if scenario.branching_units else [exact]


def methods_for(scenario: Scenario) -> list[str]:
    """Return the methods that have something to say of a study."""
    on_request = {NETWORKS.method.key, BRANCHING.key, OWN.key} - set(default_methods(scenario))
    return [method for method in METHODS if method not in on_request]


def default_methods(scenario: Scenario) -> list[str]:
    """Return the methods to run when none is named. The paper's three come first."""
    papers = [UNCONSTRAINED.key, ILP.key, PAPER_HEURISTIC.key]
    own = [OWN.key] if scenario.own_design else []
    return list(dict.fromkeys([*papers, *answering_methods(scenario), *own]))
