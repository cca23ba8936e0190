"""The keys of `uncertainty`: scenarios, risk, sampled days and the distributions of Monte Carlo."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from ies_cli.case.base import Name, Schema, Share, one_or_list
from ies_cli.case.series.forms import Months, Series

Pair = list[float]
SHAPES = ("uniform", "normal", "triangular", "lognormal", "beta")


class Distribution(Schema):
    """How one number of the case is spread. Give exactly one shape."""

    uniform: Pair | None = Field(default=None, min_length=2, max_length=2)
    """[low, high]."""
    normal: Pair | None = Field(default=None, min_length=2, max_length=2)
    """[mean, standard deviation]."""
    triangular: Pair | None = Field(default=None, min_length=3, max_length=3)
    """[low, mode, high]."""
    lognormal: Pair | None = Field(default=None, min_length=2, max_length=2)
    """[mean, standard deviation] of the number itself, not of its logarithm."""
    beta: Pair | None = Field(default=None, min_length=2, max_length=2)
    """[alpha, beta], stretched from `min` (default 0) to `max` (default 1)."""
    min: float | None = None
    """The distribution is cut off below this."""
    max: float | None = None
    """The distribution is cut off above this."""
    apply: Literal["value", "factor"] = "value"
    """Whether a draw takes the place of what the case says, or multiplies it."""
    also: list[str] = Field(default_factory=list)
    """Other dotted paths that get the same draw."""

    @property
    def shape(self) -> tuple[str, list[float]]:
        return next((name, getattr(self, name)) for name in SHAPES if getattr(self, name))

    @model_validator(mode="after")
    def _sound(self) -> Self:
        if sum(getattr(self, name) is not None for name in SHAPES) != 1:
            raise ValueError(f"needs exactly one of {', '.join(SHAPES)}, as in {{uniform: [0.9, 1.1]}}")
        name, numbers = self.shape
        if name in ("uniform", "triangular") and (numbers != sorted(numbers) or numbers[0] == numbers[-1]):
            raise ValueError(f"the numbers of {name} must rise from low to high")
        if name in ("normal", "lognormal", "beta") and any(n <= 0 for n in numbers[name == "normal" :]):
            spread = "the standard deviation" if name == "normal" else "both numbers"
            raise ValueError(f"{spread} of {name} must be above 0")
        low = self.min if self.min is not None or name != "beta" else 0
        high = self.max if self.max is not None or name != "beta" else 1
        if low is not None and high is not None and low >= high:
            raise ValueError("min must be below max")
        return self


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


class Clustered(Schema):
    """A set of branches, each with a daily profile for one series, and with probabilities from the data."""

    series: Name
    """The dotted path of the series."""
    branches: Annotated[int, Field(ge=2, le=20)] = 2
    """How many. They are numbered from the lowest."""
    by: Literal["hour", "day"] = "hour"
    """Cluster the values of each hour of the day by themselves, or whole days."""
    history: Annotated[list[Series], Field(min_length=1), one_or_list(Series)] | None = None
    """One or more years of data. Default: the series itself, which then has to span a year."""
    months: dict[Name, Months] = Field(default_factory=dict)
    """For each of `time.days`, the months whose days it draws on. Default: all."""


class Sampled(Schema):
    """Plan on scenarios of one day each, made from the case's year. They take the place of typical days."""

    count: Annotated[int, Field(ge=2, le=10_000)] = 100
    """How many days. Each is combined with every other scenario of the case."""
    method: Literal["moments", "resample", "reduce"] = "moments"
    """New days with the year's four moments and correlations, real days at random, or the most representative ones."""
    seed: Annotated[int, Field(ge=0)] = 0
    """The same seed gives the same days. `reduce` draws nothing."""


class Markov(Schema):
    """Demand, sun and wind follow first-order chains, fitted within each typical day's cluster."""

    states: Annotated[int, Field(ge=1, le=100)] = 16
    """Into how many classes of equal frequency each hour's values fall."""
    more_years: list[dict[Name, Series]] = Field(default_factory=list)
    """Further years of data. Each gives series by their dotted paths."""


class Branch(Schema):
    """One future, or one branch of a tree of them."""

    probability: Share
    """Those of one set add up to 1."""
    scale: dict[Name, float] = Field(default_factory=dict)
    """Factors on operating data, by dotted path; * stands for any name."""
    set: dict[Name, Any] = Field(default_factory=dict)
    """Other values for operating data, by dotted path. Applied before any `scale`."""


class Uncertainty(Schema):
    """Futures that one design must serve. Operation is planned for each."""

    scenarios: dict[Name, Branch] = Field(default_factory=dict)
    """The futures, one by one."""
    tree: dict[Name, dict[Name, Branch]] = Field(default_factory=dict)
    """Independent sets of branches. Every combination is a scenario."""
    clustered: dict[Name, Clustered] = Field(default_factory=dict)
    """Further independent sets of branches, drawn from data."""
    risk: RiskAversion | None = None
    """Weigh the dearest scenarios more."""
    sampled: Sampled | None = None
    """Scenarios of one day each, made from the year, in place of typical days."""
    markov: Markov | None = None
    """For `ies montecarlo`: simulated years of demand, sun and wind."""
    distributions: dict[Name, Distribution] = Field(default_factory=dict)
    """For `ies montecarlo`: how numbers of the case are spread, by dotted path."""
