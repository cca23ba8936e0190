"""From the keys of a series to its values on the calendar."""

import hashlib
from contextlib import suppress
from pathlib import Path

import numpy as np

from ies_cli.case.calendar import Calendar
from ies_cli.case.loading.files import encoding_that_spells, naming
from ies_cli.case.series.file import FileSeries
from ies_cli.case.units.parsing import Quantity, implausible
from ies_cli.errors import InputError
from ies_cli.readers.tables.conversion import as_rates, choose_unit, doubts_about_power
from ies_cli.readers.tables.formats.files import is_workbook, load_grids, read_bytes
from ies_cli.readers.tables.layout import Column
from ies_cli.readers.tables.placement import place
from ies_cli.readers.tables.readings import readings_of
from ies_cli.readers.tables.stamps.dates import HOUR
from ies_cli.readers.tables.table import Table

_ROWS_OF_A_SERIES = 12


class TableReader:
    """Reads the series of a case from the files in and around its folder, parsing each file once."""

    def __init__(self, folder: Path, currency: str | None = None) -> None:
        self.folder, self.currency = folder, currency
        self.hashes: dict[str, str] = {}
        """SHA-256 of each file read, by its path as written in the case."""
        self._contents: dict[str, bytes] = {}
        self._sheets: dict[tuple[str | None, ...], dict[str, Table]] = {}

    def stamped_year(self, spec: FileSeries) -> int | None:
        """The calendar year in which most of the file's stamps lie."""
        with naming(label(spec)):
            timeline = self.table(spec).timeline(spec.date_order, spec.stamps)
        return timeline.main_year if timeline and timeline.has_year else None

    def read(self, spec: FileSeries, quantity: Quantity, calendar: Calendar) -> tuple[np.ndarray, list[str]]:
        """Days by steps in the model's unit, and warnings about what was filled, moved, left out or assumed."""
        notes: list[str] = []
        with naming(label(spec)), np.errstate(over="ignore", invalid="ignore"):
            table = self.table(spec)
            is_by_day = spec.column is None and table.day_columns
            parts = [table.day_columns] if is_by_day else [[column] for column in table.select(spec.column)]
            values = np.sum([self._part(table, part, spec, quantity, calendar, notes) for part in parts], axis=0)
            values = _with_total(values, spec.annual_total, quantity, calendar) * spec.scale
            if not np.isfinite(values).all():
                raise InputError("has values too large to work with; check them, unit and scale")
        typical = float(np.median(values[values > 0]) if (values > 0).any() else 0)
        if doubt := implausible(typical, quantity, self.currency):
            notes.append(f"a typical value of {doubt}")
        return values, [f"{label(spec)}: {note}" for note in dict.fromkeys(notes)]

    def _part(
        self,
        table: Table,
        columns: list[Column],
        spec: FileSeries,
        quantity: Quantity,
        calendar: Calendar,
        notes: list[str],
    ) -> np.ndarray:
        readings = readings_of(table, columns, spec, calendar, notes)
        unit = choose_unit(table, columns[0], spec, quantity, self.currency, notes)
        if quantity == "power":
            is_made_to_fit = bool(calendar.given_days) and readings.step == calendar.step_hours * HOUR
            notes += doubts_about_power(readings, unit is None and spec.annual_total is None and not is_made_to_fit)
        rates, fill = as_rates(readings, unit, quantity, spec.fill)
        try:
            return place(rates, fill, spec, quantity, calendar, notes)
        except InputError as error:
            if len(columns) > 1 or len(table.columns) == 1:
                raise
            raise InputError(f"column {columns[0].name}: {error}") from None

    def table(self, spec: FileSeries) -> Table:
        """The file, or its sheet, as it is understood before any calendar."""
        return _only_sheet(self.tables(spec), spec.column)

    def content(self, file: str) -> bytes:
        if file not in self._contents:
            self._contents[file] = read_bytes(self.folder, file)
            self.hashes[file] = hashlib.sha256(self._contents[file]).hexdigest()
        return self._contents[file]

    def tables(self, spec: FileSeries) -> dict[str, Table]:
        """The sheets that hold a series, by name. A file without sheets has one, with an empty name."""
        data = self.content(spec.file)
        encoding = None if is_workbook(data) else spec.encoding or encoding_that_spells(spec.column or [], data)
        key = (spec.file, spec.sheet, encoding, spec.decimal)
        if key not in self._sheets:
            grids = load_grids(data, spec.sheet, encoding, spec.decimal)
            tables = {}
            for name, grid in grids.items():
                # A workbook may have a cover or a sheet of notes.
                with suppress(*([InputError] if len(grids) > 1 else [])):
                    tables[name] = Table(grid, spec.decimal)
            if not tables:
                raise InputError("has no sheet with a column of numbers")
            long = {name: table for name, table in tables.items() if len(table.lines) >= _ROWS_OF_A_SERIES}
            self._sheets[key] = long or tables
        return self._sheets[key]


def _only_sheet(tables: dict[str, Table], columns: list[str] | None) -> Table:
    if columns and len(tables) > 1:
        tables = {name: table for name, table in tables.items() if _has(table, columns)} or tables
    if len(tables) > 1:
        raise InputError(f"has {len(tables)} sheets with tables; add sheet with one of: {', '.join(tables)}")
    return next(iter(tables.values()))


def _has(table: Table, columns: list[str]) -> bool:
    with suppress(InputError):
        return bool(table.select(columns))
    return False


def _with_total(values: np.ndarray, total: float | None, quantity: Quantity, calendar: Calendar) -> np.ndarray:
    if total is None:
        return values
    if quantity in ("price", "emission_factor"):
        raise InputError("annual_total is for demands and yields; use scale for a price or a factor")
    if (found := calendar.annual_total(values)) <= 0 and total:
        raise InputError(f"adds up to {found:g}, so it cannot be rescaled to annual_total; check the column")
    return values * (total / found if total else 0)


def label(spec: FileSeries) -> str:
    return f"{spec.file}, sheet {spec.sheet}" if spec.sheet else spec.file
