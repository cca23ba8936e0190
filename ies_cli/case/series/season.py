"""The dates of a season or of a tariff's window."""

import re
from calendar import monthrange

from ies_cli.case.base import as_list
from ies_cli.case.series import clock

_LEAP_YEAR = 2020
_DATES = [(month, day) for month in range(1, 13) for day in range(1, monthrange(_LEAP_YEAR, month)[1] + 1)]


def season_dates(season: clock.Ranges) -> set[tuple[int, int]]:
    """Month and day of each date in ranges such as 11-3 or 15 nov - 15 mar. Both ends are included."""
    dates: set[tuple[int, int]] = set()
    for item in as_list(season):
        try:
            dates |= _range(str(item))
        except ValueError:
            raise ValueError(f"{item} is not a season; write months, as in 11-3, or 15 nov - 15 mar") from None
    return dates


def dates_in(year: int, written: clock.Ranges) -> set[tuple[int, int]]:
    """Month and day of single dates, written as holidays are, and of ranges such as 15 nov - 15 mar."""
    dates: set[tuple[int, int]] = set()
    for item in (" ".join(str(each).split()) for each in as_list(written)):
        try:
            if re.match(r"\s*\d\d? [a-z]", item.lower()):
                dates |= _range(item if re.search("[-–]", item) else f"{item} - {item}")
            elif day := clock.holiday_in(year, item):
                dates.add((day.month, day.day))
        except ValueError:
            raise ValueError(
                f"{item} is not a date; write 07-18, 2023-07-18, last mon of may or 15 nov - 15 mar"
            ) from None
    return dates


def checked_dates(written: clock.Ranges) -> list[object]:
    dates_in(_LEAP_YEAR, written)
    return as_list(written)


def _range(text: str) -> set[tuple[int, int]]:
    ends = re.fullmatch(r"\s*(\d\d?) ([a-z]+)\s*[-–]\s*(\d\d?) ([a-z]+)\s*", text.lower())
    if not ends:
        months = clock.month_numbers(text)
        return {date for date in _DATES if date[0] in months}
    first, last = (_DATES.index((min(clock.month_numbers(ends[at + 1])), int(ends[at]))) for at in (1, 3))
    return set(_DATES[first : last + 1] if first <= last else _DATES[first:] + _DATES[: last + 1])
