"""The test reference years of the German weather service: those by region of 2010, and by place of 2015 and 2045."""

import re
from math import atan, atan2, cos, degrees, hypot, log, pi, radians, sin, sqrt, tan

import pandas as pd

from ies_cli.errors import InputError
from ies_cli.readers.weather.records import HIGHEST_STATION, Records, table_of
from ies_cli.readers.weather.sheet import Sheet

_COLUMNS = {"t": "temp_air", "p": "pressure", "WG": "wind_speed", "RF": "relative_humidity", "B": "bhi", "D": "dhi"}
_COLUMNS |= {"A": "longwave_down"}
_REGION = re.compile(r"Lage: *(\d+)\D+(\d+)'N\D+(\d+)\D+(\d+)'O\D+?(-?\d+) Meter")
_PLACE = re.compile(r"Rechtswert *: *(\d+).*Hochwert *: *(\d+).*?lage *: *(-?\d+)", re.DOTALL)
_CET = 1


def reference_year(sheet: Sheet, stars: int) -> Records:
    """Hours 1 to 24 of standard time, with direct and diffuse irradiance on the ground."""
    words = Sheet(sheet.name, [" ".join(row).split() for row in sheet.rows], sheet.lines, sheet.sha256)
    head, names = "\n".join(map(" ".join, words.rows[:stars])), words.rows[max(stars - 1, 0)]
    if not {"MM", "DD", "HH", "t"} <= set(names):
        raise InputError(f"{sheet.at(stars)}: the names of a test reference year's columns are missing above this")
    table = table_of(words, names, stars + 1, len(sheet.rows))
    days = pd.to_datetime("2000 " + table.MM + " " + table.DD, format="%Y %m %d", errors="coerce")
    hours = pd.to_numeric(table.HH, errors="coerce")
    if (wrong := days.isna() | ~hours.isin(range(1, 25))).any():
        raise InputError(f"{sheet.at(stars + 1 + int(wrong.argmax()))}: its month, day or hour does not exist; mend it")
    if region := _REGION.search(head):
        north, minutes_north, east, minutes_east, elevation = map(float, region.groups())
        latitude, longitude = north + minutes_north / 60, east + minutes_east / 60
    elif place := _PLACE.search(head):
        (latitude, longitude), elevation = _from_lambert(float(place[1]), float(place[2])), float(place[3])
    if not (region or place) or not (40 < latitude < 60 and 0 < longitude < 20 and elevation < HIGHEST_STATION):
        raise InputError(f"{sheet.at(0)}: no place in Germany is given; keep the header of the test reference year")
    return Records(
        table=table.filter(_COLUMNS).rename(columns=_COLUMNS).set_axis(days + pd.to_timedelta(hours - 1, unit="h")),
        first_row=stars + 1,
        latitude=round(latitude, 4),
        longitude=round(longitude, 4),
        elevation=elevation,
        stamp_offset=_CET,
        local_offset=_CET,
        # The radiation of 2010 goes by the sun's own time, as its daylight shows.
        sunlight_at=0.5 + _CET - longitude / 15 if region else None,
        pascals_per_unit=100,
    )


def _from_lambert(east: float, north: float) -> tuple[float, float]:
    """EPSG:3034 to latitude and longitude, by Snyder's formulas for the conformal cone on an ellipsoid."""
    radius, eccentricity = 6_378_137, sqrt(0.00669438002290)

    def flattened(latitude: float) -> float:
        return ((1 - eccentricity * sin(latitude)) / (1 + eccentricity * sin(latitude))) ** (eccentricity / 2)

    parallels = [radians(each) for each in (35, 65, 52)]
    m = [cos(each) / sqrt(1 - (eccentricity * sin(each)) ** 2) for each in parallels]
    t = [tan(pi / 4 - each / 2) / flattened(each) for each in parallels]
    cone = log(m[0] / m[1]) / log(t[0] / t[1])
    scale = radius * m[0] / (cone * t[0] ** cone)
    x, y = east - 4_000_000, scale * t[2] ** cone - (north - 2_800_000)
    latitude = parallels[2]
    for _ in range(8):
        latitude = pi / 2 - 2 * atan((hypot(x, y) / scale) ** (1 / cone) * flattened(latitude))
    return degrees(latitude), 10 + degrees(atan2(x, y) / cone)
