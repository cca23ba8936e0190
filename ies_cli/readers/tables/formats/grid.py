"""What every file format is reduced to: rows of text."""

from collections.abc import Sequence
from dataclasses import dataclass

from ies_cli.errors import InputError

MAX_CELLS = 20_000_000


@dataclass(frozen=True)
class Grid:
    rows: Sequence[Sequence[str]]
    lines: Sequence[int]
    """Where the user finds each row in the file."""
    delimiter: str | None = None
    """Empty for text in one column; None for a format that stores numbers as numbers."""
    has_header: bool = False
    """The format itself says that the first row, and only that, names the columns."""
    zone: str | None = None
    """That of stamps without an offset, where the format settles it."""
    doubt_about_zone: str | None = None
    percent_columns: frozenset[int] = frozenset()
    """Positions of those that a spreadsheet shows in percent, and holds as shares."""
    side_columns: frozenset[int] = frozenset()
    """Positions of those that are read only if they are named."""
    excuse: str = ""
    """The likely cause of missing values."""


def check_size(cells: int) -> None:
    if cells > MAX_CELLS:
        raise InputError(f"has more than {MAX_CELLS:,} cells, the limit; keep only the columns and the year you need")
