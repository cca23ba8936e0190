"""A weather file as rows of cells with their line numbers, however an editor or a spreadsheet has saved it."""

import csv
import hashlib
import re
from dataclasses import dataclass
from pathlib import Path

from ies_cli.case.loading.files import decode, naming, read_file
from ies_cli.errors import InputError
from ies_cli.formatting import some_of
from ies_cli.readers.archives import is_archive, member_names, unpacked

FORMATS = "EPW, TMY3, PVGIS typical year, NSRDB, Open-Meteo, NASA POWER or German TRY"
MAX_BYTES = 100_000_000
_PACKED = (b"PK\x03\x04", b"\x1f\x8b", b"\xd0\xcf\x11\xe0")


@dataclass(frozen=True)
class Sheet:
    name: str
    """The path as written in the case."""
    rows: list[list[str]]
    """Without blank rows, and without empty cells at the end of a row."""
    lines: list[int]
    sha256: str

    def at(self, row: int) -> str:
        return f"{self.name}, line {self.lines[row]}"

    def find(self, start: str) -> int | None:
        """The first row of the head whose text begins so."""
        heads = (",".join(row) for row in self.rows[:60])
        return next((index for index, head in enumerate(heads) if head.startswith(start)), None)

    def number(self, row: int, column: int, what: str, low: float, high: float) -> float:
        """A figure of the head, alone in its cell or after a colon."""
        text = "".join(self.rows[row][column : column + 1]).rpartition(":")[2].strip()
        if not re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", text, re.I) or not low <= float(text) <= high:
            raise InputError(f"{self.at(row)}: the {what} is {text!r}; write a number from {low:g} to {high:g}")
        return float(text)


def read_sheet(name: str, folder: Path) -> Sheet:
    with naming(name):
        stored = read_file(folder, name, MAX_BYTES, "keep one year")
        content = unpacked(stored, MAX_BYTES)
        if is_archive(content):
            raise InputError(f"holds {some_of(member_names(content))}; unpack the one year that you want")
        # Only place names can be other than ASCII, and they are not used, so a damaged letter does not matter.
        text = None if content.startswith(_PACKED) else decode(content, errors="replace")
    if text is None:
        raise InputError(f"{name} is a workbook, or is packed twice; save it as CSV, or unpack it, and name that file")
    lines = text.replace("−", "-").split("\n")
    middle = "".join(lines[len(lines) // 2 :][:20])
    delimiter = next((mark for mark in ";\t|" if middle.count(mark) * 2 > middle.count(",")), ",")
    rows = {number: cells for number, line in enumerate(lines, 1) if (cells := _cells(line, delimiter))}
    return Sheet(name, list(rows.values()), list(rows), hashlib.sha256(stored).hexdigest())


def _cells(line: str, delimiter: str) -> list[str]:
    quoted = '"' in line and len(line) < csv.field_size_limit()
    cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) if quoted else line.split(delimiter)
    # A comma within a cell is a decimal comma, or part of a name that is not used.
    cells = [cell.strip().replace(",", ".") for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells
