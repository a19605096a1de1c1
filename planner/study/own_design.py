"""The user's own design: routed, priced and checked, and never changed."""

import math
from dataclasses import replace

from planner.network.problem import Edge
from planner.network.solution import Solution, Status
from planner.network.validate import inspect
from planner.routing.route import Position, Route, RouteSettings
from planner.scenario.new_study import UNIT_COST_USD
from planner.study import with_units
from planner.study.branching.layout import UnitLayout
from planner.study.design import Design, Node
from planner.study.methods import OWN
from planner.study.plan import Plan
from planner.support.job_control import JobControl
from planner.units import listing, usd

Ends = tuple[Position, Position]


def plan_for(plan: Plan) -> Plan:
    """Return the plan with the sites that the design is drawn to, and otherwise any allowed."""
    scenario = plan.scenario
    assert scenario.own_design
    drawn = {end for link in scenario.own_design.links for end in link.ends}
    built = (
        next((site for site in sites if scenario.landings[site].name in drawn), allowed[0])
        for sites, allowed in zip(scenario.places.values(), scenario.open_sites)
    )
    return plan.building(tuple(built))


def unit_links(plan: Plan) -> list[Ends]:
    """Return the ends of the design's links to branching units, which no study has routed."""
    nodes = _nodes(plan)
    links = [edge for edge in _edges(plan) if max(edge) >= len(plan.names)]
    return [(nodes[a].position, nodes[b].position) for a, b in links]


def route_links(
    settings: RouteSettings | None, links: list[Ends], control: JobControl
) -> dict[Ends, Route | None]:
    """Route some links, as a worker's job."""
    from planner.study.branching.surface import BareGlobe, Sea  # It is slow to import.

    surface = Sea(settings) if settings else BareGlobe()
    return dict(zip(links, surface.routes(links, control)))


def design_of(plan: Plan, unit_routes: dict[Ends, Route | None]) -> Design:
    """Return the design, with the free existing cables. The plan must be routed."""
    nodes = _nodes(plan)
    routes = {}
    edges = []
    unrouted = []
    for a, b in _edges(plan):
        if b < len(plan.names):
            route = plan.route(a, b)
        else:
            route = unit_routes[nodes[a].position, nodes[b].position]
        if isinstance(route, Route):
            routes[a, b] = route
            edges.append((a, b))
        else:
            unrouted.append(f"{nodes[a].name} – {nodes[b].name}")

    units = tuple(node.position for node in nodes[len(plan.names) :])
    layout = UnitLayout(units, tuple(edges), routes)
    cables = with_units.cables_of(plan, layout)
    price = plan.scenario.branching_units
    unit_usd = price.cost_usd if price else UNIT_COST_USD
    problem = replace(with_units.problem_with(plan, len(units), cables, unit_usd), loops=True)
    existing = tuple(at for at, each in enumerate(problem.existing) if not each.is_lease)
    checks, cut_off, faults = inspect(problem, layout.edges, existing)

    notes = [f"It {fault}." for fault in faults]
    if unrouted:
        notes.append(f"There is no route for {listing(unrouted)}, so its price is left out.")
    if cut_off:
        notes.append(f"It leaves out {listing([plan.names[landing] for landing in cut_off])}.")
    is_sound = not notes and all(check.met for check in checks)
    if units and not price:
        notes.append(f"The study sets no price for a unit, so {usd(UNIT_COST_USD)} is assumed.")
    solution = Solution(
        OWN.key,
        Status.FEASIBLE if is_sound else Status.BREAKS,
        layout.edges,
        existing=existing,
        length_km=math.fsum(cable.length_km for cable in cables),
        cost_usd=math.fsum(cable.cost_usd for cable in cables)
        + len(units) * unit_usd
        + math.fsum(problem.landings_usd),
        checks=checks,
        note=" ".join(notes),
    )
    return plan.design_with(solution, problem, nodes, cables)


def _nodes(plan: Plan) -> tuple[Node, ...]:
    assert plan.scenario.own_design
    units = plan.scenario.own_design.units
    return *plan.nodes, *(Node(unit.name, (unit.lon, unit.lat), is_landing=False) for unit in units)


def _edges(plan: Plan) -> list[Edge]:
    """Return the links, each from its lower node, so that a unit comes second."""
    assert plan.scenario.own_design
    number = {node.name: at for at, node in enumerate(_nodes(plan))}
    ends = ((number[link.a], number[link.b]) for link in plan.scenario.own_design.links)
    return [(min(edge), max(edge)) for edge in ends]
