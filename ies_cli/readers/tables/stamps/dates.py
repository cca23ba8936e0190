"""Cells to dates and times of day, as they are written: no time zone is applied here."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from ies_cli.case.series.file import DateOrder
from ies_cli.errors import InputError

HOUR = 3600
DAY = 24 * HOUR
USUAL_STEPS = (HOUR, 1800, 900, 600, 300, 60)

_MONTH_NAMES = (
    "jan|jän|ene|gen",
    "feb|fév|fev",
    "mar|mär|mrz|mrt",
    "apr|avr|abr",
    "may|mai|mei|mag",
    "jun|juin|giu",
    "jul|juil|lug",
    "aug|aoû|ago",
    "sep|set",
    "oct|okt|ott|out",
    "nov",
    "dec|dez|déc|dic",
)
_MONTH = rf"(?:{'|'.join(_MONTH_NAMES)})[^\W\d]{{0,7}}\.?"
_DATE = (
    r"\d{1,4}[-/.] ?\d{1,2}[-/.] ?\d{1,4}\.?|\d{4}年\d{1,2}月(?:\d{1,2}日)?|\d{8}(?=[T :_]\d)"
    rf"|\d{{1,2}}(?:st|nd|rd|th)?[-/. ]*{_MONTH}(?:[-/, ]*(?:\d{{4}}|\d\d)(?![\d:]))?"
    rf"|{_MONTH}[- ]\d{{4}}|{_MONTH} +\d{{1,2}}(?:st|nd|rd|th)?(?:,? \d{{4}})?|\d{{4}}-{_MONTH}-\d\d"
    r"|\d{4}[-/]\d\d$|\d{1,2}[-/]\d{1,2}|\d{1,2}\.\d{1,2}(?:\.|(?= +\d+:))"
)
_TIME = r"\d{1,2}[:h]\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[ap]\.?m\b\.?)?|\d{1,2} ?[ap]\.?m\b\.?"
_TIME_AFTER_DATE = rf"{_TIME}|\d{{1,2}}\.\d\d(?:\.\d\d)?|\d{{6}}|\d{{4}}|\d{{1,2}}"
_ZONE = r"(?:UTC|GMT)?[-+]\d\d?(?::?\d\d)?|Z|\(?[A-Z]{3,4}\)?"
_UNTIL = rf"(?P<until>(?: +(?:-|to|bis) +| ?[–~] ?|/(?=\d{{4}}-))(?P<end>(?:\d|{_MONTH} \d).*))?"
_BEFORE_TIME = r"(?:kl|klo|at|um|om|à|ore|godz)\.? ?"
_HOUR_RANGE = re.compile(rf"(?:{_BEFORE_TIME})?(\d\d?) ?[-–] ?(\d\d?)", re.IGNORECASE)
_STAMP = re.compile(
    rf"(?:[^\W\d]{{2,10}}\.?,? +)??(?P<date>{_DATE})"
    rf"(?:(?:[T ,_:]+(?:{_BEFORE_TIME})?| [-–] (?=\d\d?:))(?P<time>{_TIME_AFTER_DATE}) ?(?P<zone>{_ZONE})?)?{_UNTIL}",
    re.IGNORECASE,
)
_CLOCK = re.compile(rf"(?:{_BEFORE_TIME})?(?P<time>{_TIME}) ?(?P<zone>{_ZONE})?{_UNTIL}", re.IGNORECASE)
# CST and IST are left out: each stands for several zones.
_ZONE_HOURS = {"Z": 0, "UTC": 0, "GMT": 0, "WET": 0, "WEST": 1, "BST": 1, "CET": 1, "MEZ": 1, "CEST": 2, "MESZ": 2}
_ZONE_HOURS |= {"EET": 2, "EEST": 3, "EDT": -4, "EST": -5, "MDT": -6, "MST": -7, "PDT": -7, "PST": -8}
_ORDER_WORDS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


@dataclass(frozen=True)
class Times:
    seconds: np.ndarray
    """Since midnight; 24:00 stays 86400."""
    offsets: np.ndarray | None = None
    """Seconds ahead of UTC, where the cells say so."""
    are_ranges: bool = False


def _tidy(cell: str) -> str:
    return " ".join(cell.split()).lstrip("='").strip('"').removesuffix(" Uhr")


def is_date(cell: str) -> bool:
    return bool(_STAMP.fullmatch(_tidy(cell)))


def is_clock(cell: str) -> bool:
    return bool(_CLOCK.fullmatch(_tidy(cell)))


def hour_range(cell: str) -> str | None:
    """00:00 - 01:00 for 00-01."""
    match = _HOUR_RANGE.fullmatch(_tidy(cell))
    is_an_hour = match and int(match[1]) < 24 and (int(match[2]) - int(match[1])) % 24 in (0, 1, 2)
    return f"{match[1]}:00 - {match[2]}:00" if match and is_an_hour else None


def range_end(cell: str) -> str:
    """The second stamp in a cell that has two. Else empty."""
    match = _STAMP.fullmatch(_tidy(cell))
    return (match["end"] or "") if match else ""


def month_number(word: str) -> int | None:
    return next((number for number, names in enumerate(_MONTH_NAMES, 1) if re.match(names, word.lower())), None)


def utc_offset(zone: str) -> int | None:
    """Seconds ahead of UTC of +01:00, UTC-5 or CET."""
    if match := re.fullmatch(r"(?:UTC|GMT)? ?([-+])(\d\d?):?(\d\d)?", zone.upper()):
        return int(match[1] + "1") * (int(match[2]) * HOUR + int(match[3] or 0) * 60)
    hours = _ZONE_HOURS.get(zone.upper().strip("()"))
    return None if hours is None else hours * HOUR


def parse_stamps(cells: Sequence[str], lines: np.ndarray, order: DateOrder | None) -> tuple[np.ndarray, Times]:
    """Rows of year (0 where there is none), month and day; and the times of day."""
    matches = _match_all(_STAMP, cells, lines, "a date like the others")
    return _dates([match["date"] for match in matches], lines, order), _times(matches, lines)


def parse_clock(cells: Sequence[str], lines: np.ndarray) -> Times:
    return _times(_match_all(_CLOCK, cells, lines, "a time of day"), lines)


def _match_all(pattern: re.Pattern[str], cells: Sequence[str], lines: np.ndarray, noun: str) -> list[re.Match[str]]:
    matches: list[re.Match[str]] = []
    for cell in cells:
        if not (match := pattern.fullmatch(cell) or pattern.fullmatch(_tidy(cell))):
            raise InputError(f"line {lines[len(matches)]}: '{cell[:40]}' is not {noun}; correct it or remove the row")
        matches.append(match)
    return matches


def _times(matches: list[re.Match[str]], lines: np.ndarray) -> Times:
    texts = [match["time"] for match in matches]
    known = {text: _seconds(text or "0") for text in set(texts)}
    seconds = np.array([known[text] for text in texts])
    if (wrong := seconds < 0).any():
        raise InputError(f"line {lines[wrong.argmax()]}: {texts[wrong.argmax()]} is not a time of day; correct it")
    zones = [match["zone"] for match in matches]
    offsets = {zone: utc_offset(zone) for zone in set(zones) if zone}
    # In 00:00-01:00 the second part only looks like an offset.
    if len(offsets) > 4:
        return Times(seconds, are_ranges=True)
    are_ranges = bool(matches[0]["until"])
    if not offsets or None in offsets.values():
        return Times(seconds, are_ranges=are_ranges)
    if None in zones:
        raise InputError(f"line {lines[zones.index(None)]} lacks the UTC offset that other stamps have; add it")
    return Times(seconds, np.array([offsets[zone] for zone in zones]), are_ranges)


def _seconds(text: str) -> int:
    """-1 for a time that does not exist."""
    fields = re.findall(r"\d\d" if text.isdecimal() and len(text) > 2 else r"\d+", text)
    hour, minute, second, fraction = [*fields, "0", "0", "0"][:4]
    half_day = re.search("[ap]", text.lower())
    hours = int(hour) % 12 + 12 * (half_day[0] == "p") if half_day and int(hour) <= 12 else int(hour)
    total = hours * HOUR + int(minute) * 60 + round(float(f"{second}.{fraction}"))
    return total if total <= DAY and int(minute) < 60 and int(second) <= 60 else -1


def _dates(texts: list[str], lines: np.ndarray, order: DateOrder | None) -> np.ndarray:
    index = {text: position for position, text in enumerate(dict.fromkeys(texts))}
    orders: list[DateOrder] = ["dmy", "ymd"] if "." in texts[0] else ["dmy", "mdy", "ymd"]
    readings = {each: [_date(text, each) for text in index] for each in ([order] if order else orders)}
    if "." in texts[0] and not order and None in readings["dmy"]:
        readings["mdy"] = [_date(text, "mdy") for text in index]
    valid = {each: list(filter(None, days)) for each, days in readings.items() if None not in days}
    if not valid:
        best = min(readings, key=lambda each: readings[each].count(None))
        text = list(index)[readings[best].index(None)]
        how = f" when read {_ORDER_WORDS[best]} like the others" if not re.match(r"\d{4}", text) else ""
        raise InputError(f"line {lines[texts.index(text)]}: {text} is not a date{how}; correct it")
    # Read the wrong way round, 01/01/23 to 31/01/23 would span 31 years.
    years = {each: len({day[0] for day in days}) for each, days in valid.items()}
    (first, days), *rivals = ((each, days) for each, days in valid.items() if years[each] == min(years.values()))
    for rival, others in rivals:
        if others != days:
            text = next(text for text, one, other in zip(index, days, others, strict=True) if one != other)
            raise InputError(
                f"line {lines[texts.index(text)]}: {text} may be read {_ORDER_WORDS[first]} or {_ORDER_WORDS[rival]}; "
                f"add date_order: {first} or date_order: {rival}"
            )
    return np.array(days)[[index[text] for text in texts]]


def _date(text: str, order: DateOrder) -> tuple[int, int, int] | None:
    fields = [text[:4], text[4:6], text[6:]] if text.isdecimal() else re.findall(r"\d+", text)
    numbers = list(map(int, fields))
    year_first = len(fields[0]) == 4
    if name := re.search(_MONTH, text, re.IGNORECASE):
        month = month_number(name[0]) or 0
        year, day = (*numbers, 1)[:2] if year_first else (*numbers, 0)[1::-1]
    elif year_first or (order == "ymd" and len(fields) == 3 and len(fields[2]) < 3):
        year, month, day = (*numbers, 1)[:3]
    else:
        day, month = numbers[:2] if order == "dmy" else numbers[1::-1]
        year = (*numbers, 0)[2]
    if year < 100 and (year or len(fields) == 3):
        year += 2000 if year < 70 else 1900
    return (year, month, day) if exists(year, month, day) else None


def exists(year: int, month: int, day: int) -> bool:
    """Year 0 stands for any year."""
    try:
        return 1900 <= date(year or 2000, month, day).year <= 2200
    except (ValueError, OverflowError):
        return False


def epoch_seconds(dates: np.ndarray) -> np.ndarray:
    """The midnight that begins each row of year, month and day."""
    months = ((dates[:, 0] - 1970) * 12 + dates[:, 1] - 1).astype("datetime64[M]")
    return (months.astype("datetime64[D]").astype(np.int64) + dates[:, 2] - 1) * DAY


def calendar_dates(seconds: np.ndarray) -> np.ndarray:
    """The inverse of `epoch_seconds`."""
    days = (seconds // DAY).astype("datetime64[D]")
    months = days.astype("datetime64[M]")
    count = months.astype(np.int64)
    return np.column_stack([count // 12 + 1970, count % 12 + 1, (days - months).astype(np.int64) + 1])


def year_start(year: int) -> int:
    return (date(year, 1, 1) - date(1970, 1, 1)).days * DAY


def show_time(seconds: int, with_year: bool = True) -> str:
    moment = np.datetime64(int(seconds), "s").item()
    return f"{moment.day} {moment:%b %Y %H:%M}" if with_year else f"{moment.day} {moment:%b %H:%M}"


def show_duration(seconds: float) -> str:
    if seconds >= 2 * DAY:
        return f"{seconds / DAY:.4g} days"
    return f"{seconds / HOUR:.4g} h" if seconds >= HOUR else f"{seconds / 60:.4g} min"
