"""Scenes as the plain data that the globe's JavaScript draws."""

from typing import Any

import numpy as np
import shapely

from planner import units
from planner.earth.relief_image import SEA_COLOURS
from planner.results import basis, palette
from planner.results.map_scene import Scene
from planner.results.palette import PENS
from planner.scenario.model import Scenario

DECIMALS = 4  # of a degree, which is about 10 m
# With more lines than these, the camera frames the landings alone.
MOST_ROUTES_FRAMED = 30
MOST_CABLES_FRAMED = 200
FRAMING_STRIDE = 3  # Every third point of a cable is enough to keep it in view.
# Zones can be reshaped until they have this many corners in all, the simplest first.
MOST_EDITABLE_CORNERS = 5000

# Where names compete for room, a higher rank is placed first.
PLAIN_RANK = 0
LIMITED_RANK = 1
MARKED_RANK = 2


def styles() -> dict[str, Any]:
    return {
        "pens": {name: pen._asdict() for name, pen in PENS.items()},
        "colours": {
            "space": palette.SPACE,
            "sea": palette.SEA,
            "unit": palette.UNIT,
            "closed": palette.BROKEN,
        },
        "depths": [
            {"metres": metres, "colour": "#" + bytes(rgb).hex()}
            for metres, rgb in SEA_COLOURS.items()
        ],
    }


def drawing(scene: Scene) -> dict[str, Any]:
    """Return what a scene shows, each kind from the bottom of the drawing to the top."""
    order = list(PENS)
    strokes = [
        {"pen": stroke.pen, "path": _rows(stroke.points), "tip": stroke.tip, "pair": stroke.pair}
        for stroke in sorted(scene.strokes, key=lambda stroke: order.index(stroke.pen))
    ]
    areas = [
        {"pen": pen, "rings": _rings(polygon), "tip": tip} for pen, polygon, tip in scene.areas
    ]
    return {
        "areas": areas,
        "strokes": strokes,
        "units": [{"at": unit.position, "tip": unit.tip} for unit in scene.units],
        "landings": _landings(scene),
    }


def description(scene: Scene, subject: str) -> str:
    """Return a map's accessible name."""
    names = scene.plan.names
    if not names:
        return "Map with no landings yet"
    return f"Map of {units.count(len(names), 'landing')}: {units.listing(names)}. {subject}"


def legend(scenes: list[Scene]) -> list[dict[str, str]]:
    """Return every entry that the scenes may need. The browser shows those that are in view."""
    labels = {pen: label for scene in scenes for pen, label in scene.legend.items()}
    labels["unit"] = palette.UNIT_LABEL
    return [{"pen": pen, "label": label} for pen, label in labels.items()]


def footnotes(titled: list[tuple[str, Scene]]) -> list[str]:
    """Return a PNG's small print. A line on which the scenes differ is given for each, by title."""
    # An option that cannot be worked out has an empty scene, which says nothing true of it.
    titled = [(title, scene) for title, scene in titled if scene.plan.names] or titled[:1]
    titles = [title for title, _ in titled]
    lines = []
    for versions in zip(*(basis.footnotes(scene.plan) for _, scene in titled)):
        if len(set(versions)) == 1:
            lines.append(versions[0])
        else:
            lines += [f"{title} · {version}" for title, version in zip(titles, versions)]
    return lines


def outline(scenes: list[Scene]) -> list[list[float]]:
    """Return the points that the camera should keep in view."""
    lines = [stroke for scene in scenes for stroke in scene.strokes if stroke.pair]
    if len(lines) >= MOST_ROUTES_FRAMED:
        lines = [stroke for stroke in lines if stroke.pen != "route"]
    if len(lines) >= MOST_CABLES_FRAMED:
        lines = []
    landings = [scene.plan.points for scene in scenes]
    cables = [stroke.points[::FRAMING_STRIDE] for stroke in lines]
    return _rows(np.vstack([*landings, *cables]))


def editable_zones(scenario: Scenario) -> list[dict[str, Any]]:
    """Return the zones' own corners, with no ring repeating its first."""
    zones = []
    corners = 0
    for number, zone in sorted(enumerate(scenario.zones), key=lambda entry: len(entry[1].corners)):
        corners += len(zone.corners)
        if corners > MOST_EDITABLE_CORNERS:
            break
        polygons = [
            [ring[:-1] if ring[0] == ring[-1] else ring for ring in rings]
            for rings in zone.polygons
        ]
        zones.append({"number": number, "name": zone.name, "polygons": polygons})
    return zones


def _landings(scene: Scene) -> list[dict[str, Any]]:
    plan = scene.plan
    limited = {name for limit in plan.scenario.limits for name in (limit.a, limit.b)}
    landings = []
    for number, (name, position) in enumerate(zip(plan.names, plan.points.tolist())):
        landing = {"name": name, "at": position, "rank": PLAIN_RANK}
        if number in scene.marked:
            landing |= {"rank": MARKED_RANK, "ring": PENS[scene.marked[number]].colour}
        elif name in limited:
            landing["rank"] = LIMITED_RANK
        landings.append(landing)
    return landings


def _rings(polygon: shapely.Polygon) -> list[list[list[float]]]:
    return [_rows(shapely.get_coordinates(ring)) for ring in shapely.get_rings(polygon)]


def _rows(points: np.ndarray) -> list[list[float]]:
    return points.round(DECIMALS).tolist()
