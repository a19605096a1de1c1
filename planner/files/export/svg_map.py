"""A scene laid out as a flat map. The report's template draws it in SVG."""

import base64
import math
from typing import NamedTuple

import numpy as np
import shapely

from planner import units
from planner.earth import relief_image
from planner.earth.seabed import KM_PER_DEGREE
from planner.earth.sphere import bounds
from planner.files.export import map_labels
from planner.files.export.map_frame import Box, Frame
from planner.results.map_scene import Scene
from planner.results.palette import PENS, Pen

PICTURE_SCALE = 2  # pixels of the base picture to one of the map, which keeps print sharp
_SCALE_BAR_SHARE = 0.16  # of the map's width, at most
_EMPTY_BOX = (-30, -30, 30, 30)
_WIDEST_SCALED_DEGREES = 60  # Over a taller map, no one scale bar is near true.


class Backdrop(NamedTuple):
    """The frame and base picture that several maps of one area share."""

    id: str
    frame: Frame
    jpeg_base64: str  # empty for a diagram of landings that have no positions


class Path(NamedTuple):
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
    paths: list[Path]  # from the bottom of the drawing to the top
    dots: list[Mark]
    units: list[Mark]
    labels: list[map_labels.Label]
    scale_bar: ScaleBar | None
    legend: dict[str, str]  # the label of each pen that shows inside the frame


def backdrop(name: str, scenes: list[Scene], width: int, height: int) -> Backdrop:
    frame = Frame.around(_box_round(scenes), width, height)
    plan = scenes[0].plan
    if not plan.scenario.mapped:
        return Backdrop(name, frame, "")
    size = PICTURE_SCALE * width, PICTURE_SCALE * height
    jpeg = relief_image.picture(frame.box, *size, plan.seabed)
    return Backdrop(name, frame, base64.b64encode(jpeg).decode())


def lay_out(scene: Scene, on: Backdrop, name_units: bool = False) -> Map:
    frame = on.frame
    paths, pens_in_view = _paths(scene, frame)
    spots = _spots(scene.plan.points, frame)
    unit_spots = _spots(np.array([unit.position for unit in scene.units]), frame)
    dots = [
        Mark(x, y, PENS[scene.marked.get(landing, "chosen")].colour)
        for landing, (x, y) in enumerate(spots.tolist())
    ]
    names = _landings_to_name(scene)
    if name_units:
        names |= {number: unit.name for number, unit in enumerate(scene.units, len(spots))}
    drawn = shapely.MultiLineString([line for path in paths for line in path.lines])
    return Map(
        backdrop=on,
        paths=paths,
        dots=dots,
        units=[Mark(x, y) for x, y in unit_spots.tolist()],
        labels=map_labels.place(names, np.vstack([spots, unit_spots]), drawn, frame),
        scale_bar=_scale_bar(frame) if on.jpeg_base64 else None,
        legend={pen: label for pen, label in scene.legend.items() if pen in pens_in_view},
    )


def _box_round(scenes: list[Scene]) -> Box:
    edges = []
    for west, south, east, north in filter(None, (scene.box for scene in scenes)):
        # Points all along, since two corners alone do not say which way round the box goes.
        edges.append(np.linspace((west, south), (east, north), 50))
    return bounds(np.vstack(edges)) if edges else _EMPTY_BOX


def _spots(points: np.ndarray, frame: Frame) -> np.ndarray:
    return np.array([frame.pixels(point[None])[0] for point in points]).reshape(-1, 2).round(1)


def _paths(scene: Scene, frame: Frame) -> tuple[list[Path], set[str]]:
    """Return the areas and lines that touch the frame, and the pens that they use."""
    view = shapely.box(0, 0, frame.width, frame.height)
    paths = []
    pens = set()
    for pen, area, _ in scene.areas:
        rings = [frame.pixels(np.array(ring.coords)) for ring in shapely.get_rings(area)]
        if view.intersects(shapely.Polygon(rings[0])):
            paths.append(Path(PENS[pen], rings, filled=True))
            pens.add(pen)
    for stroke in sorted(scene.strokes, key=lambda stroke: list(PENS).index(stroke.pen)):
        line = frame.pixels(stroke.points)
        if len(line) > 1 and view.intersects(shapely.LineString(line)):
            paths.append(Path(PENS[stroke.pen], [line]))
            pens.add(stroke.pen)
    return paths, pens


def _landings_to_name(scene: Scene) -> dict[int, str]:
    """Return the landings by number. Those with limits have the first claim to a label."""
    names = scene.plan.names
    limited = {end for limit in scene.plan.scenario.limits for end in (limit.a, limit.b)}
    order = sorted(range(len(names)), key=lambda landing: names[landing] not in limited)
    return {landing: names[landing] for landing in order}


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
