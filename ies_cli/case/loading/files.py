"""Finding and reading a file that a case names."""

import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ies_cli.errors import InputError, did_you_mean


def read_file(folder: Path, written: str, limit: int, advice: str) -> bytes:
    """`advice` is for a file of more than `limit` bytes. Messages leave it to the caller to name the file."""
    if re.match(r"https?://", written):
        raise InputError("is an address; download the file and give its path")
    try:
        path = locate(folder, written)
        if path.is_dir():
            raise InputError("is a folder; name a file in it")
        # A pipe has no size until it is read.
        with path.open("rb") as file:
            content = b"" if path.stat().st_size > limit else file.read(limit + 1)
        if max(path.stat().st_size, len(content)) > limit:
            raise InputError(f"has more than {limit / 1e6:g} MB, the limit; {advice}")
        return content
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"cannot be read: {getattr(error, 'strerror', None) or error}") from None


@contextmanager
def naming(place: str) -> Iterator[None]:
    """Puts the name of a file, or of a part of it, before the message of an error."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def is_absolute(written: str) -> bool:
    """On any system."""
    return re.match(r"[/\\~]|[A-Za-z]:[/\\]|https?://", written) is not None


def locate(folder: Path, written: str) -> Path:
    """Follows a path as Windows would, so that a case written there runs anywhere."""
    path = folder
    for part in Path(written.replace("\\", "/")).expanduser().parts:
        if not (path / part).exists():
            if re.fullmatch("[A-Za-z]:", part):
                raise InputError(f"not found: this system has no drive {part}; give the path from the case file")
            names = sorted(entry.name for entry in path.iterdir()) if path.is_dir() else []
            alike = [name for name in names if _folded(name) == _folded(part)]
            if len(alike) != 1:
                raise InputError(f"not found: there is no {part} in {path.resolve()}; {did_you_mean(part, names)}")
            part = alike[0]
        path /= part
    return path


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()
