"""A scene laid out as a flat map. `templates/map.html` draws it in SVG."""

import base64
import functools
import math
from typing import Any, NamedTuple

import numpy as np
import shapely

from planner import units
from planner.earth import relief_image
from planner.earth.relief_image import Shading
from planner.earth.seabed import KM_PER_DEGREE, Seabed
from planner.earth.sphere import bounds
from planner.exports import map_labels
from planner.exports.map_frame import Box, Frame
from planner.exports.templating import template
from planner.results import lanes, palette
from planner.results.map_scene import Scene
from planner.results.palette import MapStyle, Pen

PICTURE_SCALE = 2  # pixels of the base picture to one of the map, which keeps print sharp
_SCALE_BAR_SHARE = 0.16  # of the map's width, at most
_KEPT_PICTURES = 8
_EMPTY_BOX = (-30, -30, 30, 30)
_WIDEST_SCALED_DEGREES = 60  # Over a taller map, no one scale bar is near true.


class Backdrop(NamedTuple):
    """The frame and base picture that several maps of one area share."""

    id: str
    frame: Frame
    jpeg_base64: str  # empty for a diagram of landings that have no positions
    style: MapStyle


class SvgPath(NamedTuple):
    pen: Pen
    lines: list[np.ndarray]  # in pixels: one line, or the rings of an area
    filled: bool = False

    @property
    def outline(self) -> str:
        """As SVG path data."""
        end = "Z" if self.filled else ""
        runs = (" ".join(f"{x:.1f},{y:.1f}" for x, y in line) for line in self.lines)
        return " ".join(f"M{run}{end}" for run in runs)


class Mark(NamedTuple):
    x: float
    y: float
    colour: str = ""


class ScaleBar(NamedTuple):
    width_px: float
    label: str


class Map(NamedTuple):
    backdrop: Backdrop
    paths: list[SvgPath]  # from the bottom of the drawing to the top
    dots: list[Mark]
    units: list[Mark]
    labels: list[map_labels.Label]
    scale_bar: ScaleBar | None
    legend: dict[str, str]  # the label of each pen that shows inside the frame


def backdrop(
    name: str, scenes: list[Scene], width: int, height: int, style: MapStyle = palette.LIGHT
) -> Backdrop:
    frame = Frame.around(_box_round(scenes), width, height)
    plan = scenes[0].plan
    jpeg = _picture(frame, style.shading, plan.seabed) if plan.scenario.mapped else ""
    return Backdrop(name, frame, jpeg, style)


def lay_out(scene: Scene, on: Backdrop, name_units: bool = False, figures: str = "") -> Map:
    """`figures` is the key of what to write beside each cable, if anything."""
    frame = on.frame
    pens = on.style.pens
    paths, pens_in_view = _paths(scene, frame, pens)
    spots = _spots(scene.points, frame)
    unit_spots = _spots(np.array([unit.position for unit in scene.units]), frame)
    dots = [
        Mark(x, y, pens[scene.marked[landing]].colour if landing in scene.marked else "#FFFFFF")
        for landing, (x, y) in enumerate(spots[: len(scene.plan.names)].tolist())
    ]
    dots += [Mark(x, y, "none") for x, y in spots[len(dots) :].tolist()]
    names = _landings_to_name(scene)
    if name_units:
        names |= {number: unit.name for number, unit in enumerate(scene.units, len(spots))}
    named_spots = [*spots, *unit_spots]
    for stroke in scene.strokes:
        if figures and stroke.figures:
            line = shapely.LineString(frame.pixels(stroke.points))
            names[len(named_spots)] = stroke.figures[figures]
            named_spots.append(line.interpolate(0.5, normalized=True).coords[0])
    drawn = shapely.MultiLineString([line for path in paths for line in path.lines])
    return Map(
        backdrop=on,
        paths=paths,
        dots=dots,
        units=[Mark(x, y) for x, y in unit_spots.tolist()],
        labels=map_labels.place(names, np.reshape(named_spots, (-1, 2)), drawn, frame),
        scale_bar=_scale_bar(frame) if on.jpeg_base64 else None,
        legend={pen: label for pen, label in scene.legend.items() if pen in pens_in_view},
    )


def document(drawn: Map) -> str:
    """Return a map as an SVG file of its own."""
    macros: Any = template("map.html").module
    return str(macros.document(drawn))


@functools.lru_cache(_KEPT_PICTURES)
def _picture(frame: Frame, shading: Shading, seabed: Seabed | None) -> str:
    size = PICTURE_SCALE * frame.width, PICTURE_SCALE * frame.height
    picture = relief_image.picture(frame.box, *size, shading, seabed)
    return base64.b64encode(picture.jpeg).decode()


def _box_round(scenes: list[Scene]) -> Box:
    edges = []
    for west, south, east, north in filter(None, (scene.box for scene in scenes)):
        # Points all along, since two corners alone do not say which way round the box goes.
        edges.append(np.linspace((west, south), (east, north), 50))
    return bounds(np.vstack(edges)) if edges else _EMPTY_BOX


def _spots(points: np.ndarray, frame: Frame) -> np.ndarray:
    return np.array([frame.pixels(point[None])[0] for point in points]).reshape(-1, 2).round(1)


def _paths(scene: Scene, frame: Frame, pens: dict[str, Pen]) -> tuple[list[SvgPath], set[str]]:
    """Return the areas and lines that touch the frame, and the pens that they use."""
    view = shapely.box(0, 0, frame.width, frame.height)
    paths = []
    used = set()
    for area in scene.areas:
        rings = [frame.pixels(np.array(ring.coords)) for ring in shapely.get_rings(area.polygon)]
        if view.intersects(shapely.Polygon(rings[0])):
            paths.append(SvgPath(pens[area.pen], rings, filled=True))
            paths.append(SvgPath(pens[area.pen], [frame.pixels(line) for line in area.outlines]))
            used.add(area.pen)
    offsets_px = lanes.offsets_px(scene)
    for stroke in scene.layered_strokes:
        line = frame.pixels(stroke.points)
        if len(line) > 1 and view.intersects(shapely.LineString(line)):
            pen = pens[stroke.pen]
            line = _moved_right(line, lanes.offset_of(stroke, offsets_px))
            if pen.cased:
                paths.append(SvgPath(pen.casing, [line]))
            paths.append(SvgPath(pen, [line]))
            used.add(stroke.pen)
    return paths, used


def _moved_right(line: np.ndarray, offset_px: float) -> np.ndarray:
    right, down = np.gradient(line, axis=0).T
    step = np.maximum(np.hypot(right, down), 1e-9)
    return line + offset_px * np.column_stack([-down / step, right / step])


def _landings_to_name(scene: Scene) -> dict[int, str]:
    """Return the landings by number. Those with limits have the first claim to a label."""
    limited = scene.limited
    order = sorted(range(len(scene.plan.names)), key=lambda landing: landing not in limited)
    others = {at: f"({site.name})" for at, site in enumerate(scene.other_sites, len(order))}
    return {landing: scene.landing_label(landing) for landing in order} | others


def _scale_bar(frame: Frame) -> ScaleBar | None:
    """Return a bar of 1, 2 or 5 times a power of ten kilometres, true at the middle of the map."""
    west, south, east, north = frame.box
    if north - south > _WIDEST_SCALED_DEGREES:
        return None
    width_km = (east - west) * KM_PER_DEGREE * math.cos(math.radians((south + north) / 2))
    most_km = _SCALE_BAR_SHARE * width_km
    power = 10.0 ** math.floor(math.log10(most_km))
    length_km = max(power * digit for digit in (1, 2, 5) if power * digit <= most_km)
    return ScaleBar(round(frame.width * length_km / width_km, 1), f"{units.exact(length_km)} km")
