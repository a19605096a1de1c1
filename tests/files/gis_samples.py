"""Small GIS files of every kind, made here."""

import io
import json
import tempfile
import warnings
import zipfile
from pathlib import Path

import numpy as np
import pyproj
import shapely

from planner.files.parse.gis import gdal

PORTS = {"Marseille": shapely.Point(5.359, 43.297), "Málaga": shapely.Point(-4.42, 36.71)}
RESERVE = shapely.box(4, 40, 6, 41).difference(shapely.box(4.5, 40.2, 5, 40.6))


def archive(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as packed:
        for name, data in members.items():
            packed.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return file.getvalue()


def projected(shapes, crs):
    """Return the shapes in another coordinate system, with corners enough to keep their form."""
    forward = pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform
    return {
        name: shapely.transform(shapely.segmentize(shape, 0.1), forward, interleaved=False)
        for name, shape in shapes.items()
    }


def _write_layer(path, shapes, driver, crs, columns, **options):
    columns = {"NAME": np.array(list(shapes), object), **(columns or {})}
    with warnings.catch_warnings(action="ignore"):
        gdal.library().raw.write(
            path,
            shapely.to_wkb(list(shapes.values())),
            [np.asarray(values) for values in columns.values()],
            list(columns),
            driver=driver,
            geometry_type=next(iter(shapes.values())).geom_type,
            crs=crs and f"EPSG:{crs}",
            **options,
        )


def shapefile_parts(shapes, crs=4326, columns=None, stem="layer", **options):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"{stem}.shp")
        _write_layer(path, shapes, "ESRI Shapefile", crs, columns, **options)
        return {part.name: part.read_bytes() for part in sorted(path.parent.iterdir())}


def shapefile(shapes, crs=4326, columns=None):
    return archive(shapefile_parts(shapes, crs, columns))


def geopackage(crs=4326, **layers):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "layers.gpkg")
        for name, shapes in layers.items():
            _write_layer(path, shapes, "GPKG", crs, None, layer=name)
        return path.read_bytes()


def geojson(shapes, crs=None, key="name", **attributes):
    features = [
        {
            "type": "Feature",
            "properties": {key: name, **attributes},
            "geometry": shapely.geometry.mapping(shape),
        }
        for name, shape in shapes.items()
    ]
    document = {"type": "FeatureCollection", "features": features}
    if crs:
        document["crs"] = {"type": "name", "properties": {"name": crs}}
    return json.dumps(document).encode()


def esri_json(shapes, wkid=4326):
    def geometry(shape):
        if shape.geom_type == "Point":
            return {"x": shape.x, "y": shape.y}
        clockwise = shapely.orient_polygons(shape, exterior_cw=True)
        return {"rings": shapely.geometry.mapping(clockwise)["coordinates"]}

    features = [
        {"attributes": {"OBJECTID": 1, "NAME": name}, "geometry": geometry(shape)}
        for name, shape in shapes.items()
    ]
    return json.dumps({"spatialReference": {"wkid": wkid}, "features": features}).encode()


def kml(shapes, extra=""):
    def coordinates(shape):
        corners = " ".join(f"{lon},{lat},0" for lon, lat in shape.coords)
        return f"<coordinates>\n{corners}\n</coordinates>"

    def boundary(tag, ring):
        return f"<{tag}><LinearRing>{coordinates(ring)}</LinearRing></{tag}>"

    def geometry(shape):
        if shape.geom_type == "Point":
            return f"<Point>{coordinates(shape)}</Point>"
        holes = "".join(boundary("innerBoundaryIs", ring) for ring in shape.interiors)
        return f"<Polygon>{boundary('outerBoundaryIs', shape.exterior)}{holes}</Polygon>"

    marks = "".join(
        f"<Placemark><name>{name}</name>{geometry(shape)}</Placemark>"
        for name, shape in shapes.items()
    )
    namespace = "http://www.opengis.net/kml/2.2"
    return f'<kml xmlns="{namespace}"><Document>{marks}{extra}</Document></kml>'.encode()


def gpx(points):
    waypoints = "".join(
        f'<wpt lat="{point.y}" lon="{point.x}"><name>{name}</name></wpt>'
        for name, point in points.items()
    )
    return (
        f'<gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1">{waypoints}</gpx>'.encode()
    )


def _without(parts, ending):
    return {name: data for name, data in parts.items() if not name.endswith(ending)}


# Each gives the same shapes in another format, coordinate system or encoding.
FORMATS = {
    "shapefile": shapefile,
    "shapefile in UTM": lambda shapes: shapefile(projected(shapes, 25831), 25831),
    "shapefile on an old datum": lambda shapes: shapefile(projected(shapes, 4230), 4230),
    "shapefile in UTF-8, unstated": lambda shapes: archive(
        _without(shapefile_parts(shapes), ".cpg")
    ),
    "shapefile in a code page, unstated": lambda shapes: archive(
        _without(shapefile_parts(shapes, encoding="cp1252"), ".cpg")
    ),
    "shapefile in capitals, in a folder": lambda shapes: archive(
        {f"GIS/{name.upper()}": data for name, data in shapefile_parts(shapes).items()}
    ),
    "geopackage": lambda shapes: geopackage(layer=shapes),
    "geopackage, northing first": lambda shapes: geopackage(3035, layer=projected(shapes, 3035)),
    "geopackage, zipped": lambda shapes: archive({"a.gpkg": geopackage(layer=shapes)}),
    "geojson": geojson,
    "geojson in UTF-16": lambda shapes: geojson(shapes).decode().encode("utf-16"),
    "geojson with a joined key": lambda shapes: geojson(shapes, key="SITENAME"),
    "geojson in UTM": lambda shapes: geojson(
        projected(shapes, 32631), "urn:ogc:def:crs:EPSG:6.6:32631"
    ),
    "geojson sequence": lambda shapes: "".join(
        f"\x1e{json.dumps(feature)}\n" for feature in json.loads(geojson(shapes))["features"]
    ).encode(),
    "esri json": esri_json,
    "esri json from a web map": lambda shapes: esri_json(projected(shapes, 3857), 102100),
    "kml": kml,
    "kml with an undeclared prefix": lambda shapes: kml(shapes, "<gx:Tour/>"),
    "kmz": lambda shapes: archive({"doc.kml": kml({}, "<NetworkLink/>"), "a/b.kml": kml(shapes)}),
}
