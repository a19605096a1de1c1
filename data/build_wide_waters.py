"""Rebuild data/wide_waters.npz: the sea within 200 nautical miles, by the nearest coast.

Run it as `python -m data.build_wide_waters`. Its source is that of `build_countries`.

Each cell of a grid takes the country of the nearest coast, and the cells are then joined into
polygons. Cells are looked up one by one only in the blocks that a boundary passes through.
"""

import numpy as np
import shapely
from rasterio import features
from rasterio.transform import from_origin
from scipy import ndimage
from scipy.spatial import KDTree

from data.build_countries import Shapes, fetch_topology, read_topology, steps_of
from planner.earth.countries import WIDE_FILE, WIDE_NMI, country_names
from planner.earth.sphere import RADIUS_KM, vectors

REACH_KM = WIDE_NMI * 1.852
CELL_DEGREES = 0.025  # under 3 km
BLOCK = 8  # cells a side
COAST_STEP_DEGREES = 0.05
NOBODY = 0  # Countries count from 1, in the order of `country_names`.
GRID = from_origin(-180, 90, CELL_DEGREES, CELL_DEGREES)
SHAPE = round(180 / CELL_DEGREES), round(360 / CELL_DEGREES)


def nearest_coasts(coasts: Shapes) -> np.ndarray:
    """Return, for each cell, the country whose coast is nearest and within reach."""
    lines = [coasts[name].segmentize(COAST_STEP_DEGREES) for name in country_names()]
    points, country = shapely.get_coordinates(lines, return_index=True)
    tree = KDTree(vectors(points), compact_nodes=False)
    owners = np.append(country + 1, NOBODY).astype(np.int16)
    reach = 2 * np.sin(REACH_KM / RADIUS_KM / 2)

    def looked_up(rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        lon_lat = np.stack(GRID * (columns + 0.5, rows + 0.5), axis=-1)
        return owners[tree.query(vectors(lon_lat), distance_upper_bound=reach, workers=-1)[1]]

    coarse = looked_up(*np.mgrid[BLOCK // 2 : SHAPE[0] : BLOCK, BLOCK // 2 : SHAPE[1] : BLOCK])
    is_mixed = ndimage.maximum_filter(coarse, 3) != ndimage.minimum_filter(coarse, 3)
    cells = coarse.repeat(BLOCK, axis=0).repeat(BLOCK, axis=1)
    mixed = np.nonzero(is_mixed.repeat(BLOCK, axis=0).repeat(BLOCK, axis=1))
    cells[mixed] = looked_up(*mixed)
    return cells


def build() -> None:
    lands, coasts, _ = read_topology(fetch_topology())
    cells = nearest_coasts(coasts)
    number = {name: at for at, name in enumerate(country_names(), 1)}
    ashore = [(land, number.get(name, NOBODY)) for name, land in lands.items() if land.area]
    features.rasterize(ashore, out=cells, transform=GRID)

    outlines, owners = zip(*features.shapes(cells, mask=cells != NOBODY, transform=GRID))
    # With a corner at every cell, neighbours share their edges exactly, and are thinned alike.
    polygons = shapely.segmentize(
        [shapely.geometry.shape(each) for each in outlines], 1.001 * CELL_DEGREES
    )
    polygons = shapely.coverage_simplify(shapely.set_precision(polygons, 1e-6), 2 * CELL_DEGREES)
    shapes = [shapely.MultiPolygon(list(polygons[np.equal(owners, at)])) for at in number.values()]
    _, corners, (rings, parts, countries) = shapely.to_ragged_array(shapes)
    np.savez_compressed(
        WIDE_FILE,
        names=list(number),
        corner_steps=steps_of(corners),
        ring_starts=rings,
        polygon_starts=parts,
        country_starts=countries,
    )


if __name__ == "__main__":
    build()
