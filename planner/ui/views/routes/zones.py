"""Zones that are closed, dearer or hazards: drawing and editing them, and what each costs."""

from typing import Any

import pandas as pd

from planner import units
from planner.errors import InputError
from planner.results import sentences
from planner.scenario import edits
from planner.scenario.entries import Zone
from planner.scenario.model import Scenario
from planner.study.design import Design
from planner.ui.frame.entries import Tag
from planner.ui.frame.page import Page
from planner.ui.frame.session import Session
from planner.ui.views.routes import hazards
from planner.ui.views.uploads import zones as zones_upload
from planner.ui.widgets import choices, controls, layout, table_editor, text

NAME = "Name"
CLOSED = "Closed"
FACTOR = "Or dearer by (×)"
DEARER = "Dearer"
HAZARD = "Hazard"

USUAL_FACTOR = 2.0
MAX_FACTOR = 1000.0
FACTOR_FIELD_PX = 84
DECIMALS = 4  # of a degree
MAX_PRICED_ZONES = 3  # Each is priced by routing the study again without it.


def show(page: Page) -> None:
    session = page.session
    _next_zone(session)
    if session.scenario.zones:
        _table(session)
        _prices(page)
        controls.remover(session, "zones", "Remove a zone")
    hazards.point_out(page)
    hazards.picker(page)
    zones_upload.upload(session)


def on_globe(session: Session, tags: tuple[Tag, ...], event: dict[str, Any]) -> None:
    """Act on a drawing whose zones had these tags."""
    if event["kind"] == "zone":
        _add_drawn(session, event["ring"])
    elif event["kind"] == "reshape":
        session.change(tags[event["zone"]], geometry=event["geometry"])


def _add_drawn(session: Session, ring: list[list[float]]) -> None:
    zones = session.scenario.zones
    corners = [
        [round((lon + 180) % 360 - 180, DECIMALS), round(lat, DECIMALS)]
        for lon, lat in (*ring, ring[0])
    ]
    zone: dict[str, Any] = {
        "name": edits.free_name("Zone", {zone.name for zone in zones}),
        "geometry": {"type": "Polygon", "coordinates": [corners]},
    }
    if session.memory.get("zone_kind") == DEARER:
        zone["cost_factor"] = _next_factor(session)
    elif session.memory.get("zone_kind") == HAZARD:
        zone["hazard"] = True
    else:
        zone["closed"] = True
    session.set(zones=[*zones, zone])


def _next_factor(session: Session) -> float:
    factor = session.memory.get("zone_factor")
    if isinstance(factor, int | float) and 1 <= factor <= MAX_FACTOR:
        return float(factor)
    return USUAL_FACTOR


def _next_zone(session: Session) -> None:
    def remember(factor: float) -> None:
        if not 1 <= factor <= MAX_FACTOR:
            raise InputError(f"A zone’s cost factor must be from 1 to {MAX_FACTOR:,.0f}.")
        session.memory["zone_factor"] = factor

    with layout.row():
        text.say("Draw on the globe. The next zone is:")
        if choices.tabs(session, "zone_kind", [CLOSED, DEARER, HAZARD]) == DEARER:
            controls.number(
                "Times the cost",
                "zone_factor",
                lambda: _next_factor(session),
                remember,
                label_visibility="collapsed",
                width=FACTOR_FIELD_PX,
            )


def _table(session: Session) -> None:
    def commit(base: Scenario, rows: table_editor.Rows) -> bool:
        kept = [(base.zones[number], row) for number, row in rows if number is not None]
        return session.set(zones=[_edited(zone, row) for zone, row in kept])

    table = pd.DataFrame(
        [
            (zone.name, zone.closed, zone.cost_factor, zone.hazard)
            for zone in session.scenario.zones
        ],
        columns=[NAME, CLOSED, FACTOR, HAZARD],
    )
    table = table.astype({FACTOR: float})
    table_editor.editor(session, "zones", ["zones"], table, commit, afresh=True, num_rows="delete")


def _edited(zone: Zone, row: dict[str, Any]) -> dict[str, Any]:
    """Of Closed and the factor, the one that was changed decides. A zone always does something."""
    closed, factor, hazard = bool(row[CLOSED]), row[FACTOR], bool(row[HAZARD])
    if closed and factor is not None:
        closed, factor = (False, factor) if zone.closed else (True, None)
    elif not (closed or hazard) and factor is None:
        closed, factor = (False, USUAL_FACTOR) if zone.closed else (True, None)
    effects = {"closed": closed, "cost_factor": factor, "hazard": hazard}
    return {"name": row[NAME] or "", "geometry": zone.geometry, **effects}


def _prices(page: Page) -> None:
    """Say what each of the latest zones adds to the network, working them out one at a time."""
    scenario = page.plan.scenario
    if page.recommended is None:
        return
    for number, zone in list(enumerate(scenario.zones))[::-1][:MAX_PRICED_ZONES]:
        without = page.plan.changed(edits.drop_entry(scenario, "zones", number))
        results, done = page.session.designer.results(without)
        if not done:
            text.say(f"Working out what “{zone.name}” costs…", "quiet")
            return
        if results.recommended:
            text.say(_price(zone, page.recommended, results.recommended), "strong")


def _price(zone: Zone, design: Design, without: Design) -> str:
    if abs(design.cost_usd - without.cost_usd) < units.SAME_USD:
        said = f"“{zone.name}” does not change the network’s cost."
    else:
        change = sentences.difference(design.cost_usd, without.cost_usd)
        said = f"“{zone.name}” changes the network’s cost by {change}."
    if not (design.proven and without.proven):
        said += " That is between the best designs found."
    return said
