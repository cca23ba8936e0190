"""The ways to write a holiday, and its date in a year."""

import re
from calendar import monthrange
from contextlib import suppress
from datetime import date
from typing import Any

from ies_cli.case.series.clock import month_numbers, weekday_numbers

_ORDINALS = {"first": 0, "second": 1, "third": 2, "fourth": 3, "1st": 0, "2nd": 1, "3rd": 2, "4th": 3, "last": -1}
_LEAP_YEAR = 2000


def holiday_in(year: int, written: str) -> date | None:
    """None where the year does not have it. Raises ValueError for what is not a date."""
    if rule := re.fullmatch(rf"({'|'.join(_ORDINALS)}) +([a-z]+) +(?:of|in) +([a-z]+)", written.lower()):
        (weekday,), (month,) = weekday_numbers(rule[2]), month_numbers(rule[3])
        days = (date(year, month, day + 1) for day in range(monthrange(year, month)[1]))
        return [day for day in days if day.isoweekday() == weekday][_ORDINALS[rule[1]]]
    if not (numbers := re.fullmatch(r"(?:(\d{4})-)?(\d\d?)-(\d\d?)", written)):
        raise ValueError(written)
    day = date(int(numbers[1] or _LEAP_YEAR), int(numbers[2]), int(numbers[3]))
    if (numbers[1] and day.year != year) or day.day > monthrange(year, day.month)[1]:
        return None
    return day.replace(year=year)


def checked_holiday(value: Any) -> str:
    with suppress(ValueError):
        holiday_in(_LEAP_YEAR, str(value))
        return str(value)
    raise ValueError(f"{value} is not a month and a day; write 12-25, 2023-04-07 or last mon of may")
