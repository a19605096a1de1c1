"""Make a user's grid into a seabed: no larger than the work needs, in metres above sea level.

The steps are `choosing` the layer, `loading` the part that is needed in degrees, settling the
`meaning` of its values by their `agreement` with the built-in Earth, and filling its `gaps`.
"""

import contextlib
import errno
import io
import json
import tempfile
import warnings
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from planner.earth import coast
from planner.earth.grid import Grid
from planner.earth.seabed import Seabed
from planner.errors import InputError, quoted
from planner.files.parse.grids.formats import open_files
from planner.files.parse.questions import Dialogue
from planner.files.read.seabed import choosing, gaps, loading, meaning
from planner.scenario.parts import MAX_NAME
from planner.support.job_control import JobControl

MAX_UPLOAD_MB = 500
MAX_COAST_CELLS = 30_000_000  # of the built-in coast, under a grid that is to replace it

Positions = list[tuple[float, float]]  # longitude and latitude


def read_seabed(
    path: Path, around: Positions, name: str = "", dialogue: Dialogue | None = None
) -> Seabed:
    """Read a grid. If it is large, keep the part around these positions, coarsened if need be.

    The notes on how it was read go with the seabed, not into the dialogue.
    """
    own = Dialogue(dialogue.answers if dialogue else {})
    try:
        with warnings.catch_warnings(action="ignore"), contextlib.ExitStack() as stack:
            raster = choosing.choose_raster(open_files(path, stack, own), own)
            loaded = loading.load(raster, around, meaning.largest_value(raster), own)
    except InputError:
        raise
    except Exception as error:
        raise _explained(error, path) from None
    meaning.to_metres_above_sea(loaded.grid, raster, own)
    sea = gaps.fill_and_find_sea(loaded.grid, loaded.outside, own.notes)
    name = name or path.name
    if _gives_coast(loaded):
        return Seabed(name, loaded.grid, sea, tuple(own.notes))
    own.note("Over so wide an area the grid gives the depth, and the built-in coast still stands.")
    return Seabed(name, loaded.grid, None, tuple(own.notes))


def read_sent_grid(
    data: bytes, name: str, around: Positions, answers: Mapping[str, str], control: JobControl
) -> Seabed:
    """Read an uploaded grid, as a worker's job."""
    printable = "".join(filter(str.isprintable, name))[:MAX_NAME]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = Path(folder, "upload")
        path.write_bytes(data)
        return read_seabed(path, around, printable, Dialogue(answers))


def _explained(error: Exception, path: Path) -> InputError:
    """Return what to tell the user. The libraries raise errors of every kind on a damaged file."""
    if isinstance(error, FileNotFoundError):
        return InputError(f"{quoted(path, 200)} cannot be found. Check the file's name.")
    if isinstance(error, IsADirectoryError | PermissionError):
        return InputError(f"{quoted(path, 200)} cannot be read: {error.strerror}. Choose a file.")
    if isinstance(error, OSError) and error.errno == errno.ENOSPC:
        return InputError("The disk has no room to unpack the grid. Export a smaller area.")
    return InputError("The seabed grid is damaged or cut short. Download or export it again.")


def _gives_coast(loaded: loading.Loaded) -> bool:
    """Return whether the grid should replace the built-in coast inside its extent."""
    west, south, east, north = loaded.grid.extent
    if (east - west) * (north - south) * coast.CELLS_PER_DEGREE**2 > MAX_COAST_CELLS:
        return False
    coarser_than_coast = loaded.grid.lat_step * coast.CELLS_PER_DEGREE > 1.01
    return not (loaded.coarsened and coarser_than_coast)


def pack_seabed(seabed: Seabed) -> bytes:
    grid = seabed.grid
    facts = [seabed.name, seabed.notes, grid.lon0, grid.lat0, grid.lon_step, grid.lat_step]
    sea = np.zeros(0, bool) if seabed.sea is None else seabed.sea
    file = io.BytesIO()
    np.savez(file, facts=json.dumps(facts), heights=grid.height_m, sea=sea)
    return file.getvalue()


def unpack_seabed(packed: bytes) -> Seabed:
    with np.load(io.BytesIO(packed)) as saved:
        name, notes, *frame = json.loads(str(saved["facts"]))
        sea = saved["sea"]
        return Seabed(name, Grid(saved["heights"], *frame), sea if sea.size else None, tuple(notes))
