"""What each landing costs, in what order to build, and who pays."""

import functools

import pandas as pd
import streamlit as st

from planner import units
from planner.errors import InputError
from planner.results import landings as words
from planner.results.map_scene import Scene
from planner.results.sentences import Verdict
from planner.scenario import edits
from planner.scenario.model import Scenario
from planner.study.what_if import landings as prices
from planner.study.what_if.landings import BuildingStage
from planner.ui.frame.page import Page
from planner.ui.views import landings
from planner.ui.views.what_if import WAITING_FOR_ROUTES, answer
from planner.ui.widgets import choices, controls, layout, table_editor, text

MAIN_SHARE = 0.54
MAX_ROWS_IN_VIEW = 11
BUDGET_FIELD_PX = 150
STAGE_COLUMNS = {
    "Stage": st.column_config.NumberColumn(width=50),
    "Adds": st.column_config.TextColumn(width=220),
}
LEFT_OUT = "left_out"  # in the session's memory: the name of the landing that is shown left out
STAGE = "stage"  # and the number of the stage that is shown, from 1


def show_leaving_out(page: Page) -> None:
    if not _is_ready(page):
        return
    session, plan = page.session, page.plan
    best = page.results.on_own_routes.without_units
    found, done = prices.price_of_landings(
        session.designer, page.results, session.designer.time_limit_s
    )
    if not (found and best):
        text.headline(Verdict("Landings are priced only where there is a design without units."))
        return
    rows = words.leaving_out_rows(plan, found)
    names = [plan.names[landing] for landing in rows]
    name = session.memory.get(LEFT_OUT)
    shown = plan.names.index(name if name in names else names[0])
    split = layout.split(MAIN_SHARE)
    with split.side:
        short = {words.SAVES: "Saves ($)"}
        table = [{short.get(key, key): cell for key, cell in row.items()} for row in rows.values()]
        choices.row_chosen(session, LEFT_OUT, table, names, MAX_ROWS_IN_VIEW)
        _edit_people(page)
    scene = Scene(plan, labels={"different": "Link that comes in", "gone": "Link that goes"})
    scene.marked[shown] = "gone"
    if without := found[shown].without:
        scene.design(without, best).cables(best, best.cables_not_in(without), "gone")
    else:
        scene.design(best)
    detail = text.sentences(words.each_alone(plan), words.basis(plan), "Click a row.")
    headline = words.leaving_out(rows[shown]) if done else "Pricing each landing…"
    answer(page, split, Verdict(headline, detail), scene)


def show_order(page: Page) -> None:
    if not (_is_ready(page) and _has_gateway(page)):
        return
    session, plan = page.session, page.plan
    order, done = prices.order_of_building(session.designer, plan, session.designer.time_limit_s)
    split = layout.split(MAIN_SHARE)
    with split.side:
        _budget(page)
    best = page.results.on_own_routes.without_units
    if not (order and done and best):
        said = "No order of building was found." if done else "Working out an order of building…"
        answer(page, split, Verdict(said), page.scene())
        return
    numbers = range(1, len(order) + 1)
    remembered = session.memory.get(STAGE)
    number = next((each for each in numbers if each == remembered), None)
    number = number or max(words.stages_within(plan, order), 1)
    with split.side:
        choices.row_chosen(
            session,
            STAGE,
            words.stage_rows(plan, order),
            numbers,
            MAX_ROWS_IN_VIEW - 2,
            STAGE_COLUMNS,
        )
        as_option = prices.stage_as_scenario(plan, order, number - 1)
        pin = session.action(functools.partial(edits.pin, name=f"Stage {number}", held=as_option))
        controls.button(f"Pin stage {number} as an option", "pin_stage", pin, as_option)
        text.say(
            text.sentences(words.against_all_at_once(plan, order, best), words.basis(plan)), "quiet"
        )
        _edit_people(page)
    caption = Verdict(words.what_a_budget_buys(plan, order, best), words.GOOD_ORDER)
    answer(page, split, caption, _stage_scene(page, order, number))


def _stage_scene(page: Page, order: list[BuildingStage], number: int) -> Scene:
    labels = {"different": f"Stage {number}", "link": "Earlier stages", "gone": "Later stages"}
    scene = Scene(page.plan, labels=labels)
    added, design, *_ = order[number - 1]
    last = order[-1].design
    scene.cables(last, last.cables_not_in(design), "gone")
    new = design.cables_not_in(order[number - 2].design) if number > 1 else design.cables
    scene.cables(design, [cable for cable in design.cables if cable not in new], "link")
    scene.marked |= dict.fromkeys(added, "different")
    return scene.cables(design, new, "different")


def _budget(page: Page) -> None:
    session = page.session

    def commit(millions: float | None) -> None:
        if millions is not None and millions < 0:
            raise InputError("A budget cannot be below 0.")
        session.memory.pop(STAGE, None)
        session.set(budget_usd=None if millions is None else round(millions * 1e6))

    def read() -> float | None:
        budget_usd = session.scenario.budget_usd
        return None if budget_usd is None else budget_usd / 1e6

    label = text.label("Budget ($M)")
    controls.number(label, "budget", read, commit, optional=True, width=BUDGET_FIELD_PX)


def show_shares(page: Page) -> None:
    design = page.needs_design()
    if design is None or not _has_gateway(page):
        return
    rows = words.share_rows(page.plan, design)
    split = layout.split(MAIN_SHARE)
    with split.side:
        text.table(words.with_shares_written(rows), MAX_ROWS_IN_VIEW)
        text.say(f"The shares add up to {units.usd(design.cost_usd)}. {words.PEOPLE_NOTE}", "quiet")
        _edit_people(page)
    answer(page, split, Verdict(words.who_pays(rows, design), words.SHARING_RULE), page.scene())


def _is_ready(page: Page) -> bool:
    """Return whether there are routes and a design to price, or else say what is awaited."""
    if page.needs_design() is None:
        return False
    if not page.route_all():
        text.headline(WAITING_FOR_ROUTES)
    return page.plan.routed


def _has_gateway(page: Page) -> bool:
    """Return whether the design has a gateway, or else ask for one."""
    if page.plan.problem.gateways:
        return True
    split = layout.split(MAIN_SHARE)
    with split.side:
        make = functools.partial(landings.change, page.session, gateway=True)
        controls.picker("Choose a gateway", "gateway", page.plan.names, make)
        text.say(f"{landings.GATEWAY_MEANING} Tick more on Landings.", "quiet")
    caption = Verdict("Which landing is a gateway?", "It is the way to the rest of the world.")
    answer(page, split, caption, page.scene())
    return False


def _edit_people(page: Page) -> None:
    session, plan = page.session, page.plan
    people = prices.people_of(plan)

    def commit(base: Scenario, rows: table_editor.Rows) -> bool:
        typed = {
            row["Place"]: row["People"]
            for (_, row), before in zip(rows, people)
            if row["People"] != before.heads
        }
        return session.set(
            landings=[
                dict(each) | {"people": typed[each.place]} if each.place in typed else each
                for each in base.landings
            ]
        )

    rows = [(landing.place, *each) for landing, each in zip(plan.landings, people)]
    data = pd.DataFrame(rows, columns=["Place", "People", "From"]).astype({"People": float})
    with st.container(key="people_place"), st.expander("Edit the people", key="people_open"):
        table_editor.editor(
            session, "people", ["landings"], data, commit, afresh=True, disabled=["Place", "From"]
        )
        text.say(f"{words.PEOPLE_NOTE} Empty a cell to go back to that.", "quiet")
