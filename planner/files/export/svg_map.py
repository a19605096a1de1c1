"""A scene laid out as a flat map. The report's template draws it in SVG."""

import base64
import math
import unicodedata
from typing import NamedTuple

import numpy as np
import shapely

from planner import units
from planner.earth import relief_image
from planner.earth.seabed import KM_PER_DEGREE
from planner.earth.sphere import bounds
from planner.files.export.map_frame import Box, Frame
from planner.results.map_scene import Scene
from planner.results.palette import PENS, Pen

FONT_PX = 13
DOT_RADIUS_PX = 4
MAX_LABEL_LETTERS = 26
PICTURE_SCALE = 2  # pixels of the base picture to one of the map, which keeps print sharp
_LETTER_WIDTH = 0.58  # of the font's size, for all but East Asian letters
_LABEL_HEIGHT_PX = 16
_LABEL_GAP_PX = 7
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
    outline: str  # as SVG path data
    filled: bool = False


class Mark(NamedTuple):
    x: float
    y: float
    text: str = ""  # a label's text, or a dot's colour


class ScaleBar(NamedTuple):
    width_px: float
    label: str


class Map(NamedTuple):
    backdrop: Backdrop
    paths: list[Path]  # from the bottom of the drawing to the top
    dots: list[Mark]
    units: list[Mark]
    labels: list[Mark]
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


def lay_out(scene: Scene, on: Backdrop) -> Map:
    frame = on.frame
    paths, pens_in_view = _paths(scene, frame)
    spots = _spots(scene.plan.points, frame)
    unit_spots = _spots(np.array([unit.position for unit in scene.units]), frame)
    dots = [
        Mark(x, y, PENS[scene.marked.get(landing, "chosen")].colour)
        for landing, (x, y) in enumerate(spots.tolist())
    ]
    names = [*scene.plan.names, *(unit.name for unit in scene.units)]
    return Map(
        backdrop=on,
        paths=paths,
        dots=dots,
        units=[Mark(x, y) for x, y in unit_spots.tolist()],
        labels=_labels(names, np.vstack([spots, unit_spots]), _label_order(scene), frame),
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
            outline = " ".join(f"{_path_data(ring)}Z" for ring in rings)
            paths.append(Path(PENS[pen], outline, filled=True))
            pens.add(pen)
    for stroke in sorted(scene.strokes, key=lambda stroke: list(PENS).index(stroke.pen)):
        line = frame.pixels(stroke.points)
        if len(line) > 1 and view.intersects(shapely.LineString(line)):
            paths.append(Path(PENS[stroke.pen], _path_data(line)))
            pens.add(stroke.pen)
    return paths, pens


def _path_data(pixels: np.ndarray) -> str:
    return "M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in pixels)


def _label_order(scene: Scene) -> list[int]:
    """Return the nodes in order of their claim to a label: limited landings, others, units."""
    names = scene.plan.names
    limited = {end for limit in scene.plan.scenario.limits for end in (limit.a, limit.b)}
    landings = sorted(range(len(names)), key=lambda landing: names[landing] not in limited)
    return [*landings, *range(len(names), len(names) + len(scene.units))]


def _labels(names: list[str], spots: np.ndarray, order: list[int], frame: Frame) -> list[Mark]:
    """Put each name on the first side of its dot that is free, or leave it out."""
    taken = np.hstack([spots - DOT_RADIUS_PX, spots + DOT_RADIUS_PX])  # left, top, right, bottom
    labels = []
    for node in order:
        text = units.short(names[node], MAX_LABEL_LETTERS)
        size = np.array([_text_width(text), _LABEL_HEIGHT_PX])
        for side in ((1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (-1, -1), (1, 1), (-1, 1)):
            centre = spots[node] + np.array(side) * (size / 2 + _LABEL_GAP_PX)
            top_left = centre - size / 2
            bottom_right = centre + size / 2
            inside = (top_left > 0).all() and (bottom_right < (frame.width, frame.height)).all()
            overlaps = ((top_left < taken[:, 2:]) & (bottom_right > taken[:, :2])).all(axis=1)
            if inside and not overlaps.any():
                taken = np.vstack([taken, [*top_left, *bottom_right]])
                labels.append(Mark(*centre.round().tolist(), text))
                break
    return labels


def _text_width(text: str) -> float:
    is_wide = [unicodedata.east_asian_width(letter) in "WF" for letter in text]
    return FONT_PX * (sum(is_wide) + _LETTER_WIDTH * is_wide.count(False))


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
