"""Putting landings into a study by hand: on the globe, by name, or in a table."""

from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from planner import units
from planner.earth import gazetteer
from planner.earth.seabed import is_sea
from planner.files.parse.sheets import write_csv
from planner.files.read.landings import landing_rows
from planner.scenario import edits
from planner.scenario.entries import Landing
from planner.scenario.model import Scenario
from planner.ui.frame.session import Session
from planner.ui.widgets import controls, downloads, layout, table_editor, text

NAME = "Name"
LATITUDE = "Latitude (°)"
LONGITUDE = "Longitude (°)"

DECIMALS = 4  # of a degree: about 11 m
OFFSHORE_DEGREES = 0.3  # A click with no land this near, about 30 km, was not meant for a coast.
MAX_FOUND = 5
MAX_ROWS_IN_VIEW = 12


def on_globe(session: Session, event: dict[str, Any]) -> None:
    if event["kind"] not in ("place", "move"):
        return
    lon, lat = event["at"]
    lon = round((lon + 180) % 360 - 180, DECIMALS)
    lat = round(lat, DECIMALS)
    names = session.scenario.names
    if event["kind"] == "place":
        accepted = _add(session, Landing(name=gazetteer.name_at(lon, lat), lat=lat, lon=lon))
    elif event["name"] in names:
        number = names.index(event["name"])
        accepted = session.edit(
            lambda scenario: edits.replace_entry(scenario, "landings", number, lat=lat, lon=lon)
        )
    else:
        return
    if accepted:
        _warn_if_offshore(session, lon, lat)


def _add(session: Session, landing: Landing) -> bool:
    return session.edit(lambda scenario: edits.add_landings(scenario, [landing]))


def _warn_if_offshore(session: Session, lon: float, lat: float) -> None:
    around = np.linspace(-OFFSHORE_DEGREES, OFFSHORE_DEGREES, 61)
    lons, lats = np.meshgrid((lon + around + 180) % 360 - 180, np.clip(lat + around, -90, 90))
    if is_sea(lons.ravel(), lats.ravel(), session.study.seabed).all():
        town, away_km = gazetteer.nearest(lon, lat)
        session.message = (
            "notice",
            f"That landing is in open sea, {units.km(away_km)} from {town.name}. "
            "Unless it is a platform, drag it to a coast or press Undo.",
        )


def search(session: Session) -> None:
    def add(number: int) -> None:
        # Searched for again, since Enter can come before the list has caught up with the typing.
        for place in gazetteer.search(st.session_state["search"], MAX_FOUND)[number : number + 1]:
            if _add(session, Landing(name=place.name, lat=place.lat, lon=place.lon)):
                controls.empty("search")
                session.frame += 1

    hint = "Search coastal places by name"
    with layout.enter_adds("landing"):
        typed = st.text_input(
            hint,
            placeholder=hint,
            icon=":material/search:",
            live=True,
            label_visibility="collapsed",
            **controls.emptiable("search"),
        )
        if not typed:
            return
        found = gazetteer.search(typed, MAX_FOUND)
        for number, place in enumerate(found):
            with layout.row():
                text.say(f"{place.label} ({place.lat:.1f}°, {place.lon:.1f}°)")
                st.button("Add", on_click=add, args=(number,), key=f"add_place_{number}")
        if not found:
            text.say(
                "No coastal place has that name. "
                "Click the spot on the globe, or type its position in the table.",
                "quiet",
            )


def table(session: Session) -> None:
    landings = session.scenario.landings
    rows = [(landing.name, landing.lat, landing.lon) for landing in landings]
    data = pd.DataFrame(rows, columns=[NAME, LATITUDE, LONGITUDE])
    degrees = st.column_config.NumberColumn(format=f"%.{DECIMALS}f", step=10**-DECIMALS)
    table_editor.editor(
        session,
        "landings",
        data.astype({NAME: "string", LATITUDE: float, LONGITUDE: float}),
        lambda base, edited: _commit(session, base, edited),
        num_rows="dynamic",
        column_config={LATITUDE: degrees, LONGITUDE: degrees},
        height=text.height(len(landings) + 1, MAX_ROWS_IN_VIEW),
    )
    with layout.row():
        _remover(session)
        downloads.download(
            "Download CSV", lambda: write_csv(landing_rows(landings)), "landings.csv"
        )


def _commit(session: Session, base: Scenario, rows: table_editor.Rows) -> bool:
    needed = [NAME]
    if base.routing != "table" or base.mapped:
        needed += [LATITUDE, LONGITUDE]
    landings = []
    renamed = {}
    for number, row in rows:
        if number is None:
            if any(row[column] in (None, "") for column in needed):
                continue  # A new row counts once it is filled in.
        elif (name := edits.tidy(row[NAME])) != base.names[number]:
            renamed[base.names[number]] = name
        landings.append({"name": row[NAME] or "", "lat": row[LATITUDE], "lon": row[LONGITUDE]})
    return session.set_landings(landings, renamed, base)


def _remover(session: Session) -> None:
    def remove() -> None:
        name = st.session_state["remove"]
        st.session_state["remove"] = None
        session.set_landings([each for each in session.scenario.landings if each.name != name])

    hint = "Remove a landing"
    st.selectbox(
        hint,
        session.scenario.names,
        index=None,
        key="remove",
        on_change=remove,
        placeholder=hint,
        label_visibility="collapsed",
    )
