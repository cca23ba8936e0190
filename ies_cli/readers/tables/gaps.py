"""What a file lacks: gaps to report or fill, and whole days for which its other days stand."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from ies_cli.case.series.file import Fill
from ies_cli.errors import InputError
from ies_cli.readers.tables.stamps.dates import DAY, show_duration
from ies_cli.readers.tables.stamps.slots import Slots

_GAPS_SHOWN = 4
_LONG_BREAK = 7 * DAY


def find_gaps(missing: np.ndarray) -> np.ndarray:
    """Rows of the first slot of each gap and the slot after its last."""
    return np.flatnonzero(np.diff(missing, prepend=False, append=False)).reshape(-1, 2)


def fill_gaps(
    slots: Slots, missing: np.ndarray, fill: Fill | None, when: Callable[[int], str], notes: list[str]
) -> None:
    gaps = find_gaps(missing)
    if not len(gaps):
        return
    lengths = (gaps[:, 1] - gaps[:, 0]) * slots.length
    amount = f"{len(gaps)} gaps, {show_duration(lengths.sum())} in all" if len(gaps) > 1 else "a gap"
    if fill is None:
        listed = "; ".join(_describe(slots, first, end, when) for first, end in gaps[:_GAPS_SHOWN])
        raise InputError(
            f"has {amount}: {listed}{'; and more' if len(gaps) > _GAPS_SHOWN else ''}. "
            "Supply the values, or add fill: interpolate, previous, zero or a number"
            + (", or weight: true to let its days stand for the others" if lengths.max() > _LONG_BREAK else "")
        )
    known, places = np.flatnonzero(~np.isnan(slots.values)), np.flatnonzero(missing)
    if fill == "interpolate":
        slots.values[places] = np.interp(places, known, slots.values[known])
    elif fill == "previous":
        slots.values[places] = slots.values[known[np.maximum(np.searchsorted(known, places) - 1, 0)]]
    else:
        slots.values[places] = 0 if fill == "zero" else fill
    how = {"interpolate": "by interpolation", "previous": "with the previous value", "zero": "with zero"}
    first, end = gaps[lengths.argmax()]
    longest = _describe(slots, first, end, when)
    notes.append(
        f"filled {amount}{',' if len(gaps) > 1 else ''} {how.get(str(fill), 'with the given value')}: "
        f"{'the longest is ' if len(gaps) > 1 else ''}{longest}"
    )


def _describe(slots: Slots, first: int, end: int, when: Callable[[int], str]) -> str:
    lines = slots.lines[first:end][slots.lines[first:end] > 0]
    if len(lines):
        place = f"line {lines[0]}" if lines.min() == lines.max() else f"lines {lines.min()}-{lines.max()}"
    elif first and slots.lines[first - 1]:
        place = f"no row after line {slots.lines[first - 1]}"
    else:
        place = f"no row before line {slots.lines[end % len(slots.lines)]}"
    return f"{show_duration((end - first) * slots.length)} from {when(slots.time(first))} ({place})"


def unsampled(slots: Slots, outside: np.ndarray) -> np.ndarray:
    """The slots beyond the file's ends, and in its breaks of a day or more. Anything shorter is a gap."""
    absent = outside & np.isnan(slots.values)
    for first, end in find_gaps(np.isnan(slots.values)):
        absent[first:end] |= (end - first) * slots.length >= DAY
    # A few empty rows are a gap even at the edge of a break.
    for first, end in find_gaps(np.isnan(slots.values) & (slots.lines > 0) & ~outside):
        absent[first:end] &= (end - first) * slots.length >= DAY
    return absent


def weight_days(slots: Slots, absent: np.ndarray, days: pd.DatetimeIndex, by_weekday: bool, notes: list[str]) -> None:
    """A year from fewer days: each day of a file also stands for some that it lacks."""
    values, absent = slots.values.reshape(len(days), -1), absent.reshape(len(days), -1)
    is_whole = ~absent.any(axis=1)
    if not is_whole.any():
        raise InputError(
            "has no whole day of rows, from midnight to midnight; weight needs one, and time must run down the rows"
        )
    weekdays = days.weekday.to_numpy()
    groupings = {"the same weekday": weekdays, "the same part of the week": weekdays >= 5} if by_weekday else {}
    alike, kinds = next(
        ((name, kinds) for name, kinds in groupings.items() if set(kinds[is_whole]) == set(kinds)),
        ("any weekday", np.zeros(len(days))),
    )
    stand_ins = np.arange(len(days))
    for kind in np.unique(kinds[~is_whole]):
        lacking, whole = (np.flatnonzero((kinds == kind) & among) for among in (~is_whole, is_whole))
        stand_ins[lacking] = _nearest_in_equal_shares(lacking, whole, len(days))
    values[absent] = values[stand_ins][absent]
    weights = np.bincount(stand_ins)[np.flatnonzero(is_whole)]
    each = str(weights.min()) if weights.min() == weights.max() else f"{weights.min()} to {weights.max()}"
    notes.append(
        f"its {is_whole.sum()} whole day(s) stand for the year, each for {each} days of {alike} and the nearest "
        f"season; it has none in {12 - days[is_whole].month.nunique()} of the 12 months"
    )


def _nearest_in_equal_shares(lacking: np.ndarray, whole: np.ndarray, year: int) -> np.ndarray:
    """Nearness alone would give nearly all the weight to the file's first and last days."""
    from scipy.optimize import linear_sum_assignment

    turns = -(-len(lacking) // len(whole))
    offers = np.tile(whole, turns)
    apart = np.abs(lacking[:, None] - offers)
    # The last turn is dear, so that the weights differ by one at most.
    is_last_turn = np.arange(len(offers)) >= (turns - 1) * len(whole)
    return offers[linear_sum_assignment(np.minimum(apart, year - apart) ** 2 + is_last_turn * year**3)[1]]
