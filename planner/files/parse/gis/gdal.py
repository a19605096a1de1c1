"""Shapefiles, GeoPackage and Esri JSON, through GDAL.

GDAL chooses a driver by a file's content, and many of its drivers follow references to other files
and addresses. So all but three are unloaded, and each file is copied, under a name of our own, to
a folder that holds nothing else.
"""

import contextlib
import functools
import json
import math
import re
import sqlite3
import tempfile
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from planner.errors import InputError, quoted
from planner.files.parse.gis import dbf_text
from planner.files.parse.gis.layer import (
    MAX_FEATURES,
    POINT_TYPES,
    Feature,
    Layer,
    Shape,
    check_feature_count,
    members,
)

DRIVERS = frozenset({"ESRI Shapefile", "GPKG", "ESRIJSON"})
SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
SHAPEFILE_MAGIC = b"\0\0\x27\x0a"
GEOPACKAGE_MAGIC = b"SQLite format 3\0"
MAX_LAYERS = 100
_ESRI_SHAPES = {
    "x": "esriGeometryPoint",
    "points": "esriGeometryMultipoint",
    "paths": "esriGeometryPolyline",
    "rings": "esriGeometryPolygon",
}
# What a GeoPackage states when its coordinate system is unknown.
_UNDEFINED_CRS = re.compile(r'\w+\["Undefined', re.I)
_SHX_HEADER_BYTES = 100
_SHX_RECORD_BYTES = 8


@functools.cache
def library() -> Any:
    """Return pyogrio, with only the drivers that are needed. It takes a second to load."""
    import pyogrio

    unwanted = set(pyogrio.list_drivers()) - DRIVERS
    pyogrio.set_gdal_config_options(
        {"GDAL_SKIP": ",".join(unwanted), "OGR_SQLITE_LOAD_EXTENSIONS": "", "SPATIALITE_LOAD": "NO"}
    )
    # GDAL heeds GDAL_SKIP when it registers its drivers, which pyogrio did as it loaded.
    pyogrio.core._register_drivers()
    return pyogrio


def read_shapefile(parts: Mapping[str, bytes], name: str, notes: list[str]) -> Layer:
    """Read a shapefile, given the content of its files by their endings."""
    if ".shx" not in parts:
        raise InputError(
            f"The shapefile {quoted(name)} lacks its .shx file. "
            "Zip the .shp, .shx, .dbf and .prj files together."
        )
    check_feature_count((len(parts[".shx"]) - _SHX_HEADER_BYTES) // _SHX_RECORD_BYTES)
    if ".dbf" not in parts:
        notes.append(f"The shapefile {quoted(name)} has no .dbf file, which would hold its names.")
    with _scratch_folder("shapefile") as folder:
        for ending in (".shp", ".shx", ".dbf"):
            if ending in parts:
                (folder / f"layer{ending}").write_bytes(parts[ending])
        # One character a byte, so that the encoding can be judged from all of the text.
        layer = _read_layer(folder / "layer.shp", name, encoding="ISO-8859-1")
        if ".dbf" in parts and layer.features and not layer.features[0].attributes:
            raise ValueError("GDAL goes on without a table of attributes that it cannot read")
    features = dbf_text.decoded(layer.features, parts, notes)
    # GDAL would take a .prj that it cannot understand for none at all.
    stated = parts.get(".prj", b"").decode("utf-8-sig", "replace").strip()
    return layer._replace(features=features, crs=stated)


def read_geopackage(data: bytes) -> list[Layer]:
    with _scratch_folder("GeoPackage") as folder:
        path = folder / "layers.gpkg"
        path.write_bytes(data)
        layers = []
        for table in _feature_tables(path):
            layers.append(_read_layer(path, table, layer=table))
            check_feature_count(sum(len(layer.features) for layer in layers))
        return layers


def is_esri_json(document: Any) -> bool:
    if not isinstance(document, dict) or not isinstance(document.get("features"), list):
        return False
    return "geometryType" in document or bool(_esri_geometry_type(document["features"]))


def read_esri_json(document: dict[str, Any], name: str, notes: list[str]) -> Layer:
    features = document["features"]
    check_feature_count(len(features))
    if not all(isinstance(feature, dict) for feature in features):
        raise InputError("The Esri JSON lists something that is not a feature. Export it again.")
    if document.get("exceededTransferLimit"):
        notes.append("The server that wrote this file says that it left some features out.")
    with _scratch_folder("Esri JSON") as folder:
        transform = document.get("transform")
        geometries = [_in_plain_xy(each.get("geometry"), transform) for each in features]
        shapes_alone = {
            "geometryType": _esri_geometry_type(features) or document.get("geometryType"),
            "features": [{"attributes": {}, "geometry": geometry} for geometry in geometries],
        }
        path = folder / "layer.json"
        path.write_text(json.dumps(shapes_alone), encoding="ascii")
        shaped = _read_layer(f"ESRIJSON:{path}", name).features
        # GDAL would cast each attribute to the type of its first value.
        with_attributes = [
            feature._replace(attributes=_as_dict(source.get("attributes")))
            for feature, source in zip(shaped, features, strict=True)
        ]
    return Layer(name, with_attributes, _esri_crs(document))


def _in_plain_xy(geometry: Any, transform: dict[str, Any] | None) -> Any:
    """Return an Esri geometry in x and y alone: GDAL fails on a null M, and ignores a transform.

    Under a transform, a run's first point counts cells, and each other counts on from the last.
    """

    def plain(run: list[Any]) -> list[Any]:
        points = [point[:2] for point in run]
        if not transform or not points:
            return points
        x_step, y_step = transform["scale"][:2]
        if transform.get("originPosition", "upperLeft") == "upperLeft":
            y_step = -y_step
        cells = np.cumsum(np.array(points, float), axis=0)
        return (cells * (x_step, y_step) + transform["translate"][:2]).tolist()

    given = _as_dict(geometry)
    if isinstance(given.get("x"), int | float) and isinstance(given.get("y"), int | float):
        return dict(zip("xy", plain([[given["x"], given["y"]]])[0]))
    if "points" in given:
        return {"points": plain(given["points"])}
    for key in ("rings", "paths"):
        if key in given:
            return {key: list(map(plain, given[key]))}
    return geometry


def _as_dict(value: Any) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def _esri_geometry_type(features: list[Any]) -> str:
    for feature in features:
        for key in _as_dict(_as_dict(feature).get("geometry")):
            if key in _ESRI_SHAPES:
                return _ESRI_SHAPES[key]
    return ""


def _esri_crs(document: dict[str, Any]) -> str:
    """Return the coordinate system that the document states, or else that its geometries do."""
    holders = [document, *(_as_dict(each.get("geometry")) for each in document["features"])]
    stated = set()
    for holder in holders:
        reference = _as_dict(holder.get("spatialReference"))
        if crs := reference.get("latestWkid") or reference.get("wkid") or reference.get("wkt"):
            stated.add(str(crs))
            if holder is document:
                break
    if len(stated) > 1:
        raise InputError("The Esri JSON mixes coordinate systems. Export it in one.")
    return stated.pop() if stated else ""


@contextlib.contextmanager
def _scratch_folder(kind: str) -> Iterator[Path]:
    """Give an empty folder, and turn whatever the libraries raise meanwhile into one message."""
    library()
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
        warnings.catch_warnings(action="ignore"),
    ):
        try:
            yield Path(folder)
        except InputError:
            raise
        except Exception:
            raise InputError(f"The {kind} is damaged or cut short. Export it again.") from None


def _feature_tables(path: Path) -> list[str]:
    """Return a GeoPackage's tables of features.

    A view can run for ever, and a virtual table can stand for another file. So neither is read,
    nor may one pose as a table that GDAL consults. Spatial indexes are harmless virtual tables.
    """
    with contextlib.closing(sqlite3.connect(path)) as database:
        stored = "type = 'table' AND rootpage > 0"
        computed = database.execute(
            "SELECT lower(name) FROM sqlite_master "
            f"WHERE type IN ('table', 'view') AND NOT ({stored})"
        )
        if any(name.startswith("gpkg") for (name,) in computed):
            raise InputError("The GeoPackage's own tables are not plain ones. Export it again.")
        tables = database.execute(
            "SELECT name FROM sqlite_master "
            f"WHERE {stored} AND name IN (SELECT table_name FROM gpkg_geometry_columns)"
        ).fetchall()
        (listed,) = database.execute("SELECT count(*) FROM gpkg_geometry_columns").fetchone()
    if listed > len(tables):
        raise InputError(
            "The GeoPackage has a layer that is a view or refers to another file, which is not "
            "followed. Export the layer that you need as a GeoPackage of its own."
        )
    if len(tables) > MAX_LAYERS:
        raise InputError(
            f"The GeoPackage has more than {MAX_LAYERS} layers. Export the one that you need."
        )
    return [name for (name,) in tables]


def _read_layer(source: Path | str, name: str, **options: Any) -> Layer:
    facts, _, geometries, columns = library().raw.read(
        source, force_2d=True, max_features=MAX_FEATURES + 1, datetime_as_string=True, **options
    )
    check_feature_count(len(geometries))
    of_points = facts["geometry_type"] in POINT_TYPES
    values = {str(field): column.tolist() for field, column in zip(facts["fields"], columns)}
    features = []
    for row, geometry in enumerate(shapely.from_wkb(geometries, on_invalid="fix")):
        attributes = {field: _none_for_nan(column[row]) for field, column in values.items()}
        features.append(Feature(f"Feature {row + 1}", attributes, _shapes(geometry, of_points)))
    crs = facts["crs"] or ""
    return Layer(name, features, "" if _UNDEFINED_CRS.match(crs) else crs)


def _shapes(geometry: shapely.Geometry | None, of_points: bool) -> list[Shape]:
    if geometry is not None and not geometry.is_empty:
        return members(geometry.__geo_interface__)
    # GDAL gives no geometry for one that it cannot read. A landing must not vanish that way.
    return [{"type": "Point", "coordinates": None}] if of_points else []


def _none_for_nan(value: Any) -> Any:
    return None if isinstance(value, float) and math.isnan(value) else value
