"""What each limit costs, and the price of latency."""

import math
from typing import NamedTuple

from planner import units
from planner.files.export.decision import Figure, Finding
from planner.limit_kinds import DELAY, LENGTH, LIMIT_KINDS, LimitKind
from planner.network.problem import Edge, Rule
from planner.network.solution import Status
from planner.results import sentences, tables
from planner.study import what_if
from planner.study.briefing import Briefing
from planner.study.results import Results

SAVING = "Dropping it saves ($)"


class Point(NamedTuple):
    figure: float  # the pair's path, in the curve's unit
    cost_usd: float
    chosen: bool  # whether the study's limits lead to it


class Curve(NamedTuple):
    """The price of latency for one pair, in the unit of that pair's own limit."""

    finding: Finding
    kind: LimitKind
    bound: float | None  # None if the pair's limit is in neither kilometres nor milliseconds
    points: list[Point]  # from the cheapest to the shortest


def price_of_limits(briefing: Briefing) -> Finding | None:
    results = briefing.results
    rules = results.plan.problem.rules
    if not rules or results.tree is None:
        return None
    dearest_first = sorted(rules, key=lambda rule: -_saving_usd(briefing, rule))
    rows = [_rule_row(briefing, rule) for rule in dearest_first]
    notes = []
    if briefing.prices:
        notes.append(without_units_note(results))
    if briefing.prices and len(rules) > 1:
        notes.append(
            "Each is priced alone, with the others held. "
            "Dropping two may save more, or less, than their two prices together."
        )
    used = {key for limit in results.plan.scenario.limits for key in limit.bounds}
    used.discard(LENGTH.key)  # It needs no explaining.
    notes += [kind.meaning for key, kind in LIMIT_KINDS.items() if key in used]
    note = " ".join(notes).strip()
    answer = _dearest(briefing, dearest_first[0])
    return Finding("What each limit costs", answer, tables.without_empty_columns(rows), note)


def _saving_usd(briefing: Briefing, rule: Rule) -> float:
    price = briefing.prices.get(rule)
    return (price and price.saving_usd) or 0.0


def _dearest(briefing: Briefing, rule: Rule) -> str:
    if not briefing.prices:
        return "No tree without branching units was found, so the limits cannot be priced singly."
    dropping = "Dropping"
    if briefing.results.tree and briefing.results.tree.units:
        dropping = "Without branching units, dropping"
    saving, _ = _price(briefing, rule)
    if saving and saving.value > 0:
        name = sentences.rule(briefing.results.plan.scenario, rule)
        verb = "would save" if briefing.prices[rule].proven else "may save"
        most = " the most:" if len(briefing.prices) > 1 else ""
        return f"{dropping} “{name}” {verb}{most} {saving.written}."
    if all(price.proven for price in briefing.prices.values()):
        return f"{dropping} any one limit alone would save nothing."
    return "No saving from dropping one limit alone was found in the time allowed."


def _rule_row(briefing: Briefing, rule: Rule) -> tables.Row:
    plan = briefing.results.plan
    tree = briefing.results.tree
    assert tree
    achieved = None
    if rule.kind == "limits":
        limit = plan.scenario.limits[rule.number]
        achieved = sentences.standing(plan, limit, tree.checks[rule.number])
    row = {"Limit": sentences.rule(plan.scenario, rule), "The recommendation gives": achieved}
    saving, remark = _price(briefing, rule)
    return {**row, SAVING: saving, "Remark": remark}


def _price(briefing: Briefing, rule: Rule) -> tuple[Figure | None, str | None]:
    """Return what dropping a rule saves, and any remark on that."""
    price = briefing.prices.get(rule)
    best = briefing.results.without_units
    if price is None or best is None:
        return None, None
    if price.saving_usd is None:
        return None, "Not priced in the time allowed"
    if price.saving_usd == -math.inf:
        return None, "Dropping it tightens a stretch limit so far that no tree is left"
    saving = Figure.between(best.cost_usd, best.cost_usd - price.saving_usd)
    if price.saving_usd < 0:
        return saving, "Dropping it tightens a stretch limit"
    return saving, None if price.proven else "Not proven"


def without_units_note(results: Results) -> str:
    """Return a warning if the what-ifs start from another design than the one recommended."""
    if not (results.tree and results.tree.units and results.without_units):
        return ""
    cost = units.usd(results.without_units.cost_usd)
    return f"These prices are for trees without branching units, where this study costs {cost}."


def price_of_latency(briefing: Briefing) -> list[Curve]:
    return [
        _curve(briefing.results, pair, staircase)
        for pair, staircase in briefing.staircases.items()
        if staircase.steps
    ]


def _curve(results: Results, pair: Edge, staircase: what_if.Staircase) -> Curve:
    plan = results.plan
    kind, bound = _own_bound(results, pair)
    steps = _falling(staircase.steps, kind)
    assert results.without_units
    chosen_usd = results.without_units.cost_usd
    points = []
    for step in steps:
        cost_usd = step.design.cost_usd + plan.scenario.fixed_cost_usd
        is_chosen = abs(cost_usd - chosen_usd) < units.SAME_USD
        points.append(Point(getattr(step, kind.figure), cost_usd, is_chosen))

    rows = [_step_row(step, point, points[0], kind) for step, point in zip(steps, points)]
    note = "" if staircase.complete else "Time ran out, so a shorter path may still be had."
    name = plan.pair_name(*pair)
    finding = Finding(name, _trade(name, points, kind), tables.without_empty_columns(rows), note)
    return Curve(finding, kind, bound, points)


def _own_bound(results: Results, pair: Edge) -> tuple[LimitKind, float | None]:
    """Return the kind and value of the pair's tightest limit on delay, or else on length."""
    limits = [limit for limit in results.plan.problem.limits if {limit.a, limit.b} == set(pair)]
    for kind in (DELAY, LENGTH):
        if bounds := [limit.bounds[kind.key] for limit in limits if kind.key in limit.bounds]:
            return kind, min(bounds)
    return LENGTH, None


def _falling(steps: tuple[what_if.Step, ...], kind: LimitKind) -> list[what_if.Step]:
    """Leave out a step that is shorter but no quicker, as a delay at landings can make it."""
    kept = [steps[0]]
    for step in steps[1:]:
        if getattr(step, kind.figure) < getattr(kept[-1], kind.figure):
            kept.append(step)
    return kept


def _step_row(step: what_if.Step, point: Point, cheapest: Point, kind: LimitKind) -> tables.Row:
    figures = {"Path (km)": step.length_km, "Round trip (ms)": step.delay_ms}
    if kind == DELAY:
        figures = dict(reversed(figures.items()))
    remarks = []
    if point.chosen:
        remarks.append("Your limit")
    if step.design.status != Status.OPTIMAL:
        remarks.append("Not proven")
    extra = None if point is cheapest else Figure.against(point.cost_usd, cheapest.cost_usd)
    return {
        **figures,
        "Network ($)": point.cost_usd,
        "Extra ($)": extra,
        "Remark": ". ".join(remarks) or None,
    }


def _trade(name: str, points: list[Point], kind: LimitKind) -> str:
    written = units.ms if kind == DELAY else units.km
    cheapest = points[0]
    shortest = points[-1]
    if cheapest is shortest:
        return f"{name} is {written(cheapest.figure)} at no extra cost."
    chosen = next((point for point in points if point.chosen), cheapest)
    goal = shortest if chosen is cheapest else chosen
    said = (
        f"Bringing {name} from {written(cheapest.figure)} down to {written(goal.figure)} "
        f"adds {units.usd_between(goal.cost_usd, cheapest.cost_usd)}."
    )
    if goal is not shortest:
        more = units.usd_between(shortest.cost_usd, goal.cost_usd)
        said += f" Going on to {written(shortest.figure)} adds {more} more."
    return said


def main_steps(curve: Curve, most: int) -> tables.Table:
    """Return the rows of the two ends, of the step chosen, and then of the largest gains."""
    points = curve.points

    def claim(step: int) -> float:
        if step in (0, len(points) - 1) or points[step].chosen:
            return math.inf
        return points[step - 1].figure - points[step].figure

    kept = sorted(range(len(points)), key=claim, reverse=True)[:most]
    return [curve.finding.table[step] for step in sorted(kept)]
