"""A meter's registers: those that take turns, such as by day and by night, and those that count up."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from difflib import SequenceMatcher
from typing import TypeVar

import numpy as np

from ies_cli.case.series.file import FileSeries
from ies_cli.case.units.parsing import Unit, parse_unit
from ies_cli.errors import InputError
from ies_cli.readers.tables.layout import Column
from ies_cli.readers.tables.stamps import dates
from ies_cli.readers.tables.stamps.dates import DAY, HOUR
from ies_cli.readers.tables.stamps.timeline import Timeline
from ies_cli.readers.tables.stamps.zones import clock_changes
from ies_cli.readers.tables.table import Table

Register = TypeVar("Register")
_COUNTER = re.compile(
    r"regist|reading|[ck]umul|counter|stand\b|index|lectura|meter read|today|\b[12]\.8\.\d", re.IGNORECASE
)
_USE = re.compile("usage|used|consum|consomm|verbr|forbruk", re.IGNORECASE)
# No step takes so many times what all but the busiest twentieth do.
_WILD = 200
_NO_USE = re.compile("no (consumption|usage)|geen verbruik|kein verbrauch|(pas de|aucune) consommation", re.IGNORECASE)
_LEAST_READINGS, _MANY_READINGS = 10, 24
_LEAST_TURNS, _MOST_PARTNERS = 4, 30


def take_turns(own: np.ndarray, other: np.ndarray, are_added: bool) -> bool:
    """From when each has a value. Two that are to be added may also follow each other, as when a meter is replaced."""
    if not (own.any() and other.any()) or (own & other).sum() > 0.05 * min(own.sum(), other.sum()):
        return False
    # Sensors that log in alternate rows do not take turns: each has a value for all the time.
    turns = np.count_nonzero(np.diff(own[own | other]))
    return bool(own.sum() >= turns >= (1 if are_added else _LEAST_TURNS))


def group_of(
    one: Register, partners: Sequence[Register], name: Callable[[Register], str], has: Callable[[Register], np.ndarray]
) -> list[Register]:
    """Import by day takes turns with import by night, and with export by night. The likelier names come first."""
    group, covered = [one], has(one)
    for each in sorted(partners, key=lambda each: -SequenceMatcher(None, name(one), name(each)).ratio()):
        if (covered & has(each)).sum() <= 0.05 * has(each).sum():
            group, covered = [*group, each], covered | has(each)
    return group


def has_values(table: Table, column: Column) -> np.ndarray:
    return ~np.isnan(table.numbers(column))


def says_nothing_flowed(table: Table) -> np.ndarray:
    """By row, from a column of status."""
    found = np.zeros(len(table.lines), bool)
    for column in table.columns:
        if column.kind == "text" and (marks := list(filter(_NO_USE.fullmatch, set(column.cells)))):
            found |= np.isin(column.cells, marks)
    return found


def partners_of(table: Table, column: Column, listed: Sequence[Column] = ()) -> list[Column]:
    """The columns in the same unit that take turns with this one."""
    found: list[Column] = []
    own, others = has_values(table, column), [each for each in table.value_columns if each is not column]
    for other in [] if own.all() or "duration" in table.time_columns.roles else others[:_MOST_PARTNERS]:
        with suppress(InputError):
            units = {each.factor if isinstance(each, Unit) else each for each in map(table.unit, (column, other))}
            if len(units) == 1 and take_turns(own, has_values(table, other), other in listed):
                found.append(other)
    return found


def only_rises(values: np.ndarray) -> bool:
    """But for jitter in the last digit, a rare fault, a new meter, or a new start each month."""
    rises, falls, count = _moves(values)
    if count < _MANY_READINGS:
        return count >= _LEAST_READINGS and rises == count
    return rises >= 20 and falls <= min(rises / 50, 13)


def _moves(values: np.ndarray) -> tuple[int, int, int]:
    """How often it rises, how often it falls by more than a trace, and how often it could."""
    moves = np.diff(values[values > 0])
    trace = 0.1 * np.median(moves[moves > 0]) if (moves > 0).any() else 0
    return int((moves > 0).sum()), int((moves < -trace).sum()), len(moves)


def counts_up(table: Table, column: Column, values: np.ndarray, spec: FileSeries, has_spans: bool) -> bool:
    """An amount or a name that speaks for it is needed, since a power may well rise, and so may a year's bills."""
    if spec.cumulative is not None:
        return spec.cumulative
    rises, falls, count = _moves(values)
    mostly_rises = rises >= 3 and falls <= (max(1, rises / 10) if count > 7 else 0) and (count < 50 or rises >= 20)
    if not (mostly_rises or only_rises(values)):
        return False
    unit = parse_unit(spec.unit or "") or table.unit(column)
    if isinstance(unit, Unit) and unit.quantity != "energy":
        return False
    if _COUNTER.search(column.name):
        return True
    may_be_bills = count < _MANY_READINGS and (has_spans or _USE.search(column.name))
    return only_rises(values) and not may_be_bills and (isinstance(unit, Unit) or "total" in column.name.lower())


def differenced(
    timeline: Timeline, values: np.ndarray, lines: np.ndarray, site: str | None, notes: list[str]
) -> tuple[Timeline, np.ndarray, np.ndarray]:
    """What was counted from each reading to the next, and its line. The arrays follow the timeline's rows."""
    offsets = np.zeros(len(values), np.int64) if timeline.offsets is None else timeline.offsets
    moments = (timeline.moments + 30) // 60 * 60 - offsets
    rows = np.flatnonzero(~np.isnan(values))
    if (np.diff(moments[rows]) < -HOUR).any():
        rows = rows[np.argsort(moments[rows], kind="stable")]
    rows = _without_slips(rows, values, lines, notes)
    years = set(dates.calendar_dates(moments)[:, 0].tolist())
    changes = clock_changes(years, site) if timeline.offsets is None and timeline.step <= HOUR else []
    spans = np.diff(moments[rows])
    for moment, jump in changes:
        near = np.abs(moments[rows[:-1]] - moment) <= 3 * HOUR
        spans[near & (spans == timeline.step + jump)] = timeline.step
    rows, spans = rows[np.append(True, spans > 0)[: len(rows)]], spans[spans > 0]
    if len(rows) < 2:
        raise InputError("has fewer than two readings of its register, so there is no difference to take")
    used = np.diff(values[rows])
    rates = used / spans
    most = _WILD * np.quantile(rates[rates > 0], 0.95) if (rates > 0).sum() >= _MANY_READINGS else np.inf
    if (jumps := rates > most).any():
        used[jumps] = np.nan
        notes.append(
            f"its register leaps {jumps.sum()} time(s), first on line {lines[rows[1:]][jumps][0]}; that is a gap"
        )
    if (resets := used < 0).any():
        # One that starts again from 0 shows what it has counted since. What a new meter shows is of no use.
        after = values[rows[1:]]
        is_trace = used > -0.1 * np.nanmax(used)
        used = np.where(resets, np.where(after <= np.nanmax(used), after, np.where(is_trace, 0, np.nan)), used)
        notes.append(f"its register falls back {resets.sum()} time(s), first on line {lines[rows[1:]][resets][0]}")
    starts, rows, step = moments[rows[:-1]], rows[:-1], int(np.median(spans))
    if step <= HOUR and (starts[-1] + spans[-1] + step + offsets[rows[-1]]) % DAY == 0:
        rows, used = np.append(rows, rows[-1]), np.append(used, used[-1] * step / spans[-1])
        starts, spans = np.append(starts, starts[-1] + spans[-1]), np.append(spans, step)
        notes.append("no reading closes its last step, which is taken to be like the one before")
    own = None if timeline.offsets is None else offsets[rows]
    starts = starts + offsets[rows]
    return Timeline(rows, starts, spans, step, own, timeline.has_year, [], starts, has_spans=True), used, lines[rows]


def _without_slips(rows: np.ndarray, values: np.ndarray, lines: np.ndarray, notes: list[str]) -> np.ndarray:
    """A logger that loses the meter writes 0, or one wild value. The readings on either side still tell the use."""
    read = values[rows]
    nonzero = np.flatnonzero(read)
    if len(nonzero) < 3:
        return rows
    after = np.searchsorted(nonzero, np.arange(len(read))).clip(1, len(nonzero) - 1)
    slips = (read == 0) & (np.arange(len(read)) > nonzero[0]) & (read[nonzero[after]] >= read[nonzero[after - 1]])
    before, here, later = read[nonzero[:-2]], read[nonzero[1:-1]], read[nonzero[2:]]
    slips[nonzero[1:-1]] = (before <= later) & ((here < before) | (here > later))
    if slips.any():
        notes.append(
            f"left out {slips.sum()} reading(s) that are out of line, the first on line {lines[rows[slips]][0]}"
        )
    return rows[~slips]
