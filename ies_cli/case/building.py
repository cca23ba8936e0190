"""The keys of a building and its retrofit options."""

from typing import Annotated

from pydantic import Field

from ies_cli.case.base import Name, NonNegative, Positive, Schema
from ies_cli.case.series import Operating, Series


class Replacement(Schema):
    """A part of the investment that is spent again later."""

    year: NonNegative
    """Years after the first investment."""
    share: NonNegative
    """The share of `capex` that is spent again."""


class RetrofitOption(Schema):
    """One way to carry out a measure. At most one option of a group is taken."""

    capex: NonNegative
    """The whole investment."""
    lifetime: Positive | None = None
    """Years over which it is spread."""
    saves: Annotated[dict[Name, Series], Operating("ratio", high=1)]
    """The share of the building's demand that is saved, by carrier. It may be negative."""
    replacement: Replacement | None = None
    """A later replacement."""


class Building(Schema):
    """A demand for energy at a node."""

    node: Name = "site"
    """Buildings at one node share one plant."""
    demand: Annotated[dict[Name, Series], Operating("power", 0, extensive=True)]
    """kW, by carrier."""
    retrofit: dict[Name, dict[Name, RetrofitOption]] = Field(default_factory=dict)
    """Groups of options. The savings of different groups add."""
