"""The keys for planning under risk."""

from typing import Annotated

from pydantic import Field

from ies_cli.case.base import Schema, Share


class Chance(Schema):
    """A promise that may be broken on a share of all days, counted by probability."""

    risk: Share
    """That share."""
    joint: bool = True
    """Whether a day counts as soon as any vehicle or node falls short, or each has a share of its own."""


class RiskAversion(Schema):
    """Minimise (1 - weight) x the expected cost + weight x its conditional value at risk."""

    weight: Annotated[float, Field(ge=0, le=0.999)]
    """0 is indifferent to risk. Below 1, so that good scenarios are still run well."""
    level: Annotated[float, Field(ge=0, lt=1)] = 0.95
    """The conditional value at risk is the mean cost of the dearest 1 - level of the scenarios."""
