"""What every GIS format is read into: layers of features, with geometry laid out as in GeoJSON."""

from typing import Any, NamedTuple

from planner.errors import InputError

MAX_FEATURES = 100_000
POINT_TYPES = ("Point", "MultiPoint")
LINE_TYPES = ("LineString", "MultiLineString")
AREA_TYPES = ("Polygon", "MultiPolygon")

# A GeoJSON geometry. Its coordinates are unchecked: they may be numbers, text or nonsense.
Shape = dict[str, Any]


class Feature(NamedTuple):
    where: str  # how a message points to it, such as "Placemark 3"
    attributes: dict[str, Any]
    shapes: list[Shape]  # empty if it has no geometry
    address: str = ""

    def shapes_of(self, types: tuple[str, ...]) -> list[Shape]:
        return [shape for shape in self.shapes if shape.get("type") in types]


class Layer(NamedTuple):
    name: str
    features: list[Feature]
    crs: str = ""  # as the file states it, in any form that PROJ knows
    # Whether the format says that an edge takes the short way round the Earth, as KML does.
    short_edges: bool = False
    links_elsewhere: bool = False  # to other files or addresses, which are never fetched


def check_feature_count(features: int) -> None:
    if features > MAX_FEATURES:
        raise InputError(
            f"The file lists more than {MAX_FEATURES:,} places or areas. "
            "Keep only those that you need."
        )


def members(geometry: Any) -> list[Shape]:
    """Return the shapes in a GeoJSON geometry, with collections opened."""
    if not isinstance(geometry, dict):
        return []
    inner = geometry.get("geometries")
    if not isinstance(inner, list):
        return [geometry]
    return [shape for each in inner for shape in members(each)]
