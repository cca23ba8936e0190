"""A file as it is understood, before any calendar: its columns, their units and their stamps."""

import re
from copy import copy
from dataclasses import replace
from itertools import compress

import numpy as np

from ies_cli.case.loading.files import naming
from ies_cli.case.series.file import DateOrder, DecimalMark, StampPosition
from ies_cli.case.units.parsing import Unit, parse_unit
from ies_cli.errors import InputError
from ies_cli.readers.tables.formats.grid import Grid
from ies_cli.readers.tables.headers import UNIT_COLUMN, find_column, folded, header_unit, is_identifier, title_unit
from ies_cli.readers.tables.layout import Column, find_layout
from ies_cli.readers.tables.numbers import decimal_mark, is_missing, parse_numbers, shown_mark, unit_in_cells
from ies_cli.readers.tables.sources import STANDARD, longitude_of, source_of
from ies_cli.readers.tables.stamps import dates
from ies_cli.readers.tables.stamps.spans import stated_spans
from ies_cli.readers.tables.stamps.time_columns import Stamps, find_time_columns, read_stamps
from ies_cli.readers.tables.stamps.timeline import Timeline, build_timeline
from ies_cli.readers.tables.stamps.zones import header_zone, title_zone

_STEPS_IN_A_ROW = (24, 48, 96)
_STEP_PREFIX = re.compile(r"|[hpqtv]|hh|he|hr|hour.*|stunde|period|interval|value|kwh?")


class Table:
    """Columns are parsed when first asked for, so a fault in one does not keep the others from being used."""

    def __init__(self, grid: Grid, decimal: DecimalMark | None) -> None:
        self.grid, self._decimal = replace(grid, rows=(), lines=()), decimal
        layout = find_layout(grid)
        self.source, self.longitude = source_of(layout), longitude_of(layout)
        self.titles = layout.titles + [f"{label}: {value}" for label, value in layout.facts.items() if _is_unit(label)]
        self._take(layout.columns, layout.lines, np.zeros(len(layout.lines), bool))

    def _take(self, columns: list[Column], lines: np.ndarray, idle: np.ndarray) -> None:
        self.columns, self.lines = columns, lines
        self.idle = idle
        """The rows in which it is another register's turn, and whose values count as 0."""
        self._numbers: dict[Column, np.ndarray] = {}
        self._stamps: dict[DateOrder | None, Stamps] = {}
        self._timelines: dict[tuple[DateOrder | None, StampPosition | None], Timeline] = {}
        self.time_columns = find_time_columns(columns, self._parsed)
        numeric = [column for column in columns if column.kind == "number" and not self.time_columns.holds(column)]
        numeric = [column for column in numeric if column.position not in self.grid.side_columns]
        self.value_columns = [column for column in numeric if not is_identifier(column)] or numeric
        self.day_columns = self._steps_of_the_day()
        """Where the table has one row a day. Otherwise empty."""

    def with_rows(self, rows: np.ndarray, idle: np.ndarray) -> "Table":
        part, kept = copy(self), rows.tolist()
        columns = [replace(column, cells=[column.cells[row] for row in kept]) for column in self.columns]
        part._take(columns, self.lines[rows], idle)
        return part

    def reference(self, column: Column) -> str:
        """What a case calls it."""
        is_ambiguous = sum(other.name == column.name for other in self.columns) > 1
        return str(column.position + 1) if is_ambiguous else column.name

    @property
    def zone(self) -> str | None:
        """The time zone that the format, the header or the titles give for stamps without an offset."""
        header = self.time_columns.header
        is_titled = "local" not in header.casefold() and (self.source is None or self.source.zone == STANDARD)
        return self.grid.zone or header_zone(header) or (title_zone(self.titles) if is_titled else None)

    def parts(self, names: list[str] | None) -> list[list[Column]]:
        """What is to be added: each a column, or the steps of a table with one row a day."""
        return [self.day_columns] if names is None and self.day_columns else [[each] for each in self.select(names)]

    def select(self, names: list[str] | None) -> list[Column]:
        if names is None:
            if len(found := self.value_columns) == 1:
                return found
            listed = ", ".join(map(self.reference, found[:24])) + (", ..." if len(found) > 24 else "")
            several = f"has {len(found)} columns of numbers; add column with one of: {listed}"
            raise InputError(several if found else "has stamps but no column of values")
        columns = [find_column(name, self.columns) for name in names]
        if len(set(columns)) < len(columns):
            raise InputError("the same column is listed twice; list it once, and use scale to multiply it")
        return columns

    def numbers(self, column: Column) -> np.ndarray:
        """NaN where a value is missing."""
        return np.where(self.idle, 0, self._parsed(column))

    def _parsed(self, column: Column) -> np.ndarray:
        if column not in self._numbers:
            with naming(f"column {column.name}"):
                mark = self._decimal or decimal_mark(column.cells, self.grid.delimiter, self._mark_of_all_columns)
                self._numbers[column] = parse_numbers(column.cells, self.lines, mark)
        return self._numbers[column]

    def _mark_of_all_columns(self) -> DecimalMark | None:
        marks = {shown_mark(column.cells[:500]) for column in self.columns if column.kind == "number"} - {None}
        return marks.pop() if len(marks) == 1 else None

    def unit(self, column: Column, currency: str | None = None) -> Unit | str | None:
        """From the cells, the header, a column of units, or a label of all rows; as text if it does not convert."""
        if written := unit_in_cells(column.cells):
            return parse_unit(written)
        if unit := header_unit(column.name, currency):
            return unit
        beside = [other for other in self.columns if _is_unit(other.name) and other.kind == "text"]
        if not beside:
            return self._unit_in_labels(currency)
        following = self.columns[self.columns.index(column) :]
        nearest = next((other for other in following if other in beside), beside[-1])
        if not (texts := self._labels(nearest)):
            return None
        if len({text.casefold() for text in texts}) > 1:
            raise InputError(f"column {nearest.name} mixes {texts[0]} and {texts[1]}; pick those of one unit with rows")
        return parse_unit(texts[0].partition(" (")[0], currency) or header_unit(texts[0], currency)

    def announced_unit(self, column: Column, currency: str | None = None) -> Unit | None:
        """Above the header, or by the source."""
        is_pvgis_output = self.source and (self.source.name, column.name) == ("PVGIS", "P")
        return parse_unit("W") if is_pvgis_output else title_unit(self.titles, currency)

    def _labels(self, column: Column) -> list[str]:
        return sorted(
            {" ".join(cell.split()) for cell in set(compress(column.cells, ~self.idle)) if not is_missing(cell)}
        )

    def _unit_in_labels(self, currency: str | None) -> Unit | None:
        """As in Active Import Interval (kWh), or in a column of units under a name that is not known."""
        texts = (self._labels(column) for column in self.columns if column.kind == "text")
        shared = [labels[0] for labels in texts if len(labels) == 1] if len(self.value_columns) == 1 else []
        return title_unit([f"({label})" if parse_unit(label) else label for label in shared], currency)

    def timeline(self, order: DateOrder | None, position: StampPosition | None) -> Timeline | None:
        """None without dates."""
        if position == "ignore" or not self.time_columns.are_dated:
            return None
        if order not in self._stamps:
            self._stamps[order] = read_stamps(self.time_columns, self.lines, self._parsed, order)
        if (order, position) not in self._timelines:
            spans = stated_spans(self.time_columns, self._stamps[order], self.lines, self._parsed, order)
            self._timelines[order, position] = build_timeline(self._stamps[order], spans, self.lines, position)
        return self._timelines[order, position]

    def _steps_of_the_day(self) -> list[Column]:
        columns = [column for column in self.columns if column.kind in ("number", "empty")]
        columns = [column for column in columns if not self.time_columns.holds(column)]
        steps = [column for column in columns if re.search(r"\d", column.name)]
        has_times = "clock" in self.time_columns.roles or "hour" in self.time_columns.roles
        if len(steps) not in _STEPS_IN_A_ROW or has_times or not _follow_the_clock([column.name for column in steps]):
            return []
        if "date" in self.time_columns.roles:
            cells = set(self.time_columns.roles["date"].cells)
            return steps if len({re.sub(r"[ T]\d+:.*", "", cell) for cell in cells}) > len(cells) / 2 else []
        return steps if len(self.lines) <= 366 else []


def _is_unit(header: str) -> bool:
    return bool(UNIT_COLUMN.fullmatch(folded(header)))


def _follow_the_clock(names: list[str]) -> bool:
    """Headers such as 00:30, 01:00 or H1, H2, from the first step of the day to the last."""
    step = dates.DAY // len(names)
    if all(times := [re.search(r"(\d{1,2}):(\d\d)(:\d\d)? ?([ap]m)?", name.lower()) for name in names]):
        seconds = dates.parse_clock([time[0].strip() for time in times if time], np.zeros(len(names), int)).seconds
        return seconds[0] in (0, step) and bool((np.diff(seconds) % dates.DAY == step).all())
    numbers = [int(re.findall(r"\d+", name)[0]) for name in names]
    prefixes = {re.split(r"\d", folded(name))[0].strip() for name in names}
    is_hour = all(map(_STEP_PREFIX.fullmatch, prefixes))
    return is_hour and numbers == list(range(numbers[0], numbers[0] + len(names)))
