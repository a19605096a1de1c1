"""What a limit costs, and what would happen if things were otherwise."""

import streamlit as st

from planner.ui.frame.page import Page, run
from planner.ui.views.what_if import options as options_view
from planner.ui.views.what_if import prices, spread
from planner.ui.widgets import controls

VIEWS = {
    "Price of latency": prices.staircase,
    "Price of each limit": prices.each_limit,
    "Options": options_view.options,
    "Who gains and who loses": spread.delays,
    "One cut": spread.one_cut,
}


def draw(page: Page) -> None:
    with st.container(key="views"):
        view = controls.tabs(page.session, "what_if_tab", list(VIEWS))
    VIEWS[view](page)


run("What-if", draw)
