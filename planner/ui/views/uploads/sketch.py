"""A small flat map of what an upload holds. It is a picture, since a page holds one globe."""

import io
from collections.abc import Sequence

import numpy as np
import shapely
import streamlit as st
from PIL import Image, ImageColor, ImageDraw

from planner.earth import relief_image
from planner.earth.seabed import Seabed
from planner.earth.sphere import bounds
from planner.exports.map_frame import Frame
from planner.results import palette
from planner.results.map_scene import pen_of
from planner.scenario.entries import Zone
from planner.scenario.model import Scenario
from planner.scenario.polygons import area_of

WIDTH = 960
HEIGHT = 440
_DOT_RADIUS = 6
_LINE_WIDTH = 3
_FILL_OPACITY = 80  # of 255
_OUTLINE_STEP_DEGREES = 5


def show(picture: bytes, caption: str) -> None:
    st.image(picture, caption, width="stretch")


def draw(scenario: Scenario, zones: Sequence[Zone] = (), seabed: Seabed | None = None) -> bytes:
    """Return a JPEG framed on the seabed's extent, or else on the zones and landings."""
    placed = [landing.position for landing in scenario.landings if landing.lat is not None]
    landings = np.array(placed).reshape(-1, 2)
    areas = [area_of(zone.polygons) for zone in zones]
    if seabed:
        box = seabed.grid.extent
    else:
        outlines = shapely.get_coordinates(shapely.segmentize(areas, _OUTLINE_STEP_DEGREES))
        points = np.vstack([landings, outlines])
        box = bounds(points) if len(points) else (-180, -90, 180, 90)
    frame = Frame.around(box, WIDTH, HEIGHT)
    picture = relief_image.picture(frame.box, WIDTH, HEIGHT, palette.DARK.shading, seabed)
    image = Image.open(io.BytesIO(picture.jpeg))

    for zone, area in zip(zones, areas):
        _draw_area(image, frame, area, palette.PENS[pen_of(zone)].colour)
    canvas = ImageDraw.Draw(image)
    if seabed:
        west, south, east, north = box
        corners = frame.pixels(np.array([[west, north], [east, south]]))
        canvas.rectangle(corners.ravel().tolist(), outline="white", width=2)
    for position in landings:
        centre = frame.pixels(position[None])[0].tolist()
        canvas.circle(centre, _DOT_RADIUS, "white", palette.SPACE, width=2)
    file = io.BytesIO()
    image.save(file, "JPEG", quality=90)
    return file.getvalue()


def _draw_area(image: Image.Image, frame: Frame, area: shapely.Geometry, colour: str) -> None:
    mask = Image.new("L", image.size)
    shade = ImageDraw.Draw(mask)
    for polygon in shapely.get_parts(area):
        rings = [frame.pixels(np.array(ring.coords)) for ring in shapely.get_rings(polygon)]
        for number, ring in enumerate(rings):
            is_hole = number > 0
            shade.polygon(ring.ravel().tolist(), fill=0 if is_hole else _FILL_OPACITY)
            shade.line(ring.ravel().tolist(), fill=255, width=_LINE_WIDTH)
    image.paste(ImageColor.getrgb(colour), mask=mask)
