"""NetCDF files, under any path.

On Windows the library cannot open a path that is not ASCII (netcdf4-python issue 1482). Such a file is made or read in
memory. The others are not, since a file from memory loses the order of its variables and cannot be appended to.
"""

from pathlib import Path
from typing import Any

import xarray as xr


def write_netcdf(path: Path, data: xr.Dataset) -> None:
    large = [name for name, array in data.data_vars.items() if array.size > 2000 and array.dtype.kind == "f"]
    encoding = {name: {"zlib": True, "complevel": 1} for name in large}
    import netCDF4

    file = netCDF4.Dataset(path.absolute(), "w") if _is_plain(path) else netCDF4.Dataset("result", "w", memory=0)
    try:
        values = _Values()
        data.dump_to_store(xr.backends.NetCDF4DataStore(file), encoding=encoding, writer=values)
        for source, target in values.waiting:
            target[...] = source
    finally:
        content = file.close()
    if not _is_plain(path):
        path.write_bytes(content)


class _Values:
    """They wait until all variables are defined, since HDF5 goes through every variable at each change of mode."""

    def __init__(self) -> None:
        self.waiting: list[tuple[Any, Any]] = []

    def add(self, source: Any, target: Any) -> None:
        self.waiting.append((source, target))


def read_netcdf(path: Path) -> xr.Dataset:
    if _is_plain(path):
        return xr.load_dataset(path, engine="netcdf4", decode_timedelta=False)
    import netCDF4

    file = netCDF4.Dataset("result", memory=path.read_bytes())
    return xr.load_dataset(xr.backends.NetCDF4DataStore(file), decode_timedelta=False)


def _is_plain(path: Path) -> bool:
    return str(path.absolute()).isascii()
