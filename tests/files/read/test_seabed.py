import gzip
from types import SimpleNamespace

import h5py
import netCDF4
import numpy as np
import pyproj
import pytest
import xarray as xr

from planner.earth import coast
from planner.earth.grid import world
from planner.earth.seabed import height_m, is_sea
from planner.errors import InputError
from planner.files.parse.grids import formats, netcdf, raster, xyz
from planner.files.parse.questions import Ambiguous, Dialogue
from planner.files.read import seabed
from planner.files.read.seabed import loading
from tests.files import grid_samples as grids
from tests.files.gis_samples import archive
from tests.files.grid_samples import ESRI, FORMATS, HEIGHTS, array, classic, geotiff

PROVENCE_LON = np.arange(4.51, 6.5, 0.02)
PROVENCE_LAT = np.arange(42.41, 43.8, 0.02)
UTM_X = np.arange(630_000, 760_000, 1000.0)
UTM_Y = np.arange(4_700_000, 4_840_000, 1000.0)


def real_heights(lon, lat):
    """Return the built-in relief, with its sign made to follow the built-in coast."""
    size = np.maximum(abs(world().height_at(lon, lat)), 5)
    return np.where(coast.is_ocean(lon, lat), -size, size).astype(np.float32)


def provence():
    return real_heights(*np.meshgrid(PROVENCE_LON, PROVENCE_LAT))


def provence_geotiff(*bands):
    return geotiff(bands, PROVENCE_LAT, PROVENCE_LON)


def provence_in_utm():
    to_degrees = pyproj.Transformer.from_crs(32631, 4326, always_xy=True).transform
    return real_heights(*to_degrees(*np.meshgrid(UTM_X, UTM_Y)))


@pytest.fixture
def read(tmp_path):
    """Give a function that reads bytes as a grid. If told an answer, it expects a question."""

    def read(data, around=(), answer=None):
        path = tmp_path / "grid"
        path.write_bytes(data)
        answers = {}
        if answer:
            with pytest.raises(Ambiguous) as asked:
                seabed.read_seabed(path, list(around))
            choices = (choice for choice in asked.value.choices if answer in choice)
            answers[asked.value.key] = next(choices, answer)
        return seabed.read_seabed(path, list(around), dialogue=Dialogue(answers))

    return read


@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
def test_every_format_gives_the_same_seabed(kind, read):
    found = seabed.unpack_seabed(seabed.pack_seabed(read(FORMATS[kind]())))
    assert found.grid.extent == pytest.approx((-130, 0, -129.96, 0.03), abs=1e-9)
    assert np.allclose(found.grid.height_m, HEIGHTS)
    assert np.array_equal(found.sea, HEIGHTS < 0)


def test_the_library_is_given_no_path_that_windows_would_garble(tmp_path, monkeypatch):
    path = tmp_path / "José 深度" / "grid.nc"
    path.parent.mkdir()
    path.write_bytes(FORMATS["netcdf-4"]())

    # The library encodes a path in UTF-8, and Windows decodes it by its own code page.
    def as_on_windows(name, *arguments, **options):
        return netCDF4.Dataset(str(name).encode().decode("latin-1"), *arguments, **options)

    monkeypatch.setattr(netcdf, "netCDF4", SimpleNamespace(Dataset=as_on_windows))
    assert np.array_equal(seabed.read_seabed(path, []).grid.height_m, HEIGHTS)


def test_depths_that_do_not_say_so_are_known_by_the_coast(read):
    found = read(provence_geotiff(-provence()))
    assert np.array_equal(found.grid.height_m, provence())
    assert "counted downward" in " ".join(found.notes)


def test_depths_with_no_land_are_known_by_the_built_in_depth(read):
    found = read(provence_geotiff(np.where(provence() < 0, -provence(), np.float32(-9999))))
    assert np.array_equal(found.grid.height_m[provence() < 0], provence()[provence() < 0])


def test_a_stated_direction_outranks_the_name(read):
    mostly_land = array(provence(), PROVENCE_LAT, PROVENCE_LON, "depth", positive="up")[40:]
    assert (mostly_land > 0).mean() > 0.5
    assert np.array_equal(read(classic(mostly_land)).grid.height_m, mostly_land)


def test_a_grid_that_contradicts_the_earth_is_asked_about(read):
    mislabelled = classic(array(provence(), PROVENCE_LAT, PROVENCE_LON, positive="down"))
    assert np.array_equal(read(mislabelled, answer="Heights").grid.height_m, provence())
    assert np.array_equal(
        read(geotiff([abs(HEIGHTS)]), answer="Depths").grid.height_m, -abs(HEIGHTS)
    )
    with pytest.raises(Ambiguous, match="wrong place"):
        read(provence_geotiff(provence()[::-1, ::-1].T.reshape(provence().shape)))


def test_feet_that_do_not_say_so_are_asked_about(read):
    found = read(provence_geotiff(provence() / 0.3048), answer="Feet")
    assert np.allclose(found.grid.height_m, provence())


def test_a_survey_of_an_inlet_that_the_built_in_coast_shuts_raises_no_question(read):
    axis = 0.005 * np.arange(20)
    assert not coast.is_ocean(5.6 + axis[None, :], 43.45 + axis[:, None]).any()
    assert read(geotiff([np.full((20, 20), -30, np.float32)], 43.45 + axis, 5.6 + axis)).sea.all()


def test_the_caspian_raises_no_question(read):
    lon = np.arange(50, 52, 0.1)
    lat = np.arange(38, 40, 0.1)
    assert read(geotiff([world().height_at(*np.meshgrid(lon, lat))], lat, lon)).sea.all()


def test_of_unnamed_bands_the_one_like_the_seabed_is_read_or_the_user_says(read):
    noise = np.ones_like(provence())
    found = read(provence_geotiff(noise, provence(), 7 * noise))
    assert np.array_equal(found.grid.height_m, provence())
    two = classic(xr.Dataset({"one": array() * 2, "two": array()}))
    assert np.array_equal(read(two, answer="two").grid.height_m, HEIGHTS)
    versions = archive({"old.tif": geotiff([HEIGHTS * 2]), "new.tif": geotiff()})
    assert np.array_equal(read(versions, answer="new").grid.height_m, HEIGHTS)


def test_unnamed_columns_that_fit_only_if_swapped_are_asked_about(read):
    data = grids.xyz("{y:.2f} {x:.2f} {z}", "", provence(), PROVENCE_LAT, PROVENCE_LON)
    assert np.allclose(read(data, answer="Latitude").grid.height_m, provence())


def _projected_netcdf():
    kilometres = {"units": "km"}
    axes = {"y": ("y", UTM_Y / 1000, kilometres), "x": ("x", UTM_X / 1000, kilometres)}
    mapping = pyproj.CRS(32631).to_cf()
    del mapping["crs_wkt"]
    depth = (("y", "x"), provence_in_utm(), {"grid_mapping": "utm"})
    return classic(xr.Dataset({"z": depth, "utm": ((), 0, mapping)}, axes))


def _unlabelled_xyz():
    return grids.xyz(values=provence_in_utm(), y=UTM_Y, x=UTM_X)


@pytest.mark.parametrize(
    ("write", "answer"),
    [
        (lambda: geotiff([provence_in_utm()], UTM_Y, UTM_X, "EPSG:32631"), None),
        (_projected_netcdf, None),
        (lambda: archive({"a.xyz": _unlabelled_xyz(), "a.prj": pyproj.CRS(32631).to_wkt()}), None),
        (_unlabelled_xyz, "32631"),
    ],
)
def test_a_projected_grid_lands_where_it_belongs(write, answer, read):
    found = read(write(), answer=answer)
    west, south, east, north = found.grid.extent
    # The corners of the extent lie outside the file, where the built-in Earth must show through.
    lon, lat = np.meshgrid(np.linspace(west, east, 60), np.linspace(south, north, 60))
    assert (is_sea(lon, lat, found) == coast.is_ocean(lon, lat)).mean() > 0.98
    assert np.median(abs(height_m(lon, lat, found) - real_heights(lon, lat))) < 5
    assert "no value" not in " ".join(found.notes)


def test_a_projected_grid_may_cross_the_antimeridian(read):
    x = np.arange(700_000, 1_000_000, 5000.0)
    y = np.arange(0, 100_000, 5000.0)
    found = read(geotiff([np.tile(-x / 200, (len(y), 1))], y, x, "EPSG:32660"))
    easting, _ = pyproj.Transformer.from_crs(4326, 32660).transform(0.5, -179.5)
    assert height_m(np.array([-179.5]), np.array([0.5]), found) == pytest.approx(
        -easting / 200, 1e-3
    )


def test_tiles_meet_at_the_antimeridian_and_a_missing_one_is_left_to_the_built_in_seabed(read):
    axis = 0.05 + 0.1 * np.arange(10)
    tiles = {
        f"{depth}.tif": geotiff([np.full((10, 10), -depth, np.int16)], south + axis, west + axis)
        for depth, west, south in ((100, 179, 0), (200, -180, 0), (300, -180, 1))
    }
    found = read(archive(tiles))
    assert found.grid.extent == pytest.approx((179, 0, 181, 2))
    lon = np.array([179.45, -179.45, -179.45, 179.45])
    lat = np.array([0.45, 0.45, 1.45, 1.45])
    built_in = world().height_at(lon, lat)[-1]
    assert height_m(lon, lat, found) == pytest.approx([-100, -200, -300, built_in], abs=1)


@pytest.mark.parametrize("packing", [{}, {"dtype": "int16", "scale_factor": 0.5, "_FillValue": -1}])
def test_values_outside_the_valid_range_are_gaps(packing, read):
    limits = np.array([-20, 20], np.int16) * (2 if packing else 1)
    grid = array(np.where(HEIGHTS == -6, 30, HEIGHTS), valid_range=limits)
    grid.encoding = packing
    found = read(classic(grid))
    assert found.grid.height_m[1, 1] <= 0
    assert found.grid.height_m[0, 3] == 12


@pytest.mark.parametrize("layout", ["netcdf", "flat"])
@pytest.mark.parametrize("around", [[], [(179.0, 10.0), (-178.0, 12.0)]])
def test_a_large_grid_is_cut_then_averaged_and_stays_in_place(layout, around, read, monkeypatch):
    monkeypatch.setattr(loading, "MAX_CELLS", 4000)
    monkeypatch.setattr(loading, "MARGIN_CELLS", 20)
    monkeypatch.setattr(loading, "STRIP_CELLS", 20_000)
    lat = np.arange(0.1, 20, 0.2)
    lon = np.arange(-179.9, 180, 0.2)
    smooth = -3000 + 10 * lat[:, None] + 500 * np.sin(np.radians(lon))
    heights = np.where(coast.is_ocean(lon[None, :], lat[:, None]), smooth, 100).astype(np.float32)
    found = read(
        grids.flat(heights, lat, lon) if layout == "flat" else classic(array(heights, lat, lon)),
        around,
    )
    assert found.grid.height_m.size <= 4000
    assert found.grid.height_at(np.array([178.0, -176.0]), np.array([11.0, 11.0])) == pytest.approx(
        [-2872.55, -2924.88], abs=0.1
    )
    assert (found.grid.lat_step == pytest.approx(0.2)) == bool(around)
    assert (found.sea is None) == (not around)
    assert ("around the present landings" if around else "averaged 7 by 7") in found.notes[0]


def test_coarsening_takes_the_mean_of_the_cells_that_have_a_value(read, monkeypatch):
    monkeypatch.setattr(loading, "MAX_CELLS", 4)
    heights = np.tile(np.array([[-10, -20], [-60, -9999]], np.float32), (2, 2))
    axis = 0.001 * np.arange(4)
    assert (read(geotiff([heights], axis, axis - 130)).grid.height_m == -30).all()


def test_gaps_are_land_on_a_coast_and_water_offshore(read):
    values = np.full((60, 60), -200, np.float32)
    values[20:40, 20:40] = np.nan
    axis = 0.01 * np.arange(60)
    offshore = read(classic(array(values, axis, axis - 130)))
    inland = read(classic(array(values, axis + 47, axis + 2)), answer="Heights")
    assert (offshore.sea[30, 30], inland.sea[30, 30]) == (True, False)
    assert np.isfinite([offshore.grid.height_m, inland.grid.height_m]).all()


def _soundings():
    points = np.random.default_rng(0).uniform((-130, 0, -90), (-129, 1, -10), (200, 3))
    return "\n".join(" ".join(f"{value:.5f}" for value in point) for point in points).encode()


@pytest.mark.parametrize(
    ("write", "words"),
    [
        (lambda: geotiff([abs(HEIGHTS)]), "positive"),
        (lambda: classic(array(lat=np.array([0, 0.01, 0.5]))), "unevenly"),
        (lambda: classic(array(units="degC")), "metres"),
        (lambda: classic(array() * np.nan), "no values"),
        (lambda: geotiff(crs="EPSG:32631"), "look like degrees"),
        (lambda: geotiff([HEIGHTS.astype(np.uint8)] * 3), "picture"),
        (lambda: classic(array())[:-20], "cut short"),
        (lambda: FORMATS["gzipped"]()[:-20], "cut short"),
        (lambda: ESRI[:-8].encode(), "promises 12"),
        (lambda: ESRI.replace("-6", "six").encode(), "Line 8"),
        (lambda: grids.xyz().replace(b"-6.0", b"six"), "Line 6 .*six.*other than numbers"),
        (lambda: grids.xyz() + b"nan 0.005 -70\n", "Line 13 .*lacks a coordinate"),
        (lambda: grids.xyz() + b"-129 0.005 -70 1\n", "Line 13 .*too many"),
        (lambda: grids.xyz() + b"-129.995 0.005 -70\n", "two values"),
        (lambda: grids.xyz(header="lon lat z\n").replace(b"-9.0", b"nine"), "Line 2 .*nine"),
        (lambda: b"", "empty"),
        (_soundings, "even grid"),
        (lambda: b"name,lat,lon", "not a NetCDF"),
        (
            lambda: b"<VRTDataset><SourceFilename>a.tif</SourceFilename></VRTDataset>",
            "not a NetCDF",
        ),
        (lambda: archive({"a.pdf": b""}), "no grid"),
    ],
)
def test_a_refusal_names_its_cause(write, words, read):
    with pytest.raises(InputError, match=words):
        read(write())


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match="cannot be found"):
        seabed.read_seabed(tmp_path / "grid", [])


@pytest.mark.parametrize("kind", ["to 360", "flat", "geotiff", "esri", "xyz", "tiles"])
def test_the_limit_on_cells_holds_for_every_format(kind, read, monkeypatch):
    monkeypatch.setattr(raster, "MAX_CELLS", HEIGHTS.size - 1)
    with pytest.raises(InputError, match="over 11 cells"):
        read(FORMATS[kind]())


def test_the_limits_on_unpacking_and_on_points_hold(read, monkeypatch):
    monkeypatch.setattr(formats, "MAX_UNPACKED_MB", 1)
    monkeypatch.setattr(xyz, "MAX_POINTS", 11)
    large = b" " * 1_000_001
    for packed in (archive({"a.asc": large}), archive({"a.asc.gz": gzip.compress(large)})):
        with pytest.raises(InputError, match="unpacks to more"):
            read(packed)
    with pytest.raises(InputError, match="over 11 points"):
        read(grids.xyz())


def test_a_file_that_the_library_would_open_forever_is_refused(read, monkeypatch):
    monkeypatch.setattr(netcdf, "MAX_OPENING_S", 0.2)
    data = bytearray(FORMATS["netcdf-4"]())
    data[data.index(b"GCOL") + 24] ^= 1  # the size of the first object in the global heap
    with pytest.raises(InputError, match="damaged"):
        read(data)


def _external_storage(group, other):
    raw = other.with_suffix(".raw")
    raw.write_bytes(HEIGHTS.tobytes())
    group.create_dataset("z", HEIGHTS.shape, HEIGHTS.dtype, external=[(raw, 0, HEIGHTS.nbytes)])


def _virtual_dataset(group, other):
    layout = h5py.VirtualLayout(HEIGHTS.shape, HEIGHTS.dtype)
    layout[:] = h5py.VirtualSource(str(other), "elevation", HEIGHTS.shape)
    group.create_virtual_dataset("z", layout)


def _external_link(group, other):
    group["z"] = h5py.ExternalLink(str(other), "elevation")


@pytest.mark.parametrize(
    ("refer", "group", "pack"),
    [
        (_external_storage, "/", bytes),
        (_external_storage, "deep/inside", gzip.compress),
        # HDF5 is also found after a block of other bytes, here ones that pass for classic NetCDF.
        (_external_storage, "/", lambda data: b"CDF?".ljust(512) + data),
        (_virtual_dataset, "/", bytes),
        (_external_link, "/", lambda data: archive({"grid.nc": data})),
    ],
)
def test_netcdf_that_keeps_its_values_in_another_file_is_refused(
    refer, group, pack, read, tmp_path
):
    other, upload = tmp_path / "private.nc", tmp_path / "upload.nc"
    other.write_bytes(FORMATS["netcdf-4"]())
    with h5py.File(upload, "w") as file:
        file["lat"], file["lon"] = grids.LAT, grids.LON
        refer(file.require_group(group), other)
    with pytest.raises(InputError, match="refers to other files"):
        read(pack(upload.read_bytes()))


@pytest.mark.parametrize(("seam", "turn"), [(180, -180), (0, 0)])
def test_an_xyz_grid_may_cross_the_seam_of_its_longitudes(seam, turn, read):
    lon = seam - 0.015 + 0.01 * np.arange(4)
    found = read(grids.xyz(x=(lon - turn) % 360 + turn))
    west, _, east, _ = found.grid.extent
    assert (west, east) == pytest.approx((seam - 0.02, seam + 0.02))
    assert np.array_equal(found.grid.height_m, HEIGHTS)


def test_zeros_between_tiles_are_no_land_but_a_reef_is(read):
    axis = 0.01 * np.arange(60)
    values = np.full((60, 60), -3000, np.float32)
    values[:, 10] = 0
    values[38:45, 38:45] = -5
    values[40:43, 40:43] = 0
    found = read(classic(array(values, axis, axis - 130)))
    assert found.sea[:, 10].all() and (found.grid.height_m[:, 10] == -3000).all()
    assert not found.sea[40:43, 40:43].any()
    assert "exactly 0" in " ".join(found.notes)
