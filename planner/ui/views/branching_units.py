"""The switch that lets cables fork at sea, and the figures assumed of a unit."""

import functools

import streamlit as st

from planner.errors import InputError
from planner.results import basis
from planner.scenario.model import BranchingUnits
from planner.scenario.new_study import AS_IN_THE_PAPER, UNIT_COST_USD, UNIT_DEPTHS, assumption_set
from planner.ui.frame.session import Outdated, Session
from planner.ui.widgets import controls, layout, text
from planner.units import usd

ALLOW = "Allow branching units at sea"
MEANING = "A unit joins three cables on the seabed. Its price and depth are assumptions."
MAX_PRICE_MILLIONS = 1_000_000
DEPTHS = {"min_depth_m": "Least depth (m)", "max_depth_m": "Greatest depth (m)"}
# The figures outlast the switch, so that switching off and on compares like with like.
LAST_UNITS = "_units"


def _units(session: Session) -> BranchingUnits:
    """Return the study's units, or those that the switch would give it."""
    depths = {} if assumption_set(session.scenario) == AS_IN_THE_PAPER else UNIT_DEPTHS
    usual = BranchingUnits(cost_usd=UNIT_COST_USD, **depths)
    return session.scenario.branching_units or session.memory.get(LAST_UNITS, usual)


def allow(session: Session, allowed: bool = True) -> None:
    units = session.memory[LAST_UNITS] = _units(session)
    session.set(branching_units=units if allowed else None)


def switch(session: Session) -> None:
    scenario = session.scenario
    if scenario.routing == "table":  # A unit needs routes to it.
        return

    def is_on() -> bool:
        return session.scenario.branching_units is not None

    controls.switch(st.toggle, ALLOW, "allow_units", is_on, lambda on: allow(session, on))
    with layout.passing():
        if units := scenario.branching_units:
            window = basis.depth_window(units) if scenario.on_seabed else ""
            said = f"Assumed: {usd(units.cost_usd)} a unit" + (f", {window} deep" if window else "")
            with st.popover(text.label(said), type="tertiary", key="unit_figures"):
                _fields(session)


def _fields(session: Session) -> None:
    def change(key: str, value: float | None) -> None:
        if not (units := session.scenario.branching_units):
            raise Outdated("branching units had been switched off")
        session.set(branching_units=dict(units) | {key: value})

    def set_price(millions: float) -> None:
        if not 0 <= millions <= MAX_PRICE_MILLIONS:
            raise InputError(f"The price of a unit must be from 0 to {MAX_PRICE_MILLIONS:,} $M.")
        change("cost_usd", round(millions * 1e6))

    def read(key: str) -> float | None:
        return getattr(_units(session), key)

    text.say(MEANING, "quiet")
    label = text.label("Price of a branching unit ($M)")
    controls.number(label, "unit_cost", lambda: _units(session).cost_usd / 1e6, set_price)
    for key, label in DEPTHS.items() if session.scenario.on_seabed else ():
        commit = functools.partial(change, key)
        controls.number(label, key, functools.partial(read, key), commit, optional=True)
