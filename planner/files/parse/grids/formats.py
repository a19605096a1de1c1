"""Tell a grid file's format from its content, unpack it, and open it.

Each format's library is imported when it is needed, since each is slow to load.
"""

import codecs
import contextlib
import gzip
import re
import shutil
import tempfile
import zipfile
from dataclasses import replace
from pathlib import Path, PurePosixPath

from planner.errors import InputError
from planner.files.parse import decoding, projections
from planner.files.parse.grids import esri_ascii
from planner.files.parse.grids.raster import Raster
from planner.files.parse.questions import Dialogue

MAX_UNPACKED_MB = 8000
MAX_TILES = 64
_NETCDF_MAGIC = (b"CDF", b"\x89HDF")
_TIFF_MAGIC = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_ZIP_MAGIC = b"PK\x03\x04"
_GZIP_MAGIC = b"\x1f\x8b"
# Plain tables count as grids only in an archive that holds nothing likelier.
_GRID_NAMES = (r"(?i)\.(nc4?|grd|tiff?|asc|xyz)(\.gz)?$", r"(?i)\.(csv|txt|dat)(\.gz)?$")
# GEBCO's grid of data sources and its pictures, and what a Mac or a publisher adds.
_NOT_HEIGHTS = r"(?i)_[ts]id[_.]|(shaded|colou?r)[_-]?relief|__MACOSX|readme|licen[cs]e|terms"
_SIDECARS = (".prj", ".tfw")
_MAX_SIDECAR_BYTES = 100_000
_COPIED_BYTES = 1 << 22  # at a time


def open_files(
    path: Path, stack: contextlib.ExitStack, dialogue: Dialogue
) -> dict[str, list[Raster]]:
    """Return the layers of a grid, or of each grid in an archive by its name.

    The layers can be read until the stack is closed.
    """
    unpacker = _Unpacker(
        Path(stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True)))
    )
    files = unpacker.unzip(path) if _head(path).startswith(_ZIP_MAGIC) else {path.name: path}
    return {
        name: _layers(unpacker.gunzip(file), file, stack, dialogue) for name, file in files.items()
    }


def _layers(
    path: Path, original: Path, stack: contextlib.ExitStack, dialogue: Dialogue
) -> list[Raster]:
    """Open a file that is not packed. Its sidecars lie beside the `original`."""
    head = _head(path)
    if not head:
        raise InputError("The seabed file is empty. Download or export it again.")
    if head.startswith(_NETCDF_MAGIC):
        from planner.files.parse.grids import netcdf

        layers = netcdf.open_layers(path, stack, dialogue)
    elif head.startswith(_TIFF_MAGIC):
        from planner.files.parse.grids import geotiff

        layers = geotiff.open_layers(path, stack, _sidecar(original, ".tfw"))
    elif esri_ascii.OPENING.match(head.replace(b"\0", b"")):
        scratch = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        layers = [esri_ascii.open_layer(path, _encoding(head), scratch)]
    else:
        from planner.files.parse.grids import xyz

        layout = xyz.layout_of(path, _encoding(head))
        if layout is None:
            raise InputError(
                "The seabed file is not a NetCDF, GeoTIFF, ESRI ASCII or XYZ grid. "
                "Export it as one of those."
            )
        layers = xyz.open_layers(path, _encoding(head), layout)

    if layers[0].crs is None and (stated := _sidecar(original, ".prj")):
        # ArcInfo's older form of the file is not well-known text.
        plain = re.match(r"(?is)\s*Projection\s+GEOGRAPHIC.*WGS_?84", stated)
        crs = None if plain else projections.stated_crs(stated, dialogue)
        layers = [replace(layer, crs=crs) for layer in layers]
    return layers


def _head(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(200)


def _encoding(head: bytes) -> str:
    if 0 not in head:
        return "utf-8-sig"
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    return "utf-16-le" if head[0] else "utf-16-be"


def _sidecar(path: Path, ending: str) -> str:
    """Return the text of the small file of this ending beside a grid, if there is one."""
    for spelling in (ending, ending.upper()):
        if path.with_suffix(spelling).is_file():
            with path.with_suffix(spelling).open("rb") as file:
                return file.read(_MAX_SIDECAR_BYTES).decode("utf-8-sig", "replace").strip()
    return ""


class _Unpacker:
    """Unpacks into a scratch folder, under names of its own, within one limit for everything."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.bytes_left = MAX_UNPACKED_MB * 10**6

    def unzip(self, path: Path) -> dict[str, Path]:
        with decoding.open_archive(path, MAX_UNPACKED_MB) as archive:
            by_lower_name = {name.lower(): name for name in archive.namelist()}
            files = {}
            for number, name in enumerate(_grid_members(archive)):
                files[name] = self._extract(archive, name, self.folder / f"{number}.grid")
                for ending in _SIDECARS:
                    sidecar = str(PurePosixPath(name).with_suffix(ending)).lower()
                    if sidecar in by_lower_name:
                        target = files[name].with_suffix(ending)
                        self._extract(archive, by_lower_name[sidecar], target)
        return files

    def gunzip(self, path: Path) -> Path:
        """Return the file itself, unless it is gzipped."""
        if not _head(path).startswith(_GZIP_MAGIC):
            return path
        target = Path(tempfile.mkdtemp(dir=self.folder), "unpacked")
        with gzip.open(path) as source, target.open("wb") as copy:
            # A gzip file does not state its size, so it is counted as it comes.
            while piece := source.read(_COPIED_BYTES):
                self._count(len(piece))
                copy.write(piece)
        return target

    def _extract(self, archive: zipfile.ZipFile, name: str, target: Path) -> Path:
        self._count(archive.getinfo(name).file_size)
        with archive.open(name) as source, target.open("wb") as copy:
            shutil.copyfileobj(source, copy, _COPIED_BYTES)
        return target

    def _count(self, size: int) -> None:
        self.bytes_left -= size
        if self.bytes_left < 0:
            raise InputError(
                f"The file unpacks to more than {MAX_UNPACKED_MB:,} MB. Export a smaller area."
            )


def _grid_members(archive: zipfile.ZipFile) -> list[str]:
    candidates = [name for name in archive.namelist() if not re.search(_NOT_HEIGHTS, name)]
    for pattern in _GRID_NAMES:
        names = [name for name in candidates if re.search(pattern, name)]
        if len(names) > MAX_TILES:
            raise InputError(
                f"The archive holds more than {MAX_TILES} grids. Zip only the tiles that you need."
            )
        if names:
            return names
    raise InputError("The archive holds no grid. Zip a NetCDF, GeoTIFF, ESRI ASCII or XYZ file.")
