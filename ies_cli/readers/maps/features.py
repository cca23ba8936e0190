"""A layer of a map, or a table, as columns of text with a shape for each row."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

import numpy as np

from ies_cli.case.series.file import DecimalMark
from ies_cli.errors import InputError, did_you_mean
from ies_cli.readers.tables.numbers import decimal_mark, is_missing, parse_numbers, shown_mark, split_number

NEEDS_THE_EXTRA = 'needs pyogrio, shapely and pyproj; install ies with its extra: pip install ".[maps]"'


@dataclass(frozen=True)
class Features:
    header: list[str]
    cells: list[list[str]]
    """By column, then by row."""
    numbers: Sequence[int]
    """Where the user finds each row: its line, or its place in the layer."""
    shapes: np.ndarray | None = None
    """shapely's, with None where a feature has none. A table has no shapes."""
    crs: str | None = None
    delimiter: str | None = None
    notes: tuple[str, ...] = ()
    hashes: dict[str, str] = field(default_factory=dict)

    def place(self, row: int) -> str:
        return f"{'line' if self.shapes is None else 'feature'} {self.numbers[row]}"

    def find(self, wanted: str) -> int | None:
        """By the exact header, then in any case and spacing, then without what it has in brackets."""
        for reading in (str, folded_name, lambda name: folded_name(re.split(r"[(\[]", name)[0])):
            sought = wanted if reading is str else folded_name(wanted)
            found = [position for position, name in enumerate(self.header) if reading(name) == sought]
            if len(found) > 1:
                raise InputError(f"has {len(found)} columns named {wanted}; rename one")
            if found:
                return found[0]
        return None

    def position(self, wanted: str) -> int:
        if (position := self.find(wanted)) is None:
            raise InputError(f"has no column {wanted}; {did_you_mean(wanted, filter(None, self.header))}")
        return position

    def text(self, wanted: str) -> list[str]:
        return self.cells[self.position(wanted)]

    def figures(self, wanted: str, decimal: DecimalMark | None) -> np.ndarray:
        """NaN where a cell is empty."""
        cells = self.text(wanted)

        def others() -> DecimalMark | None:
            return shown_mark(cell for column in self.cells for cell in column) if self.delimiter else None

        for row, cell in enumerate(cells):
            if not (is_missing(cell) or split_number(cell)):
                raise InputError(f"{self.place(row)}: '{cell[:40]}' in {wanted} is not a number")
        try:
            # A workbook or a layer holds numbers with a point, but may also hold text such as 100.000.
            is_text = decimal and all(re.fullmatch(r"[^.]*|\d{1,3}(\.\d{3})+", cell) for cell in cells)
            is_stored = self.delimiter is None and "," not in "".join(cells) and not is_text
            mark = "." if is_stored else decimal or decimal_mark(cells, self.delimiter, others)
            return parse_numbers(cells, np.array(self.numbers), mark)
        except InputError as error:
            raise InputError(f"{wanted}: {str(error).removesuffix(', or empty it and add fill')}") from None

    def only(self, kept: Sequence[int]) -> "Features":
        cells, numbers = [[column[row] for row in kept] for column in self.cells], [self.numbers[row] for row in kept]
        shapes = None if self.shapes is None else self.shapes[list(kept)]
        return replace(self, cells=cells, numbers=numbers, shapes=shapes)


def folded_name(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


@contextmanager
def with_the_extra() -> Iterator[None]:
    try:
        yield
    except ImportError:
        raise InputError(NEEDS_THE_EXTRA) from None


def as_cell(value: object) -> str:
    if isinstance(value, float):
        return "" if np.isnan(value) else f"{value:.15g}"
    return "" if value is None else str(value).strip()
