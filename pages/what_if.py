"""What a limit costs, and what would happen if things were otherwise."""

import streamlit as st

from planner.ui.frame.page import Page, run
from planner.ui.views.what_if import (
    one_cut,
    options,
    own_design,
    price_of_latency,
    price_of_limits,
    who_gains,
)
from planner.ui.widgets import choices

VIEWS = {
    "Price of latency": price_of_latency.show,
    "Price of each limit": price_of_limits.show,
    "Options": options.show,
    "Who gains and who loses": who_gains.show,
    "One cut": one_cut.show,
    "Draw your own": own_design.show,
}


def draw(page: Page) -> None:
    with st.container(key="views"):
        view = choices.tabs(page.session, "what_if_tab", list(VIEWS))
    VIEWS[view](page)


run("What-if", draw)
