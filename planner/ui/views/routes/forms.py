"""Editing overland crossings, and uploading a seabed grid or a table of links."""

import pandas as pd
import streamlit as st

from planner import units
from planner.errors import LandfallError
from planner.files.parse.sheets import write_csv
from planner.files.read.pairs import link_rows, read_links
from planner.files.read.seabed import MAX_UPLOAD_MB, read_upload
from planner.scenario.model import Scenario
from planner.scenario.route_settings import DEFAULT_CROSSINGS
from planner.ui.frame.session import Session, Study
from planner.ui.widgets import controls, downloads, text, uploads

MAX_EDITED_LINKS = 5000
_CROSSING = ["Name", "From lat (°)", "From lon (°)", "To lat (°)", "To lon (°)"]
_LINK = ["From", "To", "Length (km)", "Cost ($)"]


def crossings(session: Session) -> None:
    def commit(base: Scenario, rows: controls.Rows) -> bool:
        filled = [
            list(row.values()) for at, row in rows if at is not None or None not in row.values()
        ]
        ends = [
            (name or "", {"lat": lat, "lon": lon}, {"lat": to_lat, "lon": to_lon})
            for name, lat, lon, to_lat, to_lon in filled
        ]
        return session.set(crossings=[{"name": name, "a": a, "b": b} for name, a, b in ends])

    present = session.scenario.crossings
    text.say(
        "A route may cross land only along these straight corridors. A new row counts once it is filled in.",
        "quiet",
    )
    table = pd.DataFrame(
        [(each.name, each.a.lat, each.a.lon, each.b.lat, each.b.lon) for each in present],
        columns=_CROSSING,
    )
    table = table.astype({"Name": "string", **dict.fromkeys(_CROSSING[1:], float)})
    controls.editor(session, "crossings", table, commit, num_rows="dynamic")
    controls.remover(session, "crossings", "Remove a crossing")
    st.button(
        "Back to Egypt and Panama",
        on_click=session.action(lambda scenario: scenario.changed(crossings=DEFAULT_CROSSINGS)),
        disabled=present == DEFAULT_CROSSINGS,
    )


def seabed(session: Session) -> None:
    if own := session.study.seabed:
        (west, south, east, north), (rows, columns) = own.grid.extent, own.grid.height_m.shape
        text.pair(
            own.name, " ".join(["Inside its extent this grid gives depth and coast.", *own.notes])
        )
        text.facts(
            [
                ("Latitude", f"{south:.2f}° to {north:.2f}°"),
                ("Longitude", f"{west:.2f}° to {east:.2f}°"),
                ("Cells", f"{columns:,} × {rows:,}"),
                (
                    "Resolution",
                    f"{own.grid.lat_step * 3600:.3g}″, about {own.cell_km * 1000:,.0f} m",
                ),
            ]
        )
        st.button("Back to the built-in seabed", on_click=session.action(Study))
    else:
        text.pair(
            "Built-in seabed",
            "The whole world: depth at 6 arc-minutes (11 km), coast at 30 arc-seconds (0.9 km).",
        )
    file = uploads.field(
        "seabed", "Your own grid, in degrees: NetCDF, GeoTIFF or ESRI ASCII", MAX_UPLOAD_MB
    )
    if not file:
        return
    around = [landing.position for landing in session.scenario.landings]
    try:
        grid, done = session.work.ask(
            ("seabed", file.file_id), read_upload, file.getvalue(), file.name, around
        )
    except LandfallError as error:
        text.say(str(error), "error")
        return
    if not done:
        text.say("Reading the grid…", "quiet")
        return
    session.edit(lambda scenario: Study(scenario, grid))
    uploads.clear("seabed")
    st.rerun()


def own_links(session: Session) -> None:
    def commit(base: Scenario, rows: controls.Rows) -> bool:
        filled = [
            list(row.values())
            for at, row in rows
            if at is not None or None not in list(row.values())[:3]
        ]
        return session.set(
            links=[dict(zip(("a", "b", "length_km", "cost_usd"), row)) for row in filled]
        )

    def take() -> None:
        if session.set(routing="table", links=found.links, landings=found.landings):
            uploads.clear("links")

    scenario = session.scenario
    text.say(
        "With your own table, only the pairs that it lists can be built. A link with no cost is priced by its length.",
        "quiet",
    )
    file = uploads.field("links", "A list or a matrix of lengths and costs: CSV or Excel")
    label = "Template, with the present links" if scenario.links else "Template"
    downloads.download(label, lambda: write_csv(link_rows(scenario)), "links.csv", type="tertiary")
    found = file and uploads.read(
        "links",
        file.getvalue(),
        lambda data, talk: read_links(data, scenario, talk),
        scenario.landings,
    )
    if found:
        st.button(f"Use {units.count(len(found.links), 'link')}", on_click=take, type="primary")
        st.dataframe(_links(found), hide_index=True, placeholder="")
    elif scenario.routing == "table" and len(scenario.links) <= MAX_EDITED_LINKS:
        ends = {end: st.column_config.SelectboxColumn(options=scenario.names) for end in _LINK[:2]}
        controls.editor(
            session, "links", _links(scenario), commit, num_rows="dynamic", column_config=ends
        )


def _links(scenario: Scenario) -> pd.DataFrame:
    table = pd.DataFrame([tuple(dict(link).values()) for link in scenario.links], columns=_LINK)
    return table.astype(dict(zip(_LINK, ("string", "string", float, float))))
