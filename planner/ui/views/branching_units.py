"""The switch that lets cables fork at sea, with the price of a unit beside it."""

import streamlit as st

from planner.errors import InputError
from planner.scenario.new_study import UNIT_COST_USD
from planner.ui.frame.session import Session
from planner.ui.widgets import controls, layout, text

ALLOW = "Allow branching units at sea"
PRICE_FIELD_PX = 84
MAX_PRICE_MILLIONS = 1_000_000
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
        if not 0 <= millions <= MAX_PRICE_MILLIONS:
            raise InputError(f"The price of a unit must be from 0 to {MAX_PRICE_MILLIONS:,} $M.")
        session.memory[LAST_PRICE] = round(millions * 1e6)
        if session.scenario.branching_units:
            session.set(branching_units={"cost_usd": session.memory[LAST_PRICE]})

    def is_on() -> bool:
        return session.scenario.branching_units is not None

    controls.switch(st.toggle, ALLOW, "allow_units", is_on, lambda on: allow(session, on))
    with layout.row("unit_price"):
        controls.number(
            "Price of a branching unit, in millions of dollars",
            "unit_cost",
            lambda: unit_cost_usd(session) / 1e6,
            set_price,
            label_visibility="collapsed",
            width=PRICE_FIELD_PX,
        )
        text.say("$M a unit, assumed. A unit joins three cables on the seabed.", "quiet")
