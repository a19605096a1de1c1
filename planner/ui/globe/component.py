"""One to three globes that share a camera, as a Streamlit component. See docs/globe.md."""

from collections.abc import Callable
from typing import Any, Literal, NamedTuple

import numpy as np
import streamlit as st

from planner.earth.relief_image import Box
from planner.results.map_scene import Scene
from planner.results.sentences import Verdict
from planner.study.plan import Plan
from planner.ui.frame.session import Session
from planner.ui.frame.toolbar import file_stem
from planner.ui.globe import backdrop, scene_data
from planner.ui.widgets import scripts

KEY = "globe"
CREDITS = "Seabed: NOAA · Borders: Natural Earth · Places: GeoNames (CC BY 4.0)"

# What a click does: choose a landing or a link, place a landing, or draw and reshape zones.
Mode = Literal["look", "place", "draw"]


class Panel(NamedTuple):
    """One globe, with a title above it and the rest below."""

    scene: Scene
    title: str = ""
    status: str = ""
    facts: tuple[tuple[str, str], ...] = ()  # a label and its value
    notes: tuple[str, ...] = ()


def show(
    session: Session,
    panels: list[Panel] | Scene,
    caption: Verdict,
    reserve_px: int = 190,
    mode: Mode = "look",
    on_event: Callable[[dict[str, Any]], Any] = lambda event: None,
    focus: Box | None = None,
) -> None:
    """Draw globes as tall as the window less `reserve_px`.

    The camera frames the landings and cables, or else `focus`. The caption heads the PNG.
    """
    if isinstance(panels, Scene):
        panels = [Panel(panels)]
    scenes = [panel.scene for panel in panels]
    mapped = all(scene.plan.scenario.mapped for scene in scenes)
    if not mapped:
        mode = "look"
    # The browser frames its camera afresh whenever this changes.
    frame = f"{session.frame} {focus}"
    box = _box_in_view(frame) or backdrop.likely_view(scenes[0].plan, focus)

    data = {
        "panels": [_panel_data(panel, caption) for panel in panels],
        "legend": scene_data.legend(scenes),
        "zones": scene_data.editable_zones(session.scenario) if mode == "draw" else [],
        **scene_data.styles(),
        "mapped": mapped,
        "mode": mode,
        "reserve": reserve_px,
        "frame": frame,
        "fit": np.reshape(focus, (2, 2)).tolist() if focus else scene_data.outline(scenes),
        "pictures": backdrop.pictures(box, session.study.seabed) if mapped else [],
        "cellDegrees": backdrop.cell_degrees(session.study.seabed),
        # A refused edit changes nothing else, and this sends a dragged landing or corner back.
        "attempts": session.attempts,
        "headline": caption.headline,
        "detail": caption.detail,
        "study": session.scenario.name,
        "credits": CREDITS,
        "footnotes": scene_data.footnotes([(panel.title, panel.scene) for panel in panels]),
        "fileStem": file_stem(session.scenario),
    }

    def pass_event_on() -> None:
        if event := st.session_state[KEY].get("event"):
            on_event(event)

    scripts.component("globe/main.js", css="globe/globe.css")(
        data=data, key=KEY, on_event_change=pass_event_on, on_view_change=lambda: None
    )


def prepare(plan: Plan) -> None:
    """Shade a plan's picture before anyone asks for it."""
    backdrop.prepare(plan)


def _box_in_view(frame: str) -> Box | None:
    """Return the box that the browser last asked a sharp picture of, if it still holds."""
    view = (st.session_state.get(KEY) or {}).get("view")
    if not view or view["frame"] != frame:
        return None
    west, south, east, north = map(float, view["box"])
    return west, south, east, north


def _panel_data(panel: Panel, caption: Verdict) -> dict[str, Any]:
    return {
        **panel._asdict(),
        "scene": scene_data.drawing(panel.scene),
        "description": scene_data.description(panel.scene, panel.title or caption.headline),
    }
