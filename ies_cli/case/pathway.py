"""The keys of a pathway: investment periods, and what changes from year to year."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Discriminator, Field, Tag, model_validator

from ies_cli.case.base import FIRST_YEAR, LAST_YEAR, CalendarYear, Name, NonNegative, Schema, is_number, one_or_list
from ies_cli.case.business import LONGEST

MOST_PERIODS = 30


def _by_years(values: dict[str, Any]) -> dict[str, Any]:
    for key in values:
        if not (key.isascii() and key.isdigit() and len(key) == 4 and FIRST_YEAR <= int(key) <= LAST_YEAR):
            raise ValueError(f"{key} is no year from {FIRST_YEAR} to {LAST_YEAR}; write it as in {{2030: 1, 2040: 2}}")
    return dict(sorted(values.items()))


Values = Annotated[dict[Name, Any], Field(min_length=1), AfterValidator(_by_years)]
Numbers = Annotated[dict[Name, NonNegative], Field(min_length=1), AfterValidator(_by_years)]


class Pathway(Schema):
    """Plan what to build in which year. Each period runs on the values of its first year."""

    years: Annotated[list[CalendarYear], Field(min_length=1, max_length=MOST_PERIODS), one_or_list(CalendarYear)]
    """Each period's first year, in which things are built."""
    end: CalendarYear
    """The first year that is not covered."""
    set: dict[Name, Values] = Field(default_factory=dict)
    """By dotted path and year, other values. Numbers run straight between the years; any other value holds from its
    year on. Before the first, the case's own holds."""
    scale: dict[Name, Numbers] = Field(default_factory=dict)
    """The same for factors on numbers and series. They apply after `set`, and in every scenario."""
    carbon_budget: float | None = None
    """The most expected tonnes of CO2 in all years together."""
    investment_budget: (
        Annotated[
            Annotated[NonNegative, Tag("<number>")] | Annotated[Numbers, Tag("<by year>")],
            Discriminator(lambda value: "<by year>" if isinstance(value, dict) else "<number>"),
        ]
        | None
    ) = None
    """The most that is invested at the start of each period, before grants: one sum, or sums by year."""
    foresight: Literal["perfect", "myopic"] = "perfect"
    """`myopic` plans each period as if its values held for good, and reports what that costs."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if any(first >= second for first, second in pairwise(self.years)):
            raise ValueError("the years must rise")
        if self.end <= self.years[-1]:
            raise ValueError(f"end is the first year that is not covered, so it must lie after {self.years[-1]}")
        if self.length > LONGEST:
            raise ValueError(f"covers {self.length} years; the limit is {LONGEST}")
        return self

    @property
    def length(self) -> int:
        return self.end - self.years[0]

    @property
    def spans(self) -> list[tuple[int, int]]:
        """Each period's first year, and that of the next."""
        return list(pairwise([*self.years, self.end]))


def value_in(year: int, by_year: Mapping[str, Any]) -> Any:
    """None before the first of the years, which are in order."""
    before = [(int(key), value) for key, value in by_year.items() if int(key) <= year]
    if not before:
        return None
    (since, value), later = before[-1], list(by_year.items())[len(before) :]
    if later and since < year and is_number(value) and is_number(later[0][1]):
        return value + (later[0][1] - value) * (year - since) / (int(later[0][0]) - since)
    return value


def serves(built: int, lifetime: float | None, year: int) -> bool:
    """Whether plant still stands in the period that starts in this year."""
    return built <= year < built + (lifetime or float("inf"))
