"""One series of a table, as values on intervals, with or without stamps."""

from calendar import isleap
from dataclasses import dataclass, replace

import numpy as np

from ies_cli.case.calendar import Calendar
from ies_cli.case.series.file import FileSeries
from ies_cli.errors import InputError
from ies_cli.readers.tables.layout import Column
from ies_cli.readers.tables.stamps import dates, zones
from ies_cli.readers.tables.stamps.dates import DAY, HOUR, USUAL_STEPS, show_duration, show_time
from ies_cli.readers.tables.stamps.time_columns import rows_per_day
from ies_cli.readers.tables.stamps.timeline import Timeline
from ies_cli.readers.tables.table import Table

TOO_SHORT = "add repeat: true to repeat it or weight: true to weight its days, or name them in time.days"


@dataclass(frozen=True)
class Readings:
    values: np.ndarray
    """NaN where the file has a row without a value."""
    lines: np.ndarray
    starts: np.ndarray
    """Seconds since 1970 on the site's wall clock; for given days, since the start of the first."""
    durations: np.ndarray
    step: int
    has_year: bool = False
    is_stamped: bool = False

    @property
    def ends(self) -> np.ndarray:
        return self.starts + self.durations


def readings_of(
    table: Table, columns: list[Column], spec: FileSeries, calendar: Calendar, notes: list[str]
) -> Readings:
    """`columns` is one column, or the steps of a table with one row a day."""
    values = np.column_stack([table.numbers(column) for column in columns])
    timeline = table.timeline(spec.date_order, spec.stamps)
    if timeline is None:
        readings = _unstamped(table, values, spec, calendar, notes)
        if spec.timezone is None or calendar.given_days:
            return readings
        return _on_site_clock(replace(readings, is_stamped=True), None, spec.timezone, calendar, notes)
    if len(columns) > 1:
        timeline = _spread_over_day(timeline, len(columns))
    if spec.step_minutes and spec.step_minutes * 60 != timeline.step:
        raise InputError(f"its stamps are {show_duration(timeline.step)} apart; remove step_minutes")
    notes += timeline.notes
    values, lines = values.ravel()[timeline.rows], np.repeat(table.lines, len(columns))[timeline.rows]
    starts, durations = timeline.starts, timeline.durations
    readings = Readings(values, lines, starts, durations, timeline.step, timeline.has_year, is_stamped=True)
    zone = spec.timezone or table.zone
    if calendar.given_days:
        if zone or timeline.offsets is not None:
            notes.append("its time zone is not applied: with time.days the rows are taken as they stand")
        return _as_given_days(readings, calendar)
    if not timeline.has_year:
        year = _stand_in_year(calendar.year, isleap(timeline.main_year))
        readings = replace(readings, starts=starts + dates.year_start(year) - dates.year_start(timeline.main_year))
    return readings if timeline.step >= DAY else _on_site_clock(readings, timeline.offsets, zone, calendar, notes)


def _spread_over_day(daily: Timeline, count: int) -> Timeline:
    step = DAY // count
    rows = (daily.rows[:, None] * count + np.arange(count)).ravel()
    starts = (daily.starts[:, None] // DAY * DAY + np.arange(count) * step).ravel()
    return replace(daily, rows=rows, starts=starts, durations=np.full(len(rows), step), step=step)


def _stand_in_year(year: int, is_leap: bool) -> int:
    """The nearest year of the right length, so that a change of the clocks falls on about the right day."""
    return next(each for each in range(year, year - 9, -1) if isleap(each) == is_leap)


def _on_site_clock(
    readings: Readings, offsets: np.ndarray | None, zone: str | None, calendar: Calendar, notes: list[str]
) -> Readings:
    source = zones.parse_zone(zone) if zone else None
    if offsets is None and source is None:
        return readings
    if calendar.timezone is None:
        if not offsets.any() if offsets is not None else str(source) == "UTC":
            raise InputError(
                "its stamps are in UTC, and the site's clock is not known; "
                "add site.timezone, such as Europe/Berlin (or UTC to keep the stamps as they are)"
            )
        notes.append("its stamps are taken to show the site's own clock; add site.timezone to have them converted")
        return readings
    site = zones.parse_zone(calendar.timezone)
    if offsets is not None:
        return replace(readings, starts=zones.to_clock(readings.starts - offsets, site))
    if source is None or (zones.to_clock(readings.starts, source) == zones.to_clock(readings.starts, site)).all():
        return readings
    # Some exports keep an empty row for the hour that the clocks skip.
    kept = ~np.isnan(readings.values)
    starts = zones.to_clock(zones.to_utc(readings.starts[kept], source, readings.lines[kept]), site)
    values, lines, durations = readings.values[kept], readings.lines[kept], readings.durations[kept]
    return replace(readings, values=values, lines=lines, starts=starts, durations=durations)


def _as_given_days(readings: Readings, calendar: Calendar) -> Readings:
    count, step, days = len(readings.values), readings.step, calendar.shape[0]
    if count * step != days * DAY:
        raise InputError(
            f"has {count} rows of {show_duration(step)}, but the {days} days of time.days need {days * DAY / step:g}; "
            "give one day after the other, in the order listed"
        )
    starts = np.arange(count) * step
    if (wrong := (readings.starts - starts) % DAY != 0).any():
        raise InputError(
            f"line {readings.lines[wrong.argmax()]}: {show_time(readings.starts[wrong.argmax()], False)} is out of "
            "turn; each given day must run from midnight to midnight"
        )
    # Days count in the order of the file, even where their dates fall.
    by_day = np.argsort(readings.lines.reshape(days, -1)[:, 0])
    values, lines = (array.reshape(days, -1)[by_day].ravel() for array in (readings.values, readings.lines))
    return Readings(values, lines, starts, np.full(count, step), step)


def _unstamped(table: Table, values: np.ndarray, spec: FileSeries, calendar: Calendar, notes: list[str]) -> Readings:
    lines, width = table.lines, values.shape[1]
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
    first = 0 if calendar.given_days else dates.year_start(_stand_in_year(calendar.year, length == 366))
    return Readings(values, lines, first + np.arange(count) * step, np.full(count, step), step)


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
    is_short = count * steps[0] < 358 * DAY
    fix = TOO_SHORT if is_short else "add or remove rows"
    return f"{found}, but the year {calendar.year} needs {needed}; {fix}"
