"""The total with its range and its parts, and the assumptions that it rests on."""

import streamlit as st

from planner import units
from planner.results import basis, price
from planner.ui.frame.page import Page
from planner.ui.views import assumptions
from planner.ui.widgets import layout, text


def show(page: Page) -> None:
    scenario = page.plan.scenario
    with st.container():  # It keeps the controls below in place while there is no tree.
        if tree := page.tree:
            total = ("Total", units.usd(tree.cost_usd))
            if price_range := price.price_range(scenario, tree.cost_usd):
                total = ("Total (and its likely range)", f"{total[1]} ({price_range})")
            text.facts([total, *price.written_breakdown(page.plan, tree)], "sum")

    with layout.row("basis"):
        assumptions.choose_set(page.session)
        assumed = text.label(f"Assumed: {basis.price_basis(scenario)}")
        with st.popover(assumed, type="tertiary", key="assumed"), st.container(key="prices"):
            assumptions.prices(page.session)
            text.say(f"Not priced: {basis.NOT_PRICED}. Routes has the other figures.", "quiet")
