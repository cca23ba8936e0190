"""Telling the format of a file from its content."""

from contextlib import suppress
from pathlib import Path

from ies_cli.case.loading.files import decode, read_file
from ies_cli.case.series.file import DecimalMark
from ies_cli.errors import InputError, did_you_mean
from ies_cli.formatting import some_of
from ies_cli.readers.archives import is_archive, member_names, members, unpacked
from ies_cli.readers.tables.formats.arrays import netcdf_grid, parquet_grid
from ies_cli.readers.tables.formats.delimited import delimited_grid
from ies_cli.readers.tables.formats.grid import Grid
from ies_cli.readers.tables.formats.nem12 import is_nem, nem12_grid

MAX_BYTES = 100_000_000

_UNREADABLE = {
    b"\xd0\xcf\x11\xe0": "is an old (.xls) or password-protected workbook; save it as plain xlsx or CSV",
    **dict.fromkeys(
        (b"\x1f\x8b", b"BZh9", b"\xfd7zXZ", b"7z\xbc\xaf", b"Rar!", b"(\xb5/\xfd"),
        "is compressed twice, or by other means than zip and gzip; unpack it first",
    ),
    b"%PDF": "is a PDF; export the table as CSV or xlsx",
    b"version https://git-lfs": "is a Git LFS pointer, not the data; fetch that with git lfs pull",
}


def read_bytes(folder: Path, written: str) -> bytes:
    return read_file(folder, written, MAX_BYTES, "keep only the columns and the year you need")


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04") and not is_archive(data)


def load_grids(data: bytes, sheet: str | None, encoding: str | None, decimal: DecimalMark | None) -> dict[str, Grid]:
    """The sheets of a workbook or the files of an archive by name, or the one table of a file under an empty name."""
    if is_archive(data := unpacked(data, MAX_BYTES)):
        return _archive_grids(data, sheet, encoding, decimal)
    if is_workbook(data):
        from ies_cli.readers.tables.formats.workbook import workbook_grids

        return {name: _unwrapped(grid) for name, grid in workbook_grids(data, sheet).items()}
    if sheet is not None:
        raise InputError("is not a workbook, so it has no sheets; remove sheet")
    return {"": _single_grid(data, encoding, decimal)}


def _archive_grids(
    data: bytes, sheet: str | None, encoding: str | None, decimal: DecimalMark | None
) -> dict[str, Grid]:
    names = member_names(data)
    if sheet is not None and sheet not in names:
        raise InputError(f"has no file {sheet}; {did_you_mean(sheet, names)}")
    grids = {}
    for name, content in members(data, [sheet] if sheet else names, MAX_BYTES).items():
        with suppress(*[InputError] * (sheet is None)):
            grids[name] = _single_grid(content, encoding, decimal)
    if not grids:
        raise InputError(f"holds no table that can be read: {some_of(names, 8)}; unpack the one that you need")
    return grids


def _unwrapped(grid: Grid) -> Grid:
    return nem12_grid(grid) if is_nem(grid) else grid


def _single_grid(data: bytes, encoding: str | None, decimal: DecimalMark | None) -> Grid:
    for signature, message in _UNREADABLE.items():
        if data.startswith(signature):
            raise InputError(message)
    if data.startswith(b"PK\x03\x04"):
        raise InputError("is a workbook or an archive among other files; unpack it first")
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
    return _unwrapped(delimited_grid(text, decimal))
