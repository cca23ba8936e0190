"""The ranges of hours, months and weekdays in a time-of-use rule, and the ways to write a holiday."""

import re
from calendar import monthrange
from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from typing import Any

from ies_cli.case.base import as_list

Ranges = str | int | list[str | int]

MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_DAY_WORDS = {"weekday": "1-5", "weekdays": "1-5", "weekend": "6-7", "weekends": "6-7"}
_ORDINALS = {"first": 0, "second": 1, "third": 2, "fourth": 3, "1st": 0, "2nd": 1, "3rd": 2, "4th": 3, "last": -1}
_LEAP_YEAR = 2000


def _ends(item: str | int) -> list[str]:
    return re.split(r"\s*[-–]\s*", str(item).strip().lower())


def minute_ranges(hours: Ranges) -> list[tuple[int, int]]:
    """Half-open ranges in minutes from midnight. One that crosses midnight comes back as two."""
    ranges = []
    for item in as_list(hours):
        times = [re.fullmatch(r"(\d\d?)(?::([0-5]\d))?", end) for end in _ends(item)]
        minutes = [60 * int(time[1]) + int(time[2] or 0) for time in times if time]
        if len(times) != 2 or len(minutes) != 2 or max(minutes) > 1440:
            raise ValueError(f"{item} is not a range of hours; write 8-11 for 08:00 up to 11:00, or 7:30-22")
        start, end = minutes
        if start == end:
            raise ValueError(f"{item} is empty; write 0-24 for the whole day")
        ranges += [(start, end)] if start < end else [(start, 1440), (0, end)]
    return ranges


def _members(items: list[str | int], names: Sequence[str], example: str) -> set[int]:
    numbers = {str(number): number for number in range(1, len(names) + 1)}
    for number, name in enumerate(names, start=1):
        numbers |= {name: number, name[:3]: number}
    members: set[int] = set()
    for item in items:
        ends = [numbers.get(end.lstrip("0"), 0) for end in _ends(item)]
        if len(ends) > 2 or 0 in ends:
            raise ValueError(f"{item} is not understood; write for example {example}")
        length = (ends[-1] - ends[0]) % len(names) + 1
        members |= {(ends[0] - 1 + step) % len(names) + 1 for step in range(length)}
    return members


def month_numbers(months: Ranges) -> set[int]:
    return _members(as_list(months), MONTHS, "6-9, 11-2 or [jan, jul]")


def weekday_numbers(weekdays: Ranges) -> set[int]:
    """ISO numbers: Monday is 1."""
    items = [_DAY_WORDS.get(str(item).lower(), item) for item in as_list(weekdays)]
    return _members(items, WEEKDAYS, "mon-fri, [sat, sun] or 1-5 (Monday is 1)")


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
