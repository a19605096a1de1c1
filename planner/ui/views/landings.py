"""Putting landings into a study by hand: on the globe, by name, or in a table."""

import functools
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from planner import units
from planner.earth import gazetteer
from planner.earth.seabed import is_sea
from planner.errors import quoted
from planner.files.parse.tables.sheets import write_csv
from planner.files.read.landings import landing_rows
from planner.scenario import edits
from planner.scenario.entries import Landing
from planner.scenario.model import Scenario
from planner.ui.frame.session import Outdated, Session
from planner.ui.widgets import controls, downloads, layout, table_editor, text

NAME = "Name"
LATITUDE = "Latitude (°)"
LONGITUDE = "Longitude (°)"
GATEWAY = "Gateway"
GATEWAY_MEANING = (
    "Gateways are joined to each other through the rest of the world, which is never cut."
)
SITE_FOR = "Site for"
FIGURES = {"cost_usd": "Own cost ($)", "backhaul_km": "Backhaul (km)"}
DETAILS_MEANING = (
    "Of the sites for one place, just one is built. A landing’s own cost, for its station and "
    "backhaul, is added to the total. Its backhaul is added to each path that starts or ends there."
)

DECIMALS = 4  # of a degree: about 11 m
OFFSHORE_DEGREES = 0.3  # A click with no land this near, about 30 km, was not meant for a coast.
SAME_SPOT_KM = 0.1
SEARCH = "search"
SITES_FOR = "_sites_for"  # in the session's memory
MAX_FOUND = 5
MAX_ROWS_IN_VIEW = 12


def on_globe(session: Session, event: dict[str, Any]) -> None:
    if event["kind"] not in ("place", "move"):
        return
    lon, lat = event["at"]
    lon = round((lon + 180) % 360 - 180, DECIMALS)
    lat = round(lat, DECIMALS)
    if event["kind"] == "place":
        landing = Landing(name=gazetteer.name_at(lon, lat), lat=lat, lon=lon)
        accepted = _add(session, landing, by_name=False)
    else:
        accepted = change(session, event["name"], lat=lat, lon=lon, beach=None)
    if accepted:
        _warn_if_offshore(session, lon, lat)


def change(session: Session, name: str, /, **changes: Any) -> bool:
    number = _number_of(session, name)
    return session.edit(lambda now: edits.replace_entry(now, "landings", number, **changes))


def _number_of(session: Session, name: str) -> int:
    if name not in session.scenario.names:
        raise Outdated(f"the landing {quoted(name)} had been removed or renamed")
    return session.scenario.names.index(name)


def already_there(scenario: Scenario, landing: Landing, by_name: bool = True) -> Landing | None:
    """Return the study's landing at the same spot or, `by_name`, in the same town however spelt."""
    if landing.lat is None or not scenario.mapped:
        same = (each for each in scenario.landings if each.name == landing.name)
        return next(
            (each for each in same if (each.lat, each.lon) == (landing.lat, landing.lon)), None
        )
    reach_degrees = gazetteer.SAME_PLACE_KM / gazetteer.KM_PER_DEGREE
    for other in scenario.landings:
        if abs(other.position[1] - landing.lat) > reach_degrees:
            continue
        away_km = gazetteer.rough_km(*landing.position, *other.position)
        if away_km <= SAME_SPOT_KM:
            return other
        is_near = by_name and away_km <= gazetteer.SAME_PLACE_KM
        if is_near and gazetteer.name_one_place(landing.name, other.name):
            return other
    return None


def _add(session: Session, landing: Landing, by_name: bool = True) -> bool:
    if there := already_there(session.scenario, landing, by_name):
        session.say("notice", f"The study already has a landing there: {there.name}.")
        return False
    return add(session, [landing])


def place_being_added_to(session: Session) -> str | None:
    """Return the place that new landings are sites for, while the user has chosen one."""
    place = session.memory.get(SITES_FOR)
    return place if isinstance(place, str) and place in session.scenario.places else None


def add(session: Session, landings: list[Landing]) -> bool:
    if place := place_being_added_to(session):
        return session.edit(lambda scenario: edits.with_site(scenario, landings, place))
    return session.edit(lambda scenario: edits.add_landings(scenario, landings))


def _warn_if_offshore(session: Session, lon: float, lat: float) -> None:
    around = np.linspace(-OFFSHORE_DEGREES, OFFSHORE_DEGREES, 61)
    lons, lats = np.meshgrid((lon + around + 180) % 360 - 180, np.clip(lat + around, -90, 90))
    if is_sea(lons.ravel(), lats.ravel(), session.study.seabed).all():
        town, away_km = gazetteer.nearest(lon, lat)
        session.say(
            "notice",
            f"That landing is in open sea, {units.km(away_km)} from {town.name}. "
            "Unless it is a platform, drag it to a coast or press Undo.",
        )


def search(session: Session) -> None:
    def add_found(place: gazetteer.Place) -> None:
        if _add(session, Landing(name=place.name, lat=place.lat, lon=place.lon)):
            controls.empty_draft(session, SEARCH)
            session.frame += 1

    def add_typed() -> None:
        typed = (controls.held(SEARCH) or "").strip()
        if place := gazetteer.clearly_meant(typed):
            add_found(place)
        elif typed:
            session.say(
                "notice",
                f"Nothing was added: no one place is clearly {quoted(typed)}. "
                "Choose from the list, or click the globe.",
            )

    with layout.passing():
        if served := place_being_added_to(session):
            with layout.row():
                text.say(f"What you search, click or upload is a site for {served}.", "notice")
                controls.button("Done", "sites_done", lambda: session.memory.pop(SITES_FOR, None))
    hint = "Search coastal places by name"
    with layout.enter_adds("landing"):
        typed = controls.draft(
            hint,
            session,
            SEARCH,
            placeholder=hint,
            icon=":material/search:",
            live=True,
            autocomplete="off",
            label_visibility="collapsed",
        )
        # Enter presses this button, which is hidden, so it need not wait for the list.
        controls.button("Enter", "add_typed", add_typed)
        if not typed:
            return
        found = gazetteer.search(typed, MAX_FOUND)
        for number, place in enumerate(found):
            with layout.row():
                text.say(f"{place.label} ({place.lat:.1f}°, {place.lon:.1f}°)")
                controls.button(
                    "Add", f"add_place_{number}", functools.partial(add_found, place), place
                )
        if not found:
            text.say(
                "No coastal place has that name. "
                "Click the spot on the globe, or type its position in the table.",
                "quiet",
            )


def table(session: Session) -> None:
    landings = session.scenario.landings
    rows = [(landing.name, landing.lat, landing.lon, landing.gateway) for landing in landings]
    data = pd.DataFrame(rows, columns=[NAME, LATITUDE, LONGITUDE, GATEWAY])
    table_editor.editor(
        session,
        "landings",
        ("landings", *edits.PAIRED, "own_design"),
        data.astype({NAME: "string", LATITUDE: float, LONGITUDE: float, GATEWAY: "boolean"}),
        lambda base, edited: _commit(session, base, edited),
        num_rows="dynamic",
        column_config={GATEWAY: st.column_config.CheckboxColumn(help=GATEWAY_MEANING)},
        height=text.height(len(landings) + 1, MAX_ROWS_IN_VIEW),
    )
    with layout.row():
        remove = functools.partial(_remove, session)
        controls.picker("Remove a landing", "remove", session.scenario.names, remove)
        downloads.download(
            "Download CSV", lambda: write_csv(landing_rows(landings)), "landings.csv"
        )


def details(session: Session) -> None:
    """Show the table of what a landing may have besides a position."""

    def commit(base: Scenario, rows: table_editor.Rows) -> bool:
        landings = []
        for landing, (_, row) in zip(base.landings, rows, strict=True):
            changes = {key: row[heading] or 0 for key, heading in FIGURES.items()}
            place = edits.tidy(row[SITE_FOR]) or None
            is_fixed = landing.fixed and place == landing.site_for
            landings.append(dict(landing) | changes | {"site_for": place, "fixed": is_fixed})
        return session.edit(lambda _: edits.with_landings(base, landings))

    landings = session.scenario.landings
    rows = [
        (each.name, each.site_for, *(getattr(each, key) or None for key in FIGURES))
        for each in landings
    ]
    data = pd.DataFrame(rows, columns=[NAME, SITE_FOR, *FIGURES.values()])
    table_editor.editor(
        session,
        "details",
        ("landings", *edits.PAIRED, "own_design"),
        data.astype({NAME: "string", SITE_FOR: "string", **dict.fromkeys(FIGURES.values(), float)}),
        commit,
        disabled=[NAME],
        height=text.height(len(landings), MAX_ROWS_IN_VIEW - 2),
    )
    text.say(DETAILS_MEANING, "quiet")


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
        landing = {"name": row[NAME] or "", "lat": row[LATITUDE], "lon": row[LONGITUDE]}
        kept = {} if number is None else edits.fields_kept(base.landings[number], landing)
        landings.append(kept | landing | {"gateway": bool(row[GATEWAY])})
    return session.edit(lambda _: edits.with_landings(base, landings, renamed))


def _remove(session: Session, name: str) -> None:
    kept = list(session.scenario.landings)
    del kept[_number_of(session, name)]
    session.edit(lambda scenario: edits.with_landings(scenario, kept))
