"""Green Button (ESPI) XML as rows of text, with a column for each meter reading."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from ies_cli.errors import InputError
from ies_cli.readers.tables.formats.grid import Grid

_UNITS = {"31": "J", "38": "W", "42": "m3", "72": "Wh", "119": "ft3", "132": "Btu", "169": "therm"}
_DIRECTIONS = {"1": "delivered", "4": "net", "19": "received"}


@dataclass(frozen=True)
class _Entry:
    element: Element
    own: str
    related: set[str]


def green_button_grid(text: str) -> Grid:
    try:
        root = ElementTree.fromstring(text.lstrip())
    except (ParseError, DefusedXmlException) as error:
        raise InputError(f"is not readable XML ({error}); download it again") from None
    entries = [_entry(element) for element in root.findall(".//{*}entry") or [root]]
    kinds, meters, blocks = (
        [entry for entry in entries if entry.element.find(f".//{{*}}{tag}") is not None]
        for tag in ("ReadingType", "MeterReading", "IntervalReading")
    )
    if not blocks or not kinds:
        raise InputError("is XML or HTML without Green Button interval readings; save the series as CSV")
    channels: dict[tuple[str, int], list[Element]] = defaultdict(list)
    for block in blocks:
        meter = next((meter for meter in meters if meter.own and block.own.startswith(meter.own + "/")), None)
        linked = [index for index, kind in enumerate(kinds) if len(kinds) == 1 or (meter and kind.own in meter.related)]
        if len(linked) != 1:
            raise InputError("does not say which unit belongs to which readings; download one meter at a time")
        channels[meter.own if meter else "", linked[0]] += block.element.findall(".//{*}IntervalReading")
    return _grid([(kinds[kind].element, readings) for (_, kind), readings in channels.items()])


def _entry(element: Element) -> _Entry:
    links = [(link.get("rel"), link.get("href", "")) for link in element.findall("{*}link")]
    own = next((target for relation, target in links if relation == "self"), "")
    return _Entry(element, own, {target for relation, target in links if relation == "related"})


def _field(element: Element, tag: str) -> str:
    return (element.findtext(f".//{{*}}{tag}") or "").strip()


def _grid(channels: list[tuple[Element, list[Element]]]) -> Grid:
    """Channels of volts, reactive power or money are left out, and one of demand stands aside for one of energy."""
    codes = [_field(kind, "uom") for kind, _ in channels]
    known = [(code, *channel) for code, channel in zip(codes, channels, strict=True) if code in _UNITS]
    if not known:
        raise InputError(f"has readings in the unit with code '{codes[0]}', which is no energy; download those of use")
    header = ["start", "duration (s)"]
    rows: dict[tuple[str, str, int], list[str]] = {}
    for position, (code, kind, readings) in enumerate(known, start=1):
        name = _DIRECTIONS.get(_field(kind, "flowDirection"), "reading")
        name += f" {position}" if any(earlier.startswith(name) for earlier in header) else ""
        header.append(f"{name} [{_UNITS[code]}]")
        exponent = _field(kind, "powerOfTenMultiplier") or "0"
        # A start that comes twice keeps both rows, so that the clash is reported.
        seen: dict[str, int] = defaultdict(int)
        for reading in readings:
            start, duration, value = (_field(reading, tag) for tag in ("start", "duration", "value"))
            seen[start] += 1
            row = rows.setdefault((start, duration, seen[start]), [_stamp(start), duration] + [""] * len(known))
            row[position + 1] = value and f"{value}e{exponent}"
    table = [header, *rows.values()]
    if not all(row[1].isdecimal() and int(row[1]) for row in table[1:]):
        table = [[row[0], *row[2:]] for row in table]
    of_demand = frozenset(position for position, name in enumerate(table[0]) if name.endswith("[W]"))
    aside = of_demand if len(of_demand) < len(known) else frozenset()
    return Grid(table, range(len(table)), has_header=True, side_columns=aside)


def _stamp(unix_time: str) -> str:
    with suppress(ValueError, OverflowError, OSError):
        return datetime.fromtimestamp(float(unix_time), UTC).isoformat()
    return unix_time
