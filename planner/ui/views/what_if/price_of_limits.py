"""What dropping each limit, or each rule on a link, would save."""

import math

import streamlit as st

from planner import units
from planner.network.problem import Rule
from planner.results import sentences
from planner.results.map_scene import Scene
from planner.results.sentences import Verdict
from planner.study.design import Design
from planner.study.what_if.prices import Price, keeps_loops, price_of_rules
from planner.ui.frame.page import Page
from planner.ui.globe import component as globe
from planner.ui.views.what_if import RESERVE_PX, WAITING_FOR_ROUTES
from planner.ui.widgets import choices, controls, layout, text

PER_PAGE = 6
# Why dropping a rule can raise the cost. It happens only to a forbidden link.
TIGHTENS = "it shortens the path that a stretch limit counts from"


def show(page: Page) -> None:
    page = page.on_own_routes()
    plan = page.plan
    designer = page.session.designer
    best = page.needs_design()
    if best is None:
        return
    if not plan.problem.rules:
        text.headline(Verdict("There are no limits to price.", "Add one on the Limits page."))
        return
    if not page.route_all():
        text.headline(WAITING_FOR_ROUTES)
        return

    prices, done = price_of_rules(designer, page.results, designer.time_limit_s)
    ranked = list(prices)
    remembered = page.session.memory.get("priced")
    shown = next((rule for rule in ranked if list(rule) == remembered), ranked[0])

    top, main, side = layout.split(0.58)
    with side:
        for place in choices.paged(page.session, "prices_page", len(ranked), PER_PAGE):
            rule = ranked[place]
            saving = _saving(prices[rule], best, done)
            if keeps_loops(page.results, rule, prices[rule]):
                saving += ", if you then allow loops"
            _row(page, rule, saving, is_shown=rule == shown)
        text.say(
            "Each is priced alone, with the others held. "
            "Dropping two may save more, or less, than the two prices together.",
            "quiet",
        )
    caption = _caption(page, best, shown, prices, done)
    scene = page.scene()
    if without := prices[shown].without:
        labels = {"different": "Link that comes in", "gone": "Link that goes"}
        scene = Scene(plan.of(without), labels=labels)
        scene.design(without, best).cables(best, best.cables_not_in(without), "gone")
    with top:
        text.headline(caption)
    with main:
        globe.show(page.session, scene, caption, RESERVE_PX)


def _row(page: Page, rule: Rule, saving: str, is_shown: bool) -> None:
    session = page.session
    tag = session.tags[rule.kind][rule.number]

    def remember() -> None:
        session.memory["priced"] = list(rule._replace(number=session.number_of(tag)))

    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        text.pair(sentences.rule(page.plan.scenario, rule), saving)
        controls.button("Show", f"show_{tag}", remember, disabled=is_shown)
        controls.button("Drop", f"drop_{tag}", lambda: session.remove(tag))


def _saving(price: Price, best: Design, done: bool) -> str:
    saving_usd = price.saving_usd
    if saving_usd is None:
        return "Not priced in the time allowed" if done else "Working…"
    if saving_usd == 0:
        return "Costs nothing" if price.proven else "No saving found"
    if saving_usd == -math.inf:
        said = f"Dropping it leaves no design: {TIGHTENS}"
    elif saving_usd < 0:
        said = f"Dropping it adds {_amount(best, saving_usd)}: {TIGHTENS}"
    else:
        share = units.percent(saving_usd / best.cost_usd)
        said = f"Dropping it saves {_amount(best, saving_usd)} ({share})"
    return said if price.proven else f"{said}, as far as was found"


def _amount(design: Design, saving_usd: float) -> str:
    return units.usd_between(design.cost_usd, design.cost_usd - saving_usd)


def _effect(design: Design, saving_usd: float) -> str:
    if saving_usd == -math.inf:
        return "leave no design"
    if saving_usd <= -units.SAME_USD:
        return f"add {_amount(design, saving_usd)}"
    if saving_usd < units.SAME_USD:
        return "save nothing"
    return f"save {_amount(design, saving_usd)}"


def _caption(
    page: Page, best: Design, shown: Rule, prices: dict[Rule, Price], done: bool
) -> Verdict:
    price = prices[shown]
    if price.saving_usd is None:
        return Verdict("No price was found in the time allowed." if done else "Pricing each limit…")
    notes = [sentences.basis_of_prices(page.results)]
    if free := sum(each == Price(0, proven=True) for each in prices.values()):
        notes.append(f"Limits that cost nothing by themselves: {free:,} of {len(prices):,}.")
    if not all(each.proven for each in prices.values()):
        notes.append("Not all prices are proven.")
    elif not best.forced_by:
        notes.append("Each price is proven.")
    rule = sentences.rule(page.plan.scenario, shown)
    verb = "would" if price.proven else "may"
    effect = _effect(best, price.saving_usd)
    if keeps_loops(page.results, shown, price):
        effect += ", if you then allow loops"
    return Verdict(f"Dropping “{rule}” {verb} {effect}.", text.sentences(*notes))
