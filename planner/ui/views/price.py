"""The total with its range and its parts, and the assumptions that it rests on."""

import streamlit as st

from planner import units
from planner.results import basis, price
from planner.scenario.model import Scenario
from planner.scenario.new_study import LIKE_BUILT_CABLES, assumption_set
from planner.study import pricing
from planner.ui.frame.page import Page
from planner.ui.views import assumptions
from planner.ui.widgets import layout, text

MEANINGS = {
    pricing.PLAIN: "The length at sea, at the price per km.",
    pricing.DIFFICULT: "What shallow water, slopes, nearness to shore and dearer zones add.",
    pricing.LAND: "The stretches over land, at their own price.",
    pricing.ALLOWANCE: "Extra cable for slack and for small detours, which a route leaves out.",
    pricing.ENDS: "Bringing each end of each cable ashore.",
    pricing.LEASES: "What the leased cables cost. The other existing ones are free.",
    pricing.UNITS: "Joints on the seabed, where three cables meet.",
    pricing.STATIONS: "What you gave as the cost of each landing that is built.",
    pricing.FIXED: "What a project costs whatever its size.",
}


def _range_name(scenario: Scenario) -> str:
    """The range was measured round the fitted assumptions, and says nothing of any others."""
    if assumption_set(scenario) == LIKE_BUILT_CABLES:
        return "range for 4 projects in 5"
    return "assumed range"


def show(page: Page) -> None:
    scenario = page.plan.scenario
    with st.container():  # It keeps the controls below in place while there is no tree.
        if design := page.recommended:
            total = ("Total", units.usd(design.cost_usd))
            if price_range := price.price_range(scenario, design.cost_usd):
                total = (
                    f"Total ({_range_name(scenario)})",
                    f"{units.usd(design.cost_usd)} ({price_range})",
                )
            text.facts([total, *price.written_breakdown(page.plan, design)], "sum", MEANINGS)

    with layout.row("basis"):
        assumptions.choose_set(page.session)
        assumed = text.label(f"Assumed: {basis.price_basis(scenario)}")
        with st.popover(assumed, type="tertiary", key="assumed"), st.container(key="prices"):
            assumptions.prices(page.session)
            text.say(
                f"Not priced: {basis.not_priced(scenario)}. Routes has the other figures.", "quiet"
            )
