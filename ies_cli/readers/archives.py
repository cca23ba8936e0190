"""Zipped and gzipped files. Nothing is written to disk, and nothing unpacks beyond the limit."""

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from ies_cli.errors import InputError

MOST_MEMBERS = 100
_ZIP, _GZIP = b"PK\x03\x04", b"\x1f\x8b"
_CLUTTER = re.compile(r"(^|/)(__MACOSX|\.)|/$")
_PAPERWORK = re.compile(r"(^|/)(read_?me|licen[cs]e)[^/]*$|\.(pdf|html?|xslt?|png|jpe?g|md)$", re.IGNORECASE)
_SPREADSHEET_PARTS = {"[Content_Types].xml", "xl/workbook.xml", "mimetype"}


def is_archive(data: bytes) -> bool:
    """A workbook is a zip file too, but not an archive."""
    try:
        with zipfile.ZipFile(io.BytesIO(data if data.startswith(_ZIP) else b"")) as archive:
            return _SPREADSHEET_PARTS.isdisjoint(archive.namelist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        return False


def unpacked(data: bytes, limit: int) -> bytes:
    """The one file inside, or the one EPW file. Anything else comes back as it is."""
    if data.startswith(_GZIP):
        with _unpacking(), gzip.open(io.BytesIO(data)) as file:
            data = _within(file.read(limit + 1), limit)
        if data[257:262] == b"ustar":
            raise InputError("is a tar archive; unpack it, and name the file inside")
    elif is_archive(data):
        names = member_names(data)
        weather = [name for name in names if name.lower().endswith(".epw")]
        if len(names := weather or names) == 1:
            return members(data, names, limit)[names[0]]
    return data


def member_names(data: bytes) -> list[str]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        files = [name for name in archive.namelist() if not _CLUTTER.search(name)]
    names = [name for name in files if not _PAPERWORK.search(name)] or files
    if not 0 < len(names) <= MOST_MEMBERS:
        raise InputError(f"is an archive of {len(names)} files, and may have 1 to {MOST_MEMBERS}; unpack what you need")
    return names


def members(data: bytes, names: list[str], limit: int) -> dict[str, bytes]:
    found: dict[str, bytes] = {}
    with _unpacking(), zipfile.ZipFile(io.BytesIO(data)) as archive:
        for name in names:
            with archive.open(name) as file:
                used = sum(map(len, found.values()))
                found[name] = _within(file.read(limit - used + 1), limit, used)
    return found


def _within(content: bytes, limit: int, used: int = 0) -> bytes:
    if used + len(content) > limit:
        raise InputError(f"unpacks to more than {limit / 1e6:g} MB, the limit; keep only the year that you need")
    return content


@contextmanager
def _unpacking() -> Iterator[None]:
    try:
        yield
    except (OSError, EOFError, ValueError, RuntimeError, zlib.error, zipfile.BadZipFile) as error:
        cause = "it has a password" if "password" in str(error) else error
        raise InputError(f"cannot be unpacked ({cause}); unpack it yourself, or download it again") from None
