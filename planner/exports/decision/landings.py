"""Where to land, what each landing costs, the order of building, and who pays."""

from planner.exports.decision import Figure, Finding
from planner.results import landings as words
from planner.results import tables
from planner.results.verdict import chosen_sites
from planner.study.briefing import Briefing


def _note(*sentences: str) -> str:
    return " ".join(filter(None, sentences))


def sites(briefing: Briefing) -> Finding | None:
    plan, best = briefing.results.plan, briefing.results.on_own_routes.without_units
    if not (briefing.other_sites and best):
        return None
    note = _note("With each other site, the other places choose again.", words.basis(plan))
    rows = words.site_rows(plan, best, briefing.other_sites)
    return Finding("Where to land", chosen_sites(briefing.results), rows, note)


def price_of_landings(briefing: Briefing) -> Finding | None:
    plan = briefing.results.plan
    if not (rows := list(words.leaving_out_rows(plan, briefing.landing_prices).values())):
        return None
    note = _note(words.each_alone(plan), words.PEOPLE_NOTE, words.basis(plan))
    table = tables.without_empty_columns(rows)
    return Finding("What each landing costs", words.leaving_out(rows[0]), table, note)


def order_of_building(briefing: Briefing) -> Finding | None:
    plan, best = briefing.results.plan, briefing.results.on_own_routes.without_units
    if not ((order := briefing.order) and best):
        return None
    note = _note(words.GOOD_ORDER, words.against_all_at_once(plan, order, best), words.basis(plan))
    table = tables.without_empty_columns(words.stage_rows(plan, order))
    return Finding("An order of building", words.what_a_budget_buys(plan, order, best), table, note)


def shares(briefing: Briefing) -> Finding | None:
    plan, design = briefing.results.plan, briefing.results.recommended
    if not (design and design.problem.gateways):
        return None
    rows = words.share_rows(plan, design)
    written = words.with_shares_written(rows)
    table = [
        row | {words.SHARE: Figure(row[words.SHARE], shown[words.SHARE])}
        for row, shown in zip(rows, written)
    ]
    return Finding("Who pays", words.who_pays(rows, design), table, words.SHARING_RULE)
