"""How a table is understood, column by column, and the keys with which a case can read it."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ies_cli.case.calendar import Calendar
from ies_cli.case.series.file import FileSeries
from ies_cli.case.units.parsing import Quantity, Unit, parse_unit
from ies_cli.errors import InputError
from ies_cli.readers.tables.headers import is_money, is_price, is_weather
from ies_cli.readers.tables.intervals import Readings
from ies_cli.readers.tables.layout import Column
from ies_cli.readers.tables.long_tables import as_long_table
from ies_cli.readers.tables.reader import TableReader, label
from ies_cli.readers.tables.readings import readings_of
from ies_cli.readers.tables.registers import group_of, has_values, only_rises, partners_of
from ies_cli.readers.tables.sources import STANDARD
from ies_cli.readers.tables.stamps.dates import DAY, HOUR, show_duration, show_time
from ies_cli.readers.tables.stamps.zones import parse_zone
from ies_cli.readers.tables.table import Table

MOST_COLUMNS = 100
_NEARLY_A_YEAR = 358 * DAY
_LEAP_YEAR = 2024
_ROWS_OF_A_LEAP_YEAR = [366 * 24 * per_hour for per_hour in (1, 2, 4, 6, 12, 60)]


def survey_tables(reader: TableReader, spec: FileSeries, site_zone: str | None) -> list[dict[str, Any]]:
    """One entry for each table of the file. Each line for the case has been read as a case would read it."""
    tables = reader.tables(spec)
    if spec.column:
        tables = {name: table for name, table in tables.items() if table is reader.table(spec)}
    return [
        _Survey(reader, spec.model_copy(update={"sheet": name or None}), table, site_zone).of_table()
        for name, table in tables.items()
    ]


@dataclass(frozen=True)
class _Offer:
    """One line for a case."""

    name: str
    spec: FileSeries


class _Survey:
    def __init__(self, reader: TableReader, spec: FileSeries, table: Table, site_zone: str | None) -> None:
        self.reader, self.spec, self.whole = reader, spec, table
        self.long = as_long_table(table := reader.picked(spec)[0], spec)
        self.table = table = self.long.series(self.long.longest) if self.long else table
        self.timeline = table.timeline(spec.date_order, spec.stamps)
        self.needs: dict[str, Any] = {}
        self.zone = spec.timezone or table.zone or (table.source and table.source.zone)
        is_utc = self.zone not in (None, STANDARD) and str(parse_zone(str(self.zone))) == "UTC"
        if self.timeline and (offsets := self.timeline.offsets) is not None:
            is_utc = not offsets.any()
            self.zone = "UTC" if is_utc else "the offset in each stamp"
        if site_zone or (is_utc and table.longitude is None):
            self.needs["site"] = {"timezone": site_zone or "UTC"}
        year = reader.stamped_year(spec) or Calendar.year
        if not self.timeline and len(table.lines) in ([366] if table.day_columns else _ROWS_OF_A_LEAP_YEAR):
            year, self.needs["time"] = _LEAP_YEAR, {"year": _LEAP_YEAR}
        self.calendar = Calendar(1, year, (), self.needs.get("site", {}).get("timezone"))

    def of_table(self) -> dict[str, Any]:
        whole, timeline = self.whole, self.timeline
        if not (offers := self.offers()):
            raise InputError("has stamps but no column of values" + f"; {whole.grid.excuse}" * bool(whole.grid.excuse))
        time: dict[str, Any] = dict.fromkeys(("step", "step_minutes", "start", "end"))
        if timeline:
            start, end = int(timeline.starts.min()), int((timeline.starts + timeline.durations).max())
            time |= {"start": show_time(start, timeline.has_year), "end": show_time(end, timeline.has_year)}
        with suppress(InputError):
            step = self.readings(offers[0].spec, "ratio")[0].step
            time |= {"step": show_duration(step), "step_minutes": step / 60}
        return {
            "sheet": self.spec.sheet,
            "rows": len(whole.lines),
            "lines": [int(whole.lines.min()), int(whole.lines.max())],
            "time_columns": [column.name for column in self.table.time_columns.roles.values()],
            "label_columns": [column.name for column in self.long.columns] if self.long else [],
            **time,
            "timezone": self.zone,
            "case_needs": self.needs,
            "columns": [self.facts_of(offer) for offer in offers[:MOST_COLUMNS]],
            "columns_not_shown": max(len(offers) - MOST_COLUMNS, 0),
        }

    def offers(self) -> list[_Offer]:
        """Each column for each label of a long table. Registers that take turns come first, as their sum."""
        columns = list(self.column_offers())
        if (long := self.long) is None:
            return columns
        sums = dict.fromkeys(tuple(group) for each in long.labels[:MOST_COLUMNS] if len(group := long.group(each)) > 1)
        offers = []
        for labels in [*sums, *((each,) for each in long.labels)]:
            rows, name = (self.spec.rows or {}) | long.rows(*labels), " + ".join(map(", ".join, labels))
            for each in columns:
                own = f"{name}: {each.name}" if len(columns) > 1 else name
                offers.append(_Offer(own, each.spec.model_copy(update={"rows": rows})))
        return offers

    def column_offers(self) -> Iterator[_Offer]:
        table, spec = self.table, self.spec
        if (days := table.day_columns) and not spec.column:
            yield _Offer(f"{days[0].name} to {days[-1].name}", spec)
            return
        columns = table.select(spec.column) if spec.column else table.value_columns
        sums = dict.fromkeys(group for each in columns[:MOST_COLUMNS] if len(group := self.turns_of(each)) > 1)
        for group in [*sums, *((each,) for each in columns)]:
            is_one_of_many = len(table.value_columns) > 1 or spec.column
            names = list(map(table.reference, group)) if is_one_of_many else None
            shown = (
                each.name + f" (column {each.position + 1})" * (table.reference(each) != each.name) for each in group
            )
            yield _Offer(" + ".join(shown), spec.model_copy(update={"column": names}))

    def turns_of(self, column: Column) -> tuple[Column, ...]:
        table = self.table
        with suppress(InputError):
            group = group_of(column, partners_of(table, column), lambda each: each.name, partial(has_values, table))
            return tuple(sorted(group, key=lambda each: each.position))
        return ()

    def parts(self, spec: FileSeries) -> list[tuple[Table, list[Column]]]:
        return [(table, part) for table in self.reader.picked(spec) for part in table.parts(spec.column)]

    def readings(self, spec: FileSeries, quantity: Quantity) -> list[Readings]:
        """However few the rows are."""
        loose = spec.model_copy(update={"repeat": True, "cumulative": spec.cumulative if quantity == "power" else None})
        return [readings_of(table, part, loose, quantity, self.calendar, []) for table, part in self.parts(spec)]

    def facts_of(self, offer: _Offer) -> dict[str, Any]:
        facts: dict[str, Any] = {"name": offer.name}
        facts |= dict.fromkeys(("unit", "quantity", "least", "mean", "peak", "missing", "total_kwh", "kwh_a_year"))
        facts |= {"series": None, "assumes": "", "warnings": [], "error": None}
        try:
            self.fill_in(facts, offer.spec)
        except InputError as error:
            facts["error"] = str(error).removeprefix(label(self.spec) + ": ")
        return facts

    def fill_in(self, facts: dict[str, Any], spec: FileSeries) -> None:
        parts = self.parts(spec)
        values = np.concatenate([table.numbers(column)[~table.idle] for table, part in parts for column in part])
        table, (column, *_) = parts[0]
        if not len(known := values[~np.isnan(values)]):
            raise InputError("has no values" + f"; {table.grid.excuse}" * bool(table.grid.excuse))
        facts |= {"least": float(known.min()), "mean": float(known.mean()), "peak": float(known.max())}
        if is_money(column) and "/" not in (spec.unit or ""):
            raise InputError("is money, not a demand; if it is a price, give unit, such as EUR/MWh")
        shown = parse_unit(spec.unit or "") or table.unit(column) or table.announced_unit(column)
        facts["unit"] = shown.text if isinstance(shown, Unit) else shown
        quantity: Quantity = shown.quantity if isinstance(shown, Unit) and shown.quantity != "energy" else "power"
        if shown is None and is_weather(column):
            raise InputError("is weather, not a demand")
        quantity = "price" if shown is None and is_price(column) else quantity
        readings = self.readings(spec, quantity)[0]
        facts["missing"] = _missing(readings)
        if isinstance(shown, str) and spec.scale == 1:
            raise InputError(f"{shown} does not convert to kW, a price or a ratio; give unit and scale to use it")
        facts["quantity"] = quantity
        is_power = isinstance(shown, Unit) and shown.quantity == "power"
        if is_power and readings.step > DAY and re.search("demand|peak|max", column.name, re.IGNORECASE):
            raise InputError("is the peak of each bill, not its mean; take the column of energy")
        if shown is None and not readings.is_counted:
            spec, facts["assumes"] = _with_likely_unit(spec, quantity, readings)
        if quantity == "power":
            loose = spec.model_copy(update={"repeat": True})
            rates = [self.reader.rates(*part, loose, quantity, self.calendar, [])[0] for part in parts]
            facts["total_kwh"] = sum(float(np.nansum(each.values * each.durations)) for each in rates) / HOUR
        spec, (year, notes) = self.first_that_reads(spec, quantity, readings)
        facts["series"] = _as_written(spec.model_dump(exclude_defaults=True))
        facts["warnings"] = [note.removeprefix(label(spec) + ": ") for note in notes]
        facts["kwh_a_year"] = self.calendar.annual_total(year) if quantity == "power" else None

    def first_that_reads(
        self, plain: FileSeries, quantity: Quantity, readings: Readings
    ) -> tuple[FileSeries, tuple[np.ndarray, list[str]]]:
        is_short = int(readings.durations[~np.isnan(readings.values)].sum()) < _NEARLY_A_YEAR
        weighted = plain.model_copy(update={"weight": is_short and not plain.repeat})
        for spec in (plain, weighted)[: 1 + is_short]:
            with suppress(InputError):
                return spec, self.reader.read(spec, quantity, self.calendar)
        filled = weighted.model_copy(update={"fill": "interpolate" if plain.fill is None else plain.fill})
        found = self.reader.read(filled, quantity, self.calendar)
        if plain.fill is None and _is_blank_for_zero(readings):
            raise InputError(
                "is empty at the same hours of most days, so it cannot be told what to fill in; "
                "add fill: zero if nothing flowed then"
            )
        return filled, found


def _with_likely_unit(spec: FileSeries, quantity: Quantity, readings: Readings) -> tuple[FileSeries, str]:
    """For a column without a unit; and what the line then takes its values as, where that may be wrong."""
    if quantity == "price":
        return spec, "money per kWh; if they are per MWh or in cents, add unit"
    if spec.cumulative is None and readings.is_stamped and only_rises(readings.values):
        return spec.model_copy(update={"cumulative": True}), "the kWh on a register"
    if readings.step >= DAY:
        return spec.model_copy(update={"unit": "kWh"}), "kWh in each row"
    return spec, f"kW; if they are kWh per {show_duration(readings.step)}, add unit: kWh" * (readings.step != HOUR)


def _as_written(keys: dict[str, Any]) -> dict[str, Any]:
    """A list of one name is written as that name."""
    single = {key: value[0] for key, value in keys.items() if isinstance(value, list) and len(value) == 1}
    return keys | single | ({"rows": _as_written(keys["rows"])} if isinstance(keys.get("rows"), dict) else {})


def _is_blank_for_zero(readings: Readings) -> bool:
    """As a solar meter is by night. A line through such gaps would invent energy."""
    starts = readings.starts[~np.isnan(readings.values)]
    by_hour, days = np.bincount(starts % DAY // HOUR, minlength=24), len(np.unique(starts // DAY))
    return readings.step <= HOUR and days > 2 and bool((by_hour < 0.3 * by_hour.max()).any())


def _missing(readings: Readings) -> int:
    """Steps without a value between the first row and the last, be the row empty or absent."""
    span = readings.ends.max() - readings.starts.min()
    absent = max(round((span - readings.durations.sum()) / readings.step), 0)
    return int(np.isnan(readings.values).sum()) + absent
