"""The keys of scenarios that are days sampled from the year."""

from typing import Annotated, Literal

from pydantic import Field

from ies_cli.case.base import Schema


class Sampled(Schema):
    """Plan on scenarios of one day each, made from the case's year. They take the place of typical days."""

    count: Annotated[int, Field(ge=2, le=10_000)] = 100
    """How many days. Each is combined with every other scenario of the case."""
    method: Literal["moments", "resample", "reduce"] = "moments"
    """New days with the year's four moments and correlations, real days at random, or the most representative ones."""
    seed: Annotated[int, Field(ge=0)] = 0
    """The same seed gives the same days. `reduce` draws nothing."""
