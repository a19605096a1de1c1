"""Small seabed grids of every kind, made here. Each writer takes the path to write."""

import gzip

import numpy as np
import rasterio
import xarray as xr

from tests.files.gis_samples import archive

# Rows run north. The grid lies in the open Pacific, where it shows an islet.
HEIGHTS = np.array([[-9, -10, -11, 12], [-5, -6, -7, -8], [-1, -2, -3, -4]], np.float32)
LAT = 0.005 + 0.01 * np.arange(3)
LON = -129.995 + 0.01 * np.arange(4)
ESRI = (
    "ncols 4\nnrows 3\nxllcorner -130\nyllcorner 0\ncellsize 0.01\nNODATA_value -32767\n"
    "-1 -2 -3 -4\n-5 -6 -7 -8\n-9 -10 -11 12\n"
)


def array(values=HEIGHTS, lat=LAT, lon=LON, name="elevation", **attributes):
    return xr.DataArray(values, {"lat": lat, "lon": lon}, ("lat", "lon"), name, attributes)


def classic(grid):
    """Return a NetCDF file in the classic format, which opens with no trial process."""
    return bytes(grid.to_netcdf(engine="scipy"))


def geotiff(bands=(HEIGHTS,), y=LAT, x=LON, crs="EPSG:4326", names=None, **options):
    x_step = x[1] - x[0]
    y_step = y[1] - y[0]
    options.setdefault(
        "transform", rasterio.Affine(x_step, 0, x[0] - x_step / 2, 0, -y_step, y[-1] + y_step / 2)
    )
    shape = {"width": len(x), "height": len(y), "count": len(bands), "dtype": bands[0].dtype}
    with rasterio.MemoryFile() as file:
        with file.open(driver="GTiff", crs=crs, **shape, **options) as target:
            target.write(np.array(bands)[:, ::-1])
            if names:
                target.descriptions = names
        return file.read()


def xyz(form="{x:.4f} {y:.4f} {z}", header="", values=HEIGHTS, y=LAT, x=LON):
    lines = [
        form.format(x=x[column], y=y[row], z=value)
        for (row, column), value in np.ndenumerate(values)
    ]
    return (header + "\n".join(lines) + "\n").encode()


def flat(values=HEIGHTS, lat=LAT, lon=LON):
    """Return GMT's old layout."""
    variables = {
        "x_range": ("side", lon[[0, -1]]),
        "y_range": ("side", lat[[0, -1]]),
        "dimension": ("side", [len(lon), len(lat)]),
        "z": ("xysize", values[::-1].ravel()),
    }
    return classic(xr.Dataset(variables))


def netcdf4(grid):
    return bytes(grid.to_netcdf(engine="netcdf4"))


def _tiles():
    west = geotiff([HEIGHTS[:, :2]], x=LON[:2])
    east = geotiff([HEIGHTS[:, 2:]], x=LON[2:])
    return archive({"east.tif": east, "west.tif": west, "a_tid_b.tif": west, "terms.pdf": b"%PDF"})


# Each gives HEIGHTS in another format or convention.
FORMATS = {
    "netcdf-4": lambda: netcdf4(array()),
    "north first, turned": lambda: classic(array()[::-1].T.rename(lat="latitude", lon="longitude")),
    "to 360": lambda: classic(array(lon=LON + 360, name="Band1")),
    "several grids": lambda: classic(xr.Dataset({"stdev": array() * 0, "elevation": array()})),
    "beside its mask": lambda: classic(
        xr.Dataset({"mask": array() * 0, "h": array(-HEIGHTS, standard_name="sea_floor_depth")})
    ),
    "depth": lambda: classic(array(-HEIGHTS, name="depth")),
    "heights called depth": lambda: classic(array(name="depth")),
    "positive down": lambda: classic(array(-HEIGHTS, positive="down")),
    "feet": lambda: classic(array(HEIGHTS / 0.3048, units="feet")),
    "flat": flat,
    "gzipped": lambda: gzip.compress(flat(), mtime=0),
    "geotiff": geotiff,
    "geotiff in a depth system": lambda: geotiff([-HEIGHTS], crs="EPSG:4326+5715"),
    "geotiff of named bands": lambda: geotiff(
        [HEIGHTS * 0 + 1, HEIGHTS, HEIGHTS * 0 + 7], names=("Uncertainty", "Elevation", "Source")
    ),
    "tiff with a world file": lambda: archive(
        {"a.tif": geotiff(crs=None, transform=None), "a.TFW": "0.01 0 0 -0.01 -129.995 0.025"}
    ),
    "tiles": _tiles,
    "esri": ESRI.encode,
    "esri from windows": lambda: (
        ESRI.upper().replace(".", ",").replace("\n", "\r\n").encode("utf-16")
    ),
    "esri by centres": lambda: (
        ESRI.replace("corner -130", "center -129.995").replace("corner 0", "center 0.005").encode()
    ),
    "zipped": lambda: archive({"area/grid.asc": ESRI}),
    "xyz": xyz,
    "xyz, latitude first": lambda: xyz("{y:.4f}\t{x:.4f}\t{z}"),
    "csv with a line of units": lambda: xyz(
        "{y:.4f},{x:.4f},{z}", "latitude,longitude,altitude\ndegrees_north,degrees_east,m\n"
    ),
    "csv with a column of text": lambda: xyz("A7,{x:.4f},{y:.4f},{z}", "survey,lon,lat,z\n"),
    "csv of depths in feet": lambda: xyz(
        "{x:.4f};{y:.4f};{z};1;", "X;Y;Depth (ft);Count;\n", -HEIGHTS / 0.3048
    ).replace(b".", b","),
}
