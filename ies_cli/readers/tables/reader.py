"""From the keys of a series to its values on the calendar."""

import hashlib
import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import numpy as np

from ies_cli.case.calendar import Calendar
from ies_cli.case.loading.files import encoding_that_spells, naming
from ies_cli.case.series.file import FileSeries, Fill
from ies_cli.case.units.parsing import Quantity, implausible
from ies_cli.errors import InputError
from ies_cli.readers.archives import unpacked
from ies_cli.readers.tables.conversion import as_amounts, as_rates, choose_unit, counted_in, doubts_about_power
from ies_cli.readers.tables.daylight import SOLAR_NAME, doubts_about_noon, is_like_sunshine
from ies_cli.readers.tables.formats.files import MAX_BYTES, is_workbook, load_grids, read_bytes
from ies_cli.readers.tables.intervals import Readings
from ies_cli.readers.tables.layout import Column
from ies_cli.readers.tables.long_tables import advice_on_rows, as_long_table, picked
from ies_cli.readers.tables.placement import place
from ies_cli.readers.tables.readings import readings_of
from ies_cli.readers.tables.stamps.dates import HOUR
from ies_cli.readers.tables.table import Table
from ies_cli.readers.totals import with_totals

_ROWS_OF_A_SERIES = 12
Longitude = Callable[[], float | None]


class TableReader:
    """Reads the series of a case from the files in and around its folder, parsing each file once."""

    def __init__(self, folder: Path, currency: str | None = None) -> None:
        self.folder, self.currency = folder, currency
        self.hashes: dict[str, str] = {}
        """SHA-256 of each file read, by its path as written in the case."""
        self._contents: dict[str, bytes] = {}
        self._sheets: dict[tuple[str | None, ...], dict[str, Table]] = {}
        self._picked: dict[tuple, list[Table]] = {}

    def stamped_year(self, spec: FileSeries) -> int | None:
        """The calendar year in which most of the file's stamps lie."""
        with naming(label(spec)):
            timeline = self.picked(spec)[0].timeline(spec.date_order, spec.stamps)
        return timeline.main_year if timeline and timeline.has_year else None

    def read(
        self, spec: FileSeries, quantity: Quantity, calendar: Calendar, longitude: Longitude = lambda: None
    ) -> tuple[np.ndarray, list[str]]:
        """Days by steps in the model's unit, and warnings about what was filled, moved, left out or assumed."""
        notes: list[str] = []
        with naming(label(spec)), np.errstate(over="ignore", invalid="ignore"):
            tables = self.picked(spec)
            values = np.sum([self._series(table, spec, quantity, calendar, notes) for table in tables], axis=0)
            values = with_totals(values, spec, quantity, calendar, notes) * spec.scale
            if not np.isfinite(values).all():
                raise InputError("has values too large to work with; check them, unit and scale")
        typical = float(np.median(values[values > 0]) if (values > 0).any() else 0)
        if doubt := implausible(typical, quantity, self.currency):
            notes.append(f"a typical value of {doubt}")
        names = " ".join(spec.column or [column.name for column in tables[0].value_columns[:1]])
        if (quantity == "ratio" or (quantity == "power" and SOLAR_NAME.search(names))) and is_like_sunshine(
            values, calendar
        ):
            own = tables[0].longitude
            notes += doubts_about_noon(values, calendar, longitude() if own is None else own)
        return values, [f"{label(spec)}: {note}" for note in dict.fromkeys(notes)]

    def _series(
        self, table: Table, spec: FileSeries, quantity: Quantity, calendar: Calendar, notes: list[str]
    ) -> np.ndarray:
        try:
            return np.sum(
                [self._part(table, part, spec, quantity, calendar, notes) for part in table.parts(spec.column)], axis=0
            )
        except InputError as error:
            if long := as_long_table(table, spec):
                raise InputError(advice_on_rows(long, spec)) from None
            if table.grid.excuse and re.search("no (column of )?values|gap", str(error)):
                raise InputError(f"{str(error).partition('. Supply')[0]}; {table.grid.excuse}") from None
            raise

    def _part(
        self,
        table: Table,
        columns: list[Column],
        spec: FileSeries,
        quantity: Quantity,
        calendar: Calendar,
        notes: list[str],
    ) -> np.ndarray:
        rates, fill = self.rates(table, columns, spec, quantity, calendar, notes)
        try:
            return place(rates, fill, spec, quantity, calendar, notes)
        except InputError as error:
            if len(columns) > 1 or len(table.columns) == 1:
                raise
            raise InputError(f"column {columns[0].name}: {error}") from None

    def rates(
        self,
        table: Table,
        columns: list[Column],
        spec: FileSeries,
        quantity: Quantity,
        calendar: Calendar,
        notes: list[str],
    ) -> tuple[Readings, Fill | None]:
        """The readings in the model's unit, before they are laid on the year."""
        readings = readings_of(table, columns, spec, quantity, calendar, notes)
        unit = choose_unit(table, columns[0], spec, quantity, self.currency, notes)
        unit = counted_in(unit, columns[0], notes) if readings.is_counted else unit
        if quantity == "power":
            unit = unit or as_amounts(table, columns[0], readings, notes)
            is_made_to_fit = bool(calendar.given_days) and readings.step == calendar.step_hours * HOUR
            is_open = unit is None and spec.annual_total is None and not (spec.monthly_totals or is_made_to_fit)
            notes += doubts_about_power(readings, is_open, spec.cumulative is None and not readings.is_counted)
        return as_rates(readings, unit, quantity, spec.fill)

    def picked(self, spec: FileSeries) -> list[Table]:
        """The table, or each series of it that `rows` names."""
        table = self.table(spec)
        key = (id(table), repr(spec.rows), spec.date_order, spec.stamps)
        if key not in self._picked:
            self._picked[key] = picked(table, spec)
        return self._picked[key]

    def table(self, spec: FileSeries) -> Table:
        """The file, or its sheet, as it is understood before any calendar."""
        return _only_sheet(self.tables(spec), spec.column)

    def content(self, file: str) -> bytes:
        if file not in self._contents:
            stored = read_bytes(self.folder, file)
            self.hashes[file] = hashlib.sha256(stored).hexdigest()
            self._contents[file] = unpacked(stored, MAX_BYTES)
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
        raise InputError(f"has {len(tables)} sheets or files with tables; add sheet with one of: {', '.join(tables)}")
    return next(iter(tables.values()))


def _has(table: Table, columns: list[str]) -> bool:
    with suppress(InputError):
        return bool(table.select(columns))
    return False


def label(spec: FileSeries) -> str:
    return f"{spec.file}, sheet {spec.sheet}" if spec.sheet else spec.file
