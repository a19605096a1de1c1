"""What each limit costs, and the price of latency."""

import functools
import math
from typing import NamedTuple

from planner import units
from planner.exports.decision import Figure, Finding
from planner.limit_kinds import DELAY, LENGTH, LIMIT_KINDS, LimitKind
from planner.network.problem import Rule
from planner.network.tolerance import TOLERANCE
from planner.results import sentences, tables
from planner.study.briefing import Briefing
from planner.study.design import Design
from planner.study.what_if.latency import Staircase, own_limits
from planner.study.what_if.prices import keeps_loops

SAVING = "Dropping it saves ($)"


class CurvePoint(NamedTuple):
    figure: float  # the pair's path, in the curve's unit
    cost_usd: float
    chosen: bool  # whether the study's limits lead to it


class Curve(NamedTuple):
    """The price of latency for one pair, in the unit of that pair's own limit."""

    finding: Finding
    kind: LimitKind
    bound: float | None  # the pair's own limit, unless it is another bound that decides the design
    points: list[CurvePoint]  # from the cheapest to the shortest


def price_of_limits(briefing: Briefing, gives: str) -> Finding | None:
    """`gives` heads the column of what the design achieves."""
    results = briefing.results
    rules = results.plan.problem.rules
    if not rules or results.recommended is None:
        return None
    dearest_first = list(briefing.prices) or rules
    rows = [_rule_row(briefing, rule, gives) for rule in dearest_first]
    notes = [sentences.basis_of_prices(results)]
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


def _dearest(briefing: Briefing, rule: Rule) -> str:
    saving, _ = _price(briefing, rule)
    if saving and saving.value > 0:
        name = sentences.rule(briefing.results.plan.scenario, rule)
        verb = "would save" if briefing.prices[rule].proven else "may save"
        most = " the most:" if len(briefing.prices) > 1 else ""
        return f"Dropping “{name}” {verb}{most} {saving.written}."
    if briefing.prices and all(price.proven for price in briefing.prices.values()):
        return "Dropping any one limit alone would save nothing."
    return "No saving from dropping one limit alone was found."


def _rule_row(briefing: Briefing, rule: Rule, gives: str) -> tables.Row:
    plan = briefing.results.plan
    design = briefing.results.recommended
    assert design
    achieved = None
    if rule.kind == "limits":
        limit = plan.scenario.limits[rule.number]
        achieved = sentences.standing(design, limit, design.checks[rule.number])
    row = {"Limit": sentences.rule(plan.scenario, rule), gives: achieved}
    saving, remark = _price(briefing, rule)
    return {**row, SAVING: saving, "Remark": remark}


def _price(briefing: Briefing, rule: Rule) -> tuple[Figure | None, str | None]:
    """Return what dropping a rule saves, and any remark on that."""
    price = briefing.prices.get(rule)
    best = briefing.results.on_own_routes.recommended
    if price is None or best is None:
        return None, None
    if price.saving_usd is None:
        return None, "Not priced in the time allowed"
    if price.saving_usd == -math.inf:
        return None, "Dropping it tightens a stretch limit so far that no design is left"
    saving = Figure.between(best.cost_usd, best.cost_usd - price.saving_usd)
    if price.saving_usd < 0:
        return saving, "Dropping it tightens a stretch limit"
    remarks = [] if price.proven else ["Not proven"]
    if keeps_loops(briefing.results, rule, price):
        remarks.append("If loops are then allowed")
    return saving, ". ".join(remarks) or None


def price_of_latency(briefing: Briefing) -> list[Curve]:
    present = briefing.results.on_own_routes.recommended
    return [_curve(each, present) for each in briefing.staircases if each.steps and present]


def _curve(staircase: Staircase, present: Design) -> Curve:
    kind = staircase.kind
    designs = _efficient(staircase, [present, *staircase.designs])
    points = [
        CurvePoint(staircase.figure_in(design), design.cost_usd, design is present)
        for design in designs
    ]
    rows = [_step_row(staircase, *step, points[0]) for step in zip(designs, points)]

    limits = own_limits(staircase.plan, staircase.pair)
    bound = min(limit.bounds.get(kind.key, math.inf) for limit in limits)
    others = [
        sentences.bound(key, value)
        for limit in limits
        for key, value in limit.bounds.items()
        if key != kind.key
    ]
    cheaper = [point for point in points if point.cost_usd <= present.cost_usd - units.SAME_USD]
    is_overruled = bool(others) and any(point.figure <= bound + TOLERANCE for point in cheaper)
    notes = []
    if is_overruled:
        notes.append(
            f"It is the limit of {units.listing(others)} that decides this pair's path, "
            f"and not that of {kind.written(bound)}. The steps leave it aside."
        )
    if not staircase.complete:
        notes.append("Time ran out, so a shorter path may still be had.")
    name = staircase.plan.pair_name(*staircase.pair)
    table = tables.without_empty_columns(rows)
    finding = Finding(name, _trade(name, points, kind), table, " ".join(notes))
    return Curve(finding, kind, None if is_overruled else bound, points)


def _efficient(staircase: Staircase, designs: list[Design]) -> list[Design]:
    """Return, from the cheapest, those that no other matches in both cost and path.

    Of two that are alike, the earlier in the list stays.
    """
    kept: list[Design] = []
    for design in sorted(designs, key=lambda design: round(design.cost_usd)):
        if not kept or staircase.figure_in(design) < staircase.figure_in(kept[-1]) - TOLERANCE:
            if kept and round(kept[-1].cost_usd) == round(design.cost_usd):
                kept.pop()
            kept.append(design)
    return kept


def _step_row(
    staircase: Staircase, design: Design, point: CurvePoint, cheapest: CurvePoint
) -> tables.Row:
    path = staircase.path_in(design)
    figures = {"Path (km)": path.length_km, "Round trip (ms)": path.delay_ms}
    if staircase.kind is DELAY:
        figures = dict(reversed(figures.items()))
    remarks = []
    if point.chosen:
        remarks.append("Your limit")
    if not design.proven:
        remarks.append("Not proven")
    extra = None if point is cheapest else Figure.against(point.cost_usd, cheapest.cost_usd)
    return {
        **figures,
        "Network ($)": point.cost_usd,
        "Extra ($)": extra,
        "Remark": ". ".join(remarks) or None,
    }


def _trade(name: str, points: list[CurvePoint], kind: LimitKind) -> str:
    written = functools.partial(sentences.figure, kind)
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
