"""What each part of a study costs, and what would happen if things were otherwise."""

import streamlit as st

from planner.ui.frame.page import Page, run
from planner.ui.views.what_if import (
    at_risk,
    delay_by_pair,
    one_cut,
    options,
    own_design,
    price_of_landings,
    price_of_latency,
    price_of_limits,
)
from planner.ui.widgets import choices

TABS = {
    "Latency": {"Price of latency": price_of_latency.show, "Delay by pair": delay_by_pair.show},
    "Costs": {
        "Price of each limit": price_of_limits.show,
        "Price of each landing": price_of_landings.show_leaving_out,
        "Order of building": price_of_landings.show_order,
        "Who pays": price_of_landings.show_shares,
    },
    "Options": {"Options": options.show},
    "One cut": {
        "Each cut": one_cut.show,
        "Weak spots": at_risk.show_weak_spots,
        "Exposure": at_risk.show_exposure,
    },
    "Draw your own": {"Draw your own": own_design.show},
}
VIEWS = {name: show for views in TABS.values() for name, show in views.items()}


def draw(page: Page) -> None:
    tabs = {tab: list(views) for tab, views in TABS.items()}
    if not page.plan.scenario.on_seabed:  # The other two need routes at sea.
        tabs["One cut"] = ["Each cut"]
    with st.container(key="views"):
        view = choices.view_in_tabs(page.session, "what_if_tab", tabs)
    VIEWS[view](page)


run("What-if", draw)
