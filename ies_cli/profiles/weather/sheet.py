"""A weather file as rows of cells with their line numbers, however an editor or a spreadsheet has saved it."""

import codecs
import csv
import hashlib
import re
from dataclasses import dataclass
from pathlib import Path

from ies_cli.errors import InputError, did_you_mean

FORMATS = "EPW, TMY3, PVGIS typical year (CSV or EPW) or NSRDB (CSV)"
_ENCODING_BY_MARK = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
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
    content = _content(name, folder)
    if content.startswith(_PACKED):
        raise InputError(f"{name} is an archive or a workbook; unpack it, or save it as CSV, and name that file")
    # Only place names can be other than ASCII, and they are not used, so the code page does not matter.
    encoding = next((coding for mark, coding in _ENCODING_BY_MARK.items() if content.startswith(mark)), "utf-8-sig")
    text = content.decode(encoding, errors="replace").replace("\0", "").replace("\x1a", "").replace("−", "-")
    lines = re.split(r"\r*\n|\r", text)
    middle = "".join(lines[len(lines) // 2 :][:20])
    delimiter = next((mark for mark in ";\t|" if middle.count(mark) * 2 > middle.count(",")), ",")
    rows = {number: cells for number, line in enumerate(lines, 1) if (cells := _cells(line, delimiter))}
    return Sheet(name, list(rows.values()), list(rows), hashlib.sha256(content).hexdigest())


def _content(name: str, folder: Path) -> bytes:
    if re.match(r"https?://", name):
        raise InputError(f"{name} is an address; download the file and give its path")
    path = folder / Path(name.replace("\\", "/")).expanduser()
    try:
        return path.read_bytes()
    except FileNotFoundError:
        beside = sorted(file.name for file in path.parent.glob("*") if file.suffix.lower() in (".epw", ".csv"))
        hint = did_you_mean(path.name, beside) if beside else "paths are relative to the case file"
        raise InputError(f"there is no file {name}; {hint}") from None
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror}; name a file in {FORMATS} format") from None


def _cells(line: str, delimiter: str) -> list[str]:
    quoted = '"' in line and len(line) < csv.field_size_limit()
    cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) if quoted else line.split(delimiter)
    # A comma within a cell is a decimal comma, or part of a name that is not used.
    cells = [cell.strip().replace(",", ".") for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells
