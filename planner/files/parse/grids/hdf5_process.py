"""Look through a NetCDF-4 file, in a process of its own: python hdf5_process.py PATH SECONDS.

Such a file is HDF5, whose variables may be links into other files, or keep their values there.
The netCDF library follows both and reports neither, so h5py looks first, and follows none.
One wrong bit can make HDF5 loop, so the process ends itself after SECONDS for each library.

The exit status is 0 if the file can be opened, and REFERS_ELSEWHERE if it must not be.
"""

import faulthandler
import mmap
import sys
from pathlib import Path

REFERS_ELSEWHERE = 3


def refers_elsewhere(path: Path, seconds: float) -> bool:
    import h5py

    def is_outside(name: bytes, link: h5py.h5l.LinkInfo) -> bool | None:
        """Return True to end the visit, or None to go on."""
        if link.type == h5py.h5l.TYPE_SOFT:
            return None  # It leads through other links of this file, which are visited too.
        if link.type != h5py.h5l.TYPE_HARD:
            return True
        item = h5py.h5o.open(file.id, name)
        if not isinstance(item, h5py.h5d.DatasetID):
            return None
        storage = item.get_create_plist()
        is_virtual = storage.get_layout() == h5py.h5d.VIRTUAL
        return is_virtual or storage.get_external_count() > 0 or None

    faulthandler.dump_traceback_later(seconds, exit=True)
    if not h5py.is_hdf5(path):
        return False
    with h5py.File(path, "r", locking=False) as file:
        return bool(file.id.links.visit(is_outside, info=True))


def read_header(path: Path, seconds: float) -> None:
    faulthandler.cancel_dump_traceback_later()  # A first import can be slow.
    import netCDF4

    faulthandler.dump_traceback_later(seconds, exit=True)
    if str(path).isascii():
        dataset = netCDF4.Dataset(path)
    else:
        with path.open("rb") as file:
            image = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        dataset = netCDF4.Dataset("grid", memory=image)
    with dataset:
        for each in (dataset, *dataset.variables.values()):
            vars(each)


if __name__ == "__main__":
    grid, limit_s = Path(sys.argv[1]), float(sys.argv[2])
    if refers_elsewhere(grid, limit_s):
        sys.exit(REFERS_ELSEWHERE)
    read_header(grid, limit_s)
