"""The `branching` method as a study runs it: the search's layout, validated and made a design."""

import itertools
import time
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from planner.earth.seabed import Seabed
from planner.errors import WorkError
from planner.network.problem import CandidateLinks, Edge, HazardZone, Problem
from planner.network.solution import Solution, SolverResult, Status
from planner.network.solve import solution_of
from planner.routing.route import Route
from planner.scenario.edits import free_name
from planner.scenario.model import Scenario
from planner.study import pricing
from planner.study.branching.layout import UnitLayout
from planner.study.design import Cable, Design, Node
from planner.study.methods import BRANCHING
from planner.study.plan import Plan
from planner.support.job_control import JobControl
from planner.support.punctual import punctual

NOTHING_FOUND = "No design with branching units was found. That does not prove that none exists."
OUT_OF_TIME = "Time ran out before the search for branching units had finished. More time may help."


class TimedLayout(NamedTuple):
    """The search's best layout so far (None until it has one), and the time that it took."""

    layout: UnitLayout | None
    seconds: float
    out_of_time: bool = False

    def without_bound(self) -> "TimedLayout":
        """Return this for use under other limits, for which its lower bound need not hold."""
        return TimedLayout(self.layout and replace(self.layout, bound_usd=0.0), self.seconds)


def landing_routes(plan: Plan) -> dict[Edge, Route]:
    """Return the route of every pair of landings that has one."""
    pairs = itertools.combinations(range(len(plan.names)), 2)
    return {cable.edge: cable.route for cable in plan.cables(pairs)}


def search(
    scenario: Scenario,
    seabed: Seabed | None,
    problem: Problem,
    routes: dict[Edge, Route],
    plain: Solution,
    earlier: UnitLayout | None,
    time_limit_s: float,
    control: JobControl,
) -> TimedLayout:
    """Run the search, as a worker's job. `plain` is the design without units, if there is one."""
    from planner.study.branching.search import design_with_units, warm  # It loads the router.
    from planner.study.branching.splicing import design_with_loops

    warm()  # Loading and compiling are no part of the method's own time.
    began = time.perf_counter()

    def timed(layout: UnitLayout | None) -> TimedLayout:
        return TimedLayout(layout, time.perf_counter() - began)

    limited = punctual(control, time_limit_s)
    limited = replace(limited, report=lambda news: control.report(timed(news)))
    if problem.loops:
        unitless = UnitLayout((), plain.edges, existing=plain.existing, bypasses=plain.bypasses)
        first = unitless if plain.found else None
        layout = design_with_loops(scenario, seabed, problem, routes, first, limited)
    else:
        start = plain.edges if plain.found else None
        layout = design_with_units(scenario, seabed, problem, routes, start, earlier, limited)
    return timed(layout)._replace(out_of_time=limited.over())


def no_design(plan: Plan, seconds: float, note: str = NOTHING_FOUND) -> Design:
    return plan.design(Solution(BRANCHING.key, Status.UNKNOWN, seconds=seconds, note=note))


def design_of(plan: Plan, searched: TimedLayout) -> Design:
    """Return a layout as a design or, if the validator refuses it, a design that says why."""
    layout = searched.layout
    note = OUT_OF_TIME if searched.out_of_time else ""
    if layout is None:
        return no_design(plan, searched.seconds, f"{NOTHING_FOUND} {note}".strip())
    nodes = (*plan.nodes, *_named_units(plan, layout))
    cables = cables_of(plan, layout)
    assert plan.scenario.branching_units
    problem = problem_with(plan, len(layout.units), cables, plan.scenario.branching_units.cost_usd)
    result = SolverResult(
        layout.edges, layout.bound_usd, note, existing=layout.existing, bypasses=layout.bypasses
    )
    try:
        solution = solution_of(problem, BRANCHING.key, result, searched.seconds)
    except WorkError as refusal:
        return no_design(plan, searched.seconds, str(refusal))
    return plan.design_with(solution, problem, nodes, cables + plan.bypass_cables(solution))


def cables_of(plan: Plan, layout: UnitLayout) -> tuple[Cable, ...]:
    return tuple(_cable(plan, layout, edge) for edge in layout.edges)


def _named_units(plan: Plan, layout: UnitLayout) -> list[Node]:
    taken = set(plan.names)
    return [
        Node(free_name(f"Unit {number}", taken), (lon, lat), is_landing=False)
        for number, (lon, lat) in enumerate(layout.units, 1)
    ]


def _cable(plan: Plan, layout: UnitLayout, edge: Edge) -> Cable:
    """Price a link from its route, taking no figure from the search."""
    ends_ashore = sum(end < len(plan.names) for end in edge)
    if ends_ashore == pricing.ENDS_OF_A_LINK:
        (cable,) = plan.cables([edge])
        return cable
    return pricing.cable_along(plan.scenario, edge, layout.routes[edge], ends_ashore)


def problem_with(
    plan: Plan, unit_count: int, cables: tuple[Cable, ...], unit_usd: float
) -> Problem:
    """Return the study's problem with the units as nodes, linked by the design's cables alone."""
    plain = plan.problem
    length_km = np.pad(plain.candidates.length_km, (0, unit_count), constant_values=np.inf)
    cost_usd = np.pad(plain.candidates.cost_usd, (0, unit_count), constant_values=np.inf)
    entered = [np.pad(hazard.entered, (0, unit_count)) for hazard in plain.hazards]
    for cable in cables:
        both_ways = [cable.a, cable.b], [cable.b, cable.a]
        length_km[both_ways] = cable.length_km
        cost_usd[both_ways] = cable.cost_usd
        for number in plan.hazards.entered_by(cable.route) if entered else ():
            entered[number][both_ways] = True
    return replace(
        plain,
        candidates=CandidateLinks(length_km, cost_usd),
        unit_count=unit_count,
        unit_cost_usd=unit_usd,
        base_km=plain.stretch_base_km if plain.existing or plain.bypasses else plain.base_km,
        hazards=tuple(map(HazardZone, entered, (hazard.excused for hazard in plain.hazards))),
    )
