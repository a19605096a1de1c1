"""Tell a GIS file's format from its content, and read its layers."""

import re
import zipfile
from pathlib import PurePosixPath

from planner.errors import InputError
from planner.files.parse import decoding
from planner.files.parse.gis import gdal, geojson, kml_gpx
from planner.files.parse.gis.layer import Layer, check_feature_count

_ZIP_MAGIC = b"PK\x03\x04"
_ENDINGS = (".shp", ".gpkg", ".kml", ".gpx", ".geojson", ".json")
_SNIFFED_BYTES = 2000
# What may stand before the first bracket: byte-order marks, space, and a chat's code fence.
_MARKUP_START = re.compile(rb"[\xef\xbb\xbf\xfe\xff\s]*(```\w*\s*)?([<{\[\x1e]|//)")
_GEOMETRY_KEY = re.compile(r'"(features|geometry|geometries|coordinates)"\s*:')


def read_layers(data: bytes, notes: list[str]) -> list[Layer] | None:
    """Return a GIS file's layers, or None, and no notes, if it is some other kind of file."""
    decoding.within_size(data)
    own_notes: list[str] = []
    if data.startswith(_ZIP_MAGIC):
        layers = _archive_layers(decoding.open_archive(data), own_notes)
    else:
        layers = _file_layers(data, "", own_notes)
    if layers is None:
        return None
    if any(layer.links_elsewhere for layer in layers):
        if not any(layer.features for layer in layers):
            raise InputError(
                "The KML only links to another file or address, which Landfall does not fetch. "
                "Open it in Google Earth, and save the places themselves."
            )
        own_notes.append("The KML links to other files. None outside this one was fetched.")
    notes.extend(dict.fromkeys(own_notes))
    return layers


def _file_layers(data: bytes, name: str, notes: list[str]) -> list[Layer] | None:
    if data.startswith(gdal.GEOPACKAGE_MAGIC):
        return gdal.read_geopackage(data)
    if data.startswith(gdal.SHAPEFILE_MAGIC):
        raise InputError(
            "This is one part of a shapefile. Zip the .shp, .shx, .dbf and .prj files together, "
            "and use the zip."
        )
    # Without its zero bytes, the start of UTF-16 or UTF-32 text reads as ASCII.
    start = _MARKUP_START.match(data[:_SNIFFED_BYTES].replace(b"\0", b""))
    if not start:
        return None
    text = decoding.decode(data, notes)
    if start[2] == b"<":
        return _xml_layers(text, name, notes)
    return _json_layers(text, name, notes)


def _xml_layers(text: str, name: str, notes: list[str]) -> list[Layer] | None:
    kind = kml_gpx.format_of(text)
    if kind == kml_gpx.GPX:
        return [kml_gpx.read_gpx(text, notes)._replace(name=name)]
    if kind != kml_gpx.KML:
        return None
    return [kml_gpx.read_kml(text)]


def _json_layers(text: str, name: str, notes: list[str]) -> list[Layer] | None:
    if not _GEOMETRY_KEY.search(text):
        return None
    document = decoding.parse_json(_as_one_document(text))
    if geojson.is_geojson(document):
        return [geojson.read_layer(document, name)]
    if gdal.is_esri_json(document):
        return [gdal.read_esri_json(document, name, notes)]
    if isinstance(document, dict) and document.get("type") == "Topology":
        raise InputError("The file is TopoJSON, which is not read. Convert it to GeoJSON.")
    return None


def _as_one_document(text: str) -> str:
    """Make a list of a GeoJSON sequence, which has a whole feature on each line."""
    if not re.match(r"[\s\x1e]*\{[^\n]*\}\s*\n[\s\x1e]*\{", text[:100_000]):
        return text.lstrip("\x1e")
    lines = (line.strip() for line in text.split("\n"))
    return "[" + ",\n".join(filter(None, lines)) + "]"


def _archive_layers(archive: zipfile.ZipFile, notes: list[str]) -> list[Layer] | None:
    by_lower_name = {name.lower(): name for name in archive.namelist() if "__MACOSX" not in name}
    if "[content_types].xml" in by_lower_name or "mimetype" in by_lower_name:
        return None  # A workbook, which may carry JSON of its own.
    names = [name for lower, name in by_lower_name.items() if lower.endswith(_ENDINGS)]
    if len(names) > gdal.MAX_LAYERS:
        raise InputError(
            f"The archive holds more than {gdal.MAX_LAYERS} layers. Zip only those that you need."
        )
    if not names and any(".gdb/" in name for name in by_lower_name):
        raise InputError("A file geodatabase is not read. Export the layer as a GeoPackage.")

    layers: list[Layer] = []
    for name in names:
        path = PurePosixPath(name)
        if path.suffix.lower() == ".shp":
            stem = name.lower().removesuffix(".shp")
            parts = {
                ending: decoding.read_member(archive, by_lower_name[stem + ending])
                for ending in gdal.SHAPEFILE_PARTS
                if stem + ending in by_lower_name
            }
            layers.append(gdal.read_shapefile(parts, path.stem, notes))
        else:
            layers += _file_layers(decoding.read_member(archive, name), path.stem, notes) or []
        check_feature_count(sum(len(layer.features) for layer in layers))
    return _with_kml_joined(layers) or None


def _with_kml_joined(layers: list[Layer]) -> list[Layer]:
    """Join the KML files of a KMZ, which Google Earth shows as one map."""
    maps = [layer for layer in layers if layer.name == kml_gpx.KML]
    if not maps:
        return layers
    joined = maps[0]._replace(
        features=[feature for layer in maps for feature in layer.features],
        links_elsewhere=any(layer.links_elsewhere for layer in maps),
    )
    return [joined, *(layer for layer in layers if layer.name != kml_gpx.KML)]
