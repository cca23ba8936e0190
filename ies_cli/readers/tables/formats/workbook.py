"""The sheets of an xlsx workbook as rows of text."""

import io
import warnings
import zipfile
from datetime import date, datetime, time, timedelta
from typing import Any

import openpyxl

from ies_cli.errors import InputError, did_you_mean
from ies_cli.readers.tables.formats.grid import Grid, check_size

MAX_UNPACKED_BYTES = 1_000_000_000


def workbook_grids(data: bytes, sheet: str | None) -> dict[str, Grid]:
    try:
        _check_archive(data)
        with warnings.catch_warnings():
            # openpyxl warns of styles and extensions that it skips; only values matter here.
            warnings.simplefilter("ignore")
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            return {page.title: _grid(page) for page in _chosen(book.worksheets, sheet)}
    except InputError:
        raise
    except Exception as error:  # A damaged workbook fails in the zip, XML or cell layer, each in its own way.
        raise InputError(f"is not a readable workbook ({error}); save it again as xlsx or CSV") from None


def _check_archive(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError("is an archive or a spreadsheet other than xlsx; unpack it, or save it as xlsx or CSV")
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(f"unpacks to more than {MAX_UNPACKED_BYTES / 1e6:,.0f} MB, the limit; remove some sheets")


def _chosen(pages: list[Any], sheet: str | None) -> list[Any]:
    if sheet is None:
        return [page for page in pages if page.sheet_state == "visible"]
    if named := [page for page in pages if page.title.strip().casefold() == sheet.strip().casefold()]:
        return named[:1]
    raise InputError(f"has no sheet {sheet}; {did_you_mean(sheet, (page.title for page in pages))}")


def _grid(page: Any) -> Grid:
    # Many programs write a wrong size, and openpyxl would cut the sheet to it.
    page.reset_dimensions()
    rows, cells = [], 0
    for row in page.iter_rows(values_only=True):
        cells += len(row) + 1
        check_size(cells)
        rows.append([_text(value) for value in row])
    return Grid(rows, range(1, len(rows) + 1))


def _text(value: object) -> str:
    if isinstance(value, datetime) and value.year <= 1900:
        # A time of 24:00 is stored as day one of the spreadsheet's calendar.
        value = value - datetime(1899, 12, 31)
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return "" if value is None else str(value)
