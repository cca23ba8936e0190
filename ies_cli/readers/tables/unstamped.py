"""A table without dates, whose rows are taken in order."""

from calendar import isleap

import numpy as np

from ies_cli.case.calendar import Calendar
from ies_cli.case.series.file import FileSeries
from ies_cli.errors import InputError
from ies_cli.readers.tables.intervals import Readings
from ies_cli.readers.tables.stamps import dates
from ies_cli.readers.tables.stamps.dates import DAY, HOUR, USUAL_STEPS, show_duration
from ies_cli.readers.tables.stamps.time_columns import rows_per_day
from ies_cli.readers.tables.stamps.timeline import month_edges
from ies_cli.readers.tables.table import Table

TOO_SHORT = "add repeat: true to repeat it or weight: true to weight its days, or name them in time.days"


def stand_in_year(year: int, is_leap: bool) -> int:
    """The nearest year of the right length, so that a change of the clocks falls on about the right day."""
    return next(each for each in range(year, year - 9, -1) if isleap(each) == is_leap)


def unstamped(table: Table, values: np.ndarray, spec: FileSeries, calendar: Calendar, notes: list[str]) -> Readings:
    lines, width = table.lines, values.shape[1]
    if values.shape == (12, 1) and not calendar.given_days and (months := _months(table)):
        starts, ends = month_edges(dates.epoch_seconds(np.array([[calendar.year, month, 1] for month in months])))
        return Readings(values.ravel(), lines, starts, ends - starts, 31 * DAY)
    per_day = width if width > 1 else None
    if spec.stamps != "ignore":
        per_day = per_day or rows_per_day(table.time_columns, lines, table.numbers)
        if counter := table.time_columns.roles.get("counter"):
            order = _counted_order(table.numbers(counter), notes)
            values, lines = values[order], lines[order]
    known = spec.step_minutes * 60 if spec.step_minutes else DAY // per_day if per_day and not DAY % per_day else None
    own = round(calendar.step_hours * HOUR)
    steps = [known] if known else list(dict.fromkeys((own, *USUAL_STEPS)))
    days = calendar.shape[0]
    lengths = (days,) if calendar.given_days else (days, 365)
    fitting = {length * DAY // step: (step, length) for step in reversed(steps) for length in lengths}
    values, lines = values.ravel(), np.repeat(lines, width)
    if len(values) not in fitting and width == 1 and (span := int(np.ptp(lines)) + 1) in fitting:
        # The empty rows are gaps, then, and not decoration.
        spread = np.full(span, np.nan)
        spread[lines - lines.min()] = values
        values, lines = spread, np.arange(span) + lines.min()
    count = len(values)
    if count in fitting:
        step, length = fitting[count]
        could_be_more_days = calendar.given_days or count == 2 * length * 24
        if not known and step not in (own, HOUR) and could_be_more_days:
            notes.append(
                f"its {count} rows are taken as {length} days in steps of {show_duration(step)}; "
                f"add step_minutes: {step // 60} to confirm it"
            )
    elif (spec.repeat or spec.weight) and not calendar.given_days and count * (known or own) < days * DAY:
        step, length = known or own, days
        if not known:
            notes.append(f"its rows are taken to be {show_duration(step)} apart; add step_minutes to say otherwise")
    else:
        raise InputError(_wrong_length(count, width, lines, steps, calendar))
    first = 0 if calendar.given_days else dates.year_start(stand_in_year(calendar.year, length == 366))
    return Readings(values, lines, first + np.arange(count) * step, np.full(count, step), step)


def _months(table: Table) -> list[int]:
    """Of twelve rows, where a column names or numbers each month once."""
    for column in table.columns:
        if column.kind == "text":
            months = [dates.month_number(cell.strip()) or 0 for cell in column.cells]
        elif column is table.time_columns.roles.get("month"):
            months = table.numbers(column).astype(int).tolist()
        else:
            continue
        if sorted(months) == list(range(1, 13)):
            return months
    return []


def _counted_order(counter: np.ndarray, notes: list[str]) -> np.ndarray:
    order = np.argsort(counter, kind="stable")
    if not (np.diff(counter[order]) == 1).all():
        return np.arange(len(counter))
    if (np.diff(order) != 1).any():
        notes.append("its rows were put in the order of their numbers; add stamps: ignore to take them as they stand")
    return order


def _wrong_length(count: int, width: int, lines: np.ndarray, steps: list[int], calendar: Calendar) -> str:
    days = calendar.shape[0]
    found = f"has {count // width} rows of data (lines {lines.min()}-{lines.max()}) and no dates"
    needed = ", ".join(f"{days * DAY // step // width} at {show_duration(step)}" for step in steps[:4])
    if calendar.given_days:
        return f"{found}, but the {days} given day{'s need' if days > 1 else ' needs'} {needed}; add or remove rows"
    if any(count * step == 366 * DAY for step in steps):
        return f"{found}, which is a leap year, but {calendar.year} is not; set time.year to its year, such as 2024"
    if count in (1, 12):
        return f"{found}; for monthly figures, give a row for each month with its name or date, or use monthly_totals"
    is_short = count * steps[0] < 358 * DAY
    fix = TOO_SHORT if is_short else "add or remove rows"
    return f"{found}, but the year {calendar.year} needs {needed}; {fix}"
