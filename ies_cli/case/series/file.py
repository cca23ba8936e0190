"""The keys of a series that comes from a table."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ies_cli.case.base import MonthlyTotals, Name, Names, NonNegative, Schema

DateOrder = Literal["dmy", "mdy", "ymd"]
DecimalMark = Literal[".", ","]
Fill = Literal["interpolate", "previous", "zero"] | float
StampPosition = Literal["start", "end", "ignore"]


class FileSeries(Schema):
    """A column of a table."""

    file: Name
    """Path of the table, relative to the case file: CSV or other text, xlsx, Parquet, NetCDF, Green Button XML or
    NEM12, perhaps zipped or gzipped."""
    column: Names | None = None
    """A header, or a list of headers to add. Columns also go by number, from 1.
    May be left out where the file has one numeric column, or one row a day."""
    rows: dict[Name, Names] | None = None
    """In a long table, by header, the value that the rows must have there. The series of several values are added."""
    cumulative: bool | None = None
    """Whether the values are readings of a register that counts up, of which the differences are taken.
    Default: where an energy only rises."""
    unit: Name | None = None
    """The unit of the values, such as MW, kWh (in each row) or EUR/MWh. Default: the one in the header."""
    scale: float = 1
    """Multiplies every value, after the unit is converted."""
    annual_total: NonNegative | None = None
    """Rescales the series to so many kWh a year, before `scale` multiplies it."""
    monthly_totals: MonthlyTotals | None = None
    """In place of `annual_total`: rescales each month to so many kWh, January to December."""
    sheet: Name | None = None
    """The sheet of a workbook, or the file in an archive. May be left out where only one sheet has the column."""
    timezone: Name | None = None
    """The time zone of the file's stamps, such as UTC, UTC+1 or Europe/Berlin. Default: the one that the file
    names or its source implies, or else the site's wall clock."""
    fill: Fill | None = None
    """How to fill gaps; a number is in the file's unit. Without it a gap is an error."""
    repeat: bool = False
    """Repeats a file that is shorter than a year, in whole weeks where it has them, until the year is full."""
    weight: bool = False
    """Lets the days of a file that is shorter than a year, such as sample weeks, stand for those that it lacks:
    in equal shares, each for days of its own weekday and the nearest season."""
    stamps: StampPosition | None = None
    """Whether a stamp marks the start or the end of its interval; `ignore` takes the rows in order from 1 January.
    Default: as the file shows."""
    step_minutes: Annotated[int, Field(ge=1, le=1440)] | None = None
    """The time from row to row in a file without stamps. Default: from the number of rows."""
    date_order: DateOrder | None = None
    """The order of day, month and year in dates such as 01/02/2024. Needed only where the column does not show it."""
    decimal: DecimalMark | None = None
    """The decimal mark. Needed only where all numbers look like 1,234 or 1.234."""
    encoding: Name | None = None
    """The code page of a text file that is not Unicode, such as cp1250 or shift_jis. Default: detected."""

    @model_validator(mode="after")
    def _one_way_to_a_year(self) -> Self:
        if self.repeat and self.weight:
            raise ValueError("give either repeat or weight, not both")
        if self.annual_total is not None and self.monthly_totals:
            raise ValueError("give either annual_total or monthly_totals, not both")
        return self
