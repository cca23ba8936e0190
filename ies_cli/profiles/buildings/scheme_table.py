"""The share of the demand that each scheme saves, from a table of the user's own results."""

from collections.abc import Iterable

import numpy as np

from ies_cli.components.retrofit.choices import scheme_name
from ies_cli.components.retrofit.envelope import AS_IT_IS, ELEMENTS, NONE, Envelope, Scheme, SchemeTable
from ies_cli.errors import InputError, did_you_mean
from ies_cli.readers.tables.formats.files import load_grids
from ies_cli.readers.tables.formats.grid import Grid
from ies_cli.readers.tables.numbers import decimal_mark, parse_numbers
from ies_cli.readers.tables.reader import TableReader


def table_shares(
    spec: SchemeTable, envelope: Envelope, schemes: Iterable[Scheme], tables: TableReader
) -> dict[str, np.ndarray]:
    """By carrier, a share for each scheme."""
    try:
        grid = next(iter(load_grids(tables.content(spec.file), None, None, None).values()))
        return _shares(grid, spec, envelope, [AS_IT_IS, *schemes])
    except InputError as error:
        raise InputError(*(f"{spec.file}: {fault.message}" for fault in error.faults)) from None


def _shares(grid: Grid, spec: SchemeTable, envelope: Envelope, schemes: list[Scheme]) -> dict[str, np.ndarray]:
    filled = [(line, row) for line, row in zip(grid.lines, grid.rows, strict=True) if any(row)]
    if not filled:
        raise InputError("is empty")
    headers, lines = [cell.strip() for cell in filled[0][1]], np.array([line for line, _ in filled[1:]])
    columns = {
        header.casefold(): [row[at].strip() if at < len(row) else "" for _, row in filled[1:]]
        for at, header in enumerate(headers)
    }
    if absent := [name for name in (*envelope.upgrades, *spec.columns.values()) if name.casefold() not in columns]:
        raise InputError(*(f"has no column {name}; {did_you_mean(name, headers)}" for name in absent))

    rows: dict[Scheme, int] = {}
    for row, levels in enumerate(zip(*(columns.get(key, [NONE] * len(lines)) for key in ELEMENTS), strict=True)):
        if (earlier := rows.setdefault(_folded(levels), row)) != row:
            raise InputError(f"lines {lines[earlier]} and {lines[row]} are the same scheme; remove one")
    if missing := [scheme for scheme in schemes if _folded(scheme) not in rows]:
        others = f", nor for {len(missing) - 1} more" if len(missing) > 1 else ""
        raise InputError(f"has no row for {scheme_name(missing[0], envelope)}{others}; every scheme on offer needs one")

    picked = [rows[_folded(scheme)] for scheme in schemes]
    shares = {}
    for carrier, header in spec.columns.items():
        cells = [columns[header.casefold()][row] for row in picked]
        mark = decimal_mark(cells, grid.delimiter, lambda: "," if grid.delimiter == ";" else ".")
        totals = parse_numbers(cells, lines[picked], mark)
        if (wrong := ~(totals >= 0)).any():
            raise InputError(f"line {lines[picked][wrong][0]}: {header} must be an annual demand, 0 or more")
        if not totals[0]:
            raise InputError(f"line {lines[picked[0]]}: {header} is 0 without an upgrade, so there is nothing to save")
        shares[carrier] = 1 - totals[1:] / totals[0]
    return shares


def _folded(scheme: Scheme) -> Scheme:
    return tuple(level.casefold() for level in scheme)
