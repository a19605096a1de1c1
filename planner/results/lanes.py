"""Lanes for cables that share a track, so that a map can draw them side by side.

This is greedy colouring. Each cable in turn, the longest first, takes the lane nearest to its own
route that none of its companions has. Only the drawing moves, by a few pixels.
"""

import itertools

import numpy as np
import shapely

from planner.results.map_scene import UNBUILT_PENS, Scene, Stroke
from planner.study.design import Cable

LANE_PX = 4.5
MAX_CABLES = 200  # More than this are too small on any map to tell apart.
# As shares of the network's span: about 3 pixels and 30, on a map that frames it.
NEAR_SHARE = 1 / 250
MIN_SHARED_SHARE = 1 / 25
MIN_SQUEEZE = 0.2


def offsets_px(scene: Scene) -> dict[Cable, float]:
    """Return how far to the right of its route each cable is drawn, for those that move."""
    cables = {stroke.cable: stroke.points for stroke in scene.strokes if stroke.figures}
    box = scene.box
    if box is None or not 1 < len(cables) <= MAX_CABLES:
        return {}
    west, south, east, north = box
    squeeze = max(np.cos(np.radians((south + north) / 2)), MIN_SQUEEZE)
    span = max((east - west) * squeeze, north - south)
    lines = {}
    for cable, points in cables.items():
        turns = np.round((points[:, 0].mean() - (west + east) / 2) / 360)
        if cable and len(points) > 1:
            lines[cable] = shapely.LineString((points - (360 * turns, 0)) * (squeeze, 1))

    lanes: dict[Cable, int] = {}
    for cable in sorted(lines, key=lambda cable: -lines[cable].length):
        line = lines[cable]
        ways = {other: way for other in lanes if (way := _way_along(line, lines[other], span))}
        # A lane to the right of a companion that runs the other way is to this cable's left.
        taken = {way * lanes[other] for other, way in ways.items()}
        # The side on which the cable really lies comes first, or the two would seem to cross.
        side = next((way * _side_of(line, lines[other]) for other, way in ways.items()), 1)
        outwards = (sign * lane for lane in itertools.count() for sign in (side, -side))
        lanes[cable] = next(lane for lane in outwards if lane not in taken)
    return {cable: lane * LANE_PX for cable, lane in lanes.items() if lane}


def offset_of(stroke: Stroke, offsets: dict[Cable, float]) -> float:
    """Return a stroke's offset. What is drawn over or under a cable moves with it."""
    if stroke.cable is None or stroke.pen in UNBUILT_PENS:
        return 0
    return offsets.get(stroke.cable, 0)


def _way_along(line: shapely.LineString, other: shapely.LineString, span: float) -> int:
    """Return 1 if two lines share a track one way, -1 if opposite ways, and 0 if they do not."""
    near = NEAR_SHARE * span
    if not shapely.dwithin(line, other, near):
        return 0
    points = shapely.points(shapely.get_coordinates(line.segmentize(near)))
    beside = points[shapely.dwithin(points, other, near)]
    if len(beside) < 2:
        return 0
    first, last = other.line_locate_point(beside[[0, -1]])
    if min(abs(last - first), len(beside) * near) < MIN_SHARED_SHARE * span:
        return 0
    return 1 if last > first else -1


def _side_of(line: shapely.LineString, other: shapely.LineString) -> int:
    """Return 1 if the middle of a line lies to the right of another, and otherwise -1."""
    middle = line.interpolate(0.5, normalized=True)
    share = other.line_locate_point(middle, normalized=True)
    shares = np.clip([share - NEAR_SHARE, share + NEAR_SHARE], 0, 1)
    behind, ahead = other.line_interpolate_point(shares, normalized=True)
    return -1 if shapely.LinearRing([behind, ahead, middle]).is_ccw else 1
