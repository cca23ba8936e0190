"""From the records of a weather file to a complete hourly year in local standard time."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from pvlib.atmosphere import alt2pres, rh_from_tdew

from ies_cli.errors import InputError
from ies_cli.physics.clock import LEAP_DAY, standard_offset
from ies_cli.physics.sun import split_global, sun_path
from ies_cli.physics.weather import Place, Sun, Weather
from ies_cli.readers.tables.gaps import find_gaps
from ies_cli.readers.weather.formats import read_records
from ies_cli.readers.weather.records import Records
from ies_cli.readers.weather.sheet import Sheet, read_sheet

_LONGEST_GAP = 6
"""Hours that may be filled with a straight line."""
_MOST_MISSING = 0.05
"""The share of the year that may be filled so."""
_DAYS_BEFORE_MONTH = np.cumsum([0, 31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30])


@dataclass(frozen=True)
class _Quantity:
    """A value outside low..high is missing. That covers each format's codes, such as 99.9, 9999 and -9900."""

    column: str
    label: str
    low: float
    high: float


_TEMPERATURE = _Quantity("temp_air", "air temperature", -90, 70)
_DEW_POINT = _Quantity("temp_dew", "dew point", -90, 70)
_HUMIDITY = _Quantity("relative_humidity", "relative humidity", 0, 110)
_PRESSURE = _Quantity("pressure", "air pressure", 31_000, 120_000)
_WIND = _Quantity("wind_speed", "wind speed", 0, 90)
_GHI = _Quantity("ghi", "global irradiance", -50, 1800)
_DNI = _Quantity("dni", "direct irradiance", -50, 1800)
_DHI = _Quantity("dhi", "diffuse irradiance", -50, 1800)
_BHI = _Quantity("bhi", "direct irradiance on the ground", -50, 1800)
_INFRARED = _Quantity("longwave_down", "infrared from the sky", 40, 700)
# With the sun lower than this, a small error on the ground would be a large one across the beam.
_LOW_SUN, _BRIGHTEST_BEAM = 0.065, 1100


def measured_year(name: str, folder: Path, timezone: str | None) -> Weather:
    sheet = read_sheet(name, folder)
    records = read_records(sheet)
    utc_offset, notes = standard_offset(records.local_offset, records.longitude, timezone)
    notes += records.notes
    place = Place(records.latitude, records.longitude, records.elevation, utc_offset)
    columns = _Columns(sheet, records, utc_offset, notes)
    sun = sun_path(place, columns.hours)

    temperature = columns.required(_TEMPERATURE, columns.hourly(_TEMPERATURE))
    pressure = columns.hourly(_PRESSURE, records.pascals_per_unit)
    pressure = columns.replaced(_PRESSURE, pressure, alt2pres(place.elevation), "the elevation")
    humidity = columns.hourly(_HUMIDITY)
    if np.isnan(humidity).any():
        humidity = np.where(np.isnan(humidity), rh_from_tdew(temperature, columns.hourly(_DEW_POINT)), humidity)
    wind_speed = columns.hourly(_WIND)
    optional = {"humidity": (_HUMIDITY, humidity), "wind_speed": (_WIND, wind_speed)}
    lacks = {key: fault for key, pair in optional.items() if (fault := columns.unfillable(*pair))}
    ghi, dni, dhi = _irradiance(columns, sun)
    notes += _doubts_about_daylight(name, ghi, sun)
    return Weather(
        place=place,
        sun=sun,
        temperature=temperature,
        pressure=pressure,
        ghi=ghi,
        dni=dni,
        dhi=dhi,
        humidity=None if "humidity" in lacks else np.minimum(columns.required(_HUMIDITY, humidity) / 100, 1),
        wind_speed=None if "wind_speed" in lacks else columns.required(_WIND, wind_speed),
        wind_height=records.wind_height,
        lacks=lacks,
        notes=notes,
        hashes={name: sheet.sha256},
        infrared=_infrared(columns),
    )


class _Columns:
    """The file's columns as local hours, with NaN where a value is missing. What it mends goes into `notes`."""

    def __init__(self, sheet: Sheet, records: Records, utc_offset: float, notes: list[str]) -> None:
        self.sheet, self.records, self.notes = sheet, records, notes
        self.order = _rows_in_order(sheet, records)
        self.hours = len(self.order) // records.rows_per_hour
        self.hours_to_local = utc_offset - records.stamp_offset

    def hourly(self, quantity: _Quantity, unit: float = 1) -> np.ndarray:
        return self._by_hour(self._values(quantity, unit)).mean(axis=1)

    def sunlight(self, quantity: _Quantity) -> np.ndarray:
        """Like `hourly`, but moved by parts of a row too: minutes matter to the angle of the sun."""
        per_hour, seen_at = self.records.rows_per_hour, self.records.sunlight_at
        rows_late = self.hours_to_local * per_hour + (0 if seen_at is None else seen_at * per_hour - 0.5)
        whole, part = divmod(round(rows_late, 6), 1)
        values = np.roll(np.maximum(self._values(quantity), 0), int(whole))
        if part:
            values = (1 - part) * values + part * np.roll(values, 1)
        return values.reshape(self.hours, -1).mean(axis=1)

    def unfillable(self, quantity: _Quantity, values: np.ndarray) -> str | None:
        """The cause and the fix, if the values have too long a gap, or too many."""
        if quantity.column not in self.records.table and np.isnan(values).any():
            return f"{self.sheet.name} has no column of {quantity.label}; download the file with it"
        starts, ends = find_gaps(np.isnan(values)).T
        for start, length in zip(starts, ends - starts, strict=True):
            if length > _LONGEST_GAP:
                return (
                    f"{self._at(start)}: {quantity.label} is missing or impossible for {length} hours from here, and "
                    f"at most {_LONGEST_GAP} are interpolated; fill them in, or use another file"
                )
        if np.isnan(values).mean() > _MOST_MISSING:
            return (
                f"{self._at(starts[0])}: {quantity.label} is missing or impossible for {np.isnan(values).sum()} hours "
                f"in all, and at most {_MOST_MISSING:.0%} of the year is interpolated; use a fuller file"
            )
        return None

    def required(self, quantity: _Quantity, values: np.ndarray) -> np.ndarray:
        if fault := self.unfillable(quantity, values):
            raise InputError(fault)
        known = np.flatnonzero(~np.isnan(values))
        line = np.interp(np.arange(self.hours), known, values[known], period=self.hours)
        return self.replaced(quantity, values, line, "the hours on either side")

    def replaced(self, quantity: _Quantity, values: np.ndarray, others: np.ndarray | float, source: str) -> np.ndarray:
        mended = np.isnan(values) & ~np.isnan(others)
        if mended.any() and quantity.column not in self.records.table:
            self.notes.append(f"{self.sheet.name} has no column of {quantity.label}; it is estimated from {source}")
        elif mended.any():
            self.notes.append(
                f"{self._at(int(mended.argmax()))}: {quantity.label} is missing or impossible, for {mended.sum()} h "
                f"in all; it is estimated from {source}"
            )
        return np.where(mended, others, values)

    def _values(self, quantity: _Quantity, unit: float = 1) -> np.ndarray:
        if quantity.column not in self.records.table:
            return np.full(len(self.order), np.nan)
        cells = self.records.table[quantity.column]
        numbers = pd.to_numeric(cells, errors="coerce")
        if (is_text := (numbers.isna() & cells.notna()).to_numpy()).any():
            row = int(is_text.argmax())
            raise InputError(
                f"{self.sheet.at(self.records.first_row + row)}: {quantity.label} is {cells.iloc[row]!r}; "
                "write a plain number, or leave the cell empty"
            )
        values = numbers.to_numpy(float)[self.order] * unit
        return np.where((quantity.low <= values) & (values <= quantity.high), values, np.nan)

    def _by_hour(self, values: np.ndarray) -> np.ndarray:
        return np.roll(values, round(self.hours_to_local * self.records.rows_per_hour)).reshape(self.hours, -1)

    def _at(self, hour: int) -> str:
        return self.sheet.at(self.records.first_row + self._by_hour(self.order)[hour, 0])


def _rows_in_order(sheet: Sheet, records: Records) -> np.ndarray:
    """The rows from January to December, whatever their years. Every hour must be there, once."""
    stamps = records.table.index
    hour = (_DAYS_BEFORE_MONTH[stamps.month - 1] + stamps.day.to_numpy() - 1) * 24 + stamps.hour.to_numpy()
    order = np.argsort(hour, kind="stable")
    expected = np.full((366, 24), records.rows_per_hour)
    found = np.bincount(hour, minlength=expected.size).reshape(expected.shape)
    if not found[LEAP_DAY].any():
        expected[LEAP_DAY] = 0
    if (found == expected).all():
        return order
    wrong = int((found != expected).argmax())
    when = pd.Timestamp("2000-01-01") + pd.Timedelta(hours=wrong)
    what = f"the hour from {when:%H:%M} on {when.day} {when:%B}"
    near = min(np.searchsorted(hour[order], wrong) + min(found.flat[wrong], expected.flat[wrong]), len(order) - 1)
    place = sheet.at(records.first_row + order[near])
    if found.flat[wrong] > expected.flat[wrong]:
        raise InputError(f"{place}: {what} comes again; keep one year, in standard time, with each hour once")
    raise InputError(
        f"{place}: {what} is missing, and the file has {len(order)} of {expected.sum()} rows; "
        "give a whole year, in standard time"
    )


def _irradiance(columns: _Columns, sun: Sun) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Global, direct and diffuse. They are bound by GHI = DNI cos(zenith) + DHI."""
    ghi, dni, dhi = (columns.sunlight(quantity) for quantity in (_GHI, _DNI, _DHI))
    if _BHI.column in columns.records.table:
        direct = columns.sunlight(_BHI)
        ghi = np.where(np.isnan(ghi), direct + dhi, ghi)
        across = (direct / np.maximum(sun.cos_zenith, _LOW_SUN)).clip(max=_BRIGHTEST_BEAM) * (sun.lit_share > 0)
        # What the beam cannot account for counts as diffuse, which keeps the total.
        dhi = np.where(np.isnan(dni) | np.isnan(dhi), np.maximum(ghi - across * sun.cos_zenith, 0), dhi)
        dni = np.where(np.isnan(dni), across, dni)
    ghi, dni, dhi = (np.where(np.isnan(values) & (sun.lit_share == 0), 0, values) for values in (ghi, dni, dhi))
    ghi = columns.replaced(_GHI, ghi, dni * sun.cos_zenith + dhi, "direct and diffuse irradiance")
    ghi = columns.required(_GHI, ghi)
    dni = columns.replaced(_DNI, dni, split_global(ghi, sun)[0], "global irradiance")
    dhi = columns.replaced(_DHI, dhi, np.maximum(ghi - dni * sun.cos_zenith, 0), "global and direct irradiance")
    return ghi, dni, dhi


def _infrared(columns: _Columns) -> np.ndarray | None:
    """It can be estimated, so a fault in it stops nothing."""
    try:
        return columns.hourly(_INFRARED)
    except InputError:
        return None


def _doubts_about_daylight(name: str, ghi: np.ndarray, sun: Sun) -> list[str]:
    """A wrong time zone or longitude shows as daylight that is not centred on the sun's noon."""
    if not ghi.any():
        return [f"{name} has no sunlight at all, so PV gives nothing; check its irradiance columns"]
    dial = np.exp(2j * np.pi * np.arange(len(ghi)) / 24)
    late = np.angle((ghi @ dial) / (sun.cos_zenith @ dial)) * 24 / (2 * np.pi)
    if abs(late) < 0.7:
        return []
    return [
        f"the daylight in {name} comes {abs(late):.1f} h {'after' if late > 0 else 'before'} the sun at its location, "
        "which spoils PV output; check the time zone and the longitude in its header"
    ]
