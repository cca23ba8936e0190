"""The ranges of hours, months and weekdays in a time-of-use rule."""

import re
from collections.abc import Sequence

from ies_cli.case.base import as_list

Ranges = str | int | list[str | int]

MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_DAY_WORDS = {"weekday": "1-5", "weekdays": "1-5", "weekend": "6-7", "weekends": "6-7"}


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
