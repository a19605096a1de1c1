"""All that the globe's scripts are given: the deck, and the words and keys that surround it."""

import base64
import functools
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pydeck
from pydeck.bindings.json_tools import serialize

from planner import units
from planner.earth.relief_image import Box
from planner.globe import backdrop
from planner.globe.deck import PictureLink, deck_of, rounded
from planner.paths import DATA
from planner.results import basis, palette
from planner.results.map_scene import FIGURES, Scene
from planner.results.palette import MapStyle
from planner.results.sentences import Verdict
from planner.scenario.model import Scenario

# Given a name, some bytes and their media type, it returns where the browser can fetch them.
Publisher = Callable[[str, bytes, str], str]

CREDITS = "Seabed: NOAA · Borders: Natural Earth · Names: GeoNames, Marine Regions (CC BY 4.0)"

# With more lines than these, the camera frames the landings alone.
MAX_ROUTES_FRAMED = 30
MAX_CABLES_FRAMED = 200
FRAMING_STRIDE = 3  # Every third point of a cable is enough to keep it in view.
# Zones can be reshaped until they have this many corners in all, the simplest first.
MAX_EDITABLE_CORNERS = 5000


class Panel(NamedTuple):
    """One globe, with a title above it and the rest below."""

    scene: Scene
    title: str = ""
    status: str = ""
    facts: tuple[tuple[str, str], ...] = ()  # a label and its value
    notes: tuple[str, ...] = ()


def data_url(_name: str, content: bytes, media_type: str) -> str:
    """The publisher for a file that stands alone."""
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"


def deck_for(
    scenes: list[Scene], style: MapStyle, view: Box | None, publish: Publisher
) -> pydeck.Deck:
    """Return the scenes' deck, with a picture that is sharp in `view`."""
    links = []
    if is_mapped(scenes):
        for name, picture in backdrop.pictures(view, style, scenes[0].plan.seabed).items():
            url = publish(name, picture.jpeg, "image/jpeg")
            links.append(PictureLink(name, url, picture.box, picture.depths_m))
    return deck_of(scenes, style, links)


def deck_json(deck: pydeck.Deck) -> str:
    # `to_json` indents, which is ten times slower.
    return str(serialize(deck, compact=True))


def is_mapped(scenes: list[Scene]) -> bool:
    return all(scene.plan.scenario.mapped for scene in scenes)


def surroundings(
    panels: list[Panel], caption: Verdict, style: MapStyle, publish: Publisher
) -> dict[str, Any]:
    """Return everything but the deck, for maps that are only looked at."""
    scenes = [panel.scene for panel in panels]
    plan = scenes[0].plan
    return {
        "panels": [_panel_data(panel, caption) for panel in panels],
        "legend": legend(scenes),
        "style": _style_data(style),
        "figureChoices": FIGURES,
        "mapped": is_mapped(scenes),
        "mode": "look",
        "zones": [],
        "fit": outline(scenes),
        "cellDegrees": backdrop.cell_degrees(plan.seabed),
        "regions": publish("regions", _regions(), "application/json"),
        "headline": caption.headline,
        "detail": caption.detail,
        "study": plan.scenario.name,
        "credits": CREDITS,
        "footnotes": footnotes([(panel.title, panel.scene) for panel in panels]),
        "fileStem": units.file_stem(plan.scenario.name),
    }


@functools.cache
def _regions() -> bytes:
    return (DATA / "regions.json").read_bytes()


def _panel_data(panel: Panel, caption: Verdict) -> dict[str, Any]:
    scene, title, status, facts, notes = panel
    return {
        "title": title,
        "status": status,
        "facts": facts,
        "notes": notes,
        "names": [*scene.plan.names, *(site.name for site in scene.other_sites)],
        "description": description(scene, title or caption.headline),
    }


def _style_data(style: MapStyle) -> dict[str, Any]:
    return {
        "name": style.name,
        "pens": {name: pen._asdict() for name, pen in style.pens.items()},
        "depthColours": style.shading.sea,
        "space": style.space,
        "sea": style.sea,
        "text": style.text,
        "halo": style.halo,
        "regionNames": {"country": style.country_name, "sea": style.sea_name},
        "rim": style.shading.coast,
        "unit": palette.UNIT,
        "casing": palette.CASING,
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
    if any(scene.other_sites for scene in scenes):
        labels["site"] = palette.OTHER_SITE_LABEL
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
    if len(lines) >= MAX_ROUTES_FRAMED:
        lines = [stroke for stroke in lines if stroke.pen != "route"]
    if len(lines) >= MAX_CABLES_FRAMED:
        lines = []
    landings = [scene.points for scene in scenes]
    cables = [stroke.points[::FRAMING_STRIDE] for stroke in lines]
    return rounded(np.vstack([*landings, *cables]))


def editable_zones(scenario: Scenario) -> list[dict[str, Any]]:
    """Return the zones' own corners, with no ring repeating its first."""
    zones = []
    corners = 0
    for number, zone in sorted(enumerate(scenario.zones), key=lambda entry: len(entry[1].corners)):
        corners += len(zone.corners)
        if corners > MAX_EDITABLE_CORNERS:
            break
        polygons = [
            [ring[:-1] if ring[0] == ring[-1] else ring for ring in rings]
            for rings in zone.polygons
        ]
        zones.append({"number": number, "name": zone.name, "polygons": polygons})
    return zones
