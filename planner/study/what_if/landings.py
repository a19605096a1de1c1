"""The price of each landing: leaving it out, the order of building, and its share of the total."""

import functools
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from planner.earth import gazetteer
from planner.network import stages
from planner.scenario import edits
from planner.scenario.entries import Landing
from planner.scenario.model import Scenario
from planner.sites.alternatives import with_each_site
from planner.study.design import Cable, CableKind, Design
from planner.study.designer import Answer, Designer
from planner.study.plan import Plan
from planner.study.results import Results
from planner.study.what_if.prices import Price, price_of

TOWN_REACH_KM = 50  # A town further from a landing says nothing of whom it serves.


class People(NamedTuple):
    heads: float
    source: str  # "Yours", the gazetteer's town, or that it is assumed


class BuildingStage(NamedTuple):
    added: tuple[int, ...]  # landings
    design: Design  # all that is built so far. Later landings are among its nodes, unjoined.
    added_usd: float
    people: float  # whom it adds, but for gateways


def people_of(plan: Plan) -> list[People]:
    """Return whom each landing serves. A figure for any site of a place is the place's."""
    given = {each.place: each.people for each in plan.scenario.landings if each.people}
    return [
        People(count, "Yours")
        if (count := each.people or given.get(each.place))
        else _town_of(each)
        for each in plan.landings
    ]


@functools.lru_cache(2000)
def _town_of(landing: Landing) -> People:
    if landing.lat is not None:
        nearest, _ = gazetteer.nearest(*landing.position)
        for town in (*gazetteer.namesakes(landing.name), nearest):
            if town.population and town.km_to(*landing.position) <= TOWN_REACH_KM:
                return People(town.population, f"Gazetteer: {town.name}")
    return People(gazetteer.UNKNOWN_PEOPLE, "Assumed")


def price_of_landings(
    designer: Designer, results: Results, time_limit_s: float
) -> Answer[dict[int, Price]]:
    """Return what leaving out each landing would save, without units and before laying apart."""
    plan, best = results.plan, results.on_own_routes.without_units
    if not (best and best.found and designer.route(plan)):
        return Answer({}, plan.routed)
    key = plan.snapshot_key, "without each landing", time_limit_s
    arguments = plan.problem, plan.engine, time_limit_s
    solutions, done = designer.ask(key, stages.without_each_landing, *arguments)
    designs = {landing: plan.design(each) for landing, each in (solutions or {}).items()}
    return Answer({at: price_of(best, designs.get(at)) for at in range(len(plan.names))}, done)


def order_of_building(
    designer: Designer, plan: Plan, time_limit_s: float
) -> Answer[list[BuildingStage]]:
    """Return a good order, without units and before laying apart. The plan must have a gateway."""
    if not designer.route(plan):
        return Answer([], False)
    people = tuple(each.heads for each in people_of(plan))
    key = plan.snapshot_key, "order", people, time_limit_s
    arguments = plan.problem, plan.engine, people, time_limit_s
    found, done = designer.ask(key, stages.order_of_building, *arguments)
    order: list[BuildingStage] = []
    for added, solution in found or ():
        design = plan.design(solution)
        before_usd = order[-1].design.cost_usd if order else 0.0
        served = sum(people[at] for at in added if at not in plan.problem.gateways)
        order.append(BuildingStage(added, design, design.cost_usd - before_usd, served))
    return Answer(order, done)


def stage_as_scenario(plan: Plan, order: list[BuildingStage], number: int) -> Scenario:
    """Return the study as it stands after one stage, with that stage's links required."""
    built = sorted(landing for stage in order[: number + 1] for landing in stage.added)
    links = [{"a": plan.names[a], "b": plan.names[b]} for a, b in order[number].design.edges]
    bare = plan.scenario.changed(options=(), own_design=None, branching_units=None)
    return edits.with_landings(bare, [plan.landings[at] for at in built]).changed(require=links)


def shares_usd(plan: Plan, design: Design) -> dict[int, float]:
    """Return each landing's share of the total. The plan must have a gateway. They add up.

    A cable is shared, by people, among those who use it to reach a gateway, with the network whole
    or after any one cut. A landing pays for its own station. All share the rest in the same way.
    """
    people = np.array([each.heads for each in people_of(plan)], float)
    gateways = design.problem.gateways
    payers = [at for at in range(len(people)) if at not in gateways] or list(gateways)
    users = _users(design, payers)
    shares = np.zeros(len(people))

    def share(cost_usd: float, among: Iterable[int]) -> None:
        landings = sorted(among) or payers
        shares[landings] += cost_usd * people[landings] / people[landings].sum()

    for cable in design.cables:
        if cable.kind is not CableKind.EXISTING:
            share(cable.cost_usd, users[cable])
    for unit in range(len(people), len(design.nodes)):
        at_unit = (users[cable] for cable in design.cables if unit in cable.edge)
        share(design.problem.unit_cost_usd, set().union(*at_unit))
    for landing, cost_usd in enumerate(design.problem.landings_usd):
        share(cost_usd, {landing} & {*payers})
    share(design.fixed_cost_usd, payers)
    return {landing: float(shares[landing]) for landing in payers}


def _users(design: Design, landings: list[int]) -> dict[Cable, set[int]]:
    """Return who uses each cable on their quickest way to a gateway, whole or after a cut."""
    network = design.network
    users: dict[Cable, set[int]] = {cable: set() for cable in design.cables}

    def way(landing: int, lost: Iterable[int]) -> tuple[int, ...]:
        paths = network.efficient_paths(landing, set(lost))
        to_gateways = [path for gateway in network.gateways for path in paths[gateway]]
        return min(to_gateways, key=lambda path: path.delay_ms).cables if to_gateways else ()

    for landing in landings:
        usual = way(landing, ())
        cuts = [*zip(usual), *(hazard.cables for hazard in network.hazards)]
        for number in {*usual}.union(*(way(landing, lost) for lost in cuts)):
            users[design.cables[number]].add(landing)
    return users


def other_sites(
    designer: Designer, results: Results, time_limit_s: float
) -> Answer[dict[str, Design]]:
    """Return the best design with each site not taken, without units and before laying apart."""
    plan, best = results.plan, results.on_own_routes.without_units
    if not (plan.has_choice and best and best.found):
        return Answer({}, True)
    if not designer.on_own_routes(plan, best.method).done:
        return Answer({}, False)
    every_site = plan.every_site
    taken = plan.of(best).choice
    key = plan.search_key, "other sites", taken, time_limit_s
    arguments = plan.site_problem, taken, best.method, time_limit_s
    solutions, done = designer.ask(key, with_each_site, *arguments)
    designs = {
        every_site.names[site]: plan.design(each) for site, each in (solutions or {}).items()
    }
    return Answer(designs, done)
