"""Subperiods without values: finding, reporting and filling them."""

from collections.abc import Callable

import numpy as np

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
