"""The hourly downloads of Open-Meteo and NASA POWER. They hold any span of time, of which one year is taken."""

import re
from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd

from ies_cli.errors import InputError
from ies_cli.readers.weather.records import HIGHEST_STATION, Records, table_of
from ies_cli.readers.weather.sheet import Sheet

HOUR = pd.Timedelta(hours=1)
# Each column by the first of these names that the file has.
_OPEN_METEO = {
    "temp_air": ["temperature2m"],
    "temp_dew": ["dewpoint2m"],
    "relative_humidity": ["relativehumidity2m"],
    "pressure": ["surfacepressure"],
    "wind_speed": ["windspeed10m", "windspeed100m"],
    "ghi": ["shortwaveradiation"],
    "dni": ["directnormalirradiance"],
    "dhi": ["diffuseradiation"],
    "bhi": ["directradiation"],
}
_POWER = {
    "temp_air": ["T2M"],
    "temp_dew": ["T2MDEW"],
    "relative_humidity": ["RH2M"],
    "pressure": ["PSC", "PS"],
    "wind_speed": ["WS10M", "WS50M", "WS2M"],
    "ghi": ["ALLSKY_SFC_SW_DWN"],
    "dni": ["ALLSKY_SFC_SW_DNI"],
    "dhi": ["ALLSKY_SFC_SW_DIFF"],
}
_SUNLIGHT = ("ghi", "dni", "dhi", "bhi")
# To °C, m/s, Pa and W/m², by the end of a unit's spelling.
_UNITS: dict[str, Callable[[pd.Series], pd.Series]] = {
    "f": lambda values: (values - 32) / 1.8,
    "km/h": lambda values: values / 3.6,
    "mph": lambda values: values * 0.44704,
    "mp/h": lambda values: values * 0.44704,
    "kn": lambda values: values * 1852 / 3600,
    "hpa": lambda values: values * 100,
    "kpa": lambda values: values * 1000,
    "mj/hr": lambda values: values * 1e6 / 3600,
    "mj/m^2": lambda values: values * 1e6 / 3600,
    "kw-hr/m^2": lambda values: values * 1000,
}


def open_meteo(sheet: Sheet, top: int) -> Records:
    """Its stamps keep one offset all year: that of the day of the download, be it summer time."""
    header = sheet.find("time,")
    if header is None:
        raise InputError(f"{sheet.at(top)}: no hourly weather follows; download it for one location")
    end = next((row for row in range(header + 1, len(sheet.rows)) if sheet.rows[row][0] == "time"), len(sheet.rows))
    table, offset = table_of(sheet, sheet.rows[header], header + 1, end), sheet.number(top + 1, 3, "offset", -5e4, 51e3)
    if table.time.str.isdecimal().all():
        stamps = pd.to_datetime(pd.to_numeric(table.time).clip(upper=9e9) + offset, unit="s")
    else:
        stamps = pd.to_datetime(table.time.where(table.time.str.len() <= 19), format="ISO8601", errors="coerce")
    written = {re.sub(r" ?\(.*|_", "", name): name for name in table}
    # Readings at the stamp serve only where there are no means.
    are_instant = not any(name in written for key in _SUNLIGHT for name in _OPEN_METEO[key])
    written = {name.removesuffix("instant" * are_instant): own for name, own in written.items()}
    units = {own: "".join(re.findall(r"\((.*)\)", own)) for own in written.values()}
    columns = _columns(table, _OPEN_METEO, written, units).set_axis(stamps)
    rows, per_hour, notes = _one_year(sheet, header + 1, columns)
    return Records(
        table=columns.iloc[rows].set_axis(_a_step_earlier(columns.index[rows], HOUR / per_hour)),
        first_row=header + 1 + rows.start,
        latitude=sheet.number(top + 1, 0, "latitude", -90, 90),
        longitude=sheet.number(top + 1, 1, "longitude", -180, 180),
        elevation=sheet.number(top + 1, 2, "elevation", -500, HIGHEST_STATION),
        stamp_offset=offset / 3600,
        local_offset=None,
        sunlight_at=1 / per_hour if are_instant else None,
        rows_per_hour=per_hour,
        wind_height=10 if "windspeed10m" in written else 100,
        notes=notes,
    )


def nasa_power(sheet: Sheet, top: int) -> Records:
    """Its local solar time is that of the nearest 15th meridian."""
    header = sheet.find("YEAR,MO,DY,HR")
    if header is None:
        raise InputError(f"{sheet.at(top)}: no hourly weather follows; download it by the hour, for a single point")
    lines = [" ".join(row) for row in sheet.rows[top:header]]
    head = "\n".join(lines)

    def stated(pattern: str, what: str, most: float) -> float:
        match = re.search(rf"{pattern}\s+(-?\d{{1,4}}(?:\.\d+)?)", head, re.IGNORECASE)
        if not match or abs(float(match[1])) > most:
            raise InputError(f"{sheet.at(top)}: the header gives no {what}; keep the lines that NASA POWER writes")
        return float(match[1])

    table = table_of(sheet, sheet.rows[header], header + 1, len(sheet.rows))
    parts = table[["YEAR", "MO", "DY", "HR"]].apply(pd.to_numeric, errors="coerce")
    parts = parts.where(parts.abs() < 3000, -1).astype(int).astype(str)
    stamps = pd.to_datetime(parts.agg(" ".join, axis=1), format="%Y %m %d %H", errors="coerce")
    units = {line.split()[0]: unit[-1] for line in lines if (unit := re.findall(r"\(([^()]*)\)", line))}
    columns = _columns(table, _POWER, {name: name for name in table}, {"PS": "kPa", "PSC": "kPa"} | units)
    rows, _, notes = _one_year(sheet, header + 1, columns := columns.set_axis(stamps))
    longitude, winds = stated("longitude", "longitude", 180), [name for name in _POWER["wind_speed"] if name in table]
    return Records(
        table=columns.iloc[rows],
        first_row=header + 1 + rows.start,
        latitude=stated("latitude", "latitude", 90),
        longitude=longitude,
        elevation=stated("region =", "elevation", HIGHEST_STATION) if re.search(r"region = +-?\d", head) else 0,
        stamp_offset=0 if " in UTC" in head else round(longitude / 15),
        local_offset=None,
        wind_height=int(winds[0][2:-1]) if winds else 10,
        notes=notes,
    )


def _columns(
    table: pd.DataFrame, wanted: Mapping[str, list[str]], written: Mapping[str, str], units: Mapping[str, str]
) -> pd.DataFrame:
    """Text stays, so that it can be reported."""
    found = {}
    for key, names in wanted.items():
        if own := next((written[name] for name in names if name in written), None):
            cells, unit = table[own].mask(table[own].str.lower().isin(["", "nan"])), units.get(own, "").lower()
            numbers = pd.to_numeric(cells, errors="coerce")
            convert = next((each for end, each in _UNITS.items() if unit.endswith(end)), lambda values: values)
            found[key] = convert(numbers.mask(numbers <= -999)).astype(object).where(numbers.notna(), cells)
    return pd.DataFrame(found, index=table.index)


def _one_year(sheet: Sheet, first: int, table: pd.DataFrame) -> tuple[slice, int, tuple[str, ...]]:
    """The latest calendar year with sunlight throughout, or else the first twelve months; and the rows in an hour."""
    stamps = pd.DatetimeIndex(table.index)
    if stamps.hasnans:
        row = first + int(stamps.isna().argmax())
        raise InputError(f"{sheet.at(row)}: cannot read the time in {','.join(sheet.rows[row])[:40]!r}; mend it")
    if len(stamps) < 2 or not pd.Timedelta(0) < (step := pd.Series(stamps).diff().median()) <= HOUR:
        raise InputError(f"{sheet.at(first)}: its rows are not an hour or less apart; download hourly weather")
    lit = table.filter(_SUNLIGHT).notna().any(axis=1).groupby(stamps.year).sum() * step
    whole = lit.index[lit >= pd.Timedelta(days=364)]
    begin = pd.Timestamp(int(whole[-1]), 1, 1) if len(whole) else stamps[0]
    rows = np.flatnonzero((stamps >= begin) & (stamps < begin + pd.DateOffset(years=1)))
    note = f"{sheet.name} has more than a year; only that from {begin.day} {begin:%B %Y} is used"
    return slice(int(rows[0]), int(rows[-1]) + 1), round(HOUR / step), (note,) * (len(rows) < len(stamps))


def _a_step_earlier(stamps: pd.DatetimeIndex, step: pd.Timedelta) -> pd.DatetimeIndex:
    """Radiation is the mean of the step that ends at the stamp. The first row closes the year, which is a ring."""
    starts = stamps - step
    is_whole = stamps[-1] + step == stamps[0] + pd.DateOffset(years=1)
    return starts[1:].insert(0, stamps[-1]) if is_whole else starts
