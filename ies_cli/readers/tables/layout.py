"""Where in a grid the table lies: titles, header, units, body and footer."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, zip_longest
from typing import Literal, NamedTuple

import numpy as np

from ies_cli.case.units.parsing import parse_unit
from ies_cli.errors import InputError
from ies_cli.readers.tables.formats.grid import Grid
from ies_cli.readers.tables.numbers import is_missing, split_number
from ies_cli.readers.tables.stamps.dates import hour_range, is_clock, is_date

Kind = Literal["number", "date", "clock", "text", "empty"]
Row = Sequence[str]

_TOTAL = re.compile(
    r"(grand |annual )?(totals?|sum|summe|gesamt|average|mean|max|min|maximum|minimum)\b.*|合计|总计", re.I
)
_COMMENT = re.compile(r"#(?![\w/]+[!?]$|N/A$|NV$)|//")
_SAMPLE_ROWS = 40


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    """Its header, or else its number from 1."""
    kind: Kind
    cells: Sequence[str]
    position: int
    """From 0."""
    aliases: tuple[str, ...] = ()
    """The two lines of a header that has two."""

    @property
    def is_named(self) -> bool:
        return not self.name.isdecimal()


class Layout(NamedTuple):
    columns: list[Column]
    lines: np.ndarray
    """Of each of their rows."""
    titles: list[str]
    """The lines of text above the header."""
    facts: dict[str, str]
    """Where a row of labels stands above a row of values there, each value by its label in lower case."""


def find_layout(grid: Grid) -> Layout:
    filled = [index for index, row in enumerate(grid.rows) if "".join(row).strip()]
    rows = [grid.rows[index] for index in filled]
    kinds = _column_kinds(rows[1:] if grid.has_header else rows)
    first, end = (1, len(rows)) if grid.has_header else _body(rows, kinds)
    names, header = (list(rows[0]), 0) if grid.has_header else _header(rows[:first], kinds)
    upper = [] if grid.has_header else _upper_header(rows[:header], names, kinds)
    header -= bool(upper)
    headings = rows[header:first]
    kept = [index for index in range(first, end) if rows[index] not in headings and not _is_comment(rows[index])]
    if "number" not in kinds or not kept:
        raise InputError(("has no column of numbers" if rows else "is empty") + f"; {grid.excuse}" * bool(grid.excuse))
    body = [rows[index] for index in kept]
    lines = np.array([grid.lines[filled[index]] for index in kept])
    if grid.delimiter:
        _check_widths(body, lines, names, grid.delimiter)
    columns = []
    for position, cells in enumerate(zip_longest(*body, fillvalue="")):
        name = " ".join(names[position].split()) if position < len(names) else ""
        above = " ".join(upper[position].split()) if position < len(upper) else ""
        aliases = (above, name) if above and name else ()
        name = f"{above} [{name}]" if aliases else above or name
        kind = kinds[position] if position < len(kinds) else "empty"
        if kind == "empty" and any(map(split_number, set(cells))):
            kind = "number"
        if name or kind != "empty":
            columns.append(_with_hours_as_times(Column(name or str(position + 1), kind, cells, position, aliases)))
    pairs = (pair for labels, values in pairwise(rows[:header]) for pair in zip(labels, values, strict=False))
    facts = {" ".join(label.replace("_", " ").split()).casefold(): value.strip() for label, value in pairs}
    return Layout(columns, lines, [" ".join(row).strip() for row in rows[:header]], facts)


def _upper_header(above: list[Row], names: list[str], kinds: list[Kind]) -> Row:
    """The first line of a header of two: it names the stamps and the values, and the second says more of the values."""
    if not (above and names and "date" in kinds) or _is_comment(above[-1]):
        return []
    upper, stamps = [cell.strip() for cell in above[-1]], kinds.index("date")
    named = [bool("".join(upper[position : position + 1])) for position, kind in enumerate(kinds) if kind == "number"]
    is_header = "".join(upper[stamps : stamps + 1]) and not "".join(names[stamps : stamps + 1]).strip() and all(named)
    return upper if is_header and not any(map(split_number, upper)) else []


def _with_hours_as_times(column: Column) -> Column:
    """Alone, 01-02 might be a date. A column of such hours cannot."""
    if column.kind == "number" or not hour_range(column.cells[0]):
        return column
    times = {cell: hour_range(cell) for cell in set(column.cells)}
    if len(times) < 20 or sum(each is None for each in times.values()) > 2:
        return column
    return replace(column, kind="clock", cells=[times[cell] or cell for cell in column.cells])


def _kind(cell: str) -> Kind:
    if is_missing(cell):
        return "empty"
    if is_date(cell):
        return "date"
    return "clock" if is_clock(cell) else "number" if split_number(cell) else "text"


def _is_comment(row: Row) -> bool:
    return row[0].startswith(("#", "//")) and bool(_COMMENT.match(row[0]))


def _column_kinds(rows: list[Row]) -> list[Kind]:
    rows = [row for row in rows if not _is_comment(row)]
    # An odd stride, so that the sample does not always land on the same hour.
    sample = rows[len(rows) > 1 :: len(rows) // _SAMPLE_ROWS | 1]
    kinds: list[Kind] = []
    # A wide title line adds no columns.
    width = sorted(map(len, sample))[len(sample) * 3 // 4] if sample else 0
    for cells in zip_longest(*(row[:width] for row in sample), fillvalue=""):
        counts = Counter(map(_kind, cells))
        blank = counts.pop("empty", 0)
        kind, count = max(counts.items(), key=lambda pair: (pair[1], pair[0] != "text"), default=("empty", 0))
        kinds.append("empty" if kind != "number" and count < blank / 10 else kind)
    return kinds


def _body(rows: list[Row], kinds: list[Kind]) -> tuple[int, int]:
    """The first row of data and the one after the last. Faults between them are left for the columns to report."""
    expected = {position: kind for position, kind in enumerate(kinds) if kind not in ("text", "empty")}
    if not expected:
        return 0, 0
    leading = min(expected)

    def found(index: int) -> dict[int, Kind]:
        return {position: _kind(rows[index][position]) for position in expected if position < len(rows[index])}

    def is_label(index: int) -> bool:
        totals = [cell for cell in rows[index][: leading + 1] if _TOTAL.fullmatch(cell.strip())]
        # A label that runs down the column names a day, such as "average".
        beside = [cell for row in rows[max(index - 1, 0) : index + 2] for cell in row]
        return _is_comment(rows[index]) or any(beside.count(cell) == 1 for cell in totals)

    def is_sound(index: int) -> bool:
        cells = found(index)
        matching = [position for position, kind in cells.items() if kind == expected[position]]
        clashes = any(kind not in ("empty", expected[position]) for position, kind in cells.items())
        return leading in matching and len(matching) > len(expected) / 2 and not clashes and not is_label(index)

    def is_damaged(index: int) -> bool:
        """Still data, though with holes or a slip."""
        cells = found(index)
        is_below_header = 0 < index < first and set(found(index - 1).values()) == {"text"}
        # Dashes under the header rule it off, or stand for units.
        shortest_rule = 2 if is_below_header else max(3, len(rows[index]) + 1)
        if is_label(index) or re.fullmatch(rf"[-=_ ]{{{shortest_rule},}}", "".join(rows[index])):
            return False
        if cells.get(leading) == expected[leading]:
            return len(rows[index]) > leading + 1 or len(expected) == 1 or index > first
        if expected[leading] != "number":
            # Where the date stands only on its first row, the rows without one are no footer.
            return index > first and cells.get(leading) == "empty" and found(first + 1).get(leading) == "empty"
        has_decimals = any(re.fullmatch(r"\d+[.,]\d+", cell.strip()) for cell in rows[index])
        is_numeric = set(cells.values()) <= {"empty", "number"} or (has_decimals and is_below_header)
        return len(cells) == len(expected) and is_numeric

    # Numbers in a title block are followed by the header; the table's first row is followed by more data.
    first = 0
    starts = (index for index in range(len(rows)) if is_sound(index))
    for first in starts:
        following = range(first + 1, min(first + 4, len(rows)))
        if all(is_damaged(index) or _is_comment(rows[index]) or is_label(index) for index in following):
            break
    else:
        first = next((index for index in range(len(rows)) if is_damaged(index)), len(rows))
    while first and is_damaged(first - 1):
        first -= 1
    end = next((index + 1 for index in range(len(rows) - 1, first, -1) if is_sound(index)), first + 1)
    while end < len(rows) and is_damaged(end):
        end += 1
    return first + (first == 0 and _is_numeric_header(rows[0])), min(end, len(rows))


def _is_numeric_header(row: Row) -> bool:
    """A run of years, or the numbers that pandas gives to unnamed columns."""
    cells = [cell.strip() for cell in row]
    if len(cells) > 1 and re.fullmatch(r"20\d\d", cells[0]):
        return cells == [str(int(cells[0]) + later) for later in range(len(cells))]
    return cells == ["", *map(str, range(len(cells) - 1))]


def _header(above: list[Row], kinds: list[Kind]) -> tuple[list[str], int]:
    """The names with their units, and the row at which they start."""
    numeric = [position for position, kind in enumerate(kinds) if kind == "number"]

    def labels(row: Row) -> list[str]:
        cells = (row[position].strip() for position in numeric if position < len(row))
        return [cell for cell in cells if cell.strip("-=_ ")]

    def is_units(row: Row) -> bool:
        cells = labels(row)
        known = [cell for cell in cells if re.fullmatch(r"[(\[].*[)\]]", cell) or (cell != "1" and parse_unit(cell))]
        return len(known) > len(cells) / 3

    candidates = [index for index, row in enumerate(above) if labels(row) and len(labels(row)) >= len(numeric) / 2]
    nearest = [index for index, row in enumerate(above) if not _is_comment(row)][-4:]
    # A comment is the header only where nothing else is.
    comments = [index for index in candidates if _is_comment(above[index])]
    candidates = [index for index in candidates if index in nearest] or comments
    units = next((index for index in range(len(above) - 1, -1, -1)[:2] if is_units(above[index])), None)
    names_row = max((index for index in candidates if index != units), default=None)
    if units is not None and (names_row is None or units - names_row > 2):
        names_row, units = units, None
    if names_row is None:
        return [], len(above)
    names = [above[names_row][0].lstrip("# "), *above[names_row][1:]]
    if units is not None and units > names_row:
        pairs = zip_longest(names, (cell.strip("()[] ") for cell in above[units]), fillvalue="")
        names = [f"{name} [{unit}]" if unit else name for name, unit in pairs]
    return names, names_row


def _check_widths(body: list[Row], lines: np.ndarray, names: list[str], delimiter: str) -> None:
    """A number that a stray delimiter has cut in two would push the rest of its row into the wrong columns."""
    usual = Counter(map(len, body)).most_common(1)[0][0]
    width = len(names) or usual
    if delimiter == "," and width > 1 and names[-1:] == [""] and names[-2]:
        # A comma that ends the header must not make room for the decimals of the last column.
        tails = (",".join(row[width - 2 :]) for row in body)
        width -= all(re.fullmatch(r"-?\d*,?\d*", tail) for tail in tails)
    for row, line in zip(body, lines.tolist(), strict=True):
        if len(row) > width and any(map(split_number, row[width:])):
            fix = "put numbers that hold a comma in quotes" if delimiter == "," else "give every column one header"
            reference = "the header has" if names else "most rows have"
            raise InputError(f"line {line} has {len(row)} cells, but {reference} {width}; {fix}")
    if delimiter == " " and names and len(names) != usual:
        raise InputError(f"has {len(names)} words in its header for {usual} columns; separate the columns with commas")
