"""The keys of `time`."""

from typing import Annotated, Literal

from pydantic import Discriminator, Field, Tag

from ies_cli.case.base import Name, Positive, Schema

DayCount = Annotated[
    Annotated[int, Field(ge=1, le=366), Tag("<count>")] | Annotated[Literal["all"], Tag("<word>")],
    Discriminator(lambda value: "<word>" if isinstance(value, str) else "<count>"),
]


class Time(Schema):
    """The days and steps on which the plan is made."""

    typical_days: DayCount | None = None
    """Cluster the year into so many days, plus each carrier's peak day; `all` is the whole year. Default 12."""
    days: Annotated[dict[Name, Positive], Field(min_length=1)] | None = None
    """Days given by hand: the name, and how many days a year it stands for."""
    step_hours: float = Field(default=1, json_schema_extra={"enum": [0.25, 0.5, 1, 2, 3, 4, 6]})
    """0.25, 0.5, 1, 2, 3, 4 or 6."""
    year: Annotated[int, Field(ge=1900, le=2200)] | None = None
    """The calendar. Default: that of the first demand file with time stamps, or else 2023."""
