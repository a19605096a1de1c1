"""The choice of routing, with what each one does."""

import streamlit as st

from planner.scenario.model import Routing
from planner.scenario.settings import ROUTINGS
from planner.ui.frame.session import Session
from planner.ui.widgets import controls

_SEARCH = (
    "A coarse Fast Marching pass, which spreads like a wave, picks the corridor. "
    "A finer search finds the route in it."
)
HOW_FOUND: dict[Routing, str] = {
    "risk": _SEARCH,
    "seabed": _SEARCH,
    "fast-marching": "A wave is spread over a fine grid, and each route traced back down it.",
    "great-circle": "Each route is the straight line over the globe.",
    "table": "Lengths and costs are as you gave them.",
}


def choose(session: Session) -> None:
    def commit(routing: Routing) -> None:
        session.set(routing=routing)

    controls.choice(
        st.selectbox,
        "Routing",
        "routing",
        list(ROUTINGS),
        lambda: session.scenario.routing,
        commit,
        format_func=lambda routing: f"Routing: {ROUTINGS[routing]}",
        label_visibility="collapsed",
    )
