"""What every grid format is opened as: even rows and columns of values, read a block at a time."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pyproj

from planner.errors import InputError

MAX_CELLS = 4_000_000_000  # GEBCO's whole world has 3.7 billion.
MAX_SIDE = 500_000

# What publishers call a layer of heights, as a whole name or as a word of one.
_HEIGHT_WORDS = re.compile(
    r"elev(ation)?|z|altitude|band1|topo(graphy)?|bathy(metry)?|height|deptho?|rose"
)
_OTHER_WORDS = re.compile(
    r"mask|[st]id|source|uncert\w*|error|std\w*|count|quality|flag|contributor|min|max|lev"
)


class Box(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float


@dataclass(frozen=True, eq=False)
class Raster:
    """One layer of a grid file, with what the file says of it. Nothing here is a guess."""

    name: str
    x: np.ndarray  # of the columns' centres, evenly spaced, rising or falling
    y: np.ndarray  # of the rows' centres, likewise
    # Takes rows and columns, and returns a new float32 array with NaN for no value.
    read: Callable[[slice, slice], np.ndarray]
    crs: pyproj.CRS | None = None
    units: str = ""
    positive: str = ""  # "up" or "down"
    description: str = ""
    tiles: tuple[Box, ...] = ()  # the parts that hold data, if it is a mosaic
    # The same layer with x and y exchanged, if the file does not say which is which.
    swapped: "Raster | None" = None

    @property
    def x_step(self) -> float:
        return abs(float(self.x[-1] - self.x[0])) / (len(self.x) - 1)

    @property
    def y_step(self) -> float:
        return abs(float(self.y[-1] - self.y[0])) / (len(self.y) - 1)

    @property
    def box(self) -> Box:
        """The outer edges of the outer cells."""
        return Box(
            self.x.min() - self.x_step / 2,
            self.y.min() - self.y_step / 2,
            self.x.max() + self.x_step / 2,
            self.y.max() + self.y_step / 2,
        )

    @property
    def could_be_degrees(self) -> bool:
        # A global grid may reach a little past the poles, or start anywhere in the first turn.
        return bool(abs(self.y).max() <= 90.01 and abs(self.x).max() <= 541)

    @property
    def called_depth(self) -> bool:
        return "depth" in f"{self.name} {self.description}".lower()


def check_size(rows: int, columns: int) -> None:
    if rows * columns > MAX_CELLS or max(rows, columns) > MAX_SIDE:
        raise InputError(
            f"The seabed grid has over {MAX_CELLS:,} cells, or {MAX_SIDE:,} on a side. "
            "Export a smaller area."
        )
    if min(rows, columns) < 2:
        raise InputError("The seabed grid is less than two cells wide. Export a larger area.")


def centres(edge: float, step: float, cells: int) -> np.ndarray:
    """Return the centres of cells that start at an edge.

    >>> centres(10, -2, 3).tolist()
    [9.0, 7.0, 5.0]
    """
    if not (np.isfinite(edge) and np.isfinite(step) and step):
        raise InputError("The seabed grid's cells have no size or position. Export it again.")
    return edge + step * (np.arange(cells) + 0.5)


def evenly_spaced(axis: np.ndarray) -> np.ndarray:
    """Return an axis without its rounding errors, or refuse one that is truly uneven."""
    even = np.linspace(axis[0], axis[-1], len(axis))
    half_a_cell = 0.5 * abs(axis[-1] - axis[0]) / len(axis)
    if not abs(axis - even).max() < half_a_cell:
        raise InputError(
            "The seabed grid's rows or columns are unevenly spaced. Export it on an even grid."
        )
    return even


def height_rank(name: str, description: str = "") -> int:
    """Return how surely a layer's name says that it holds heights or depths.

    >>> [height_rank(name) for name in ("Elevation", "mean_depth", "data", "elevation_stdev")]
    [2, 1, 0, -1]
    """
    if _HEIGHT_WORDS.fullmatch(name.lower()):
        return 2
    words = re.findall("[a-z]+", name.lower())
    if any(map(_OTHER_WORDS.fullmatch, words)):
        return -1
    words += re.findall("[a-z]+", description.lower())
    return int(any(map(_HEIGHT_WORDS.fullmatch, words)))
