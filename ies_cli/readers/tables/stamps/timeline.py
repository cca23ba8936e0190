"""Stamps to intervals: their order, their length, and which end the stamp marks."""

from dataclasses import dataclass

import numpy as np

from ies_cli.case.series.file import StampPosition
from ies_cli.errors import InputError
from ies_cli.readers.tables.stamps import dates
from ies_cli.readers.tables.stamps.dates import DAY, HOUR, show_duration, show_time
from ies_cli.readers.tables.stamps.time_columns import Stamps

_ROWS_OF_A_NEW_STEP = 20
_JUMPS_OF_SWAPPED_DATES = 10
_WHICH_END = "add stamps: end if the dates close their periods, or stamps: start if they open them"


@dataclass(frozen=True)
class Timeline:
    rows: np.ndarray
    """The rows of the table that count, oldest first where the file has an order. The arrays below follow it."""
    starts: np.ndarray
    """Seconds since 1970 on the file's own clock."""
    durations: np.ndarray
    step: int
    """The usual duration."""
    offsets: np.ndarray | None
    has_year: bool
    """Otherwise the stamps lie in a stand-in year, whose weekdays mean nothing."""
    notes: list[str]
    moments: np.ndarray
    """When a register was read, if that is what the rows hold."""
    has_spans: bool = False
    """The durations are the file's own word, and may differ from row to row."""
    leeway: int = 0
    """By so much a change of the clocks may show early."""

    @property
    def main_year(self) -> int:
        years, counts = np.unique(dates.calendar_dates(self.starts)[:, 0], return_counts=True)
        return int(years[counts.argmax()])


def build_timeline(
    stamps: Stamps, spans: np.ndarray | None, lines: np.ndarray, position: StampPosition | None
) -> Timeline:
    notes: list[str] = []
    days, rows = stamps.dates, np.arange(len(lines))
    has_year = bool(days[:, 0].all()) and not _is_typical_year(days)
    if not has_year:
        is_leap = bool(((days[:, 1] == 2) & (days[:, 2] == 29)).any())
        days = np.column_stack([np.full(len(days), 2000 if is_leap else 2001), days[:, 1:]])
        if skipped := _design_day_rows(days):
            rows = rows[skipped:]
            notes.append(f"left out the design days on lines {lines[0]}-{lines[skipped - 1]}")
    clock = dates.epoch_seconds(days) + stamps.times.seconds
    if np.sign(np.diff(clock[rows])).sum() < 0:
        rows = rows[::-1]
    offsets = None if stamps.times.offsets is None else stamps.times.offsets[rows]
    clock = clock[rows]
    if has_year and len(back := np.flatnonzero(np.diff(clock) < -DAY)) >= _JUMPS_OF_SWAPPED_DATES:
        notes.append(
            f"its dates jump back {len(back)} times, as on line {lines[rows[back[0] + 1]]}; rows are placed by their "
            "dates, so check that a spreadsheet has not swapped day and month in some"
        )
    # Loggers run a second or two off, and spreadsheets round.
    if len(np.unique(minutes := (clock + 30) // 60 * 60)) > 0.9 * len(np.unique(clock)):
        clock = minutes
    elapsed = clock if offsets is None else clock - offsets
    mark_ends = stamps.mark_ends if position is None else position == "end"
    if spans is not None and has_year:
        spans, step = spans[rows], usual(spans)
        if mark_ends is None and step > DAY and offsets is None:
            as_ends, as_starts = ((np.diff(clock) == each).sum() for each in (spans[1:], spans[:-1]))
            mark_ends = bool(as_ends > as_starts)
            notes += [f"each row is taken to begin on its date; {_WHICH_END}"] * int(as_ends == as_starts)
        # A date that ends a period is part of it.
        starts = clock - spans + DAY * (step > DAY and not (clock % DAY).any()) if mark_ends else clock
        offsets = None if offsets is not None and step >= DAY and offsets.any() else offsets
        return Timeline(rows, starts, spans, step, offsets, True, notes, starts + spans, True, step * bool(mark_ends))
    step = _usual_step(elapsed)
    if np.median(np.diff(np.unique(elapsed))) >= 27 * DAY:
        starts, durations = _long_periods(clock, mark_ends, notes)
        return Timeline(rows, starts, durations, usual(durations), None, has_year, notes, clock)
    if step >= DAY:
        offsets, elapsed = None, clock
    if mark_ends is None and step < DAY and (clock[0] % DAY, clock[-1] % DAY) == (step, 0):
        mark_ends = True
        notes.append(
            f"the stamps run from {show_time(clock[0], has_year)} to midnight, so each is taken as the end of its "
            "interval; add stamps: end to confirm it, or stamps: start"
        )
    durations = _durations(elapsed, step, bool(mark_ends))
    starts = clock - durations if mark_ends else clock
    if offsets is None and step <= HOUR and (phase := starts[0] % step) and (starts % step == phase).all():
        # 00:59 closes an interval, while 00:30 or 00:10 lies within one.
        starts = starts - phase + (step if mark_ends else 0)
        notes.append(f"each stamp lies {show_duration(phase)} into a step, and stands for that whole step")
    if not has_year:
        first = dates.year_start(int(days[0, 0]))
        starts = first + (starts - first) % (dates.year_start(int(days[0, 0]) + 1) - first)
    moments = clock + durations * (stamps.mark_ends is False)
    leeway = 2 * HOUR if stamps.are_numbered else step * bool(mark_ends)
    return Timeline(rows, starts, durations, step, offsets, has_year, notes, moments, leeway=leeway)


def usual(durations: np.ndarray) -> int:
    values, counts = np.unique(durations, return_counts=True)
    return int(values[counts.argmax()])


def _is_typical_year(days: np.ndarray) -> bool:
    """A typical meteorological year takes each month from another year."""
    jumps = np.flatnonzero(np.abs(np.diff(dates.epoch_seconds(days))) > 300 * DAY) + 1
    wraps = np.count_nonzero(np.diff(days[:-1, 1]) < 0)
    return bool(len(jumps) and not wraps and (days[jumps, 2] == 1).all())


def _design_day_rows(days: np.ndarray) -> int:
    """EnergyPlus writes its sizing days, which come again later, ahead of 1 January."""
    codes = days[:, 1] * 100 + days[:, 2]
    first = int((codes == 101).argmax())
    ahead = set(codes[:first].tolist())
    return first if len(ahead) <= 31 and ahead <= set(codes[first:].tolist()) else 0


def _usual_step(elapsed: np.ndarray) -> int:
    if not len(steps := np.diff(np.unique(elapsed))):
        raise InputError("all rows have the same stamp; correct them, or add stamps: ignore to take the rows in order")
    if (step := usual(steps)) < 60:
        raise InputError(f"has a row every {step} s; average it to a step of a minute or more")
    return step


def _long_periods(clock: np.ndarray, mark_ends: bool | None, notes: list[str]) -> tuple[np.ndarray, np.ndarray]:
    """Starts and durations: calendar months where the dates only name them, or else from one date to the next."""
    dated, places = np.unique(clock // DAY * DAY, return_inverse=True)
    gaps, (first, last) = np.diff(dated), month_edges(dated)
    day, typical = (dated - first) // DAY + 1, int(np.median(gaps)) // DAY * DAY
    if typical <= 31 * DAY and len(np.unique(first)) == len(first):
        names_months = (day == 1).all() or (last - dated == DAY).all() or (abs(day - 15) <= 1).all()
        if mark_ends and (day == 1).all():
            first, last = month_edges(dated - DAY)
        if not names_months and mark_ends is None:
            notes.append(f"each row stands for the calendar month of its date; for bills, {_WHICH_END}")
        if names_months or mark_ends is None:
            return first[places], (last - first)[places]
    if mark_ends is None:
        notes.append(f"each row is taken to last from its date to the next; {_WHICH_END}")
    # Where a bill is missing, the one beside it does not cover that time.
    gaps = np.where(gaps > 1.6 * typical, typical, gaps)
    durations = np.append(typical, gaps) if mark_ends else np.append(gaps, typical)
    return (dated - durations * bool(mark_ends))[places], durations[places]


def month_edges(clock: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    months = clock.astype("datetime64[s]").astype("datetime64[M]")
    starts, ends = (edge.astype("datetime64[s]").astype(np.int64) for edge in (months, months + 1))
    return starts, ends


def _durations(elapsed: np.ndarray, step: int, mark_ends: bool) -> np.ndarray:
    """The usual step, except in long stretches at another, as where a market moves from hours to quarter hours."""
    moments, places = np.unique(-elapsed if mark_ends else elapsed, return_inverse=True)
    gaps = np.diff(moments)
    firsts = np.flatnonzero(np.diff(gaps, prepend=0))
    lengths = np.diff(firsts, append=len(gaps))
    is_step = np.repeat((lengths >= _ROWS_OF_A_NEW_STEP) & (gaps[firsts] <= HOUR), lengths)
    if not is_step.any():
        return np.full(len(elapsed), step)
    latest = np.maximum.accumulate(np.where(is_step, np.arange(len(gaps)), is_step.argmax()))
    return np.append(gaps[latest], gaps[latest[-1]])[places]
