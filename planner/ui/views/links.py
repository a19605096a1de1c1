"""The design's links as a table, in which a row lights its cable."""

from typing import Any

import streamlit as st

from planner import units
from planner.results.map_scene import Scene
from planner.scenario.edits import free_name
from planner.study.design import Cable, CableKind, Design
from planner.ui.frame.page import Page
from planner.ui.frame.session import Session
from planner.ui.widgets import choices

LIT = "lit"  # in the session's memory: the name of the cable that is lit
MAX_ROWS_IN_VIEW = 14
MIN_ROWS_IN_VIEW = 6
ROWS_FOR_A_SLIDER = 3
MAX_NAME_LETTERS = 26
COLUMNS = {
    "Link": st.column_config.TextColumn(width=168),
    "Length (km)": st.column_config.NumberColumn("km", format="%,.0f", width=56),
    "Cost ($M)": st.column_config.NumberColumn("$M", format="%,.1f", width=52),
    "Round trip (ms)": st.column_config.NumberColumn(
        "ms", format="%,.1f", width=52, help="Round trip"
    ),
}


def _by_name(design: Design) -> dict[str, Cable]:
    """Return the cables, the dearest first."""
    cables: dict[str, Cable] = {}
    for cable in sorted(design.cables, key=lambda cable: -cable.cost_usd):
        cables[free_name(design.cable_name(cable), set(cables))] = cable
    return cables


def show(page: Page, scene: Scene, slider_count: int) -> None:
    """Show the table in the room that the sliders leave, and light the chosen cable."""
    design = page.recommended
    if design is None or not design.cables:
        return
    cables = _by_name(design)
    rows = [
        {
            "Link": units.short(name, MAX_NAME_LETTERS),
            "Length (km)": cable.length_km,
            "Cost ($M)": None if cable.kind is CableKind.EXISTING else cable.cost_usd / 1e6,
            "Round trip (ms)": units.round_trip_ms(cable.length_km, hops=1, hop_delay_ms=0),
        }
        for name, cable in cables.items()
    ]
    most = max(MAX_ROWS_IN_VIEW - ROWS_FOR_A_SLIDER * slider_count, MIN_ROWS_IN_VIEW)
    choices.row_chosen(page.session, LIT, rows, list(cables), most, COLUMNS)
    lit = page.session.memory.get(LIT)
    if isinstance(lit, str) and lit in cables:
        scene.labels["chosen"] = lit
        scene.cables(design, [cables[lit]], "chosen")


def on_globe(session: Session, design: Design | None, event: dict[str, Any]) -> None:
    """Light a cable that is clicked, or put out the light for a click on anything else."""
    cables = _by_name(design) if design and event["kind"] == "link" else {}
    clicked = (name for name, cable in cables.items() if {*cable.edge} == {*event["pair"]})
    session.memory[LIT] = next(clicked, None)
