"""The keys of simulated years."""

from typing import Annotated

from pydantic import Field

from ies_cli.case.base import Name, Schema
from ies_cli.case.series.forms import Series


class Markov(Schema):
    """Demand, sun and wind follow first-order chains, fitted within each typical day's cluster."""

    states: Annotated[int, Field(ge=1, le=100)] = 16
    """Into how many classes of equal frequency each hour's values fall."""
    more_years: list[dict[Name, Series]] = Field(default_factory=list)
    """Further years of data. Each gives series by their dotted paths."""
