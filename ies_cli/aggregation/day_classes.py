"""The classes of dates that must not stand for each other: by season, by working day, and by tariff."""

from collections.abc import Sequence

import numpy as np

from ies_cli.case.calendar import Calendar
from ies_cli.case.series.clock import month_numbers, weekday_numbers
from ies_cli.case.time import Clustering
from ies_cli.profiles.year import Profile

# A price table with no more different days than this is a tariff calendar, not a market.
MAX_TARIFF_PATTERNS = 12


def is_calendar(profile: Profile) -> bool:
    if profile.follows_rules:
        return True
    return profile.mark.quantity == "price" and len({day.tobytes() for day in profile.values}) <= MAX_TARIFF_PATTERNS


def day_classes(year: Calendar, rules: Clustering, calendars: Sequence[Profile]) -> np.ndarray:
    """A number for each date. Dates share one only if they agree in season, kind of day and every calendar."""
    dates = year.dates
    season, working = np.zeros((2, len(dates)))
    # A season goes by its first month, so that names and their order never change the clusters.
    for months in map(month_numbers, rules.seasons.values()):
        season[dates.month.isin(months)] = min(months)
    if rules.working_days is not None:
        weekdays = (dates.dayofweek + 1).isin(weekday_numbers(rules.working_days))
        working[weekdays & ~year.is_holiday] = 1
    patterns = np.column_stack([season, working, *(profile.values for profile in calendars)])
    return np.unique(patterns, axis=0, return_inverse=True)[1].ravel()
