"""A file as it is understood, before any calendar: its columns, their units and their stamps."""

import re
from functools import cached_property

import numpy as np

from ies_cli.case.loading.files import naming
from ies_cli.case.series.file import DateOrder, DecimalMark, StampPosition
from ies_cli.case.units.parsing import Unit, parse_unit
from ies_cli.errors import InputError
from ies_cli.readers.tables.formats.grid import Grid
from ies_cli.readers.tables.headers import find_column, folded, header_unit
from ies_cli.readers.tables.layout import Column, find_layout
from ies_cli.readers.tables.numbers import decimal_mark, parse_numbers, shown_mark, unit_in_cells
from ies_cli.readers.tables.stamps import dates
from ies_cli.readers.tables.stamps.time_columns import Stamps, find_time_columns, read_stamps
from ies_cli.readers.tables.stamps.timeline import Timeline, build_timeline
from ies_cli.readers.tables.stamps.zones import header_zone, title_zone

_STEPS_IN_A_ROW = (24, 48, 96)
_STEP_PREFIX = re.compile(r"|[hpqtv]|hh|he|hr|hour.*|stunde|period|interval|value|kwh?")
_UNIT_COLUMN = re.compile(r"units?( of measure(ment)?)?|uom|einheit|unité|单位")


class Table:
    """Columns are parsed when first asked for, so a fault in one does not keep the others from being used."""

    def __init__(self, grid: Grid, decimal: DecimalMark | None) -> None:
        self.columns, self.lines, self.titles = find_layout(grid)
        self._delimiter, self._decimal = grid.delimiter, decimal
        self._numbers: dict[Column, np.ndarray] = {}
        self._stamps: dict[DateOrder | None, Stamps] = {}
        self._timelines: dict[tuple[DateOrder | None, StampPosition | None], Timeline] = {}
        self.time_columns = find_time_columns(self.columns, self.numbers)

    @property
    def value_columns(self) -> list[Column]:
        return [column for column in self.columns if column.kind == "number" and not self.time_columns.holds(column)]

    @property
    def zone(self) -> str | None:
        """The time zone that the header or the titles give for stamps without an offset."""
        header = self.time_columns.header
        return header_zone(header) or (None if "local" in header.casefold() else title_zone(self.titles))

    def select(self, names: list[str] | None) -> list[Column]:
        if names is None:
            if len(found := self.value_columns) == 1:
                return found
            listed = ", ".join(column.name for column in found[:24]) + (", ..." if len(found) > 24 else "")
            several = f"has {len(found)} columns of numbers; add column with one of: {listed}"
            raise InputError(several if found else "has stamps but no column of values")
        columns = [find_column(name, self.columns) for name in names]
        if len(set(columns)) < len(columns):
            raise InputError("the same column is listed twice; list it once, and use scale to multiply it")
        return columns

    def numbers(self, column: Column) -> np.ndarray:
        """NaN where a value is missing."""
        if column not in self._numbers:
            with naming(f"column {column.name}"):
                mark = self._decimal or decimal_mark(column.cells, self._delimiter, self._mark_of_all_columns)
                self._numbers[column] = parse_numbers(column.cells, self.lines, mark)
        return self._numbers[column]

    def _mark_of_all_columns(self) -> DecimalMark | None:
        marks = {shown_mark(column.cells[:500]) for column in self.columns if column.kind == "number"} - {None}
        return marks.pop() if len(marks) == 1 else None

    def unit(self, column: Column, currency: str | None = None) -> Unit | str | None:
        """From the cells, the header, or a column of units; as text if it cannot be converted."""
        if written := unit_in_cells(column.cells):
            return parse_unit(written)
        if unit := header_unit(column.name, currency):
            return unit
        beside = [other for other in self.columns if _UNIT_COLUMN.fullmatch(folded(other.name))]
        if not beside or beside[0].kind != "text":
            return None
        following = self.columns[self.columns.index(column) :]
        nearest = next((other for other in following if other in beside), beside[-1])
        texts = sorted({cell.strip() for cell in nearest.cells} - {""})
        if len({text.casefold() for text in texts}) > 1:
            raise InputError(f"column {nearest.name} mixes {texts[0]} and {texts[1]}; keep the rows of one unit")
        return parse_unit(texts[0], currency) or header_unit(texts[0], currency)

    def timeline(self, order: DateOrder | None, position: StampPosition | None) -> Timeline | None:
        """None without dates."""
        if position == "ignore" or not self.time_columns.are_dated:
            return None
        if order not in self._stamps:
            self._stamps[order] = read_stamps(self.time_columns, self.lines, self.numbers, order)
        if (order, position) not in self._timelines:
            self._timelines[order, position] = build_timeline(self._stamps[order], self.lines, position)
        return self._timelines[order, position]

    @cached_property
    def day_columns(self) -> list[Column]:
        """The steps of the day, where the table has one row a day. Otherwise empty."""
        columns = [column for column in self.columns if column.kind in ("number", "empty")]
        columns = [column for column in columns if not self.time_columns.holds(column)]
        steps = [column for column in columns if re.search(r"\d", column.name)]
        has_times = "clock" in self.time_columns.roles or "hour" in self.time_columns.roles
        if len(steps) not in _STEPS_IN_A_ROW or has_times or not _follow_the_clock([column.name for column in steps]):
            return []
        if "date" in self.time_columns.roles:
            cells = self.time_columns.roles["date"].cells
            return steps if len({re.sub(r"[ T]\d+:.*", "", cell) for cell in cells}) > len(cells) / 2 else []
        return steps if len(self.lines) <= 366 else []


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
