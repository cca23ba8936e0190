"""What the service that wrote a table implies of its clock, though the stamps do not say."""

import re
from typing import NamedTuple

from ies_cli.readers.tables.formats.nem12 import MARKET_TIME
from ies_cli.readers.tables.headers import folded
from ies_cli.readers.tables.layout import Layout
from ies_cli.readers.tables.stamps.zones import fixed_zone

STANDARD = "standard time"
_IRRADIANCE = re.compile(r"\b(ghi|dni|dhi)\b|irradia|(global|direct|diffuse).*(radiation|strahlung)|dry.?bulb")
_NUMBER = r"[-+]?\d{1,5}(?:[.,]\d+)?"


class Source(NamedTuple):
    name: str
    zone: str
    """Or STANDARD for that of the site."""


def source_of(layout: Layout) -> Source | None:
    text, names = " ".join(layout.titles).casefold(), [folded(column.name) for column in layout.columns]
    if "pvgis" in text or "h sun" in names or {"t2m", "ws10m", "time"} <= set(names):
        return Source("PVGIS", "UTC")
    if seconds := _number(layout.facts.get("utc offset seconds"), 14 * 3600):
        return Source("Open-Meteo", fixed_zone(seconds[0] / 3600))
    if "nasa/power" in text and (" in utc" in text or (longitude := longitude_of(layout)) is not None):
        return Source("NASA POWER", "UTC" if " in utc" in text else fixed_zone(round((longitude or 0) / 15)))
    if "latitude" in layout.facts and (hours := _number(layout.facts.get("time zone"), 14)):
        return Source("NSRDB", fixed_zone(hours[0]))
    if {"settlementdate", "rrp"} <= set(names):
        return Source("AEMO", MARKET_TIME)
    if "pvwatts" in text or "ac system output (w)" in names:
        return Source("PVWatts", STANDARD)
    return Source("weather data", STANDARD) if sum(bool(_IRRADIANCE.search(name)) for name in names) > 1 else None


def longitude_of(layout: Layout) -> float | None:
    """Degrees east. PVWatts gives them as degrees west."""
    text = " ".join(layout.titles).casefold()
    if match := re.search(rf"\blong(?:itude)?\b ?(\([^)]*\))?:?\s+({_NUMBER})", text):
        east = [(-1 if "deg w" in (match[1] or "") else 1) * each for each in _number(match[2], 180)]
    else:
        east = _number(layout.facts.get("longitude"), 180)
    return east[0] if east else None


def _number(text: str | None, most: float) -> list[float]:
    """One, or none."""
    found = [float(text.replace(",", "."))] if text and re.fullmatch(_NUMBER, text) else []
    return [each for each in found if abs(each) <= most]
