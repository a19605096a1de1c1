"""One to three globes that share a camera, as a Streamlit component. See docs/globe.md."""

from collections.abc import Callable
from typing import Any, Literal, NamedTuple

import numpy as np
import pydeck
import streamlit as st

from planner.earth.relief_image import Box
from planner.exports import svg_map
from planner.globe import backdrop, stage_data
from planner.globe.stage_data import Panel
from planner.globe.standalone import DECK_GL, WEB
from planner.results import palette
from planner.results.map_scene import FIGURES, Scene
from planner.results.sentences import Verdict
from planner.study.plan import Plan
from planner.ui.frame.session import Session
from planner.ui.widgets import controls, scripts
from planner.ui.widgets.streamlit_internals import serve_bytes, serve_folder

KEY = "globe"
LOOK_KEY = "globe_look"
# The size of a map without WebGL, alone and beside others.
FLAT_MAP_PX = (960, 600)
SMALL_FLAT_MAP_PX = (460, 420)

# What a click does: choose a landing or a link, place a landing, or draw and reshape zones.
Mode = Literal["look", "place", "draw"]


class Look(NamedTuple):
    """How one browser draws its maps. It is no part of the study."""

    style: str = palette.DARK.name
    figures: str = ""  # one of FIGURES, or none
    flat: bool = False  # whether it lacks WebGL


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
    look = _look()
    style = palette.STYLES[look.style]
    # The browser frames its camera afresh whenever this changes.
    frame = f"{session.frame} {focus}"

    data = stage_data.surroundings(panels, caption, style, serve_bytes)
    data |= {
        "look": look._asdict(),
        "reserve": reserve_px,
        "frame": frame,
        # A refused edit changes nothing else, and this sends a dragged landing or corner back.
        "attempts": session.attempts,
        "seen": controls.events(KEY, on_event),
        "modules": scripts.folder_address(WEB),
        "deckGl": serve_folder(f"deck-gl-{pydeck.__version__}", DECK_GL.parent) + DECK_GL.name,
    }
    if look.flat:
        data["flatMaps"] = _flat_maps(scenes, look)
    else:
        view = _box_in_view(frame) or backdrop.likely_view(scenes[0].plan, focus)
        data["deck"] = stage_data.deck_json(stage_data.deck_for(scenes, style, view, serve_bytes))
        data["mode"] = mode if data["mapped"] else "look"
    if data["mode"] == "draw":
        data["zones"] = stage_data.editable_zones(session.scenario)
    if focus:
        data["fit"] = np.reshape(focus, (2, 2)).tolist()

    scripts.component("globe.js", css=WEB / "globe.css")(
        data=data,
        key=KEY,
        on_event_change=lambda: None,
        on_view_change=lambda: None,
        on_look_change=lambda: None,
    )


def prepare(plan: Plan) -> None:
    """Shade a plan's picture before anyone asks for it."""
    backdrop.pictures(backdrop.likely_view(plan), palette.DARK, plan.seabed)


def _reported(name: str) -> Any:
    return (st.session_state.get(KEY) or {}).get(name)


def _look() -> Look:
    """Return what the browser last asked for. The component forgets that on another page."""
    if asked := _reported("look"):
        style, figures = asked["style"], asked["figures"]
        if style in palette.STYLES and (not figures or figures in FIGURES):
            st.session_state[LOOK_KEY] = Look(style, figures, bool(asked["flat"]))
    look: Look = st.session_state.get(LOOK_KEY, Look())
    return look


def _box_in_view(frame: str) -> Box | None:
    """Return the box that the browser last asked a sharp picture of, if it still holds."""
    view = _reported("view")
    if not view or view["frame"] != frame:
        return None
    west, south, east, north = map(float, view["box"])
    return west, south, east, north


def _flat_maps(scenes: list[Scene], look: Look) -> list[dict[str, Any]]:
    size = FLAT_MAP_PX if len(scenes) == 1 else SMALL_FLAT_MAP_PX
    shared = svg_map.backdrop("flat", scenes, *size, palette.STYLES[look.style])
    maps = []
    for number, scene in enumerate(scenes):
        drawn = svg_map.lay_out(scene, shared, name_units=True, figures=look.figures)
        url = serve_bytes(f"flat-{number}", svg_map.document(drawn).encode(), "image/svg+xml")
        maps.append({"url": url, "pens": [*drawn.legend, *(["unit"] if drawn.units else [])]})
    return maps
