"""Series that are written in the case itself: daily lists and time-of-use rules."""

import numpy as np

from ies_cli.case.calendar import Calendar
from ies_cli.case.series import clock
from ies_cli.case.series.forms import ByDay, Daily, TimeOfUse, Window
from ies_cli.case.series.season import dates_in
from ies_cli.errors import InputError, did_you_mean
from ies_cli.formatting import clock_time

MINUTES = 24 * 60


def _one_day(values: list[float], calendar: Calendar, name: str) -> list[float]:
    steps = calendar.shape[1]
    if len(values) != steps:
        raise InputError(f"{name} has {len(values)} values, but a day has {steps} steps of {calendar.step_hours:g} h")
    return values


def daily(spec: Daily, calendar: Calendar) -> np.ndarray:
    return np.array([_one_day(spec.daily, calendar, "daily")])


def by_day(spec: ByDay, calendar: Calendar) -> np.ndarray:
    names = [name for name, _ in calendar.given_days]
    if not names:
        raise InputError("a list for each day needs time.days, such as {winter: 182, summer: 183}")
    if unknown := [name for name in spec.days if name not in names]:
        raise InputError(f"{unknown[0]} is not one of time.days; {did_you_mean(unknown[0], names)}")
    if missing := [name for name in names if name not in spec.days]:
        raise InputError(f"no list for {', '.join(missing)}; every day of time.days needs one")
    return np.array([_one_day(spec.days[name], calendar, name) for name in names])


def window_minutes(window: Window, calendar: Calendar) -> np.ndarray:
    """Whether each minute of each day lies in the window."""
    minutes = np.zeros(MINUTES, dtype=bool)
    for start, end in clock.minute_ranges(window.hours or "0-24"):
        minutes[start:end] = True
    days = np.ones(calendar.shape[0], dtype=bool)
    if calendar.given_days and (window.months or window.weekdays):
        raise InputError("months and weekdays need a calendar, and time.days has none; use {days: {NAME: [..]}}")
    if window.months:
        days &= calendar.dates.month.isin(clock.month_numbers(window.months))
    if window.weekdays:
        days &= (calendar.dates.weekday + 1).isin(clock.weekday_numbers(window.weekdays))
    if window.dates:
        days &= _dated(window.dates, calendar)
    if window.holidays is not None:
        days &= _holidays(calendar) == window.holidays
    return days[:, None] & minutes


def _dated(written: clock.Ranges, calendar: Calendar) -> np.ndarray:
    if calendar.given_days:
        raise InputError("dates need a calendar, and time.days has none; use {days: {NAME: [..]}}")
    if not (dates := dates_in(calendar.year, written)):
        raise InputError(f"none of these dates is in {calendar.year}; leave out their year, or set time.year")
    return np.array([(date.month, date.day) in dates for date in calendar.dates])


def _holidays(calendar: Calendar) -> np.ndarray:
    if calendar.given_days:
        raise InputError("holidays need a calendar, and time.days has none; use {days: {NAME: [..]}}")
    if not (holidays := calendar.is_holiday).any():
        raise InputError(f"time.holidays has no date in {calendar.year}; list them there, as in [01-01, 12-25]")
    return holidays


def time_of_use(spec: TimeOfUse, calendar: Calendar) -> np.ndarray:
    values = np.full((calendar.shape[0], MINUTES), np.nan)
    for rule in reversed(spec.time_of_use):
        values[window_minutes(rule, calendar)] = rule.value
    if np.isnan(values).any():
        day, minute = np.argwhere(np.isnan(values))[0]
        date = "" if calendar.given_days else f" on {calendar.dates[day]:%A %d %B}"
        raise InputError(f"no rule covers {clock_time(minute / 60)}{date}; end the list with {{value: ..}}")
    steps = values.reshape(*calendar.shape, -1)
    # The mean of equal numbers is not exactly that number.
    return np.where(np.ptp(steps, axis=2) == 0, steps[..., 0], steps.mean(axis=2))
