"""What a limit costs, and what would happen if things were otherwise."""

import streamlit as st

from planner.ui import controls, options_view, prices_view, shell, spread_view

VIEWS = {
    "Price of latency": prices_view.staircase,
    "Price of each limit": prices_view.each_limit,
    "Options": options_view.options,
    "Who gains and who loses": spread_view.delays,
    "One cut": spread_view.one_cut,
}


def draw(page: shell.Page) -> None:
    with st.container(key="views"):
        view = controls.tabs(page.session, "what_if_tab", list(VIEWS))
    VIEWS[view](page)


shell.run("What-if", draw)
