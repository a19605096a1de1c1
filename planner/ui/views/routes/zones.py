"""Drawing, uploading and editing zones."""

import pandas as pd
import streamlit as st

from planner import units
from planner.files.read.zones import read_zones, write_zones
from planner.scenario import edits
from planner.scenario.model import Scenario
from planner.ui.frame.session import Session
from planner.ui.widgets import controls, downloads, text, uploads

NAME, CLOSED, FACTOR = "Name", "Closed", "Or dearer by (×)"


def add_drawn(session: Session, ring: list[list[float]]) -> None:
    corners = [[round((lon + 180) % 360 - 180, 4), round(lat, 4)] for lon, lat in (*ring, ring[0])]
    name = edits.free_name("Zone", {zone.name for zone in session.scenario.zones})
    factor = (
        session.memory.get("zone_factor", 2.0)
        if session.memory.get("zone_kind") == "Dearer"
        else None
    )
    zone = {
        "name": name,
        "geometry": {"type": "Polygon", "coordinates": [corners]},
        "closed": not factor,
        "cost_factor": factor,
    }
    session.set(zones=[*session.scenario.zones, zone])


def zones(session: Session) -> None:
    def commit(base: Scenario, rows: controls.Rows) -> bool:
        changed = []
        for at, row in rows:
            zone = base.zones[at or 0]
            # Of the tick and the factor, the one that was changed decides.
            closed = bool(row[CLOSED]) if bool(row[CLOSED]) != zone.closed else row[FACTOR] is None
            effect = {"closed": closed, "cost_factor": None if closed else row[FACTOR] or 2}
            changed.append({"name": row[NAME] or "", "geometry": zone.geometry, **effect})
        return session.set(zones=changed)

    scenario = session.scenario
    with st.container(horizontal=True, vertical_alignment="center"):
        text.say("Draw on the globe. The next zone is:")
        if controls.tabs(session, "zone_kind", ["Closed", "Dearer"]) == "Dearer":
            factor = controls.bound(
                "zone_factor",
                session.memory.get("zone_factor", 2.0),
                lambda new: session.memory.update(zone_factor=new),
            )
            st.number_input(
                "Times the cost",
                1.0,
                1000.0,
                step=0.5,
                format="%g",
                label_visibility="collapsed",
                width=130,
                **factor,
            )
    if scenario.zones:
        table = pd.DataFrame(
            [(zone.name, zone.closed, zone.cost_factor) for zone in scenario.zones],
            columns=[NAME, CLOSED, FACTOR],
        )
        controls.editor(
            session, "zones", table.astype({FACTOR: float}), commit, afresh=True, num_rows="delete"
        )
        controls.remover(session, "zones", "Remove a zone")
    file = uploads.field("zones", "Or upload GeoJSON polygons")
    label = "Download the zones" if scenario.zones else "Template"
    downloads.download(
        label,
        lambda: write_zones(scenario.zones),
        "zones.geojson",
        type="tertiary",
    )
    if found := file and uploads.read("zones", file.getvalue(), read_zones):
        text.say(f"Read {units.listing([zone['name'] for zone in found])}.")

        def take() -> None:
            if session.set(zones=[*session.scenario.zones, *found]):
                uploads.clear("zones")

        st.button(f"Add {units.count(len(found), 'zone')}", on_click=take, type="primary")
