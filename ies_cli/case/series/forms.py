"""The forms of a series, and the mark that makes a key operating data."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from math import inf
from typing import Annotated, Any, Self

from pydantic import Discriminator, Field, PlainValidator, Tag, model_validator

from ies_cli.case.base import MonthlyTotals, Name, NonNegative, Positive, Schema, one_or_list
from ies_cli.case.series import clock
from ies_cli.case.series.file import FileSeries
from ies_cli.case.series.season import checked_dates
from ies_cli.case.series.weather import DegreeHoursSeries, HeatPumpSeries, PvSeries, SolarThermalSeries, WindSeries
from ies_cli.case.units.parsing import Quantity
from ies_cli.errors import KeyPath


def parsed_by(parse: Callable[[Any], object]) -> PlainValidator:
    def check(value: Any) -> Any:
        if not parse(value):
            raise ValueError("is an empty list")
        return value

    return PlainValidator(check, json_schema_input_type=clock.Ranges)


Hours = Annotated[clock.Ranges, parsed_by(clock.minute_ranges)]
Months = Annotated[clock.Ranges, parsed_by(clock.month_numbers)]
Weekdays = Annotated[clock.Ranges, parsed_by(clock.weekday_numbers)]
Dates = Annotated[clock.Ranges, parsed_by(checked_dates)]


class Window(Schema):
    """The times that meet all of its keys."""

    hours: Hours | None = None
    """8-11 is 08:00 up to 11:00; 22-6 crosses midnight; a list joins ranges."""
    months: Months | None = None
    """6-9 includes both ends; 11-2 crosses the new year."""
    weekdays: Weekdays | None = None
    """mon-fri, [sat, sun], or numbers with Monday as 1."""
    dates: Dates | None = None
    """07-18, 2023-07-18, last mon of may or 15 nov - 15 mar; a list joins them."""
    holidays: bool | None = None
    """true: only on `time.holidays`; false: never on them. Default: they count as the weekday that they are."""


class Rule(Window):
    """A value, and when it holds."""

    value: float
    """The value in that window."""


class TimeOfUse(Schema):
    time_of_use: list[Rule] = Field(min_length=1)
    """The first rule that matches wins. Together they must cover all the time."""


class Daily(Schema):
    daily: list[float]
    """One value a step, the same every day."""


class ByDay(Schema):
    days: dict[Name, list[float]]
    """One list for each given day."""


def _form(value: Any) -> str | None:
    if isinstance(value, Schema):
        value = type(value).model_fields
    if isinstance(value, dict):
        return next((f"<{key}>" for key in FORMS if key in value), None)
    return None if isinstance(value, list) else "<number>"


_BY_FORM = Discriminator(_form, custom_error_type="series_form", custom_error_message="not a series")
_Single = (
    Annotated[float, Tag("<number>")]
    | Annotated[FileSeries, Tag("<file>")]
    | Annotated[Daily, Tag("<daily>")]
    | Annotated[ByDay, Tag("<days>")]
    | Annotated[TimeOfUse, Tag("<time_of_use>")]
    | Annotated[PvSeries, Tag("<pv>")]
    | Annotated[SolarThermalSeries, Tag("<solar_thermal>")]
    | Annotated[WindSeries, Tag("<wind>")]
    | Annotated[HeatPumpSeries, Tag("<heat_pump>")]
    | Annotated[DegreeHoursSeries, Tag("<degree_hours>")]
)
Term = Annotated[_Single, _BY_FORM]
Terms = Annotated[list[Term], Field(min_length=1, max_length=100), one_or_list(Term)]


class Sum(Schema):
    """Series that are added or taken off, such as a meter less its chiller, or a spot price plus a fee."""

    sum: Terms
    """The series to add, in any form but a sum."""
    minus: Terms | None = None
    """The series to take off."""
    at_least: float | None = None
    """A lower result is raised to this, such as 0 where two meters disagree."""
    annual_total: NonNegative | None = None
    """Then rescales it to so many kWh a year."""
    monthly_totals: MonthlyTotals | None = None
    """Or each month to so many kWh, January to December."""
    peak: Positive | None = None
    """Or its highest step to so many kW. With `annual_total` too, it is raised to the power that meets both."""
    scale: float = 1
    """Multiplies last, such as 1.19 for a tax on the whole price."""

    @model_validator(mode="after")
    def _one_kind_of_total(self) -> Self:
        if self.annual_total is not None and self.monthly_totals:
            raise ValueError("give either annual_total or monthly_totals, not both")
        if self.peak and self.monthly_totals:
            raise ValueError("give either peak or monthly_totals, not both")
        return self


FORMS: dict[str, type[Schema]] = {
    "sum": Sum,
    "file": FileSeries,
    "daily": Daily,
    "days": ByDay,
    "time_of_use": TimeOfUse,
    "pv": PvSeries,
    "solar_thermal": SolarThermalSeries,
    "wind": WindSeries,
    "heat_pump": HeatPumpSeries,
    "degree_hours": DegreeHoursSeries,
}


Series = Annotated[_Single | Annotated[Sum, Tag("<sum>")], _BY_FORM]


@dataclass(frozen=True)
class Operating:
    """Marks a key as operating data: it takes a series, and may differ by scenario."""

    quantity: Quantity
    low: float = -inf
    high: float = inf
    above_low: bool = False
    """The value `low` itself is out of range."""
    extensive: bool = False
    """An amount, such as a demand or a yield, as against a level, such as a price or a COP."""


DEMAND = Operating("power", 0, extensive=True)
Price = Annotated[Series, Operating("price")]
Efficiency = Annotated[Series, Operating("ratio", 0, 1, above_low=True)]


def operating_data(part: Any, path: KeyPath = ()) -> Iterator[tuple[KeyPath, Series, Operating]]:
    """Every series below a part of the case, in an order that does not depend on the order of keys."""
    if isinstance(part, dict):
        for name in sorted(part):
            yield from operating_data(part[name], (*path, name))
    elif isinstance(part, Schema):
        for key, field in type(part).model_fields.items():
            value = getattr(part, key)
            mark = next((mark for mark in field.metadata if isinstance(mark, Operating)), None)
            if mark is None:
                yield from operating_data(value, (*path, key))
            elif isinstance(value, dict):
                yield from (((*path, key, name), value[name], mark) for name in sorted(value))
            elif value is not None:
                yield (*path, key), value, mark
