"""One to three globes that share a camera. pydeck describes the layers, and web/ draws them and reports clicks."""

import functools
import json
import math
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pydeck
import streamlit as st

from planner.earth import relief_image
from planner.earth.seabed import Seabed
from planner.earth.sphere import bounds
from planner.paths import DATA
from planner.results import palette
from planner.results.map_scene import Scene
from planner.results.palette import PENS
from planner.results.sentences import Verdict
from planner.study.plan import Plan
from planner.ui.frame.session import Session
from planner.ui.frame.toolbar import file_stem
from planner.ui.widgets import downloads

PATCH_PIXELS = 2_400_000
_SCRIPTS = ("media.js", "labels.js", "panel.js", "picture.js", "globe.js")
_OVER = {"depthCompare": "always"}


class Panel(NamedTuple):
    scene: Scene
    title: str = ""
    status: str = ""
    facts: tuple[tuple[str, str], ...] = ()
    notes: tuple[str, ...] = ()


def show(
    session: Session,
    panels: list[Panel] | Scene,
    caption: Verdict,
    reserve_px: int = 190,
    mode: str = "look",
    on_event: Callable[[dict[str, Any]], Any] = lambda event: None,
    focus: relief_image.Box | None = None,
) -> None:
    """Draw globes as tall as the window less `reserve_px`. The mode is `look`, `place` (a landing) or `draw`."""
    panels = [Panel(panels)] if isinstance(panels, Scene) else panels
    scenes = [panel.scene for panel in panels]
    mapped, frame = all(scene.plan.scenario.mapped for scene in scenes), f"{session.frame} {focus}"
    seen = (st.session_state.get("globe") or {}).get("view")
    box = (
        tuple(seen["box"])
        if seen and seen["frame"] == frame
        else _around(focus or _box(scenes[0].plan))
    )
    images: list[tuple[str, str, relief_image.Box]] = (
        [("world", downloads.serve("world", _world(), "image/jpeg"), (-180, -90, 180, 90))]
        if mapped
        else []
    )
    if mapped and box and (box := _snapped(box)):
        images.append(
            (
                "patch",
                downloads.serve("patch", _patch(box, session.study.seabed), "image/jpeg"),
                box,
            )
        )
    legend = {pen: label for scene in scenes for pen, label in scene.legend.items()}
    data = {
        "library": st.components.v1.declare_component(
            "deck", path=Path(pydeck.__file__).parent / "nbextension/static"
        ).name,
        "layers": _layers(),
        "images": [{"id": name, "url": url, "bounds": edges} for name, url, edges in images],
        "panels": [{**panel._asdict(), "scene": _rows(panel.scene)} for panel in panels],
        "legend": [
            {**PENS[pen]._asdict(), "label": label, "pen": pen} for pen, label in legend.items()
        ],
        "fit": np.reshape(focus, (2, 2)).tolist() if focus else _outline(scenes),
        "colours": {
            "space": palette.SPACE,
            "sea": palette.SEA,
            "cable": palette.TREE,
            "closed": palette.BROKEN,
        },
        **{
            "frame": frame,
            "mode": mode if mapped else "look",
            "reserve": reserve_px,
            "mapped": mapped,
        },
        "attempts": session.attempts,
        **{"caption": caption, "study": session.scenario.name, "file": file_stem(session.scenario)},
    }
    st.components.v2.component(
        "globe", js=downloads.source(*_SCRIPTS), css=downloads.source("globe.css")
    )(
        data=data,
        key="globe",
        on_event_change=lambda: (
            (event := st.session_state["globe"].get("event")) and on_event(event)
        ),
        on_view_change=lambda: None,
    )


def prepare(plan: Plan) -> None:
    """Shade a plan's picture before anyone asks for it."""
    _patch(_snapped(_around(_box(plan))), plan.seabed)


def _box(plan: Plan) -> relief_image.Box | None:
    return bounds(plan.points) if plan.names else None


@functools.cache
def _layers() -> Any:
    """Return the layers without their rows, which never pass through deck.gl's converter: it runs text after @@."""
    layers = [
        pydeck.Layer("BitmapLayer", id="image", parameters=_OVER),
        pydeck.Layer(
            "SolidPolygonLayer",
            id="areas",
            get_polygon="rings",
            get_fill_color="fill",
            pickable=True,
            parameters=_OVER,
        ),
        pydeck.Layer(
            "PathLayer",
            id="strokes",
            get_path="path",
            get_color="rgb",
            get_width="width",
            width_units=pydeck.types.String("pixels"),
            joint_rounded=True,
            pickable=True,
            parameters=_OVER,
        ),
    ]
    view = pydeck.View(type="_GlobeView", controller=True, resolution=3)
    return json.loads(pydeck.Deck(layers, views=[view], map_provider=None).to_json())


def _rows(scene: Scene) -> dict[str, Any]:
    order, plan = list(PENS), scene.plan
    many = sum(stroke.pen == "route" for stroke in scene.strokes)
    lines = [
        (pen, np.array(ring.coords), tip, None)
        for pen, area, tip in scene.areas
        for ring in (area.exterior, *area.interiors)
    ]
    strokes = [
        {
            "path": points.round(4).tolist(),
            "rgb": [
                *PENS[pen].rgb,
                max(45, round(255 / max(1, many / 12) ** 0.45)) if pen == "route" else 255,
            ],
            **{
                "width": PENS[pen].width,
                "dash": PENS[pen].dash,
                "pen": pen,
                "tip": tip,
                "pair": pair,
            },
        }
        for pen, points, tip, pair in sorted(
            [*lines, *scene.strokes], key=lambda stroke: order.index(stroke[0])
        )
    ]
    areas = [
        {
            "rings": [list(ring.coords) for ring in (area.exterior, *area.interiors)],
            "fill": [*PENS[pen].rgb, 70],
            "tip": tip,
        }
        for pen, area, tip in scene.areas
    ]
    landings = [
        {
            "name": name,
            "at": point,
            "ring": PENS[scene.marked[number]].colour if number in scene.marked else None,
        }
        for number, (name, point) in enumerate(zip(plan.names, plan.points.tolist()))
    ]
    return {"strokes": strokes, "areas": areas, "landings": landings}


def _outline(scenes: list[Scene]) -> list[list[float]]:
    """Return points that the camera should keep in view."""
    lines = [stroke for scene in scenes for stroke in scene.strokes if stroke.pair]
    cables = [stroke.points[::3] for stroke in lines if stroke.pen != "route" or len(lines) < 30]
    points = np.vstack(
        [*(scene.plan.points for scene in scenes), *(cables if len(cables) < 200 else [])]
    )
    return list(points.round(4).tolist())


def _around(box: relief_image.Box | None) -> relief_image.Box | None:
    if box is None:
        return None
    west, south, east, north = box
    lon, lat = (west + east) / 2, (south + north) / 2
    squeeze = max(math.cos(math.radians(lat)), 0.2)
    reach = 0.95 * max(
        north - south, (east - west) * squeeze / 1.3, 0.05 if (west, south) != (east, north) else 10
    )
    return lon - 1.6 * reach / squeeze, lat - reach, lon + 1.6 * reach / squeeze, lat + reach


def _snapped(box: Any) -> relief_image.Box | None:
    """Return a box on round figures, so that nearby views share a picture; or None if the world's picture will do."""
    west, south, east, north = map(float, box)
    if not (1e-4 < east - west < 140 and 1e-4 < north - south < 100):
        return None
    step = 2.0 ** math.floor(math.log2((north - south) / 6))
    west, south, east, north = (
        step * edge for edge in (west // step, south // step, east // step + 1, north // step + 1)
    )
    return west, max(south, -89.0), east, min(north, 89.0)


@functools.lru_cache(24)
def _patch(box: relief_image.Box, seabed: Seabed | None) -> bytes:
    aspect = (
        (box[2] - box[0])
        * max(math.cos(math.radians((box[1] + box[3]) / 2)), 0.2)
        / (box[3] - box[1])
    )
    width = int(np.clip(math.sqrt(PATCH_PIXELS * aspect), 600, 4000))
    return relief_image.picture(box, width, PATCH_PIXELS // width, seabed)


@functools.cache
def _world() -> bytes:
    return (DATA / "world.jpg").read_bytes()
