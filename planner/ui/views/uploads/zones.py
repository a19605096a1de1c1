"""Uploading zones: the questions, a preview, and the button that adds them."""

import functools

import pandas as pd
import streamlit as st

from planner import units
from planner.files.parse.questions import Dialogue
from planner.files.read.zones import read_zones, write_zones
from planner.results import basis
from planner.scenario.entries import Zone
from planner.ui.frame.session import Session
from planner.ui.views.uploads import sketch
from planner.ui.widgets import controls, downloads, text, uploads

_SHOWN_ROWS = 5


def upload(session: Session) -> None:
    scenario = session.scenario

    def read(data: bytes, dialogue: Dialogue) -> tuple[list[Zone], bytes]:
        zones = [Zone(**zone) for zone in read_zones(data, dialogue)]
        scenario.changed(zones=[*scenario.zones, *zones])  # They must fit beside those there are.
        return zones, sketch.draw(scenario, zones)

    file = uploads.field("zones", "Or upload areas: GeoJSON, KML, GeoPackage or a zipped shapefile")
    if not file:
        label = "Download the zones" if scenario.zones else "Template"
        write = functools.partial(write_zones, scenario.zones)
        downloads.download(label, write, "zones.geojson", type="tertiary")
        return
    found = uploads.read("zones", file.getvalue(), read, (scenario.landings, scenario.zones))
    if not found:
        return
    zones, picture = found

    def add() -> None:
        if session.set(zones=[*session.scenario.zones, *zones]):
            uploads.clear("zones")

    label = f"Add {units.count(len(zones), 'zone')}"
    controls.button(label, "take_zones", add, zones, type="primary")
    sketch.show(picture, "Red is closed, green dearer and orange a hazard. Dots are landings.")
    table = pd.DataFrame({"Zone": zone.name, "Effect": basis.zone_effect(zone)} for zone in zones)
    st.dataframe(table, hide_index=True, height=text.height(len(zones), _SHOWN_ROWS))
