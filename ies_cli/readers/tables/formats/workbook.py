"""The sheets of an xlsx workbook as rows of text."""

import io
import re
import warnings
import zipfile
from collections import Counter
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from functools import cache
from typing import Any

import openpyxl

from ies_cli.errors import InputError, did_you_mean
from ies_cli.readers.tables.formats.grid import Grid, check_size

MAX_UNPACKED_BYTES = 1_000_000_000
_UNCALCULATED = "it has formulas that were never calculated, so open it in a spreadsheet program and save it"


def workbook_grids(data: bytes, sheet: str | None) -> dict[str, Grid]:
    try:
        excuse = _UNCALCULATED if _has_bare_formulas(_checked_archive(data)) else ""
        with warnings.catch_warnings():
            # openpyxl warns of styles and extensions that it skips; only values matter here.
            warnings.simplefilter("ignore")
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            return {
                page.title: replace(_grid(page, book.epoch), excuse=excuse) for page in _chosen(book.worksheets, sheet)
            }
    except InputError:
        raise
    except Exception as error:  # A damaged workbook fails in the zip, XML or cell layer, each in its own way.
        raise InputError(f"is not a readable workbook ({error}); save it again as xlsx or CSV") from None


def _checked_archive(data: bytes) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(data))
    if "xl/workbook.xml" not in archive.namelist():
        raise InputError("is a document or a spreadsheet other than xlsx; save it as xlsx or CSV")
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise InputError(f"unpacks to more than {MAX_UNPACKED_BYTES / 1e6:,.0f} MB, the limit; remove some sheets")
    return archive


def _has_bare_formulas(archive: zipfile.ZipFile) -> bool:
    """A script that writes a formula leaves it without a value. The top of each sheet shows that."""
    sheets = (name for name in archive.namelist() if name.startswith("xl/worksheets/sheet"))
    return any(re.search(rb"</f>(<v ?/>|<v></v>)?</c>", archive.open(name).read(100_000)) for name in sheets)


def _chosen(pages: list[Any], sheet: str | None) -> list[Any]:
    if sheet is None:
        return [page for page in pages if page.sheet_state == "visible"]
    if named := [page for page in pages if page.title.strip().casefold() == sheet.strip().casefold()]:
        return named[:1]
    raise InputError(f"has no sheet {sheet}; {did_you_mean(sheet, (page.title for page in pages))}")


def _grid(page: Any, epoch: datetime) -> Grid:
    # Many programs write a wrong size, and openpyxl would cut the sheet to it.
    page.reset_dimensions()
    rows, cells = [], 0
    # By column, how many more numbers are shown in percent than not.
    in_percent: Counter[int] = Counter()
    for row in page.iter_rows():
        cells += len(row) + 1
        check_size(cells)
        rows.append([_text(cell.value, epoch) for cell in row])
        for position, cell in enumerate(row):
            if cell.data_type == "n" and cell.value:
                in_percent[position] += 1 if _is_percent(cell.number_format) else -1
    return Grid(rows, range(1, len(rows) + 1), percent_columns=frozenset(+in_percent))


@cache
def _is_percent(number_format: str) -> bool:
    """A sign in quotes is only printed, and scales nothing."""
    return "%" in re.sub(r'"[^"]*"|[\\_].', "", number_format)


def _text(value: object, epoch: datetime) -> str:
    # A time of 24:00 is stored as day one of the spreadsheet's calendar, which begins in 1900 or in 1904.
    if isinstance(value, datetime) and value.year <= max(epoch.year, 1900):
        value = value - max(epoch, datetime(1899, 12, 31))
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return "" if value is None else str(value)
