"""Parquet and NetCDF files as rows of text."""

import io
import re
import warnings
from dataclasses import replace
from datetime import timedelta, timezone

import pandas as pd

from ies_cli.errors import InputError
from ies_cli.readers.tables.formats.grid import Grid, check_size
from ies_cli.readers.tables.stamps.dates import utc_offset

# The CF conventions make such stamps UTC, but pandas and xarray write local time in just the same way.
_NO_ZONE = (
    "the units of its time name no zone, so it is read on the site's clock; add timezone: UTC if it follows the CF "
    "conventions, or timezone with the site's zone to confirm it"
)


def parquet_grid(data: bytes) -> Grid:
    import pyarrow
    import pyarrow.parquet

    try:
        file = pyarrow.parquet.ParquetFile(io.BytesIO(data))
        check_size(file.metadata.num_rows * file.metadata.num_columns)
        frame = file.read().to_pandas()
    except (pyarrow.ArrowException, OSError, ValueError) as error:
        raise InputError(f"is not a readable Parquet file ({error}); write it again") from None
    if not isinstance(frame.index, pd.RangeIndex):
        frame = frame.reset_index(allow_duplicates=True)
    return _grid(frame)


def netcdf_grid(data: bytes) -> Grid:
    """Each variable along time is a column; one with further dimensions gives a column for each of their labels."""
    import netCDF4
    import xarray as xr

    try:
        with warnings.catch_warnings(), netCDF4.Dataset("table", memory=data) as file:
            # xarray warns of calendars and fill values that it then decodes well enough.
            warnings.simplefilter("ignore")
            check_size(sum(variable.size for variable in file.variables.values()))
            raw = xr.open_dataset(xr.backends.NetCDF4DataStore(file), decode_cf=False).load()
            for stored in raw.data_vars.values():
                # The library writes this for a value that is masked or was never set, and declares nothing.
                if stored.dtype.kind in "iuf" and stored.dtype.itemsize > 1:
                    stored.attrs.setdefault("_FillValue", netCDF4.default_fillvals[stored.dtype.str[1:]])
            dataset = xr.decode_cf(raw, decode_timedelta=False).load()
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"is not a readable NetCDF file ({error}); write it again") from None
    if not dataset.sizes:
        raise InputError("has no variable that changes with time")
    dated = [name for name in dataset.sizes if dataset[name].dtype.kind == "M" or name == "time"]
    along = max(dated or dataset.sizes, key=lambda name: dataset.sizes[name])
    columns = {str(along): dataset[along].to_numpy()} if along in dataset.coords else {}
    for name, variable in dataset.data_vars.items():
        if along not in variable.dims or name == dataset[along].attrs.get("bounds"):
            continue
        others = [dimension for dimension in variable.dims if dimension != along and variable.sizes[dimension] > 1]
        values = variable.transpose(along, ...).to_numpy().reshape(variable.sizes[along], -1)
        labels = pd.MultiIndex.from_product([variable[other].to_numpy() for other in others]) if others else [()]
        unit = f" [{variable.attrs['units']}]" if "units" in variable.attrs else ""
        for label, series in zip(labels, values.T, strict=True):
            columns[" ".join(map(str, (name, *label))) + unit] = series
    frame = pd.DataFrame(columns)
    if along not in dataset.coords or dataset[along].dtype.kind != "M":
        return _grid(frame)
    if (offset := _offset_in(str(raw[along].attrs.get("units")))) is not None:
        frame[along] = frame[along].dt.tz_localize("UTC").dt.tz_convert(timezone(timedelta(seconds=offset)))
        return _grid(frame)
    if "CF" in str(dataset.attrs.get("Conventions")):
        return replace(_grid(frame), zone="UTC")
    return replace(_grid(frame), doubt_about_zone=_NO_ZONE)


def _offset_in(units: str) -> int | None:
    """Of `hours since 2023-01-01 00:00 +08:00`. xarray has moved such stamps to UTC."""
    match = re.search(r"\d:\d\d(?:\.\d*)? ?([-+]\d\d?(?::?\d\d)?)$|(Z|UTC|GMT)$", units.strip())
    return match and utc_offset(match[1] or match[2])


def _grid(frame: pd.DataFrame) -> Grid:
    text = frame.astype(str).where(frame.notna(), "nan")
    return Grid([list(map(str, frame.columns)), *text.to_numpy().tolist()], range(len(frame) + 1), has_header=True)
