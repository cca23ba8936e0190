"""The keys of scenario branches that are clustered from data."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from ies_cli.case.base import Name, Schema, as_list
from ies_cli.case.series.forms import Months, Series


class Clustered(Schema):
    """A set of branches, each with a daily profile for one series, and with probabilities from the data."""

    series: Name
    """The dotted path of the series."""
    branches: Annotated[int, Field(ge=2, le=20)] = 2
    """How many. They are numbered from the lowest."""
    by: Literal["hour", "day"] = "hour"
    """Cluster the values of each hour of the day by themselves, or whole days."""
    history: (
        Annotated[
            list[Series], Field(min_length=1), BeforeValidator(as_list, json_schema_input_type=Series | list[Series])
        ]
        | None
    ) = None
    """One or more years of data. Default: the series itself, which then has to span a year."""
    months: dict[Name, Months] = Field(default_factory=dict)
    """For each of `time.days`, the months whose days it draws on. Default: all."""
