"""Cells to numbers: decimal marks, thousands separators, signs, and the ways to write that a value is missing."""

import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress

import numpy as np

from ies_cli.case.series.file import DecimalMark
from ies_cli.case.units.parsing import parse_unit
from ies_cli.errors import InputError

_MISSING = re.compile(
    r"|[-–—?.*]+|n/?[ae]|n\.a\.?|nan|<na>|null|none|nil|missing|no data|unavailable|unknown|#[\w/]+[!?]?", re.IGNORECASE
)
_SENTINELS = (-999, -999.9, -999.99, -9999, -9999.9, -99999)
_NUMBER = re.compile(
    r"(?P<before>[-+(]?[$€£¥]? ?[-+]?)(?P<digits>\d(?:[\d.,' ]*[\d.])?|[.,]\d+)(?P<exponent>[eE][-+]?\d+)?"
    r" ?(?P<unit>[^\d\s().,:/-][^()]*?)?(?P<after>[-)]?)"
)
_PLAIN = str.maketrans("−–’\xa0\u202f\u2009，．", "--'   ,.")
_WITH_MARK = {
    ".": re.compile(r"(\d*|[1-9]\d{0,2}([,' ]\d{2,3})*[,' ]\d{3})(\.\d*)?"),
    ",": re.compile(r"(\d*|[1-9]\d{0,2}([.' ]\d{3})+)(,\d*)?"),
}


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(cell.strip()))


def split_number(cell: str) -> re.Match[str] | None:
    match = _NUMBER.fullmatch(cell.translate(_PLAIN).strip().lstrip("='").strip('"'))
    if not match or match["before"].startswith("(") != (match["after"] == ")"):
        return None
    return match if not match["unit"] or match["unit"] in "$€£¥" or parse_unit(match["unit"]) else None


def unit_in_cells(cells: Sequence[str]) -> str | None:
    """The unit written after the numbers, as in 12.5 kW or 85%."""
    first = next(filter(None, map(split_number, cells)), None)
    return first["unit"] if first and first["unit"] and parse_unit(first["unit"]) else None


def shown_mark(cells: Iterable[str]) -> DecimalMark | None:
    """The decimal mark of most of the cells that can be read in only one way."""
    votes = 0
    for match in filter(None, map(split_number, cells)):
        votes += bool(_WITH_MARK["."].fullmatch(match["digits"])) - bool(_WITH_MARK[","].fullmatch(match["digits"]))
        if abs(votes) > 20:
            break
    return None if not votes else "." if votes > 0 else ","


def decimal_mark(cells: Sequence[str], delimiter: str | None, others: Callable[[], DecimalMark | None]) -> DecimalMark:
    """Settled by the column itself, then by the other columns, then by what is usual with the file's delimiter."""
    joined = "".join(cells)
    if "," not in joined and ("." not in joined or delimiter in (",", None)):
        return "."
    if mark := shown_mark(cells) or others():
        return mark
    numbers = [match["digits"] for match in map(split_number, cells) if match]
    example = next((number for number in numbers if "," in number or "." in number), None)
    usual: DecimalMark = "," if delimiter == ";" else "."
    # 987 beside 1,234 speaks for thousands: a column with fixed decimals would have 987,000.
    has_hundreds = any(len(number) == 3 for number in numbers)
    if example is None or (usual in example and not has_hundreds):
        return usual
    if usual not in example and has_hundreds and delimiter in (",", ";", None):
        return usual
    mark_seen, other = (",", ".") if "," in example else (".", ",")
    raise InputError(
        f"{example} may be {float(example.replace(',', '.')):g} or {example.replace(mark_seen, '')}; "
        f"add decimal: '{mark_seen}' for the first, or decimal: '{other}' for the second"
    )


def parse_numbers(cells: Sequence[str], lines: np.ndarray, mark: DecimalMark) -> np.ndarray:
    """NaN where a value is missing."""
    values = _plain_numbers(cells, mark)
    if values is None:
        unit = unit_in_cells(cells)
        values = np.array([_number(cell, mark, unit) for cell in cells])
    if len(wrong := np.flatnonzero(np.isinf(values))):
        cell = cells[wrong[0]].strip()
        more = f" (nor are {len(wrong) - 1} more, up to line {lines[wrong[-1]]})" if len(wrong) > 1 else ""
        like = f" like the others, whose decimal mark is '{mark}'" if split_number(cell) else ""
        raise InputError(
            f"line {lines[wrong[0]]}: '{cell[:40]}' is not a number{like}{more}; correct it, or empty it and add fill"
        )
    values[np.isin(values, _SENTINELS)] = np.nan
    return values


def _plain_numbers(cells: Sequence[str], mark: DecimalMark) -> np.ndarray | None:
    joined = "".join(cells)
    if "_" not in joined and (mark == "." or "." not in joined):
        with suppress(ValueError):
            return np.array([float(cell.replace(mark, ".") or "nan") for cell in cells])
    return None


def _number(cell: str, mark: DecimalMark, unit: str | None) -> float:
    """Infinity for a cell that is neither a number nor missing."""
    match = split_number(cell)
    if not match:
        return np.nan if is_missing(cell) else np.inf
    has_same_unit = (match["unit"] or "").strip("$€£¥") == (unit or "").strip("$€£¥")
    if not (_WITH_MARK[mark].fullmatch(match["digits"]) and has_same_unit):
        return np.inf
    value = float(re.sub(rf"[^\d{mark}]", "", match["digits"]).replace(",", ".") + (match["exponent"] or ""))
    return -value if "-" in match["before"] or match["after"] else value
