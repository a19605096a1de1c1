"""All that a report says about one decision, worked out together."""

from dataclasses import dataclass, field, replace

from planner.limit_kinds import HOPS
from planner.network.problem import Edge, Rule
from planner.study.design import Design
from planner.study.designer import Designer
from planner.study.results import Results
from planner.study.what_if import conflicts, landings, options, prices
from planner.study.what_if.landings import BuildingStage
from planner.study.what_if.latency import Staircase, price_of_latency
from planner.study.what_if.options import SolvedOption
from planner.study.what_if.prices import Price

# Somebody is waiting for the file. What is not proven in this time is marked so.
WHAT_IF_S = 5.0
LANDINGS_S = 15.0  # for each question that takes a solve or more for every landing
MAX_STAIRCASES = 3
MAX_STAIRCASES_WITH_UNITS = 1  # Each of its steps is a search for units.


@dataclass(frozen=True)
class Briefing:
    """The what-ifs are empty unless an export asks for them."""

    results: Results
    options: list[SolvedOption] = field(default_factory=list)
    priced_alike: Design | None = None  # the study itself, as for an option
    prices: dict[Rule, Price] = field(default_factory=dict)  # the dearest first
    staircases: list[Staircase] = field(default_factory=list)  # for limited pairs
    eased: dict[Rule, Design] = field(default_factory=dict)  # after each remedy of a conflict
    unrestricted: dict[str, Design] = field(default_factory=dict)  # by the key that is left out
    # These are for a study with sites or gateways.
    other_sites: dict[str, Design] = field(default_factory=dict)  # by the site built instead
    landing_prices: dict[int, Price] = field(default_factory=dict)
    order: list[BuildingStage] = field(default_factory=list)


def prepare_briefing(designer: Designer, results: Results) -> Briefing:
    """Return the results with their what-ifs. This waits until all are worked out."""
    plan = results.plan
    pinned = plan.scenario.options
    priced = {}
    if results.recommended:
        priced = designer.finish(prices.price_of_rules, designer, results, WHAT_IF_S)
    alike = None
    if pinned:
        alike = designer.finish(options.priced_alike, designer, plan, pinned[0].scenario)
    briefing = Briefing(
        results,
        options=[
            designer.finish(options.solve_option, designer, plan, option, pinned[0].scenario)
            for option in pinned
        ],
        priced_alike=alike,
        prices=priced,
        staircases=[
            designer.finish(price_of_latency, designer, results, pair, WHAT_IF_S)
            for pair in _dearest_pairs(results, list(priced))
        ],
        eased=designer.finish(conflicts.eased, designer, results),
        unrestricted=designer.finish(prices.unrestricted, designer, results),
    )
    if not (results.recommended and (plan.has_choice or plan.problem.gateways)):
        return briefing
    order = []
    if plan.problem.gateways:
        order = designer.finish(landings.order_of_building, designer, plan, LANDINGS_S)
    return replace(
        briefing,
        other_sites=designer.finish(landings.other_sites, designer, results, LANDINGS_S),
        landing_prices=designer.finish(landings.price_of_landings, designer, results, LANDINGS_S),
        order=order,
    )


def _dearest_pairs(results: Results, dearest_first: list[Rule]) -> list[Edge]:
    """Return the pairs whose limits on their latency cost most."""
    limits = [
        results.plan.problem.limits[rule.number] for rule in dearest_first if rule.kind == "limits"
    ]
    pairs = [
        (a, b)
        for a, b, bounds, after_cut in limits
        if a is not None and b is not None and not after_cut and {*bounds} != {HOPS.key}
    ]
    has_units = results.recommended and results.recommended.units
    most = MAX_STAIRCASES_WITH_UNITS if has_units else MAX_STAIRCASES
    return list(dict.fromkeys(pairs))[:most]
