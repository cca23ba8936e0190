import io
from datetime import datetime, time, timedelta

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xarray as xr

from ies_cli.errors import InputError

HOURS = pd.date_range("2023-01-01", periods=48, freq="h")
LOAD = 1.125 + np.arange(48) % 7


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        page = book.create_sheet(name)
        for row in rows:
            page.append(list(row))
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def test_the_sheet_with_the_column_is_found(read):
    data = workbook(
        Cover=[["Meter report"], ["Year", 2023]],
        Power=[["Site A"], [], [None, "time", "load"], *zip([None] * 48, HOURS, LOAD, strict=True)],
        Heat=[["time", "heat"], *zip(HOURS, 2 * LOAD, strict=True)],
    )
    assert read(data, days=2, column="load")[0] == pytest.approx(LOAD)
    assert read(data, days=2, sheet="heat")[0] == pytest.approx(2 * LOAD)
    with pytest.raises(InputError, match="add sheet with one of: Power, Heat"):
        read(data, days=2)
    with pytest.raises(InputError, match="did you mean Power"):
        read(data, days=2, sheet="Powr")


def test_dates_and_times_in_separate_cells(read):
    ends = [*(time(hour) for hour in range(1, 24)), timedelta(days=1)]
    rows = [(datetime(2023, 1, 1 + index // 24), ends[index % 24], value) for index, value in enumerate(LOAD)]
    assert read(workbook(Data=[["date", "time", "kW"], *rows]), repeat=True)[0][:48] == pytest.approx(LOAD)


def test_parquet_with_a_zoned_index(read):
    data = pd.DataFrame({"load_mw": LOAD}, index=HOURS.tz_localize("Asia/Shanghai").tz_convert("UTC")).to_parquet()
    assert read(data, site="Asia/Shanghai", repeat=True)[0][:48] == pytest.approx(1000 * LOAD)


@pytest.mark.parametrize("kind", ["NETCDF4", "NETCDF3_CLASSIC"])
def test_netcdf_with_units_and_labels(read, tmp_path, kind):
    heat = (("node", "time"), [LOAD, 2 * LOAD], {"units": "MW"})
    xr.Dataset({"heat": heat}, {"time": HOURS, "node": ["a", "b"]}).to_netcdf(tmp_path / "a.nc", format=kind)
    assert read((tmp_path / "a.nc").read_bytes(), column="heat b", repeat=True)[0][:48] == pytest.approx(2000 * LOAD)


def green_button(*channels):
    entries = []
    for number, (direction, value) in enumerate(channels):
        readings = "".join(
            f"<IntervalReading><timePeriod><duration>900</duration><start>{1672549200 + 900 * index}</start>"
            f"</timePeriod><value>{value}</value></IntervalReading>"
            for index in range(96)
        )
        entries += [
            f'<link rel="self" href="m/{number}"/><link rel="related" href="t/{number}"/><MeterReading/>',
            f'<link rel="self" href="m/{number}/block"/><IntervalBlock>{readings}</IntervalBlock>',
            f'<link rel="self" href="t/{number}"/><ReadingType><flowDirection>{direction}</flowDirection>'
            "<powerOfTenMultiplier>-1</powerOfTenMultiplier><uom>72</uom></ReadingType>",
        ]
    return '<feed xmlns="http://www.w3.org/2005/Atom">' + "".join(f"<entry>{e}</entry>" for e in entries) + "</feed>"


def test_green_button_keeps_import_and_export_apart(read):
    keys = {"site": "America/New_York", "repeat": True}
    assert read(green_button((1, 5000)), **keys)[0] == pytest.approx(2)
    assert read(green_button((1, 5000), (19, 2500)), column="received", **keys)[0] == pytest.approx(1)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"PK\x03\x04 cut short", "not a readable workbook"),
        (b"PAR1 cut short", "not a readable Parquet"),
        (b"\x89HDF cut short", "not a readable NetCDF"),
        (b"<feed><entry>", "not readable XML"),
        (b'<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "not readable XML"),
        (b"<html><body>Sign in</body></html>", "without Green Button"),
    ],
)
def test_damaged_files(read, data, message):
    with pytest.raises(InputError, match=message):
        read(data)
