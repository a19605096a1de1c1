"""The reach map: contours of round-trip delay from one landing, and the delay to each other one."""

import math
from typing import Any

import streamlit as st

from planner import units
from planner.results import sentences, tables
from planner.results.map_scene import Scene, Stroke
from planner.results.sentences import Verdict
from planner.routing.marching.reach import Reach, reach_from
from planner.study.plan import Plan
from planner.ui.frame.page import Page
from planner.ui.frame.session import Session
from planner.ui.widgets import choices, text

SOURCE = "reach_from"  # in the session's memory: the name of the landing that the map starts from
MAX_ROWS_IN_VIEW = 11
COARSE_CELL_KM = 3  # Two such cells span the isthmus of Corinth.

DIRECT = "Direct, estimated (ms)"
IN_NETWORK = "In this network (ms)"


def draw(page: Page) -> tuple[Verdict, Scene]:
    """Draw the controls and the table, and return the headline and the map that go with them."""
    plan = page.plan
    scene = Scene(plan)
    if not plan.names or plan.settings is None:
        return sentences.too_few(plan.scenario) or page.verdict, scene
    label = "Round trip from (or click a landing)"
    name = choices.remembered(st.selectbox, label, page.session, SOURCE, plan.names, plan.names[0])
    source = plan.names.index(name)
    scene.marked[source] = "reach"

    landings = [node.position for node in plan.nodes]
    question = landings[source], landings, plan.scenario.allowance_percent
    key = "reach", plan.settings.key, repr(question)
    reach, done = page.session.designer.ask(key, reach_from, plan.settings, *question)
    if not done:
        return Verdict(f"Spreading a wave from {name}…"), scene
    if reach is None:
        cause = "A closed zone or the latitude limit shuts its shore."
        return Verdict(f"No cable can leave {name}.", cause), scene

    for delay_ms, points in reach.contours:
        tip = f"{delay_ms:g} ms\nRound trip from {name}, by the shortest sea route"
        scene.strokes.append(Stroke("reach", points, tip))
    scene.labels["reach"] = f"Round trip from {name}"
    _table(page, source, reach)
    return _caption(plan, source, reach), scene.crossings()


def on_globe(session: Session, event: dict[str, Any]) -> None:
    if event["kind"] == "landing":
        session.memory[SOURCE] = event["name"]


def _caption(plan: Plan, source: int, reach: Reach) -> Verdict:
    name = plan.names[source]
    others = [end for end in range(len(plan.names)) if end != source]
    reached = [end for end in others if math.isfinite(reach.delays_ms[end])]
    headline = f"How round-trip delay spreads from {name}."
    if reached:
        farthest = max(reached, key=lambda end: reach.delays_ms[end])
        headline = (
            f"From {name}, the farthest landing is {plan.names[farthest]}: "
            f"about {units.ms(reach.delays_ms[farthest])} there and back."
        )
    notes = [
        f"Contours every {reach.step_ms:g} ms of a direct cable on the shortest sea route, "
        f"estimated by Fast Marching on cells of {reach.cell_km:.2g} km."
    ]
    if reach.cell_km > COARSE_CELL_KM:
        notes.append("It may jump an isthmus narrower than two cells.")
    if missed := [plan.names[end] for end in others if end not in reached]:
        notes.append(f"Not reached: {units.listing(missed)}.")
    return Verdict(headline, text.sentences(*notes))


def _table(page: Page, source: int, reach: Reach) -> None:
    """List the other landings, the nearest first."""
    rows: tables.Table = []
    for end in sorted(range(len(page.plan.names)), key=lambda end: reach.delays_ms[end]):
        if end == source:
            continue
        row: tables.Row = {"To": page.plan.names[end], DIRECT: None, IN_NETWORK: None}
        if math.isfinite(reach.delays_ms[end]):
            row[DIRECT] = reach.delays_ms[end]
        if page.recommended:
            row[IN_NETWORK] = float(page.recommended.paths.delay_ms[source, end])
            # The shortest route is never slower than a path in the network, though its estimate
            # may be, by a fraction of a cell.
            if row[DIRECT] is not None:
                row[DIRECT] = min(row[DIRECT], row[IN_NETWORK])
        rows.append(row)
    if rows:
        data, formats = text.frame(rows)
        height = text.height(len(rows), MAX_ROWS_IN_VIEW)
        st.dataframe(data, height=height, hide_index=True, column_config=formats, placeholder="")
