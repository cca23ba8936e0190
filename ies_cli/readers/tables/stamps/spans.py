"""How long each row lasts, where the file says so: by a column of durations, or by a second stamp."""

import re
from contextlib import suppress

import numpy as np

from ies_cli.case.series.file import DateOrder
from ies_cli.errors import InputError
from ies_cli.readers.tables.headers import folded
from ies_cli.readers.tables.layout import Column
from ies_cli.readers.tables.stamps import dates
from ies_cli.readers.tables.stamps.dates import DAY, HOUR
from ies_cli.readers.tables.stamps.time_columns import Numbers, Stamps, TimeColumns, names_an_end

_SECONDS = {r"\((s|sec\w*)\)": 1, r"\(min\w*\)": 60, r"\((h|hours)\)": HOUR, r"days": DAY}


def stated_spans(
    found: TimeColumns, stamps: Stamps, lines: np.ndarray, numbers: Numbers, order: DateOrder | None
) -> np.ndarray | None:
    """Seconds, in whole minutes. A second stamp counts only from a day up, as the clocks may change between."""
    if not stamps.dates[:, 0].all():
        return None
    starts = dates.epoch_seconds(stamps.dates) + stamps.times.seconds
    spans = _to_second_stamp(found, starts, lines, order)
    if spans is None and "duration" in found.roles:
        spans = _durations(found.roles["duration"], starts, numbers)
    if spans is None:
        return None
    spans = np.round(spans / 60) * 60
    if (wrong := ~((spans >= 60) & (spans <= 4000 * DAY))).any():
        raise InputError(f"line {lines[wrong.argmax()]}: its interval must last from a minute to ten years; correct it")
    return spans.astype(np.int64)


def _durations(column: Column, starts: np.ndarray, numbers: Numbers) -> np.ndarray | None:
    """Without a unit in the header, in the one that makes them reach to the next row."""
    values, gaps = numbers(column), np.diff(np.unique(starts))
    if stated := [size for pattern, size in _SECONDS.items() if re.search(pattern, folded(column.name))]:
        return values * stated[0]
    ratio = np.median(gaps) / np.median(values) if len(gaps) and np.median(values) > 0 else 0
    return next((values * size for size in _SECONDS.values() if 0.8 < ratio / size < 1.25), None)


def _to_second_stamp(
    found: TimeColumns, starts: np.ndarray, lines: np.ndarray, order: DateOrder | None
) -> np.ndarray | None:
    first = found.roles.get("date")
    if first is None or first.kind != "date" or names_an_end(first) or found.roles.keys() & {"clock", "hour"}:
        return None
    second = next((each.cells for each in found.unused if each.kind == "date" and names_an_end(each)), None)
    if second is None and not dates.range_end(first.cells[0]):
        return None
    with suppress(InputError):
        # Together, so that both are read in one order of day and month.
        cells = [*first.cells, *(second or map(dates.range_end, first.cells))]
        days, times = dates.parse_stamps(cells, np.tile(lines, 2), order)
        ends = (dates.epoch_seconds(days) + times.seconds)[len(lines) :]
        ends += 60 * (ends % 300 == 240)
        # A bill to 31 January includes that day, unless the next one begins on it.
        if not (ends % DAY).any() and np.isin(ends[ends > starts], starts).sum() <= len(ends) / 3:
            ends += DAY
        if np.median(ends - starts) >= DAY - HOUR and not (starts == starts[0]).all():
            return ends - starts
    return None
