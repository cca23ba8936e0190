"""Text to rows: which character separates the columns."""

import csv
import io
import re

from ies_cli.case.series.file import DecimalMark
from ies_cli.case.units.parsing import parse_unit
from ies_cli.errors import InputError
from ies_cli.readers.tables.formats.grid import Grid, check_size
from ies_cli.readers.tables.numbers import split_number

_ONE_NUMBER = re.compile(r"[-+−]?(\d+|\d{1,3}([.'’ \xa0\u202f]\d{3})+)(,\d+)?([eE][-+]?\d+)?")
_GROUPED_BY_COMMAS = re.compile(r"-?\d{1,3}(,\d{3})*(\.\d+)?")
_SPACED_CELL = re.compile(r'"([^"]*)"|(\S+(?: [AP]M\b| [(\[][^)\]]*[)\]])?)')
_WHOLE_LINE = re.compile(r'"((?:[^"]|"")*)"[;,\t ]*')
_SAMPLE_LINES = 200


def delimited_grid(text: str, decimal: DecimalMark | None) -> Grid:
    lines = _unquoted(text.split("\n"))
    text = "\n".join(lines)
    declared = re.fullmatch(r'"?sep=(.)"?[,;\t]*', lines[0], re.IGNORECASE)
    if declared:
        text, lines[0] = text[len(lines[0]) :], ""
    delimiter = declared[1] if declared else _delimiter(lines, decimal)
    check_size(len(lines) + (text.count(delimiter) if delimiter.strip(" ") else 0))
    numbers = range(1, len(lines) + 1)
    if not delimiter:
        return Grid([[line.strip().strip('"')] for line in lines], numbers, delimiter)
    if delimiter == " ":
        rows = [[quoted or bare for quoted, bare in _SPACED_CELL.findall(line.lstrip("#"))] for line in lines]
        return Grid(rows, numbers, delimiter)
    return _split(text, delimiter)


def _unquoted(lines: list[str]) -> list[str]:
    """A spreadsheet that expected another separator has saved each line as one cell."""
    sample = [line for line in lines[:: len(lines) // _SAMPLE_LINES + 1] if re.search(r"\d", line)]
    inner = [match[1] for match in map(_WHOLE_LINE.fullmatch, sample) if match]
    if sum(bool(re.search("[,;\t]", each)) and not split_number(each) for each in inner) <= 0.8 * len(sample):
        return lines
    found = zip(lines, map(_WHOLE_LINE.fullmatch, lines), strict=True)
    return [match[1].replace('""', '"') if match else line.rstrip(";") for line, match in found]


def _split(text: str, delimiter: str) -> Grid:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows, starts = [], [1]
    try:
        for row in reader:
            # A heading may wrap over a few lines; a longer cell has swallowed rows.
            if reader.line_num - starts[-1] > 10:
                raise csv.Error
            rows.append(row)
            starts.append(reader.line_num + 1)
    except csv.Error:
        raise InputError(f'line {starts[-1]} opens a quotation mark (") that is not closed; remove it') from None
    return Grid(rows, starts[:-1], delimiter)


def _without_quoted(line: str) -> str:
    return re.sub(r'"[^"]*"', '0"', line).strip(" ")


def _delimiter(lines: list[str], decimal: DecimalMark | None) -> str:
    body = [line for line in lines if line.strip() and not line.startswith("#")]
    spread = body[:: len(body) // _SAMPLE_LINES + 1]
    sample = [_without_quoted(line) for line in spread if re.search(r"\d", line)]
    # Commas come late because they also mark decimals.
    for delimiter in (";", "\t", "|", ","):
        used = [line for line in sample if delimiter in (line.strip() if delimiter == "\t" else line)]
        if delimiter == "\t":
            used = [line for line in used if ",\t" not in line]
        if len(used) > len(sample) / 2:
            return "" if delimiter == "," and _commas_are_in_numbers(body, sample, decimal) else delimiter
    spaced = [line for line in sample if re.search(r"\S +[-+.]?\d", line) and not _ONE_NUMBER.fullmatch(line)]
    return " " if len(spaced) > len(sample) / 2 else ""


def _commas_are_in_numbers(body: list[str], sample: list[str], decimal: DecimalMark | None) -> bool:
    """Tells one column of numbers such as 12,5 from two columns."""
    numeric = [line for line in sample if not re.search(r"[^\W\deE]", line)]
    if len(numeric) <= len(sample) / 4 or not any(
        all(map(form.fullmatch, numeric)) for form in (_ONE_NUMBER, _GROUPED_BY_COMMAS)
    ):
        return False
    first = next(index for index, line in enumerate(body) if _without_quoted(line) == numeric[0])
    headings = [line for line in body[:first] if re.search(r"[^\W\deE]", line)]
    if decimal == "," or any("," not in line for line in numeric) or (headings and "," not in headings[-1]):
        return True
    leading = [line.partition(",")[0].strip() for line in body[first : first + 3]]
    counts_up = all(map(str.isdecimal, leading)) and leading == [str(int(leading[0]) + step) for step in range(3)]
    # "Load, kW" is the usual way to head one column in some countries.
    names_two = headings and not (", " in headings[-1] and parse_unit(headings[-1].rpartition(", ")[2]))
    if names_two or decimal or counts_up or not all(map(_ONE_NUMBER.fullmatch, numeric)):
        return False
    advice = "add decimal: ',' for one, or decimal: '.' for two"
    raise InputError(f"{numeric[0]} may be one number or two columns; {advice}")
