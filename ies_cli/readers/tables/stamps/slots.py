"""Readings on an even grid of time, with doubled rows and the changes of the clocks settled."""

from dataclasses import dataclass

import numpy as np

from ies_cli.errors import InputError
from ies_cli.readers.tables.intervals import Readings
from ies_cli.readers.tables.stamps import dates
from ies_cli.readers.tables.stamps.dates import DAY, HOUR, show_duration, show_time
from ies_cli.readers.tables.stamps.zones import clock_changes

# Zones that share a rule change at different hours, and a stamp may mark either end of its interval.
_LEEWAY = 2 * HOUR


@dataclass(frozen=True)
class Slots:
    """Whole days in slots short enough that both the file's steps and the model's are whole numbers of them."""

    values: np.ndarray
    """NaN where there is none. The steps that mend the series change it in place."""
    lines: np.ndarray
    """0 where the file has no row."""
    origin: int
    length: int

    def time(self, slot: int) -> int:
        return self.origin + int(slot) * self.length


@dataclass(frozen=True)
class Window:
    """The days of a file that are used. They may begin off midnight; the end then wraps round to the start."""

    begin: int
    days: int

    @property
    def origin(self) -> int:
        return (self.begin + DAY // 2) // DAY * DAY

    @property
    def end(self) -> int:
        return self.begin + self.days * DAY


def lay_out(
    readings: Readings, window: Window, model_step: int, site: str | None, keeps_total: bool, notes: list[str]
) -> Slots:
    used = np.flatnonzero((readings.ends > window.begin) & (readings.starts < window.end))
    used = used[np.argsort(readings.starts[used], kind="stable")]
    starts = np.maximum(readings.starts[used], window.begin)
    ends = np.minimum(readings.ends[used], window.end)
    length = int(np.gcd.reduce(np.r_[starts, ends, model_step, HOUR]))
    counts = (ends - starts) // length
    rows = np.repeat(used, counts)
    times = np.repeat(starts - (counts.cumsum() - counts) * length, counts) + np.arange(len(rows)) * length
    size = window.days * DAY // length
    places = (times - window.origin) // length % size
    slots = Slots(np.full(size, np.nan), np.zeros(size, dtype=np.int64), window.origin, length)
    slots.lines[places] = readings.lines[rows]
    valid = ~np.isnan(readings.values[rows])
    rows, places = rows[valid], places[valid]
    taken, first = np.unique(places, return_index=True)
    slots.values[taken], slots.lines[taken] = readings.values[rows[first]], readings.lines[rows[first]]
    again = np.setdiff1d(np.arange(len(rows)), first, assume_unique=True)
    again = again[np.argsort(places[again], kind="stable")]
    if readings.is_stamped and (len(again) or len(taken) < size):
        years = set(dates.calendar_dates(np.array([window.begin, window.end]))[:, 0].tolist())
        changes = clock_changes(years, site) if readings.step <= HOUR else []
        doubled = _doubled_hour(slots, places[again], changes)
        _drop_copies(slots, readings, rows[again[~doubled]], places[again[~doubled]], notes)
        extra = readings.values[rows[again[doubled]]]
        _mend_clock_changes(slots, _skipped_hour(slots, changes), places[again[doubled]], extra, keeps_total, notes)
    return slots


def _near_change(slots: Slots, places: np.ndarray, moment: int, jump: int) -> np.ndarray:
    """Marks the places if they make up just the hour that the clocks skip or double."""
    near = np.abs(slots.origin + places * slots.length - moment - abs(jump) / 2) <= _LEEWAY + abs(jump)
    count = abs(jump) // slots.length
    is_one_hour = count and near.sum() == count and (np.diff(places[near]) == 1).all()
    return near if is_one_hour else np.zeros_like(near)


def _doubled_hour(slots: Slots, places: np.ndarray, changes: list[tuple[int, int]]) -> np.ndarray:
    found = (_near_change(slots, places, moment, jump) for moment, jump in changes if jump < 0)
    return next((near for near in found if near.any()), np.zeros(len(places), dtype=bool))


def _skipped_hour(slots: Slots, changes: list[tuple[int, int]]) -> np.ndarray:
    empty = np.flatnonzero(np.isnan(slots.values))
    found = (empty[_near_change(slots, empty, moment, jump)] for moment, jump in changes if jump > 0)
    return next((places for places in found if len(places)), empty[:0])


def _drop_copies(slots: Slots, readings: Readings, rows: np.ndarray, places: np.ndarray, notes: list[str]) -> None:
    if not len(rows):
        return
    line_starts = dict(zip(readings.lines.tolist(), readings.starts.tolist(), strict=True))
    if (differs := readings.values[rows] != slots.values[places]).any():
        row, place = rows[differs.argmax()], places[differs.argmax()]
        pair = sorted((int(slots.lines[place]), int(readings.lines[row])))
        when = show_time(slots.time(place), readings.has_year)
        if line_starts[pair[0]] != line_starts[pair[1]]:
            raise InputError(
                f"lines {pair[0]} and {pair[1]} overlap at {when}, though most rows are "
                f"{show_duration(readings.step)} apart; correct the stamps, or average the file to an even step"
            )
        others = len(np.unique(rows[differs])) - 1
        raise InputError(
            f"lines {pair[0]} and {pair[1]} give different values for {when}"
            + (f", and {others} more rows clash" if others else "")
            + "; keep one row for each time, or pick one meter with rows"
        )
    copies = np.unique(readings.lines[rows])
    notes.append(f"left out {len(copies)} row(s) that repeat an earlier one, the first on line {copies[0]}")


def _mend_clock_changes(
    slots: Slots, skipped: np.ndarray, doubled: np.ndarray, extra: np.ndarray, keeps_total: bool, notes: list[str]
) -> None:
    """The model's days all have 24 hours. Adding the autumn's two hours together would make a false peak."""
    if keeps_total and len(skipped) == len(doubled) > 0:
        slots.values[skipped] = extra
        notes.append(
            f"daylight saving: the extra hour at {show_time(slots.time(doubled[0]))} "
            f"fills the missing one at {show_time(slots.time(skipped[0]))}"
        )
        return
    done = []
    if len(skipped):
        beside = slots.values.take([skipped[0] - 1, skipped[-1] + 1], mode="wrap")
        slots.values[skipped] = beside.mean()
        done.append(f"the missing hour at {show_time(slots.time(skipped[0]))} takes the mean of its neighbours")
    if len(doubled):
        slots.values[doubled] = (slots.values[doubled] + extra) / 2
        done.append(f"the two hours at {show_time(slots.time(doubled[0]))} are averaged")
    if done:
        notes.append("daylight saving: " + ", and ".join(done))
