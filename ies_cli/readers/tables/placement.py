"""Readings on the model's calendar: which twelve months, which day for which, and at what step."""

from functools import partial

import numpy as np
import pandas as pd

from ies_cli.case.calendar import Calendar
from ies_cli.case.series.file import FileSeries, Fill
from ies_cli.case.units.parsing import Quantity
from ies_cli.errors import InputError
from ies_cli.readers.tables.gaps import fill_gaps, unsampled, weight_days
from ies_cli.readers.tables.intervals import Readings
from ies_cli.readers.tables.stamps import dates
from ies_cli.readers.tables.stamps.dates import DAY, HOUR, show_duration, show_time
from ies_cli.readers.tables.stamps.slots import Slots, Window, lay_out
from ies_cli.readers.tables.unstamped import TOO_SHORT

_WEEK = 7 * DAY


def place(
    readings: Readings, fill: Fill | None, spec: FileSeries, quantity: Quantity, calendar: Calendar, notes: list[str]
) -> np.ndarray:
    """The readings and `fill` must be rates, such as kW, so that the mean over a step keeps the energy."""
    valid = ~np.isnan(readings.values)
    if not valid.any():
        raise InputError("has no values")
    model_step = round(calendar.step_hours * HOUR)
    days, steps = calendar.shape
    if calendar.given_days:
        slots = lay_out(readings, Window(0, days), model_step, None, False, notes)
        fill_gaps(slots, np.isnan(slots.values), fill, partial(_show_given, calendar), notes)
        return slots.values.reshape(days, steps, -1).mean(axis=2)
    first, end = int(readings.starts[valid].min()), int(readings.ends[valid].max())
    window = _window(first, end, calendar.year)
    when = partial(show_time, with_year=readings.has_year)
    if readings.has_year and (first < window.begin or end > window.end):
        notes.append(f"runs from {when(first)} to {when(end)}; only the year from {when(window.begin)} is used")
    if readings.has_year and window.begin != window.origin:
        notes.append(
            f"its year starts at {when(window.begin)} on the site's clock, "
            f"so {show_duration(abs(window.begin - window.origin))} from one end fills the other"
        )
    slots = lay_out(readings, window, model_step, calendar.timezone, quantity == "power", notes)
    if np.isnan(slots.values).all():
        raise InputError(
            f"runs from {when(first)} to {when(end)}, but has no value in the year from {when(window.begin)}; "
            "look for a mistyped year, or set time.year"
        )
    source = pd.date_range(pd.Timestamp(window.origin, unit="s"), periods=window.days)
    is_lengthened = spec.repeat or spec.weight
    outside = _outside(slots, window, *_extent(readings, first, end, is_lengthened))
    _supply_leap_day(slots, source, outside, notes)
    if outside.sum() * slots.length > _WEEK and not is_lengthened:
        raise InputError(
            f"covers {show_duration((~outside).sum() * slots.length)}, from {when(max(first, window.begin))} to "
            f"{when(min(end, window.end))}, not a year; {TOO_SHORT}"
        )
    absent = unsampled(slots, outside) if spec.weight else outside & spec.repeat
    fill_gaps(slots, np.isnan(slots.values) & ~absent, fill, when, notes)
    follows_the_week = quantity != "ratio" and readings.step <= DAY
    if spec.weight and absent.any():
        weight_days(slots, absent, source, follows_the_week, notes)
    elif absent.any():
        _repeat(slots, outside, notes)
    by_day = slots.values.reshape(window.days, steps, -1).mean(axis=2)
    by_weekday = readings.has_year and follows_the_week
    values = by_day[_same_weekdays(source, calendar.dates) if by_weekday else _same_dates(source, calendar.dates)]
    if note := _moved(source, calendar, readings.has_year, by_weekday):
        change = values.sum() / by_day.sum() - 1 if quantity == "power" and by_day.sum() else 0
        notes.append(note + (f", which changes the total by {change:+.2%}" if abs(change) >= 5e-5 else ""))
    return values


def _show_given(calendar: Calendar, seconds: int) -> str:
    return f"{seconds % DAY // HOUR:02}:{seconds % HOUR // 60:02} on {calendar.given_days[seconds // DAY][0]}"


def _add_years(seconds: int, years: int) -> int:
    return int((pd.Timestamp(seconds, unit="s") + pd.DateOffset(years=years)).timestamp())


def _window(first: int, end: int, year: int) -> Window:
    """The file's twelve months nearest to the case's year, or twelve months around a shorter file."""
    if _add_years(first, 1) <= end:
        begin = min(max(dates.year_start(year), first), max(_add_years(end, -1), first))
        new_year = dates.year_start(pd.Timestamp(begin + _WEEK, unit="s").year)
        if abs(new_year - begin) <= _WEEK and first <= new_year and _add_years(new_year, 1) <= end:
            begin = new_year
    else:
        new_year = dates.year_start(pd.Timestamp(first, unit="s").year)
        begin = next(start for start in (new_year, first // DAY * DAY, first) if _add_years(start, 1) >= end)
    origin = Window(begin, 0).origin
    return Window(begin, (_add_years(origin, 1) - origin) // DAY)


def _extent(readings: Readings, first: int, end: int, is_lengthened: bool) -> tuple[int, int]:
    """Empty rows before the first value and after the last are gaps, unless they are many and other days cover them."""
    first_row, last_row = int(readings.starts.min()), int(readings.ends.max())
    begin = first if is_lengthened and first - first_row > _WEEK else first_row
    return begin, end if is_lengthened and last_row - end > _WEEK else last_row


def _outside(slots: Slots, window: Window, first: int, end: int) -> np.ndarray:
    since_begin = (np.arange(len(slots.values)) * slots.length + slots.origin - window.begin) % (window.days * DAY)
    return (window.begin + since_begin < first) | (window.begin + since_begin >= end)


def _supply_leap_day(slots: Slots, source: pd.DatetimeIndex, outside: np.ndarray, notes: list[str]) -> None:
    """Many programs give every year 365 days, whatever year they print."""
    values, lines, beyond = (array.reshape(len(source), -1) for array in (slots.values, slots.lines, outside))
    for day in np.flatnonzero((source.month == 2) & (source.day == 29)):
        if not lines[day].any() and not beyond[day].any() and not np.isnan(values[day - 1]).any():
            values[day] = values[day - 1]
            notes.append("has no 29 February, so the 28th stands for it")


def _repeat(slots: Slots, outside: np.ndarray, notes: list[str]) -> None:
    first = int((~outside & np.roll(outside, 1)).argmax())
    covered = int((~outside).sum()) * slots.length
    if covered < DAY:
        raise InputError(f"covers only {show_duration(covered)}; repeat needs a whole day or more")
    period = covered // _WEEK * _WEEK or covered // DAY * DAY
    places = np.flatnonzero(outside)
    slots.values[places] = slots.values.take(first + (places - first) % (period // slots.length), mode="wrap")
    notes.append(
        f"covers {show_duration(covered)}; its first {show_duration(period)} are repeated through the rest of the "
        "year, which therefore has no seasons of its own"
    )


def _same_dates(source: pd.DatetimeIndex, target: pd.DatetimeIndex) -> np.ndarray:
    """For each target day, the source day of the same date, or the one before where there is none."""
    codes = (source.month * 100 + source.day).to_numpy()
    order = np.argsort(codes)
    return order[np.searchsorted(codes[order], target.month * 100 + target.day, side="right") - 1]


def _same_weekdays(source: pd.DatetimeIndex, target: pd.DatetimeIndex) -> np.ndarray:
    """For each target day, the source day of the same weekday a few days from the same date."""
    years = source.year.to_numpy()[_same_dates(source, target)]
    apart = {year: (target[0] - pd.Timestamp(year, 1, 1)).days for year in set(years.tolist())}
    shifts = np.array([round(apart[year] / 7) * 7 for year in years.tolist()])
    chosen = np.arange(len(target)) + (target[0] - source[0]).days - shifts
    # The shift pushes a few days off one end. Using them at the other keeps the total, if the season is the same.
    spare = sorted(set(range(len(source))) - set(chosen.tolist()))
    holes = np.flatnonzero((chosen < 0) | (chosen >= len(source))).tolist()
    pairs = [
        (target[hole].weekday() != source[day].weekday(), hole, day)
        for hole in holes
        for day in spare
        if (target[hole].dayofyear - source[day].dayofyear + 14) % 365 <= 28
    ]
    for _, hole, day in sorted(pairs):
        if hole in holes and day in spare:
            chosen[hole] = day
            holes.remove(hole)
            spare.remove(day)
    for hole in holes:
        chosen[hole] += 7 if chosen[hole] < 0 else -7
    return chosen


def _moved(source: pd.DatetimeIndex, calendar: Calendar, has_year: bool, by_weekday: bool) -> str | None:
    span = str(source[0].year) if source[0].dayofyear == 1 else f"{source[0]:%b %Y} to {source[-1]:%b %Y}"
    if by_weekday and source[0] != calendar.dates[0]:
        return f"its days of {span} are laid on {calendar.year}, moved by up to four days so that the weekdays match"
    if len(source) < calendar.shape[0]:
        return f"has 365 days and {calendar.year} has 366, so 28 February is used twice"
    if len(source) > calendar.shape[0]:
        return f"has a 29 February and {calendar.year} has none, so that day is left out"
    if has_year and span != str(calendar.year):
        return f"its days of {span} are laid on the same dates of {calendar.year}"
    return None
