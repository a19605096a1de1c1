"""The built-in coast and relief, and where a landing meets them."""

import shutil

import numpy as np
import pytest

from planner.earth import grid
from planner.earth.coast import is_ocean
from planner.earth.seabed import depth_m
from planner.earth.shore import nearest_sea
from planner.earth.shore_choice import shores_of
from planner.earth.sphere import geodesic_km
from planner.scenario.route_settings import Coast


def afloat(position, coast=None):
    return is_ocean(*np.array([position]).T, coast).item()


@pytest.mark.parametrize(
    ("position", "least_m", "most_m"),
    [((50.5, 38.5), 500, 1025), ((-87.0, 47.5), 100, 406), ((-81.0, 42.2), 10, 64)],
    ids=["Caspian", "Superior", "Erie"],
)
def test_a_lake_opens_on_request_and_is_sounded_from_its_own_surface(position, least_m, most_m):
    assert not afloat(position)
    assert afloat(position, Coast(open_lakes=True))
    assert least_m < depth_m(*np.array([position]).T).item() < most_m


def test_a_dam_shuts_the_water_behind_it_and_not_that_before():
    ijsselmeer = (5.35, 52.85)
    wadden_sea = (5.15, 53.15)
    assert afloat(ijsselmeer)
    assert not afloat(ijsselmeer, Coast(shut_dams=True))
    assert afloat(wadden_sea, Coast(shut_dams=True))


@pytest.mark.parametrize("landing", [(11.25, 43.77), (178.2, -17.8), (10.4, 63.3)])
def test_the_nearest_sea_is_as_near_as_any_in_a_listing_of_cells(landing):
    offsets = np.arange(-1.5, 1.5, 1 / 120)
    cells = np.stack(np.meshgrid(offsets, offsets), axis=-1).reshape(-1, 2) + landing
    listed_km = geodesic_km(np.array(landing), cells[is_ocean(*cells.T)]).min()
    shore = nearest_sea(landing)
    assert afloat(shore)
    assert geodesic_km(np.array(landing), np.array(shore)) == pytest.approx(listed_km, abs=1)


def test_a_neck_of_land_has_a_shore_on_each_side_and_a_straight_coast_has_one():
    choosing = Coast(shore_choice_km=30)
    on_jutland = (9.1, 54.6)
    lons = [lon for lon, _ in shores_of(on_jutland, None, choosing)]
    assert min(lons) < 9.1 < max(lons)
    assert len(shores_of(on_jutland, None, Coast())) == 1
    assert len(shores_of((-1.15, 44.1), None, choosing)) == 1  # the Landes


def test_the_relief_is_read_without_giving_netcdf_a_path(tmp_path, monkeypatch):
    """On Windows, netCDF4 cannot open a path that is not ASCII."""
    import netCDF4

    folder = tmp_path / "José"
    folder.mkdir()
    shutil.copy(grid.DATA / "depth.nc", folder)
    open_dataset = netCDF4.Dataset

    def open_as_on_windows(name, **options):
        str(name).encode("ascii")
        return open_dataset(name, **options)

    monkeypatch.setattr(grid, "DATA", folder)
    monkeypatch.setattr(netCDF4, "Dataset", open_as_on_windows)
    relief = grid.world.__wrapped__()
    mariana_trench = np.array([142.6]), np.array([11.4])
    assert relief.height_at(*mariana_trench) < -9000
