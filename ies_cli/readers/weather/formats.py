"""How each format is recognised; and for those whose rows pvlib parses, what the stamps and units mean."""

import io
import warnings
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import replace

import pandas as pd
from pvlib import iotools

from ies_cli.errors import InputError
from ies_cli.readers.weather.records import HIGHEST_STATION, Records
from ies_cli.readers.weather.reference_years import reference_year
from ies_cli.readers.weather.services import nasa_power, open_meteo
from ies_cli.readers.weather.sheet import FORMATS, Sheet

_PARSE_ERRORS = (ValueError, TypeError, KeyError, IndexError, AttributeError, OverflowError)
_EPW_FIELDS = 35
_PVLIB_NAMES = {"atmospheric_pressure": "pressure", "ghi_infrared": "longwave_down", "IR(h)": "longwave_down"}


def read_records(sheet: Sheet) -> Records:
    for mark, read in (
        ("LOCATION,", _epw),
        ("Date (MM/DD/YYYY),", _tmy3),
        ("time(UTC),", _pvgis),
        ("Year,Month,Day,Hour,Minute", _nsrdb),
        ("latitude,longitude,elevation,utc_offset_seconds", open_meteo),
        ("NASA/POWER", nasa_power),
        ("***", reference_year),
    ):
        if (row := sheet.find(mark)) is not None:
            return read(sheet, row)
    found = f"begins with {','.join(sheet.rows[0])[:40]!r}" if sheet.rows else "is empty"
    raise InputError(f"{sheet.name} {found}; give a weather file, with its header, in {FORMATS} format")


def _epw(sheet: Sheet, top: int) -> Records:
    periods = sheet.find("DATA PERIODS")
    if periods is None:
        raise InputError(f"{sheet.at(top)}: this EPW header has no DATA PERIODS line; restore its eight lines")

    def parse(rows: list[str]) -> pd.DataFrame:
        rows = [",".join(row.split(",")[:_EPW_FIELDS]) for row in rows]
        # pvlib skips the header's last seven lines. The year is a leap year, so that any date is valid.
        text = _text(["LOCATION,,,,,,0,0,0,0", *["," * (_EPW_FIELDS - 1)] * 7, *rows])
        return iotools.read_epw(text, coerce_year=2000)[0].rename(columns=_PVLIB_NAMES)

    # Counted from the end, as a place name may hold a comma.
    last = max(len(sheet.rows[top]) - 1, 9)
    utc_offset = sheet.number(top, last - 1, "time zone", -12, 14)
    records = Records(
        table=_parse(sheet, periods + 1, len(sheet.rows), parse, cells=22),
        first_row=periods + 1,
        latitude=sheet.number(top, last - 3, "latitude", -90, 90),
        longitude=sheet.number(top, last - 2, "longitude", -180, 180),
        elevation=sheet.number(top, last, "elevation", -500, HIGHEST_STATION),
        stamp_offset=utc_offset,
        local_offset=utc_offset,
        rows_per_hour=int(sheet.number(periods, 2, "number of records an hour", 1, 60)),
    )
    # PVGIS writes its UTC rows unshifted, under a header that names a local zone.
    if (comment := sheet.find("COMMENTS 2,Irradiance Time Offset")) is not None:
        after_end = sheet.number(comment, 1, "irradiance time offset", -2, 1)
        return replace(records, stamp_offset=0, local_offset=None, sunlight_at=1 + after_end)
    if sheet.rows[top][1:5] == ["unknown", "-", "unknown", "ECMWF/ERA"]:
        return replace(records, stamp_offset=0, local_offset=None)
    return records


def _tmy3(sheet: Sheet, header: int) -> Records:
    station = _row_above(sheet, header, 1, "the station's line")

    def parse(rows: list[str]) -> pd.DataFrame:
        table = iotools.read_tmy3(_text(["0,,,0,0,0,0", ",".join(sheet.rows[header]), *rows]), coerce_year=2001)[0]
        return table.set_axis(table.index - pd.Timedelta(hours=1))

    utc_offset = sheet.number(station, 3, "time zone", -12, 14)
    return Records(
        table=_parse(sheet, header + 1, len(sheet.rows), parse, cells=2),
        first_row=header + 1,
        latitude=sheet.number(station, 4, "latitude", -90, 90),
        longitude=sheet.number(station, 5, "longitude", -180, 180),
        elevation=sheet.number(station, 6, "elevation", -500, HIGHEST_STATION),
        stamp_offset=utc_offset,
        local_offset=utc_offset,
        pascals_per_unit=100,
    )


def _pvgis(sheet: Sheet, header: int) -> Records:
    def stated(label: str, low: float, high: float) -> float:
        if (row := sheet.find(label)) is None:
            raise InputError(f"{sheet.at(header)}: no {label} line comes before this; keep the lines that PVGIS writes")
        return sheet.number(row, len(sheet.rows[row]) - 1, label.lower(), low, high)

    def parse(rows: list[str]) -> pd.DataFrame:
        # pvlib expects three figures, a table of months, and exactly 8760 rows.
        head = [*[":0"] * 3, *["0,0"] * 13, ",".join(sheet.rows[header])]
        text = "\n".join([*head, *rows, *rows[:1] * (8760 - len(rows))])
        return (
            iotools.read_pvgis_tmy(io.BytesIO(text.encode()), pvgis_format="csv")[0]
            .iloc[: len(rows)]
            .rename(columns=_PVLIB_NAMES)
        )

    legend = next((row for row in range(len(sheet.rows), header, -1) if sheet.rows[row - 1][0][:8].isdigit()), 0)
    if legend - header - 1 > 8760:
        raise InputError(f"{sheet.at(header + 8761)}: a PVGIS typical year has 8760 rows; remove those repeated")
    return Records(
        table=_parse(sheet, header + 1, legend, parse, cells=len(sheet.rows[header])),
        first_row=header + 1,
        latitude=stated("Latitude", -90, 90),
        longitude=stated("Longitude", -180, 180),
        elevation=stated("Elevation", -500, HIGHEST_STATION),
        stamp_offset=0,
        local_offset=None,
        sunlight_at=0 if sheet.find("Irradiance Time Offset") is None else stated("Irradiance Time Offset", -1, 1),
    )


def _nsrdb(sheet: Sheet, header: int) -> Records:
    labels = _row_above(sheet, header, 2, "the two lines on the site")

    def stated(label: str, low: float, high: float) -> float:
        if label not in sheet.rows[labels]:
            raise InputError(f"{sheet.at(labels)}: there is no {label}; keep the first two lines as NSRDB writes them")
        return sheet.number(labels + 1, sheet.rows[labels].index(label), label.lower(), low, high)

    def parse(rows: list[str]) -> pd.DataFrame:
        # pvlib takes only whole hours for a time zone, which India's is not.
        head = ["Local Time Zone,Time Zone,Latitude,Longitude,Elevation", "0,0,0,0,0", ",".join(sheet.rows[header])]
        return iotools.read_nsrdb_psm4(_text([*head, *rows]))[0]

    table = _parse(sheet, header + 1, len(sheet.rows), parse, cells=6)
    names_local_zone = "Local Time Zone" in sheet.rows[labels]
    stamp_offset = stated("Time Zone", -12, 14)
    return Records(
        table=table,
        first_row=header + 1,
        latitude=stated("Latitude", -90, 90),
        longitude=stated("Longitude", -180, 180),
        elevation=stated("Elevation", -500, HIGHEST_STATION),
        stamp_offset=stamp_offset,
        local_offset=stated("Local Time Zone", -12, 14) if names_local_zone else stamp_offset or None,
        sunlight_at=table.index.minute.min() / 60,
        pascals_per_unit=100,
        rows_per_hour=max(round(len(table) / table.index.floor("h").nunique()), 1),
        wind_height=2,
    )


def _text(lines: list[str]) -> io.StringIO:
    return io.StringIO("\n".join(lines) + "\n")


def _row_above(sheet: Sheet, header: int, distance: int, what: str) -> int:
    if header < distance:
        raise InputError(f"{sheet.at(header)}: the location is missing; restore {what} above the column names")
    return header - distance


def _parse(sheet: Sheet, first: int, end: int, parse: Callable[[list[str]], pd.DataFrame], cells: int) -> pd.DataFrame:
    """Rows of at least so many cells, parsed. pvlib's errors name no line, so the first bad one is found by halving."""
    if end <= first:
        raise InputError(f"{sheet.at(first - 1)}: no rows of weather follow the header; download the file again")
    for row in range(first, end):
        if len(sheet.rows[row]) < cells:
            raise InputError(
                f"{sheet.at(row)}: the row ends after {len(sheet.rows[row])} values, and needs {cells}; "
                "complete or remove it, or download the file again"
            )
    rows = [",".join(row).replace('"', "") for row in sheet.rows[first:end]]

    def attempt(count: int) -> pd.DataFrame | None:
        try:
            with warnings.catch_warnings(action="ignore", category=pd.errors.DtypeWarning):
                table = parse(rows[:count])
        except _PARSE_ERRORS:
            return None
        return None if table.index.hasnans else table

    if (table := attempt(len(rows))) is not None:
        return table
    bad = bisect_left(range(1, len(rows)), True, key=lambda count: attempt(count) is None)
    raise InputError(
        f"{sheet.at(first + bad)}: cannot read {rows[bad][:60]!r}; it has a date or hour that does not exist, "
        "a blank or text for a number, or more values than there are columns; mend it, or download the file again"
    )
