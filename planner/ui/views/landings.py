"""The ways to put landings into a study."""

from typing import Any

import pandas as pd
import streamlit as st

from planner import units
from planner.earth import gazetteer
from planner.files.parse.sheets import write_csv
from planner.files.read.landings import TEMPLATE, landing_rows, read_landings
from planner.scenario import edits
from planner.scenario.model import MAX_LANDINGS, MAX_ROUTED_LANDINGS, Landing, Scenario
from planner.ui.frame.session import Session
from planner.ui.widgets import controls, downloads, text, uploads

NAME, LAT, LON = "Name", "Latitude (°)", "Longitude (°)"
_DEGREES = {axis: st.column_config.NumberColumn(format="%.4f", step=0.0001) for axis in (LAT, LON)}


def _frame(landings: Any) -> pd.DataFrame:
    return pd.DataFrame(landing_rows(landings)[1:], columns=[NAME, LAT, LON]).astype(
        {NAME: "string", LAT: float, LON: float}
    )


def _add(session: Session, landings: list[Landing]) -> bool:
    return session.edit(lambda scenario: edits.add_landings(scenario, landings))


def on_globe(session: Session, event: dict[str, Any]) -> None:
    if event["kind"] not in ("place", "move"):
        return
    lon, lat = round((event["at"][0] + 180) % 360 - 180, 4), round(event["at"][1], 4)
    if event["kind"] == "place":
        _add(session, [Landing(name=gazetteer.name_at(lon, lat), lat=lat, lon=lon)])
    elif event["name"] in session.scenario.names:
        number = session.scenario.names.index(event["name"])
        session.edit(
            lambda scenario: edits.replace_entry(scenario, "landings", number, lat=lat, lon=lon)
        )


def search(session: Session) -> None:
    def add(place: gazetteer.Place) -> None:
        if _add(session, [Landing(name=place.name, lat=place.lat, lon=place.lon)]):
            st.session_state["search"] = ""
            session.frame += 1

    hint = "Search coastal places by name"
    typed = st.text_input(
        hint,
        key="search",
        placeholder=hint,
        icon=":material/search:",
        live=True,
        label_visibility="collapsed",
    )
    found = gazetteer.search(typed, 5) if typed else []
    for number, place in enumerate(found):
        with st.container(horizontal=True, vertical_alignment="center"):
            text.say(f"{place.label} ({place.lat:.1f}°, {place.lon:.1f}°)")
            st.button("Add", on_click=add, args=(place,), key=f"found_{number}")
    if typed and not found:
        text.say(
            "No coastal place has that name. Click the spot on the globe, or type its position in the table.",
            "quiet",
        )


def table(session: Session) -> None:
    def commit(base: Scenario, rows: controls.Rows) -> bool:
        # A new row counts once it is filled in.
        needed = (NAME,) if base.routing == "table" and not base.mapped else (NAME, LAT, LON)
        rows = [
            (at, row)
            for at, row in rows
            if at is not None or all(row[key] not in (None, "") for key in needed)
        ]
        renamed = {
            base.names[at]: tidy
            for at, row in rows
            if at is not None and (tidy := edits.tidy(row[NAME])) != base.names[at]
        }
        landings = [{"name": row[NAME] or "", "lat": row[LAT], "lon": row[LON]} for _, row in rows]
        return session.set_landings(landings, renamed, base)

    def remove() -> None:
        name, st.session_state["remove"] = st.session_state["remove"], None
        session.set_landings([each for each in session.scenario.landings if each.name != name])

    scenario = session.scenario
    height = text.height(len(scenario.landings) + 1, 15)
    controls.editor(
        session,
        "landings",
        _frame(scenario.landings),
        commit,
        num_rows="dynamic",
        column_config=_DEGREES,
        height=height,
    )
    with st.container(horizontal=True):
        hint = "Remove a landing"
        st.selectbox(
            hint,
            scenario.names,
            None,
            key="remove",
            on_change=remove,
            placeholder=hint,
            label_visibility="collapsed",
        )
        downloads.download(
            "Download CSV", lambda: write_csv(landing_rows(scenario.landings)), "landings.csv"
        )


def upload(session: Session) -> None:
    file = uploads.field("landings", "CSV, text, Excel, GeoJSON, KML or KMZ")
    key = f"paste_{uploads.key('landings')}"
    pasted = (
        ""
        if file
        else st.text_area(
            "Or paste from a spreadsheet", key=key, placeholder="Marseille\t43.297\t5.359"
        )
    )
    if not file and not pasted.strip():
        downloads.download("Template", lambda: write_csv(TEMPLATE), "landings.csv", type="tertiary")
        return
    found = uploads.read(
        "landings", file.getvalue() if file else pasted.encode(errors="replace"), read_landings
    )
    if not found:
        return
    catalogue = len(found) > (MAX_ROUTED_LANDINGS if session.scenario.on_seabed else MAX_LANDINGS)
    text.say(
        f"Read {units.count(len(found), 'place')}."
        + " That is a catalogue: pick from it." * catalogue,
        "strong",
    )
    by_name, hint = (
        {landing.name: landing for landing in found},
        "Search and pick" + ", or take them all" * (not catalogue),
    )
    picked = (
        st.multiselect(
            hint, list(by_name), placeholder=hint, label_visibility="collapsed", select_all=False
        )
        if len(found) > 1
        else []
    )
    chosen = [by_name[name] for name in picked] or ([] if catalogue else found)

    def take(replace: bool) -> None:
        if session.set_landings(chosen) if replace else _add(session, chosen):
            session.frame += 1
            if not catalogue:
                uploads.clear("landings")
                session.memory["landings_tab"] = "Table"

    with st.container(horizontal=True):
        st.button(
            f"Add {units.count(len(chosen), 'landing')}",
            on_click=take,
            args=(False,),
            type="primary",
            disabled=not chosen,
        )
        st.button("Replace the present landings", on_click=take, args=(True,), disabled=not chosen)
    shown = chosen or found
    st.dataframe(
        _frame(shown), hide_index=True, column_config=_DEGREES, height=text.height(len(shown), 7)
    )
