"""The keys of a building's retrofit options."""

from typing import Annotated

from ies_cli.case.base import Buildable, Name, NonNegative, Positive, Schema
from ies_cli.case.series.forms import Operating, Series


class Replacement(Schema):
    """A part of the investment that is spent again later."""

    year: NonNegative
    """Years after the first investment."""
    share: NonNegative
    """The share of the investment that is spent again."""


class RetrofitOption(Buildable):
    """One way to carry out a measure. At most one option of a group is taken."""

    capex: NonNegative
    """The whole investment."""
    lifetime: Positive | None = None
    """Years over which it is spread."""
    saves: Annotated[dict[Name, Series], Operating("ratio", high=1)]
    """The share of the building's demand that is saved, by carrier. It may be negative."""
    replacement: Replacement | None = None
    """A later replacement."""
