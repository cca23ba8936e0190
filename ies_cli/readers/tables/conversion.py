"""Which unit a column is in, and its values as rates in the model's unit."""

import re
from dataclasses import replace
from math import isclose

from ies_cli.case.series.file import FileSeries, Fill
from ies_cli.case.units.parsing import EXAMPLES, NOUNS, Quantity, Unit, parse_unit
from ies_cli.errors import InputError
from ies_cli.readers.tables.intervals import Readings
from ies_cli.readers.tables.layout import Column
from ies_cli.readers.tables.registers import only_rises
from ies_cli.readers.tables.stamps.dates import DAY, HOUR, show_duration
from ies_cli.readers.tables.table import Table

_SHARE = Unit("share", "ratio", 1)
_VOLUME = re.compile("m3|ft3|[cm]cf|gal|gallons|lit(re|er)s", re.IGNORECASE)
_KWH = Unit("kWh", "energy", 1)


def _suits(unit: Unit | str | None, quantity: Quantity) -> bool:
    return isinstance(unit, Unit) and (unit.quantity == quantity or (unit.quantity, quantity) == ("energy", "power"))


def choose_unit(
    table: Table, column: Column, spec: FileSeries, quantity: Quantity, currency: str | None, notes: list[str]
) -> Unit | None:
    """None where the values are to be taken as they stand."""
    unit = _written_unit(table, column, spec, quantity, currency, notes)
    # A spreadsheet shows 60%, and holds 0.6.
    is_share = (
        unit and column.position in table.grid.percent_columns and (unit.quantity, unit.factor) == ("ratio", 0.01)
    )
    return _SHARE if is_share else unit


def counted_in(unit: Unit | None, column: Column, notes: list[str]) -> Unit:
    """The unit of a register."""
    if unit is None:
        notes.append("its register is taken to count kWh, before scale; add unit to confirm or change it")
    elif unit.quantity != "energy":
        raise InputError(
            f"column {column.name} is in {unit.text}, but a register counts energy; give unit, such as kWh"
        )
    return unit or _KWH


def as_amounts(table: Table, column: Column, readings: Readings, notes: list[str]) -> Unit | None:
    """So many m³ for a day or a month are no rate."""
    shown = table.unit(column)
    if readings.step < DAY or not (isinstance(shown, str) and _VOLUME.fullmatch(shown)):
        return None
    notes.append(f"column {column.name} has the {shown} of each row, which scale or a total turns into kWh")
    return _KWH


def _written_unit(
    table: Table, column: Column, spec: FileSeries, quantity: Quantity, currency: str | None, notes: list[str]
) -> Unit | None:
    shown = table.unit(column, currency)
    if spec.unit is not None:
        unit = _stated(spec.unit, quantity, currency)
        if isinstance(shown, Unit) and (shown.quantity != unit.quantity or not isclose(shown.factor, unit.factor)):
            notes.append(f"column {column.name} says {shown.text}, but is read as {unit.text}, as unit asks")
    elif isinstance(shown, Unit) and _suits(shown, quantity):
        unit = shown
        if unit.factor != 1 and isclose(spec.scale, unit.factor):
            notes.append(f"column {column.name} is converted from {unit.text} and then scaled too; is scale needed?")
    elif shown is not None:
        _accept_unsuited(column, shown, spec, quantity, notes)
        return None
    elif (announced := table.announced_unit(column, currency)) and _suits(announced, quantity):
        unit = announced
        notes.append(f"is read in {unit.text}, as the text around its table says; add unit to confirm or change it")
    else:
        return None
    if unit.clashes_with(currency) and spec.scale == 1:
        notes.append(f"is in {unit.text}, but the case is in {currency}; give the exchange rate as scale")
    return unit


def _stated(text: str, quantity: Quantity, currency: str | None) -> Unit:
    unit = parse_unit(text, currency)
    if unit is not None and _suits(unit, quantity):
        return unit
    cause = "is not a known unit" if unit is None else f"measures {NOUNS[unit.quantity]}, not {NOUNS[quantity]}"
    per_row = f", or for the energy in each row {EXAMPLES['energy']}" if quantity == "power" else ""
    raise InputError(f"unit {text} {cause}; use {EXAMPLES[quantity]}{per_row}")


def _accept_unsuited(column: Column, shown: Unit | str, spec: FileSeries, quantity: Quantity, notes: list[str]) -> None:
    """A column in another kind of unit is likely the wrong column, unless the user rescales it."""
    text = shown.text if isinstance(shown, Unit) else shown
    cause = f"column {column.name} is in {text}, which does not convert to {NOUNS[quantity]}"
    if spec.annual_total is not None or spec.monthly_totals:
        return
    if quantity != "ratio" and spec.scale == 1:
        raise InputError(f"{cause}; choose another column, or give unit ({EXAMPLES[quantity]}) and scale")
    if spec.scale == 1:
        notes.append(f"{cause}; its values are taken as they stand")


def as_rates(
    readings: Readings, unit: Unit | None, quantity: Quantity, fill: Fill | None
) -> tuple[Readings, Fill | None]:
    """The readings and a number to fill with in the model's unit; the energy of a row becomes its mean power."""
    if unit is None:
        return readings, fill
    is_per_row = unit.quantity != quantity
    hours, usual_hours = (readings.durations / HOUR, readings.step / HOUR) if is_per_row else (1, 1)
    if isinstance(fill, int | float):
        fill = fill * unit.factor / usual_hours
    return replace(readings, values=readings.values * unit.factor / hours), fill


def doubts_about_power(readings: Readings, unit_is_open: bool, may_count_up: bool) -> list[str]:
    doubts = []
    step = show_duration(readings.step)
    if unit_is_open and readings.step != HOUR:
        doubts.append(
            f"gives no unit, and is read as kW; add unit: kW to confirm it, or the file's own, such as unit: W, "
            f"or unit: kWh for kWh per {step}"
        )
    if readings.step > 6 * HOUR:
        doubts.append(f"has one value for {step}, so it shows no peaks, and plant sized on it may be too small")
    if may_count_up and only_rises(readings.values):
        doubts.append("only ever rises, like a meter's register; if it is one, add cumulative: true")
    return doubts
