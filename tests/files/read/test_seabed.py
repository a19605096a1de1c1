import numpy as np
import pytest
import rioxarray  # noqa: F401
import xarray as xr

from planner.errors import InputError
from planner.files.parse import raster
from planner.files.read import seabed
from tests.files.samples import ESRI, zipped

HEIGHTS = np.array([[-9, -10, -11, 12], [-5, -6, -7, -8], [-1, -2, -3, -4]], np.float32)
LAT, LON = 0.005 + 0.01 * np.arange(3), -129.995 + 0.01 * np.arange(4)


def grid(values=HEIGHTS, lat=LAT, lon=LON, name="elevation", **attributes):
    return xr.DataArray(values, {"lat": lat, "lon": lon}, ("lat", "lon"), name, attributes)


def geotiff(path, array=None, crs=4326):
    array = grid() if array is None else array
    array.rename(lat="y", lon="x")[::-1].rio.write_crs(crs).rio.to_raster(path, driver="GTiff")


FLAT = {
    "x_range": ("side", LON[[0, -1]]),
    "y_range": ("side", LAT[[0, -1]]),
    "dimension": ("side", [4, 3]),
    "z": ("xysize", HEIGHTS[::-1].ravel()),
}
WRITERS = {
    "netcdf": lambda path: grid().to_netcdf(path),
    "north first, turned": lambda path: (
        grid()[::-1].T.rename(lat="latitude", lon="longitude").to_netcdf(path)
    ),
    "to 360": lambda path: grid(lon=LON + 360, name="Band1").to_netcdf(
        path, format="NETCDF3_CLASSIC"
    ),
    "several grids": lambda path: xr.Dataset({"stdev": grid() * 0, "elevation": grid()}).to_netcdf(
        path
    ),
    "depth": lambda path: grid(-HEIGHTS, name="depth").to_netcdf(path),
    "feet": lambda path: grid(HEIGHTS / 0.3048, units="feet").to_netcdf(path),
    "flat": lambda path: xr.Dataset(FLAT).to_netcdf(path),
    "geotiff": geotiff,
    "esri": lambda path: path.write_text(ESRI),
    "esri from windows": lambda path: path.write_bytes(
        ESRI.upper().replace(".", ",").replace("\n", "\r\n").encode("utf-16")
    ),
    "esri by centres": lambda path: path.write_text(
        ESRI.replace("corner -130", "center -129.995").replace("corner 0", "center 0.005")
    ),
    "zipped": lambda path: path.write_bytes(zipped("area/grid.asc", ESRI)),
}


@pytest.mark.parametrize("kind", WRITERS)
def test_every_format_gives_the_same_seabed(kind, tmp_path):
    WRITERS[kind](tmp_path / "grid")
    read = seabed.unpack_seabed(seabed.pack_seabed(seabed.read_seabed(tmp_path / "grid", [])))
    assert read.grid.extent == pytest.approx((-130, 0, -129.96, 0.03), abs=1e-9)
    assert np.allclose(read.grid.height_m, HEIGHTS)
    assert np.array_equal(read.sea, HEIGHTS < 0)


@pytest.mark.parametrize(
    ("write", "words"),
    [
        (lambda path: grid(abs(HEIGHTS)).to_netcdf(path), "positive"),
        (lambda path: xr.Dataset({"one": grid(), "two": grid()}).to_netcdf(path), "several grids"),
        (lambda path: grid(lat=np.array([0, 0.01, 0.5])).to_netcdf(path), "unevenly"),
        (lambda path: grid(units="degC").to_netcdf(path), "metres"),
        (lambda path: geotiff(path, crs=32631), "projected"),
        (lambda path: path.write_bytes(bytes(grid().to_netcdf(engine="scipy"))[:-20]), "cut short"),
        (lambda path: path.write_text(ESRI[:-8]), "promises 12"),
        (lambda path: path.write_text(ESRI.replace("-6", "six")), "Line 8"),
        (lambda path: path.write_text("name,lat,lon"), "not a NetCDF"),
        (lambda path: None, "cannot be found"),
    ],
)
def test_a_refusal_names_its_cause(write, words, tmp_path):
    write(tmp_path / "grid")
    with pytest.raises(InputError, match=words):
        seabed.read_seabed(tmp_path / "grid", [])


def test_a_file_that_the_library_would_open_forever_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(raster, "MAX_OPENING_S", 0.2)
    grid().to_netcdf(tmp_path / "grid")
    data = bytearray((tmp_path / "grid").read_bytes())
    data[data.index(b"GCOL") + 24] ^= 1  # the size of the first object in the global heap
    (tmp_path / "grid").write_bytes(data)
    with pytest.raises(InputError, match="damaged"):
        seabed.read_seabed(tmp_path / "grid", [])


@pytest.mark.parametrize("around", [[], [(179.0, 10.0), (-178.0, 12.0)]])
def test_a_large_grid_is_windowed_or_coarsened_and_stays_in_place(around, tmp_path, monkeypatch):
    monkeypatch.setattr(seabed, "MOST_CELLS", 200_000)
    lat, lon = np.arange(-59.95, 60, 0.1), np.arange(-179.95, 180, 0.1)
    grid(
        (-3000 + 10 * lat[:, None] + 500 * np.sin(np.radians(lon))).astype(np.float32), lat, lon
    ).to_netcdf(tmp_path / "grid")
    read = seabed.read_seabed(tmp_path / "grid", around)
    assert read.grid.height_m.size <= 200_000
    assert read.grid.height_at(np.array([178.0, -175.0]), np.array([11.0, 11.0])) == pytest.approx(
        [-2872.55, -2933.58], abs=0.1
    )


def test_gaps_are_land_on_a_coast_and_water_offshore(tmp_path):
    values = np.full((60, 60), -200, np.float32)
    values[20:40, 20:40] = np.nan
    for west, south, is_sea in ((-130, 0, True), (2, 47, False)):
        grid(values, south + 0.01 * np.arange(60), west + 0.01 * np.arange(60)).to_netcdf(
            tmp_path / "grid"
        )
        read = seabed.read_seabed(tmp_path / "grid", [])
        assert (read.sea[30, 30], np.isfinite(read.grid.height_m).all()) == (is_sea, True)
