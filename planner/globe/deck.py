"""Scenes as a pydeck Deck with a globe view.

Each scene has a view, "0" to "2", and layers whose ids start with that, as in "0/link". The
pictures of the seabed have plain ids, and show in every view.
"""

import math
from collections import defaultdict
from typing import Any, NamedTuple
from urllib.parse import quote

import numpy as np
import pydeck
import shapely
from pydeck.types import String

from planner.globe.backdrop import likely_view
from planner.results import lanes, palette
from planner.results.map_scene import ZONE_PENS, Scene, Stroke
from planner.results.palette import MapStyle, Pen, rgb

Row = dict[str, Any]

DECIMALS = 4  # of a degree, which is about 10 m
# In heights of the view. From this far, nearly half the Earth is in sight.
CAMERA_ALTITUDE = 12
MESH_DEGREES = 2  # the side of the flat pieces that pictures and areas are bent in
TILE_PX = 512  # At zoom 0, the equator is this long.
NOTEBOOK_HEIGHT_PX = 560
WHOLE_EARTH = (-90, -50, 110, 100)

DOT_PX = 4.5
DOT_RIM_PX = 1.5
RING_PX = 8.5
UNIT_PX = 17
NAME_PX = 14
# Routes grow fainter as they grow many, so that a tangle of them still shows its busy lanes.
ROUTES_AT_FULL_STRENGTH = 12
FADING_POWER = 0.45
FAINTEST_ROUTE = 0.18

# Where names compete for room, a higher rank is placed first.
QUIET_RANK = -1
PLAIN_RANK = 0
LIMITED_RANK = 1
MARKED_RANK = 2

# Everything lies on one surface, so the layers' order decides what shows, and never their depth.
# The globe view leaves out whatever faces away, which hides the far side.
_ON_TOP = {"depthCompare": "always", "depthWriteEnabled": False}
_BUILT_DOT = {"fill": [255, 255, 255], "rim": rgb(palette.SPACE)}
_DIAMOND = (
    '<svg xmlns="http://www.w3.org/2000/svg" width="64" height="64"><path d="M32,6 58,32 32,58 '
    f'6,32z" fill="{palette.UNIT}" stroke="{palette.SPACE}" stroke-width="7"/></svg>'
)


class PictureLink(NamedTuple):
    """Where the browser finds a picture of the seabed."""

    id: str
    url: str
    box: tuple[float, float, float, float]
    depths_m: tuple[int, ...]


def deck_of(scenes: list[Scene], style: MapStyle, pictures: list[PictureLink]) -> pydeck.Deck:
    layers = [_picture_layer(picture) for picture in pictures]
    for number, scene in enumerate(scenes):
        layers += _scene_layers(f"{number}/", scene, style)
    views = [
        pydeck.View(
            "_GlobeView",
            id=str(number),
            controller=True,
            altitude=CAMERA_ALTITUDE,
            resolution=MESH_DEGREES,
        )
        for number in range(len(scenes))
    ]
    return pydeck.Deck(
        # A layer with no rows would still have its shaders compiled.
        layers=[layer for layer in layers if layer.data != []],
        views=views,
        initial_view_state=_first_view(scenes[0]),
        map_provider=None,
        map_style=None,
        height=NOTEBOOK_HEIGHT_PX,
        tooltip={"text": "{tip}"},
    )


def rounded(points: np.ndarray) -> list[list[float]]:
    return points.round(DECIMALS).tolist()


def _text(text: str) -> str:
    """Return text that deck.gl will not run as an expression, as it does what starts with @@."""
    return f"\N{WORD JOINER}{text}" if text.startswith("@@") else text


def _first_view(scene: Scene) -> pydeck.ViewState:
    """Return a rough camera. Landfall's own pages frame the network exactly."""
    west, south, east, north = likely_view(scene.plan) or WHOLE_EARTH
    latitude = (south + north) / 2
    equator_px = NOTEBOOK_HEIGHT_PX * 360 / (north - south) * math.cos(math.radians(latitude))
    longitude = ((west + east) / 2 + 180) % 360 - 180
    return pydeck.ViewState(longitude, latitude, zoom=math.log2(equator_px / TILE_PX))


def _layer(kind: str, layer_id: str, rows: list[Row] | None, **props: Any) -> pydeck.Layer:
    return pydeck.Layer(kind, rows, id=layer_id, **({"parameters": _ON_TOP} | props))


def _picture_layer(picture: PictureLink) -> pydeck.Layer:
    return _layer(
        "BitmapLayer",
        picture.id,
        None,
        image=String(picture.url),
        bounds=list(picture.box),
        depths=list(picture.depths_m),
    )


def _scene_layers(prefix: str, scene: Scene, style: MapStyle) -> list[pydeck.Layer]:
    """Return a scene's layers, from the bottom of the drawing to the top."""
    landings = _landings(scene, style)
    return [
        *_area_layers(prefix, scene, style),
        *_line_layers(prefix, scene, style),
        _unit_layer(prefix, scene),
        *_landing_layers(prefix, landings),
        _name_layer(prefix, landings, style),
    ]


def _area_layers(prefix: str, scene: Scene, style: MapStyle) -> list[pydeck.Layer]:
    layers = []
    for name, pen in style.pens.items():
        areas = [area for area in scene.areas if area.pen == name]
        if not areas:
            continue
        rows = []
        for area in areas:
            rings = shapely.get_rings(area.polygon)
            row = {
                "polygon": [rounded(shapely.get_coordinates(ring)) for ring in rings],
                "tip": _text(area.tip),
            }
            if name in ZONE_PENS:
                row["nameAt"] = area.polygon.point_on_surface().coords[0]
            rows.append(row)
        fill = [*pen.rgb, round(255 * pen.fill)]
        layers.append(
            _layer(
                "SolidPolygonLayer",
                f"{prefix}{name}-area",
                rows,
                get_polygon="polygon",
                get_fill_color=fill,
                pickable=True,
                pen=String(name),
            )
        )
        edges = [{"path": rounded(line), "lane": 0} for area in areas for line in area.outlines]
        layers.append(_path_layer(f"{prefix}{name}-edge", edges, pen))
    return layers


def _line_layers(prefix: str, scene: Scene, style: MapStyle) -> list[pydeck.Layer]:
    offsets_px = lanes.offsets_px(scene)
    rows_by_pen = defaultdict(list)
    for stroke in scene.layered_strokes:
        rows_by_pen[stroke.pen].append(_line_row(stroke, lanes.offset_of(stroke, offsets_px)))

    layers = []
    for name, rows in rows_by_pen.items():
        pen = style.pens[name]
        if pen.cased:
            bare = [{"path": row["path"], "lane": row["lane"]} for row in rows]
            layers.append(_path_layer(f"{prefix}{name}-casing", bare, pen.casing))
        strength = _route_strength(len(rows)) if name == "route" else 1
        has_tips = any(row["tip"] for row in rows)
        props = {"pickable": has_tips, "pen": String(name)}
        layers.append(_path_layer(f"{prefix}{name}", rows, pen, strength, **props))
    return layers


def _route_strength(routes: int) -> float:
    return float(np.clip((ROUTES_AT_FULL_STRENGTH / routes) ** FADING_POWER, FAINTEST_ROUTE, 1))


def _line_row(stroke: Stroke, offset_px: float) -> Row:
    row = {"path": rounded(stroke.points), "lane": offset_px, "tip": _text(stroke.tip)}
    return row | {"pair": stroke.pair, "figures": stroke.figures}


def _path_layer(
    layer_id: str, rows: list[Row], pen: Pen, strength: float = 1, /, **props: Any
) -> pydeck.Layer:
    """Every line has the same extension, used or not, so that one shader draws them all."""
    return _layer(
        "PathLayer",
        layer_id,
        rows,
        get_path="path",
        get_color=[*pen.rgb, round(255 * strength)],
        get_width=pen.width,
        width_units=String("pixels"),
        joint_rounded=True,
        antialiasing=True,
        extensions=[
            pydeck.Extension("PathStyleExtension", dash=True, offset=True, dash_mode="path")
        ],
        get_offset=f"lane / {pen.width}",
        get_dash_array=[2 * part for part in pen.dash],  # deck.gl counts in half widths.
        dash_gap_pickable=True,
        **props,
    )


def _unit_layer(prefix: str, scene: Scene) -> pydeck.Layer:
    rows = [
        {
            "at": at,
            "icon": "diamond",
            "tip": _text(tip),
            "rank": MARKED_RANK if marked else PLAIN_RANK,
        }
        for _, at, tip, marked in scene.units
    ]
    return _layer(
        "IconLayer",
        f"{prefix}units",
        rows,
        get_position="at",
        get_icon="icon",
        icon_atlas=String(f"data:image/svg+xml,{quote(_DIAMOND)}"),
        icon_mapping={"diamond": {"x": 0, "y": 0, "width": 64, "height": 64}},
        get_size=UNIT_PX,
        parameters=_ON_TOP | {"cullMode": "none"},
        pickable=True,
    )


def _landings(scene: Scene, style: MapStyle) -> list[Row]:
    plan = scene.plan
    limited = scene.limited
    rows = []
    for number, position in enumerate(plan.points.tolist()):
        tip = _text(scene.landing_label(number))
        row = {"node": number, "at": position, "tip": tip, "rank": PLAIN_RANK, **_BUILT_DOT}
        if number in scene.marked:
            row |= {"rank": MARKED_RANK, "ring": style.pens[scene.marked[number]].rgb}
        elif number in limited:
            row["rank"] = LIMITED_RANK
        rows.append(row)
    hollow = {"fill": rgb(style.sea), "rim": rgb(style.text), "quiet": True}
    for number, site in enumerate(scene.other_sites, len(rows)):
        note = scene.site_notes.get(site.name, "Not taken")
        tip = _text(f"{site.name}\nA site for {site.place}. {note}")
        rows.append({"node": number, "at": site.position, "tip": tip, "rank": QUIET_RANK, **hollow})
    return rows


def _landing_layers(prefix: str, landings: list[Row]) -> list[pydeck.Layer]:
    in_pixels = {"radius_units": String("pixels"), "line_width_units": String("pixels")}
    rings = _layer(
        "ScatterplotLayer",
        f"{prefix}rings",
        [row for row in landings if "ring" in row],
        get_position="at",
        get_radius=RING_PX,
        get_fill_color="ring",
        **in_pixels,
    )
    dots = _layer(
        "ScatterplotLayer",
        f"{prefix}landings",
        landings,
        get_position="at",
        get_radius=DOT_PX + DOT_RIM_PX / 2,
        get_fill_color="fill",
        stroked=True,
        get_line_color="rim",
        get_line_width=DOT_RIM_PX,
        pickable=True,
        **in_pixels,
    )
    return [rings, dots]


def _name_layer(prefix: str, landings: list[Row], style: MapStyle) -> pydeck.Layer:
    """Return the names for other viewers. Landfall's own place them so that none overlap."""
    return _layer(
        "TextLayer",
        f"{prefix}names",
        [{"at": row["at"], "tip": row["tip"].partition("\n")[0]} for row in landings],
        get_position="at",
        get_text="tip",
        get_size=NAME_PX,
        get_color=rgb(style.text),
        get_pixel_offset=[0, -NAME_PX],
        character_set=String("auto"),
        font_family=String("sans-serif"),
        parameters=_ON_TOP | {"cullMode": "none"},
    )
