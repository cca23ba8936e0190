"""From the weather's standard time to the wall clock and the steps of the model."""

from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np

from ies_cli.case.calendar import Calendar
from ies_cli.errors import InputError

HOUR = timedelta(hours=1)
LEAP_DAY = 59
"""Days before 29 February."""
_QUARTERS = 4
"""Every step, and every time zone's offset, is a whole number of quarter hours."""
_FARTHEST_FROM_SOLAR_TIME = 3.5
"""Hours. The west of China is three hours from its clock."""


def standard_offset(stated: float | None, longitude: float, timezone: str | None) -> tuple[float, list[str]]:
    """Hours from UTC to standard time, by the file, or else the zone, or else the longitude; and doubts about them."""
    if timezone is not None:
        zone = ZoneInfo(timezone)
        offset = min(_offset(zone, datetime(Calendar.year, month, 1)) for month in (1, 7))
        apart = abs((offset - longitude / 15 + 12) % 24 - 12)
        doubt = (
            f"the clock of {timezone} is {apart:.0f} h from the sun at longitude {longitude:g}; "
            "check site.timezone, and that a longitude in the west is negative"
        )
        return offset if stated is None else stated, [doubt] if apart > _FARTHEST_FROM_SOLAR_TIME else []
    if stated is not None:
        return stated, []
    guess = round(longitude / 15)
    return guess, [f"local time is taken as UTC{guess:+d}, from the longitude; set site.timezone to the site's own"]


def on_calendar(hourly: np.ndarray, utc_offset: float, calendar: Calendar) -> np.ndarray:
    """Hourly values in standard time as the means of the calendar's steps. The year wraps around."""
    if calendar.given_days:
        raise InputError(
            "is worked out from a year of weather, but the days in time.days have no dates; "
            "use time.typical_days, or give the values as {daily: [..]} or {days: {..}}"
        )
    quarters = np.repeat(_with_days(hourly.reshape(-1, 24), calendar.shape[0]), _QUARTERS)
    if calendar.timezone is not None:
        zone, start = ZoneInfo(calendar.timezone), datetime(calendar.year, 1, 1)
        wall_offsets = np.array([_offset(zone, start + hour * HOUR) for hour in range(calendar.shape[0] * 24)])
        ahead = np.repeat(np.rint((wall_offsets - utc_offset) * _QUARTERS).astype(int), _QUARTERS)
        quarters = quarters.take(np.arange(quarters.size) - ahead, mode="wrap")
    return quarters.reshape(*calendar.shape, -1).mean(axis=2)


def _offset(zone: ZoneInfo, wall_time: datetime) -> float:
    return (zone.utcoffset(wall_time) or timedelta()) / HOUR


def _with_days(days: np.ndarray, count: int) -> np.ndarray:
    if len(days) < count:
        return np.insert(days, LEAP_DAY, days[LEAP_DAY - 1], axis=0)
    return np.delete(days, LEAP_DAY, axis=0) if len(days) > count else days
