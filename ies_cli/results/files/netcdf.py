"""NetCDF files, under any path.

On Windows the library cannot open a path that is not ASCII (netcdf4-python issue 1482). Such a file is made or read in
memory. The others are not, since a file from memory loses the order of its variables and cannot be appended to.
"""

from pathlib import Path

import xarray as xr


def write_netcdf(path: Path, data: xr.Dataset) -> None:
    large = [name for name, array in data.data_vars.items() if array.size > 2000 and array.dtype.kind == "f"]
    encoding = {name: {"zlib": True, "complevel": 1} for name in large}
    if _is_plain(path):
        data.to_netcdf(path, engine="netcdf4", encoding=encoding)
        return
    import netCDF4

    file = netCDF4.Dataset("result", "w", memory=0)
    try:
        data.dump_to_store(xr.backends.NetCDF4DataStore(file), encoding=encoding)
    finally:
        content = file.close()
    path.write_bytes(content)


def read_netcdf(path: Path) -> xr.Dataset:
    if _is_plain(path):
        return xr.load_dataset(path, engine="netcdf4", decode_timedelta=False)
    import netCDF4

    file = netCDF4.Dataset("result", memory=path.read_bytes())
    return xr.load_dataset(xr.backends.NetCDF4DataStore(file), decode_timedelta=False)


def _is_plain(path: Path) -> bool:
    return str(path.absolute()).isascii()
