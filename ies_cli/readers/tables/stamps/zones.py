"""Time zones: from a file's stamps to the site's wall clock."""

import re
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
import pandas as pd

from ies_cli.errors import InputError, did_you_mean
from ies_cli.readers.tables.stamps.dates import HOUR, show_time, utc_offset, year_start

# One zone for each widespread rule, to know a change of the clocks in a file that names no zone.
_COMMON_ZONES = ("Europe/Berlin", "America/New_York", "Australia/Sydney", "Pacific/Auckland")
_HEADER_ZONES = {"CES?T|MES?Z": "Europe/Berlin", "EES?T": "Europe/Helsinki", "WET/WEST": "Europe/Lisbon"}
_HEADER_ZONES |= {"E[SDP]T": "America/New_York", "P[SDP]T": "America/Los_Angeles", "JST": "Asia/Tokyo"}
_ANNOUNCED_ZONE = re.compile(r"(?:time ?zone|zeitzone|time(?:stamp)?s?(?: are)? in)\W+(\w+[-+/]?[\w:]*)", re.IGNORECASE)


def parse_zone(name: str) -> tzinfo:
    if re.fullmatch(r"(UTC|GMT|Z)? ?([-+].*)?", name.upper()):
        offset = utc_offset(name)
        if offset is not None and abs(offset) <= 14 * HOUR:
            return timezone(timedelta(seconds=offset))
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        advice = did_you_mean(name, sorted(available_timezones()))
        advice = advice if advice.startswith("did") else "write one such as UTC, UTC+1 or Europe/Berlin"
        raise InputError(f"{name} is not a time zone; {advice}") from None


def header_zone(header: str) -> str | None:
    """The zone in time(UTC), utc_timestamp or MTU (CET/CEST)."""
    header = header.upper()
    if "BST" in header:
        return "Europe/London"
    if match := re.search(r"(UTC|(?<![A-Z])GMT)( ?[-+]\d\d?(:?\d\d)?)?(?![A-Z])", header):
        return match[0]
    return next(
        (zone for label, zone in _HEADER_ZONES.items() if re.search(rf"(?<![A-Z])({label})(?![A-Z])", header)), None
    )


def fixed_zone(hours: float) -> str:
    minutes = round(abs(hours) * 60)
    return (
        "UTC" + f"{'-' if hours < 0 else '+'}{minutes // 60}" * bool(minutes) + f":{minutes % 60}" * bool(minutes % 60)
    )


def standard_hours(name: str) -> float:
    """Ahead of UTC, without daylight saving."""
    zone = parse_zone(name)
    return min(
        (datetime(2023, month, 1, tzinfo=zone).utcoffset() or timedelta()) / timedelta(hours=1) for month in (1, 7)
    )


def standard_zone(name: str) -> str:
    return fixed_zone(standard_hours(name))


def title_zone(titles: Iterable[str]) -> str | None:
    """The zone that the lines above the header announce, as in 'Time zone: UTC' or 'all times in UTC+1'."""
    for match in filter(None, map(_ANNOUNCED_ZONE.search, titles)):
        return header_zone(match[1]) or (match[1] if match[1] in available_timezones() else None)
    return None


def to_utc(clock: np.ndarray, zone: tzinfo, lines: np.ndarray) -> np.ndarray:
    """Of a time that comes twice when the clocks go back, the first is summer time."""
    naive = pd.DatetimeIndex(clock.astype("datetime64[s]"))
    local = naive.tz_localize(zone, ambiguous=~naive.duplicated(), nonexistent="NaT")
    if (skipped := local.isna()).any():
        raise InputError(
            f"line {lines[skipped.argmax()]}: the clocks of {zone} skip {show_time(clock[skipped.argmax()])}; "
            "if the file keeps standard time all year, give its offset, such as timezone: UTC+1"
        )
    return local.tz_convert(None).to_numpy("datetime64[s]").astype(np.int64)


def to_clock(utc: np.ndarray, zone: tzinfo) -> np.ndarray:
    local = pd.DatetimeIndex(utc.astype("datetime64[s]"), tz=UTC).tz_convert(zone)
    return local.tz_localize(None).to_numpy("datetime64[s]").astype(np.int64)


def clock_changes(years: Iterable[int], site: str | None) -> list[tuple[int, int]]:
    """The first wall-clock second that is skipped or doubled, and the jump: positive in spring."""
    zones = dict.fromkeys((site, *_COMMON_ZONES) if site else _COMMON_ZONES)
    return [change for zone in zones for year in sorted(years) for change in changes_of(zone, year)]


@cache
def changes_of(name: str, year: int) -> list[tuple[int, int]]:
    zone = parse_zone(name)

    def offset(second: int) -> int:
        moment = datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=second)
        return int((moment.astimezone(zone).utcoffset() or timedelta()).total_seconds())

    changes = []
    week = 168 * HOUR
    for start in range(year_start(year), year_start(year + 1), week):
        if (before := offset(start)) != (after := offset(start + week)):
            moment = next(second for second in range(start, start + week + 1, HOUR) if offset(second) == after)
            changes.append((moment + min(before, after), after - before))
    return changes
