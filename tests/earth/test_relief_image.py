import io
import json

import numpy as np
import pytest
from PIL import Image

from planner.earth import relief_image, smooth_coast
from planner.earth.coast import is_ocean
from planner.earth.countries import countries_at
from planner.earth.grid import Grid
from planner.earth.seabed import Seabed
from planner.paths import DATA
from planner.results import palette

CELL_PX = 9


def shares(box, width, height, seabed=None):
    west, south, east, north = box
    lon = (west + (np.arange(width) + 0.5) * (east - west) / width)[None, :]
    lat = (north - (np.arange(height) + 0.5) * (north - south) / height)[:, None]
    return smooth_coast.sea_share(box, lon, lat, seabed), lon, lat


@pytest.mark.parametrize("west, south", [(18.5, 59.2), (179.75, -17.0)], ids=["skerries", "180°"])
def test_the_smooth_coast_keeps_every_cell_on_the_router_s_side(west, south):
    share, lon, lat = shares((west, south, west + 0.5, south + 0.5), 60 * CELL_PX, 60 * CELL_PX)
    centres = np.s_[CELL_PX // 2 :: CELL_PX, CELL_PX // 2 :: CELL_PX]
    sea = is_ocean(lon, lat)[centres]
    assert 0.1 < sea.mean() < 0.9
    assert ((share[centres] > 0.5) == sea).all()


def test_a_straight_coast_on_a_user_s_grid_is_no_staircase():
    row, column = np.mgrid[:40, :40]
    sea = row < 10 + column / 2
    seabed = Seabed("own", Grid(np.where(sea, -50.0, 50.0), -29.995, 0.005, 0.01, 0.01), sea)
    share, _, _ = shares((-29.95, 0.05, -29.65, 0.35), 30 * CELL_PX, 30 * CELL_PX, seabed)
    shore_px = share.sum(axis=0)
    across = np.arange(len(shore_px))
    wobble_px = shore_px - np.polyval(np.polyfit(across, shore_px, 1), across)
    assert abs(wobble_px).max() < CELL_PX / 10  # The cells' own steps stray by half a cell.


def test_the_depth_colours_fit_the_sea_in_view():
    def deepest_m(box):
        return relief_image.picture(box, 200, 200, palette.DARK.shading).depths_m[-1]

    assert deepest_m((15, 54, 24, 60)) == 200  # the Baltic
    assert deepest_m((-170, -30, -150, -10)) == 6000


@pytest.mark.parametrize("style", palette.STYLES.values(), ids=palette.STYLES)
def test_land_shelf_and_deep_sea_differ_even_in_grey(style):
    jpeg = relief_image.picture((-14, 44, 4, 52), 360, 160, style.shading).jpeg
    grey = np.asarray(Image.open(io.BytesIO(jpeg)).convert("L"), int)
    places = [(1, 47.5), (-7, 49.5), (-11, 46)]  # France, the Celtic Sea, the abyssal plain
    greys = [grey[round(20 * (52 - lat)), round(20 * (lon + 14))] for lon, lat in places]
    assert np.diff(sorted(greys)).min() > 20


def test_names_stand_in_their_own_countries_and_on_the_sea():
    regions = {each["name"]: each for each in json.loads((DATA / "regions.json").read_bytes())}
    for country in ("Sweden", "Japan", "Chile", "Fiji"):
        assert set(countries_at(np.array(regions[country]["anchors"])[:3, :2])) == {country}
    seas = np.array([each["anchors"][0] for each in regions.values() if each["kind"] == "sea"])
    assert is_ocean(seas[:, 0], seas[:, 1]).mean() > 0.95  # A few stand on an islet.
