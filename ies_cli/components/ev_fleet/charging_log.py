"""A log of charging events: when each vehicle came, how long it stayed and what it drew."""

import hashlib
import re
from pathlib import Path

import numpy as np

from ies_cli.errors import InputError, did_you_mean
from ies_cli.readers.tables.formats.files import load_grids, read_bytes
from ies_cli.readers.tables.formats.grid import Grid
from ies_cli.readers.tables.numbers import decimal_mark, is_missing, parse_numbers, unit_in_cells
from ies_cli.readers.tables.stamps.dates import DAY, HOUR, epoch_seconds, is_clock, parse_clock, parse_stamps

_ROWS_BEFORE_HEADER = 30
_KWH = {"wh": 1e-3, "kwh": 1, "mwh": 1e3}
# The parsers of series advise keys that a log does not have.
_ADVICE = {
    r"add date_order.*": "write the dates year first, as in 2023-01-31",
    r"add decimal.*": "write the numbers with a decimal point and no thousands separator",
    r", or empty it and add fill": " or remove the row",
}


def read_charging_log(
    folder: Path, file: str, arrival: str, departure: str, energy: str
) -> tuple[np.ndarray, list[str], str]:
    """One row an event of arrival hour, hours of stay (which may exceed a day) and kWh; warnings; the SHA-256."""
    try:
        data = read_bytes(folder, file)
        events, notes = _events(list(load_grids(data, None, None, None).values()), (arrival, departure, energy))
    except InputError as error:
        message = str(error)
        for pattern, advice in _ADVICE.items():
            message = re.sub(pattern, advice, message)
        raise InputError(f"{file}: {message}") from None
    return events, [f"{file}: {note}" for note in notes], hashlib.sha256(data).hexdigest()


def _events(grids: list[Grid], headers: tuple[str, str, str]) -> tuple[np.ndarray, list[str]]:
    grid, header_row, columns = _find_columns(grids, headers)
    rows = {
        line: [row[column].strip() if column < len(row) else "" for column in columns]
        for line, row in zip(grid.lines[header_row + 1 :], grid.rows[header_row + 1 :], strict=True)
        if any(cell.strip() for cell in row)
    }
    if not rows:
        raise InputError("has a header, but no event below it")
    complete = {line: cells for line, cells in rows.items() if not any(map(is_missing, cells))}
    if not complete:
        raise InputError(f"has no row with all of {', '.join(headers)}; check the names of the columns")
    lines = np.array(list(complete))
    arrivals, departures, amounts = zip(*complete.values(), strict=True)
    hour, stay = _hours(arrivals, departures, lines)
    kwh = parse_numbers(amounts, lines, decimal_mark(amounts, grid.delimiter, lambda: None))
    kwh = kwh * _kwh_per_unit(unit_in_cells(amounts) or headers[2])
    impossible = {f"{headers[1]} is before {headers[0]}": stay < 0, f"{headers[2]} is negative": ~(kwh >= 0)}
    for cause, wrong in impossible.items():
        if wrong.any():
            raise InputError(f"line {lines[wrong.argmax()]}: {cause}; correct it or remove the row")
    doubtful = {
        "left out for a missing time or energy": sorted(rows.keys() - complete.keys()),
        "with no energy": lines[kwh == 0].tolist(),
        "with a stay of a day or more": lines[stay >= 24].tolist(),
    }
    notes = [
        f"{len(found)} of {len(rows)} events {what}, the first on line {found[0]}"
        for what, found in doubtful.items()
        if found
    ]
    return np.column_stack([hour, stay, kwh]), notes


def _find_columns(grids: list[Grid], headers: tuple[str, ...]) -> tuple[Grid, int, list[int]]:
    """The sheet and the row that name most of the columns, and where these are."""
    wanted = [header.strip().casefold() for header in headers]
    candidates = [
        (grid, position, [cell.strip().casefold() for cell in row])
        for grid in grids
        for position, row in enumerate(grid.rows[:_ROWS_BEFORE_HEADER])
    ]
    if not candidates:
        raise InputError("is empty; a log has a header and one row for each event")
    grid, position, names = max(candidates, key=lambda each: len(set(wanted) & set(each[2])))
    for header, name in zip(headers, wanted, strict=True):
        if name not in names:
            hint = did_you_mean(header, filter(None, grid.rows[position]))
            raise InputError(f"line {grid.lines[position]}: there is no column {header}; {hint}")
    return grid, position, [names.index(name) for name in wanted]


def _hours(arrivals: tuple[str, ...], departures: tuple[str, ...], lines: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The hour of arrival on the clock as written, and the hours that pass until departure."""
    # Read as one column, so that both take day and month in the same order.
    cells, lines = arrivals + departures, np.tile(lines, 2)
    if without_dates := is_clock(cells[0]):
        times = parse_clock(cells, lines)
        moments = times.seconds
    else:
        dates, times = parse_stamps(cells, lines, None)
        if not times.seconds.any():
            raise InputError(f"line {lines[0]}: {cells[0]} has no time of day; name columns with date and time")
        moments = epoch_seconds(dates) + times.seconds
    came, left = np.split(moments - (0 if times.offsets is None else times.offsets), 2)
    stay = (left - came) % DAY if without_dates else left - came
    return times.seconds[: len(came)] % DAY / HOUR, stay / HOUR


def _kwh_per_unit(text: str) -> float:
    unit = re.search(r"(?<![a-z])[km]?wh(?![a-z])", text.lower())
    return _KWH[unit[0]] if unit else 1
