"""Uploading zones: the questions, a preview, and the button that adds them."""

import pandas as pd
import streamlit as st

from planner import units
from planner.files.parse.questions import Dialogue
from planner.files.read.zones import read_zones, write_zones
from planner.scenario.model import Zone
from planner.ui.frame.session import Session
from planner.ui.views.uploads import sketch
from planner.ui.widgets import downloads, text, uploads

_SHOWN_ROWS = 5


def upload(session: Session) -> None:
    scenario = session.scenario

    def read(data: bytes, dialogue: Dialogue) -> tuple[list[Zone], bytes]:
        zones = [Zone(**zone) for zone in read_zones(data, dialogue)]
        scenario.changed(zones=[*scenario.zones, *zones])  # They must fit beside those there are.
        return zones, sketch.draw(scenario, zones)

    file = uploads.field("zones", "Or upload areas: GeoJSON, KML, GeoPackage or a zipped shapefile")
    label = "Download the zones" if scenario.zones else "Template"
    downloads.download(label, lambda: write_zones(scenario.zones), "zones.geojson", type="tertiary")
    if not file:
        return
    found = uploads.read("zones", file.getvalue(), read, (scenario.landings, scenario.zones))
    if not found:
        return
    zones, picture = found

    def add() -> None:
        if session.set(zones=[*session.scenario.zones, *zones]):
            uploads.clear("zones")

    st.button(f"Add {units.count(len(zones), 'zone')}", on_click=add, type="primary")
    sketch.show(picture, "The file's zones, with your landings")
    table = pd.DataFrame({"Zone": zone.name, "Effect": _effect(zone)} for zone in zones)
    st.dataframe(table, hide_index=True, height=text.height(len(zones), _SHOWN_ROWS))


def _effect(zone: Zone) -> str:
    if zone.cost_factor is None:
        return "Closed"
    return f"{units.exact(zone.cost_factor)} times the cost"
