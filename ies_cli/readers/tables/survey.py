"""How a table is understood, column by column, and the keys with which a case can read it."""

from contextlib import suppress
from typing import Any

import numpy as np

from ies_cli.case.calendar import Calendar
from ies_cli.case.series.file import FileSeries
from ies_cli.case.units.parsing import Quantity, Unit, parse_unit
from ies_cli.errors import InputError
from ies_cli.readers.tables.conversion import as_rates, choose_unit
from ies_cli.readers.tables.headers import title_unit
from ies_cli.readers.tables.layout import Column
from ies_cli.readers.tables.reader import TableReader, label
from ies_cli.readers.tables.readings import Readings, readings_of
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


class _Survey:
    def __init__(self, reader: TableReader, spec: FileSeries, table: Table, site_zone: str | None) -> None:
        self.reader, self.spec, self.table = reader, spec, table
        self.timeline = table.timeline(spec.date_order, spec.stamps)
        self.needs: dict[str, Any] = {}
        self.zone = spec.timezone or table.zone
        is_utc = self.zone is not None and str(parse_zone(self.zone)) == "UTC"
        if self.timeline and (offsets := self.timeline.offsets) is not None:
            is_utc = not offsets.any()
            self.zone = "UTC" if is_utc else "the offset in each stamp"
        if site_zone or is_utc:
            self.needs["site"] = {"timezone": site_zone or "UTC"}
        year = reader.stamped_year(spec) or Calendar.year
        if not self.timeline and len(table.lines) in ([366] if table.day_columns else _ROWS_OF_A_LEAP_YEAR):
            year, self.needs["time"] = _LEAP_YEAR, {"year": _LEAP_YEAR}
        self.calendar = Calendar(1, year, (), self.needs.get("site", {}).get("timezone"))

    def of_table(self) -> dict[str, Any]:
        table, timeline = self.table, self.timeline
        if self.spec.column:
            parts = [[column] for column in table.select(self.spec.column)]
        else:
            parts = [table.day_columns] if table.day_columns else [[column] for column in table.value_columns]
        if not parts:
            raise InputError("has stamps but no column of values")
        time: dict[str, Any] = dict.fromkeys(("step", "step_minutes", "start", "end"))
        if timeline:
            start, end = int(timeline.starts.min()), int((timeline.starts + timeline.durations).max())
            time |= {"start": show_time(start, timeline.has_year), "end": show_time(end, timeline.has_year)}
        with suppress(InputError):
            step = self.readings(parts[0]).step
            time |= {"step": show_duration(step), "step_minutes": step / 60}
        return {
            "sheet": self.spec.sheet,
            "rows": len(table.lines),
            "lines": [int(table.lines.min()), int(table.lines.max())],
            "time_columns": [column.name for column in table.time_columns.roles.values()],
            **time,
            "timezone": self.zone,
            "case_needs": self.needs,
            "columns": [self.of_column(part) for part in parts[:MOST_COLUMNS]],
            "columns_not_shown": max(len(parts) - MOST_COLUMNS, 0),
        }

    def readings(self, part: list[Column]) -> Readings:
        """However few the rows are."""
        return readings_of(self.table, part, self.spec.model_copy(update={"repeat": True}), self.calendar, [])

    def of_column(self, part: list[Column]) -> dict[str, Any]:
        name = part[0].name if len(part) == 1 else f"{part[0].name} to {part[-1].name}"
        facts: dict[str, Any] = {"name": name}
        facts |= dict.fromkeys(("unit", "quantity", "least", "mean", "peak", "missing", "total_kwh", "kwh_a_year"))
        facts |= {"series": None, "warnings": [], "error": None}
        try:
            self.fill_in(facts, part)
        except InputError as error:
            facts["error"] = str(error).removeprefix(label(self.spec) + ": ")
        return facts

    def fill_in(self, facts: dict[str, Any], part: list[Column]) -> None:
        values = np.concatenate([self.table.numbers(column) for column in part])
        if not len(known := values[~np.isnan(values)]):
            raise InputError("has no values")
        facts |= {"least": float(known.min()), "mean": float(known.mean()), "peak": float(known.max())}
        shown = parse_unit(self.spec.unit or "") or self.table.unit(part[0]) or title_unit(self.table.titles, None)
        facts["unit"] = shown.text if isinstance(shown, Unit) else shown
        quantity: Quantity = shown.quantity if isinstance(shown, Unit) and shown.quantity != "energy" else "power"
        readings = self.readings(part)
        facts["missing"] = _missing(readings)
        if isinstance(shown, str):
            raise InputError(f"{shown} does not convert to kW, a price or a ratio; give unit and scale to use it")
        facts["quantity"] = quantity
        if quantity == "power":
            rates = as_rates(readings, choose_unit(self.table, part[0], self.spec, quantity, None, []), quantity, None)
            facts["total_kwh"] = float(np.nansum(rates[0].values * readings.durations) / HOUR)
        spec, (year, notes) = self.first_that_reads(part, quantity, readings)
        facts["series"] = spec.model_dump(exclude_defaults=True) | ({"column": part[0].name} if spec.column else {})
        facts["warnings"] = [note.removeprefix(label(spec) + ": ") for note in notes]
        facts["kwh_a_year"] = self.calendar.annual_total(year) if quantity == "power" else None

    def first_that_reads(
        self, part: list[Column], quantity: Quantity, readings: Readings
    ) -> tuple[FileSeries, tuple[np.ndarray, list[str]]]:
        is_one_of_many = len(part) == 1 and (len(self.table.value_columns) > 1 or bool(self.spec.column))
        plain = self.spec.model_copy(update={"column": [part[0].name] if is_one_of_many else None})
        is_short = int(readings.durations[~np.isnan(readings.values)].sum()) < _NEARLY_A_YEAR
        weighted = plain.model_copy(update={"weight": is_short and not plain.repeat})
        for spec in (plain, weighted)[: 1 + is_short]:
            with suppress(InputError):
                return spec, self.reader.read(spec, quantity, self.calendar)
        filled = weighted.model_copy(update={"fill": "interpolate" if plain.fill is None else plain.fill})
        return filled, self.reader.read(filled, quantity, self.calendar)


def _missing(readings: Readings) -> int:
    """Steps without a value between the first row and the last, be the row empty or absent."""
    span = readings.ends.max() - readings.starts.min()
    absent = max(round((span - readings.durations.sum()) / readings.step), 0)
    return int(np.isnan(readings.values).sum()) + absent
