"""The switch that lets cables fork at sea, with the price of a unit beside it."""

import streamlit as st

from planner.scenario.new_study import UNIT_COST_USD
from planner.ui.frame.session import Session
from planner.ui.widgets import controls, layout, text

ALLOW = "Allow branching units at sea"
PRICE_FIELD_PX = 84
# The price outlasts the switch, so that switching off and on compares like with like.
LAST_PRICE = "_unit_cost_usd"


def unit_cost_usd(session: Session) -> float:
    if allowed := session.scenario.branching_units:
        return allowed.cost_usd
    return session.memory.get(LAST_PRICE, UNIT_COST_USD)


def allow(session: Session, allowed: bool = True) -> None:
    cost_usd = session.memory[LAST_PRICE] = unit_cost_usd(session)
    session.set(branching_units={"cost_usd": cost_usd} if allowed else None)


def switch(session: Session) -> None:
    scenario = session.scenario
    if scenario.routing == "table":  # A unit needs routes to it.
        return

    def set_price(millions: float) -> None:
        session.memory[LAST_PRICE] = round(millions * 1e6)
        if session.scenario.branching_units:
            session.set(branching_units={"cost_usd": session.memory[LAST_PRICE]})

    is_on = scenario.branching_units is not None
    st.toggle(ALLOW, **controls.bound("allow_units", is_on, lambda on: allow(session, on)))
    with layout.row("unit_price"):
        st.number_input(
            "Price of a branching unit, in millions of dollars",
            min_value=0.0,
            max_value=1e6,
            step=0.1,
            format="%g",
            label_visibility="collapsed",
            width=PRICE_FIELD_PX,
            **controls.bound("unit_cost", unit_cost_usd(session) / 1e6, set_price),
        )
        text.say("$M a unit, assumed. A unit joins three cables on the seabed.", "quiet")
