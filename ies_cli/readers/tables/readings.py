"""One series of a table, as values on intervals, with or without stamps."""

from calendar import isleap
from dataclasses import replace

import numpy as np

from ies_cli.case.calendar import Calendar
from ies_cli.case.series.file import FileSeries
from ies_cli.case.units.parsing import Quantity
from ies_cli.errors import InputError
from ies_cli.formatting import some_of
from ies_cli.readers.tables.coarse_columns import over_their_spans
from ies_cli.readers.tables.intervals import Readings
from ies_cli.readers.tables.layout import Column
from ies_cli.readers.tables.registers import counts_up, differenced, has_values, partners_of, says_nothing_flowed
from ies_cli.readers.tables.site_clock import on_site_clock, zone_of
from ies_cli.readers.tables.stamps import dates
from ies_cli.readers.tables.stamps.dates import DAY, HOUR, show_duration, show_time
from ies_cli.readers.tables.stamps.time_columns import unread_stamps
from ies_cli.readers.tables.stamps.timeline import Timeline, usual
from ies_cli.readers.tables.table import Table
from ies_cli.readers.tables.unstamped import stand_in_year, unstamped


def readings_of(
    table: Table, columns: list[Column], spec: FileSeries, quantity: Quantity, calendar: Calendar, notes: list[str]
) -> Readings:
    """`columns` is one column, or the steps of a table with one row a day."""
    values = np.column_stack([table.numbers(column) for column in columns])
    timeline = table.timeline(spec.date_order, spec.stamps)
    _check_unread_stamps(table, timeline, spec, notes)
    if timeline is None:
        if spec.cumulative:
            raise InputError("has no dates, and the readings of a register need them; add a column of stamps")
        readings = unstamped(table, values, spec, calendar, notes)
        if spec.timezone is None or calendar.given_days:
            return readings
        return on_site_clock(replace(readings, is_stamped=True), None, spec.timezone, calendar, notes)
    if len(columns) > 1:
        timeline = _spread_over_day(timeline, len(columns))
    if spec.step_minutes and spec.step_minutes * 60 != timeline.step:
        raise InputError(f"its stamps are {show_duration(timeline.step)} apart; remove step_minutes")
    if len(columns) == 1 and quantity == "power":
        values = _with_idle_turns(table, columns[0], spec, notes)
    lines = np.repeat(table.lines, len(columns))
    timeline, readings = _intervals(table, columns, timeline, values.ravel(), lines, spec, quantity, calendar, notes)
    if calendar.given_days:
        if spec.timezone or table.zone or timeline.offsets is not None:
            notes.append("its time zone is not applied: with time.days the rows are taken as they stand")
        return _as_given_days(readings, calendar)
    if not timeline.has_year:
        year = stand_in_year(calendar.year, isleap(timeline.main_year))
        readings = replace(
            readings, starts=readings.starts + dates.year_start(year) - dates.year_start(timeline.main_year)
        )
    if timeline.step >= DAY and (timeline.offsets is None or calendar.timezone is None):
        return readings
    zone = None if timeline.offsets is not None else zone_of(table, timeline, readings, spec, calendar, notes)
    return on_site_clock(readings, timeline.offsets, zone, calendar, notes, table)


def _check_unread_stamps(table: Table, timeline: Timeline | None, spec: FileSeries, notes: list[str]) -> None:
    """Where they might have told the time."""
    has_times = timeline is not None and timeline.leeway <= HOUR
    if spec.stamps == "ignore" or has_times or not (unread := unread_stamps(table.columns, table.time_columns)):
        return
    column, has_dates = unread
    row = next((row for row, cell in enumerate(column.cells) if not dates.is_date(cell) and cell.strip()), 0)
    cause = (
        f"column {column.name}, line {table.lines[row]}: the stamp '{column.cells[row].strip()[:40]}' is not understood"
    )
    if has_dates and timeline is None:
        raise InputError(
            f"{cause}; write stamps as 2024-01-31 13:00. If the rows are just one year, in order from 1 January, "
            "stamps: ignore takes them so"
        )
    if not table.time_columns.roles.keys() & {"hour", "clock"}:
        notes.append(f"{cause}, so the rows are taken in order; write times as 13:00 to have them checked")


def _with_idle_turns(table: Table, column: Column, spec: FileSeries, notes: list[str]) -> np.ndarray:
    values, partners = (
        table.numbers(column),
        partners_of(table, column, table.select(spec.column) if spec.column else []),
    )
    if partners:
        values = np.where(np.isnan(values) & np.any([has_values(table, each) for each in partners], axis=0), 0, values)
        notes.append(
            f"column {column.name} takes turns with {some_of([each.name for each in partners], 3)}, and is 0 meanwhile"
        )
    if (unused := np.isnan(values) & says_nothing_flowed(table)).any():
        values = np.where(unused, 0, values)
        notes.append(f"{unused.sum():,} empty row(s) are marked as without consumption, and count as 0")
    if table.idle.any():
        notes.append("its rows take turns with those of another register, and count as 0 meanwhile")
    return values


def _intervals(
    table: Table,
    columns: list[Column],
    timeline: Timeline,
    values: np.ndarray,
    lines: np.ndarray,
    spec: FileSeries,
    quantity: Quantity,
    calendar: Calendar,
    notes: list[str],
) -> tuple[Timeline, Readings]:
    """On the file's own clock: the time that each value stands for, which need not be that of its row."""
    own, is_counted = values[timeline.rows], False
    if spec.cumulative and (quantity != "power" or len(columns) > 1):
        raise InputError("cumulative is for one column of a meter's energy; remove it")
    if len(columns) == 1 and quantity == "power" and counts_up(table, columns[0], own, spec, timeline.has_spans):
        if spec.cumulative is None:
            notes.append(
                f"column {columns[0].name} only rises, so it is read as a meter's register, by the differences "
                "between readings; add cumulative: true to confirm it, or cumulative: false"
            )
        own = np.where(table.idle[timeline.rows], np.nan, own)
        (timeline, own, own_lines), is_counted = (
            differenced(timeline, own, lines[timeline.rows], calendar.timezone, notes),
            True,
        )
    else:
        notes += timeline.notes
        if timeline.has_spans:
            timeline = _with_values(timeline, ~np.isnan(own), notes)
        elif len(columns) == 1:
            timeline = over_their_spans(timeline, own, columns[0].name, notes) or timeline
        own, own_lines = values[timeline.rows], lines[timeline.rows]
    timing = timeline.starts, timeline.durations, timeline.step, timeline.has_year
    return timeline, Readings(own, own_lines, *timing, is_stamped=True, is_counted=is_counted)


def _with_values(timeline: Timeline, valid: np.ndarray, notes: list[str]) -> Timeline:
    """The other rows may be those of a channel with another step."""
    if not valid.any():
        return timeline
    durations, offsets = timeline.durations[valid], None if timeline.offsets is None else timeline.offsets[valid]
    # Some call every day 86,400 s long, though the next one begins an hour sooner or later.
    late = np.append(np.diff(timeline.starts[valid]) - durations[:-1], 0)
    durations = durations + late * ((abs(late) == HOUR) & (durations % DAY == 0))
    step = usual(durations)
    if longer := np.count_nonzero(durations >= 2 * step):
        notes.append(
            f"{longer} reading(s) last longer than {show_duration(step)}, and are spread evenly over their time"
        )
    kept = {"rows": timeline.rows[valid], "starts": timeline.starts[valid], "durations": durations}
    return replace(timeline, step=step, offsets=offsets, **kept)


def _spread_over_day(daily: Timeline, count: int) -> Timeline:
    step = DAY // count
    rows = (daily.rows[:, None] * count + np.arange(count)).ravel()
    starts = (daily.starts[:, None] // DAY * DAY + np.arange(count) * step).ravel()
    return replace(
        daily,
        rows=rows,
        starts=starts,
        durations=np.full(len(rows), step),
        step=step,
        offsets=None,
        has_spans=False,
        leeway=2 * HOUR,
    )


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
