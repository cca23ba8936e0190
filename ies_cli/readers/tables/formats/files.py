"""Telling the format of a file from its content."""

from pathlib import Path

from ies_cli.case.loading.files import decode, read_file
from ies_cli.case.series.file import DecimalMark
from ies_cli.errors import InputError
from ies_cli.readers.tables.formats.arrays import netcdf_grid, parquet_grid
from ies_cli.readers.tables.formats.delimited import delimited_grid
from ies_cli.readers.tables.formats.grid import Grid

MAX_BYTES = 100_000_000

_UNREADABLE = {
    b"\xd0\xcf\x11\xe0": "is an old (.xls) or password-protected workbook; save it as plain xlsx or CSV",
    b"\x1f\x8b": "is compressed; unpack it first",
    b"%PDF": "is a PDF; export the table as CSV or xlsx",
    b"version https://git-lfs": "is a Git LFS pointer, not the data; fetch that with git lfs pull",
}


def read_bytes(folder: Path, written: str) -> bytes:
    return read_file(folder, written, MAX_BYTES, "keep only the columns and the year you need")


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def load_grids(data: bytes, sheet: str | None, encoding: str | None, decimal: DecimalMark | None) -> dict[str, Grid]:
    """The sheets of a workbook by name, or the one table of another file under an empty name."""
    if is_workbook(data):
        from ies_cli.readers.tables.formats.workbook import workbook_grids

        return workbook_grids(data, sheet)
    if sheet is not None:
        raise InputError("is not a workbook, so it has no sheets; remove sheet")
    return {"": _single_grid(data, encoding, decimal)}


def _single_grid(data: bytes, encoding: str | None, decimal: DecimalMark | None) -> Grid:
    for signature, message in _UNREADABLE.items():
        if data.startswith(signature):
            raise InputError(message)
    if data.startswith(b"PAR1"):
        return parquet_grid(data)
    if data.startswith((b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")):
        return netcdf_grid(data)
    text = decode(data, encoding)
    opening = text[:1000].lstrip()
    if opening.startswith("<") and ">" in opening and "<" in opening[1:]:
        from ies_cli.readers.tables.formats.green_button import green_button_grid

        return green_button_grid(text)
    if opening.startswith(("{", "[")) and text.rstrip().endswith(("}", "]")):
        raise InputError("is JSON, not a table; save a series as CSV, or name a URDB rate with a tariff's urdb")
    return delimited_grid(text, decimal)
