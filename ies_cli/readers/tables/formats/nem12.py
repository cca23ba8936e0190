"""Australia's meter data format, NEM12, as rows of text with a column for each channel of energy."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from ies_cli.case.units.parsing import parse_unit
from ies_cli.errors import InputError
from ies_cli.readers.tables.formats.grid import Grid, check_size

MARKET_TIME = "UTC+10"
_DIRECTIONS = {"E": " import", "B": " export"}
_MINUTES_A_DAY = 1440


@dataclass
class _Day:
    line: int
    minutes: int
    values: list[str]


@dataclass
class _Channel:
    meter: str
    suffix: str
    unit: str
    days: dict[datetime, _Day] = field(default_factory=dict)


def is_nem(grid: Grid) -> bool:
    first, second, *_ = [[cell.strip().upper() for cell in row[:2]] for row in grid.rows[:9] if any(row)] + [[], []]
    has_no_header = first[:1] == ["200"] and second[:1] == ["300"] and len(second[-1]) == 8
    return first in (["100", "NEM12"], ["100", "NEM13"]) or has_no_header


def nem12_grid(grid: Grid) -> Grid:
    channels = [each for each in _channels(grid) if each.days and parse_unit(each.unit)]
    if not channels:
        raise InputError("is NEM12 without intervals of energy; ask the retailer for the E1 channel")
    rows: dict[tuple[datetime, int], tuple[int, list[str]]] = {}
    for position, channel in enumerate(channels):
        for date, day in channel.days.items():
            check_size(len(rows) * (len(channels) + 2))
            for number, value in enumerate(day.values):
                key = date + timedelta(minutes=number * day.minutes), day.minutes
                rows.setdefault(key, (day.line, [""] * len(channels)))[1][position] = value
    has_meters = len({each.meter for each in channels}) > 1
    header = ["start", "duration (min)"] + [
        f"{each.meter + ' ' if has_meters else ''}{each.suffix}{_DIRECTIONS.get(each.suffix[:1], '')} [{each.unit}]"
        for each in channels
    ]
    body = [[f"{start:%Y-%m-%d %H:%M}", str(minutes), *values] for (start, minutes), (_, values) in rows.items()]
    lines = [0, *(line for line, _ in rows.values())]
    return Grid([header, *body], lines, grid.delimiter, has_header=True, zone=MARKET_TIME)


def _channels(grid: Grid) -> list[_Channel]:
    """Record 200 opens a channel, 300 is a day of it, and 400 gives the quality of some of that day's intervals."""
    channels: dict[tuple[str, ...], _Channel] = {}
    channel, day, minutes = None, None, 0
    for line, written in zip(grid.lines, grid.rows, strict=True):
        row = [cell.strip() for cell in written] + [""] * 9
        if row[0] == "250":
            raise InputError("is NEM13, with meter reads and no intervals; ask for NEM12, or give monthly_totals")
        if row[0] == "200":
            if not row[8].isdecimal() or not int(row[8]) or _MINUTES_A_DAY % int(row[8]):
                raise InputError(f"line {line}: NEM12 needs the minutes of an interval here, not '{row[8][:20]}'")
            key = row[1], row[4], row[7].lower()
            channel, minutes = channels.setdefault(key, _Channel(row[1], row[4], row[7])), int(row[8])
        elif row[0] == "300" and channel:
            # A day that comes again is a correction.
            day = channel.days[_date(row[1], line)] = _day(row, line, minutes)
        elif row[0] == "400" and day and row[3] == "N" and row[1].isdecimal() and row[2].isdecimal():
            nulls = slice(max(int(row[1]) - 1, 0), int(row[2]))
            day.values[nulls] = [""] * len(day.values[nulls])
    return list(channels.values())


def _date(text: str, line: int) -> datetime:
    try:
        return datetime.strptime(text[:8], "%Y%m%d")
    except ValueError:
        raise InputError(f"line {line}: '{text[:20]}' is not a date of NEM12, such as 20240131") from None


def _day(row: Sequence[str], line: int, minutes: int) -> _Day:
    count = _MINUTES_A_DAY // minutes
    flag = next((at for at in range(2, len(row)) if row[at][:1].isalpha()), None)
    found = flag - 2 if flag else max(at for at, cell in enumerate(row) if cell) - 1
    if found != count:
        raise InputError(f"line {line} has {found} values, but NEM12 in steps of {minutes} min has {count} a day")
    return _Day(line, minutes, [""] * count if flag and row[flag] == "N" else list(row[2 : 2 + count]))
