"""The keys of a series that comes from a table."""

from typing import Literal

from ies_cli.case.base import Name, Names, NonNegative, Schema


class FileSeries(Schema):
    """A column of a table."""

    file: Name
    """Path of the table, relative to the case file."""
    column: Names | None = None
    """A header, or a list of headers to add. May be left out where the file has one numeric column."""
    unit: Name | None = None
    """The unit of the values, such as MW, kWh or EUR/MWh."""
    scale: float = 1
    """Multiplies every value."""
    annual_total: NonNegative | None = None
    """Rescales the series to so many kWh a year."""
    sheet: Name | None = None
    """The sheet of a workbook."""
    timezone: Name | None = None
    """The time zone of the file's stamps, such as UTC or Europe/Berlin."""
    fill: Literal["interpolate", "previous", "zero"] | float | None = None
    """How to fill gaps. Without it a gap is an error."""
