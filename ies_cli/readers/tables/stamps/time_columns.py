"""Which columns tell the time, and the stamps that they spell together."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ies_cli.case.series.file import DateOrder
from ies_cli.errors import InputError
from ies_cli.readers.tables.headers import folded
from ies_cli.readers.tables.layout import Column
from ies_cli.readers.tables.stamps import dates
from ies_cli.readers.tables.stamps.dates import DAY, HOUR, USUAL_STEPS, Times
from ies_cli.readers.tables.stamps.zones import clock_changes

_ROLES = {
    "year": r"year|yr|yyyy|jahr|année|año|年份?",
    "month": r"month|mon?|monat|mois|mes|月份?",
    "day": r"day|dy|day of month|tag|jour|día|dia|日",
    "hour": r"(hour|hr|he|hb|stunde|heure|hora|ora|uur)( ?(end|begin|start|of day)\w*)?|h|time|zeit|小时|时刻?|时间"
    r"|時刻コード|(settlement |trading )?(period|interval)",
    "minute": r"minutes?|min|分钟?",
    "duration": r"duration|dauer|interval length|(billing|billed|number of|no\.? of) days|days( billed)?",
    "counter": r"index|idx|#|no\.?|nr\.?|id|row|n|t|i|(time ?)?step|hours|hour ?of ?(the )?year|hoy|unnamed: 0|序号",
}
_TIME_WORD = re.compile(r"date|time|datum|zeit|stamp|epoch|unix|utc|fecha|日期|时间|^(start|end|from|to|ts|day|tag)$")
_END_WORD = re.compile(
    r"(?<![a-z])(end|ending|ende|bis|to|until|till?|tot|hasta|he|fin|fim)(?![a-z])|(hour|period|interval)end|^end|结束"
)
_START_WORD = re.compile(r"start|begin|\b(from|von|van|fra|från|desde|début)\b")
_LIKE_A_DATE = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}|(?<!\d)(19|20)\d\d(?!\d)\D+\d|\d\D+(19|20)\d\d(?!\d)")
_EXCEL_DAYS_TO_1970 = 25569

Numbers = Callable[[Column], np.ndarray]


@dataclass(frozen=True)
class TimeColumns:
    roles: dict[str, Column]
    """By role: date, clock, year, month, day, hour, minute, duration, counter."""
    unused: list[Column]
    """Further stamps, such as the end of each interval."""

    def holds(self, column: Column) -> bool:
        return column in self.roles.values() or column in self.unused

    @property
    def are_dated(self) -> bool:
        return "date" in self.roles or {"month", "day"} <= self.roles.keys()

    @property
    def header(self) -> str:
        return " ".join(column.name for role, column in self.roles.items() if role in ("date", "clock", "hour"))


@dataclass(frozen=True)
class Stamps:
    dates: np.ndarray
    """Rows of year, month and day; the year is 0 where the file gives none."""
    times: Times
    mark_ends: bool | None
    """None where the file does not say."""
    are_numbered: bool = False
    """The times follow from the rows' numbers or order, and not from a clock."""


def find_time_columns(columns: list[Column], numbers: Numbers) -> TimeColumns:
    roles: dict[str, Column] = {}
    numeric = [column for column in columns if column.kind == "number"]
    coded = [column for column in numeric if len(numeric) > 1 or column.is_named]
    coded = [column for column in coded if _holds_coded_stamps(column, column is columns[0], numbers)]
    stamps = [column for column in columns if column.kind == "date"] + coded
    clocks = [column for column in columns if column.kind == "clock"]
    for role, found in (("date", stamps), ("clock", clocks)):
        if found:
            variety = [len(set(column.cells)) for column in found]
            varied = [column for column, count in zip(found, variety, strict=True) if count > 0.9 * max(variety)]
            roles[role] = min(varied, key=_rank)
    for column in columns:
        name = re.sub(r" ?[(\[].*", "", folded(column.name))
        named = next((role for role, pattern in _ROLES.items() if re.fullmatch(pattern, name)), None)
        if column in stamps or named in roles:
            continue
        if named == "month" and column.kind == "text" and dates.month_number(column.cells[0].strip()):
            roles[named] = column
        elif column.kind == "number" and len(numeric) > 1:
            is_index = column is columns[0] and not column.is_named and _counts_rows(_tried(column, numbers))
            if is_index or (named and _is_whole(_tried(column, numbers), named)):
                roles[named or "counter"] = column
    if "hour" in roles and _tried(roles["hour"], numbers).max() > 100 and not TimeColumns(roles, []).are_dated:
        roles["counter"] = roles.pop("hour")
    if not TimeColumns(roles, []).are_dated and "duration" in roles:
        del roles["duration"]
    return TimeColumns(roles, stamps + clocks)


def _rank(column: Column) -> tuple[bool, ...]:
    name = folded(column.name)
    return names_an_end(column), "local" not in name, not _START_WORD.search(name)


def unread_stamps(columns: list[Column], found: TimeColumns) -> tuple[Column, bool] | None:
    """A column that looks like stamps and has not been understood, and whether it has dates."""
    for column in columns:
        if column.kind == "text" and not found.holds(column) and len(set(column.cells)) > 11:
            sample = column.cells[:: len(column.cells) // 50 + 1]
            for pattern in (_LIKE_A_DATE, re.compile(r"\d" if _TIME_WORD.search(folded(column.name)) else r"\d:\d\d")):
                if np.mean([bool(pattern.search(cell)) for cell in sample]) > 0.5:
                    return column, pattern is _LIKE_A_DATE
    return None


def _tried(column: Column, numbers: Numbers) -> np.ndarray:
    try:
        return numbers(column)
    except InputError:
        return np.array([np.nan])


def names_an_end(column: Column) -> bool:
    return bool(_END_WORD.search(folded(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", column.name))))


def _is_whole(values: np.ndarray, role: str) -> bool:
    return bool((np.abs(values) < 1e15).all() and (role in ("hour", "duration") or (values % 1 == 0).all()))


def _counts_rows(values: np.ndarray) -> bool:
    return bool(values.min() in (0, 1) and np.mean(np.diff(np.sort(values)) == 1 if len(values) > 1 else 0) > 0.9)


def _holds_coded_stamps(column: Column, is_first: bool, numbers: Numbers) -> bool:
    is_named = bool(_TIME_WORD.search(folded(column.name)))
    if not (is_named or is_first) or not re.match(r"\s*\d{5}", column.cells[0]):
        return False
    values = _tried(column, numbers)
    if (decoded := _decode(values[np.isfinite(values)])) is None:
        return False
    # A load may be as large as a stamp, but it does not advance evenly.
    steps = np.diff(np.unique((decoded[0] + 30) // 60)) if is_named else np.abs(np.diff(decoded[0])) / 60
    if not len(steps):
        return is_named
    usual = np.median(steps)
    is_orderly = abs(np.sign(np.diff(decoded[0])).sum()) > np.count_nonzero(np.diff(decoded[0])) / 2
    return bool(is_orderly and usual >= 1 and usual % 1 == 0 and np.mean(steps == usual) > (0.5 if is_named else 0.9))


def _decode(values: np.ndarray) -> tuple[np.ndarray, bool] | None:
    """Seconds since 1970 and whether they are in UTC, from 2024013123, a spreadsheet's serial day or Unix time."""
    if not len(values):
        return None
    low, high = values.min(), values.max()
    for digits in (0, 2, 4, 6):
        if low >= 19e6 * 10**digits and high < 22e6 * 10**digits:
            day, time = np.divmod(values.astype(np.int64) * 10 ** (6 - digits), 10**6)
            parts = np.column_stack([day // 10000, day // 100 % 100, day % 100])
            if all(dates.exists(*row) for row in np.unique(parts, axis=0).tolist()) and time.max() <= 240000:
                return dates.epoch_seconds(parts) + time // 10000 * HOUR + time // 100 % 100 * 60 + time % 100, False
    if low > 20000 and high < 80000:
        return np.round((values - _EXCEL_DAYS_TO_1970) * 1440).astype(np.int64) * 60, False
    for per_second in (1, 1e3, 1e6, 1e9):
        if low > 3e8 * per_second and high < 4e9 * per_second:
            return np.round(values / per_second).astype(np.int64), True
    return None


def read_stamps(found: TimeColumns, lines: np.ndarray, numbers: Numbers, order: DateOrder | None) -> Stamps:
    days, times = _dates_and_times(found.roles, lines, numbers, order or _order_of_others(found, lines))
    source = found.roles.get("date")
    mark_ends, are_numbered = None, False
    if not (times.seconds != times.seconds[0]).any():
        source = found.roles.get("clock") or found.roles.get("hour")
        are_numbered = "clock" not in found.roles
        if "clock" in found.roles:
            times = dates.parse_clock(found.roles["clock"].cells, lines)
        elif "hour" in found.roles:
            seconds, mark_ends = _numbered_times(days, found.roles, numbers)
            times = replace(times, seconds=seconds)
        elif (seconds_in_order := _times_from_order(days)) is not None:
            times, mark_ends = replace(times, seconds=seconds_in_order), False
    if mark_ends is None and source is not None:
        others = [column for column in found.unused if column is not source]
        if times.are_ranges or (any(map(names_an_end, others)) and not names_an_end(source)):
            mark_ends = False
        elif "local" in folded(source.name) and any(re.search(r"[ T]00:00", each.cells[0]) for each in others):
            # The file begins at midnight in UTC, and only by chance a step later on the local clock.
            mark_ends = False
        elif names_an_end(source) or (times.seconds.max() == DAY and times.seconds.min() > 0):
            mark_ends = True
    return Stamps(days, times, mark_ends, are_numbered)


def _order_of_others(found: TimeColumns, lines: np.ndarray) -> DateOrder | None:
    """Bills that all begin on the first show the order of day and month only in their last days."""
    dated = [column for column in found.unused if column.kind == "date"]
    if len(dated) < 2 or len(lines) > 1000 or not re.match(r"\s*\d\d?\D\d\d?\D\d{4}", dated[0].cells[0]):
        return None
    valid: list[DateOrder] = []
    for order in ("dmy", "mdy"):
        with suppress(InputError):
            dates.parse_stamps([cell for each in dated for cell in each.cells], np.tile(lines, len(dated)), order)
            valid.append(order)
    return valid[0] if len(valid) == 1 else None


def _dates_and_times(
    roles: dict[str, Column], lines: np.ndarray, numbers: Numbers, order: DateOrder | None
) -> tuple[np.ndarray, Times]:
    if "date" in roles and roles["date"].kind == "date":
        return dates.parse_stamps(_filled_down(roles["date"]), lines, order)
    midnight = np.zeros(len(lines), dtype=np.int64)
    if "date" in roles:
        values = numbers(roles["date"])
        if (decoded := _decode(values)) is None:
            raise InputError(f"line {lines[np.isnan(values).argmax()]} has no stamp; add it or remove the row")
        return dates.calendar_dates(decoded[0]), Times(decoded[0] % DAY, midnight if decoded[1] else None)
    month = roles["month"]
    months = [dates.month_number(cell.strip()) or 0 for cell in month.cells] if month.kind == "text" else numbers(month)
    years = numbers(roles["year"]) if "year" in roles else midnight
    days = np.column_stack([np.where(years < 100, 0, years), months, numbers(roles["day"])]).astype(np.int64)
    distinct, rows = np.unique(days, axis=0, return_index=True)
    for (year, number, day), row in zip(distinct.tolist(), rows, strict=True):
        if not dates.exists(year, number, day):
            raise InputError(f"line {lines[row]}: month {number} has no day {day}; correct it, or add stamps: ignore")
    return days, Times(midnight)


def _filled_down(column: Column) -> list[str]:
    """People write a date only on its first row, or merge its cells."""
    cells = list(column.cells)
    for index in range(1, len(cells)):
        if not cells[index] and re.fullmatch(r"[^:]*( 00:00:00)?", cells[index - 1]):
            cells[index] = cells[index - 1]
    return cells


def _numbered_times(days: np.ndarray, roles: dict[str, Column], numbers: Numbers) -> tuple[np.ndarray, bool | None]:
    """Hours from 0 or 1, numbered half or quarter hours, 0130 for 01:30, or a spreadsheet's share of a day."""
    values = numbers(roles["hour"])
    top = float(values.max())
    if top <= 1 and (values % 1).any():
        return np.round(values * 1440).astype(np.int64) * 60, None
    if 2300 <= top <= 2400 and (values % 100 < 60).all():
        return (values // 100 * HOUR + values % 100 * 60).astype(np.int64), None
    if top > 300:
        in_order = _times_from_order(days)
        return np.zeros(len(days), dtype=np.int64) if in_order is None else in_order, False
    minutes = numbers(roles["minute"]) if "minute" in roles else np.zeros(1)
    if (values % 1).any() or np.ptp(minutes):
        hour_ending = values.min() == 1 and top == 24 and minutes.max() == 60
        return np.round((values - hour_ending) * 60 + minutes).astype(np.int64) * 60, hour_ending or None
    step = next(step for step in USUAL_STEPS if top * step <= 25 * HOUR)
    from_one = values.min() >= 1 and top * step >= DAY
    if not from_one and values.min() >= 1:
        return (values * step).astype(np.int64), None
    seconds = ((values - from_one) * step).astype(np.int64)
    in_order = _times_from_order(days) if step == HOUR else None
    if in_order is not None and (in_order // HOUR * HOUR == seconds).all():
        return in_order, False
    if not from_one and names_an_end(roles["hour"]):
        return seconds, True
    return _elapsed_to_clock(days, seconds, step), False


def _times_from_order(days: np.ndarray) -> np.ndarray | None:
    """Where each date simply has 24, 48 or 96 rows, they follow each other from midnight."""
    firsts = np.flatnonzero(np.r_[True, (days[1:] != days[:-1]).any(axis=1)])
    counts = np.diff(firsts, append=len(days))
    usual = int(np.median(counts))
    odd = counts[counts != usual]
    if usual not in (24, 48, 96) or len(odd) > 2 * (1 + len(counts) // 365) or (abs(odd - usual) != usual // 24).any():
        return None
    seconds = (np.arange(len(days)) - np.repeat(firsts, counts)) * (DAY // usual)
    if dates.epoch_seconds(days[:1])[0] > dates.epoch_seconds(days[-1:])[0] and days[0, 0]:
        return None
    return _elapsed_to_clock(days, seconds, DAY // usual)


def _elapsed_to_clock(days: np.ndarray, seconds: np.ndarray, step: int) -> np.ndarray:
    """Markets number the periods of a day straight through, so the days on which clocks change have 23 or 25 hours."""
    midnights = dates.epoch_seconds(days)
    seconds = seconds.copy()
    for moment, jump in clock_changes(set(days[:, 0].tolist()) - {0}, None):
        today = midnights == moment // DAY * DAY
        if today.any() and seconds[today].max() + step == DAY - jump:
            seconds[today & (seconds >= moment % DAY - min(jump, 0))] += jump
    return seconds


def rows_per_day(found: TimeColumns, lines: np.ndarray, numbers: Numbers) -> int | None:
    """From a column of times or hours without dates, where it has one."""
    if "clock" in found.roles:
        times = dates.parse_clock(found.roles["clock"].cells, lines).seconds
        if len(times) > 1 and times[0] not in (0, times[1] - times[0], (times[1] - times[0]) / 2):
            raise InputError(f"line {lines[0]}: without dates, the rows must run forwards from midnight; reorder them")
    elif "hour" in found.roles:
        times = numbers(found.roles["hour"])
    else:
        return None
    restarts = np.flatnonzero(np.diff(times) < 0) + 1
    lengths = np.diff(restarts)
    if len(lengths) and (lengths == 1).all():
        raise InputError(f"line {lines[0]}: without dates, the rows must run forwards from midnight; reorder them")
    if len(lengths):
        return int(np.median(lengths))
    return int(restarts[0]) + int(times[restarts[0]] < times[0]) if len(restarts) else None
