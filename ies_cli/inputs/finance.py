"""What the terms of a business case make of one unit of money, or of energy, year by year.

Every array runs from year 0, and is in real money. Investments fall in year 0, and all else at the end of a year.
"""

from collections.abc import Sequence
from functools import cached_property, lru_cache
from math import ceil, floor
from typing import NamedTuple

import numpy as np

from ies_cli.case.business import Depreciation
from ies_cli.case.schema import Case
from ies_cli.components.link.network import under_their_networks_terms
from ies_cli.components.renewable.schema import Renewable
from ies_cli.components.retrofit.schema import Replacement
from ies_cli.inputs.table import annuity

ROUNDING = 1e-9
# The parts of the cost, by how the business case treats them.
ANNUITIES = ("capital", "retrofit")
BILLED = ("energy", "demand_charges", "export", "standing_charges", "minimum_charges", "outage_energy")
UPKEEP = ("fixed_om", "variable_om", "starts", "running")
AS_GIVEN = "extension"
"""What Python adds to the objective is taken to be after tax."""
ON_INVESTMENTS = ("grants", "tax_credits", "depreciation")
ADDED = ("escalation", "incentives", "income_tax", *ON_INVESTMENTS)
"""The parts that `optimise` adds."""


class Life(NamedTuple):
    """Of an investment of 1."""

    paid: np.ndarray
    """The first time, and each time again."""
    left: float
    """What has been paid for and not used up in the last year."""
    a_year: float
    """The annuity that comes to the same."""


class WriteOff(NamedTuple):
    """The tax that is saved."""

    by_year: np.ndarray
    at_end: float
    """On the book value that is left, less the tax on the residual value."""


class Finance:
    def __init__(self, case: Case) -> None:
        self.case, self.terms, self.rate = case, case.business_case, case.discount_rate
        self.years = np.arange(self.terms.years + 1)
        self.discount = (1.0 + self.rate) ** -self.years
        self.deflator = (1.0 + self.terms.inflation) ** -self.years
        self.annuity = annuity(self.rate, self.terms.years)

    def levelised(self, flow: np.ndarray) -> float:
        """The equal yearly payment with the same present value."""
        return float(flow @ self.discount) * self.annuity

    def growth(self, rise: float) -> np.ndarray:
        """Of a running cost of 1."""
        return (1.0 + rise) ** (self.years + 1 - self.terms.escalation_starts) * (self.years > 0)

    def mean_rise(self, rise: float) -> float:
        """By how much the levelised price lies above the case's."""
        return self.levelised(self.growth(rise)) - 1 if rise else 0.0

    def ageing(self, name: str) -> np.ndarray:
        """A technology's output, as a share of that when new."""
        part = self.case.technologies.get(name)
        if not isinstance(part, Renewable):
            return np.ones(len(self.years))
        age = (self.years - 1).clip(min=0)
        return (1.0 - part.degradation) ** np.floor((age + ROUNDING) % (part.lifetime or np.inf))

    def mean_output(self, name: str) -> float:
        """The share of its output when new that the plan's one year stands for."""
        part = self.case.technologies.get(name)
        if not isinstance(part, Renewable):
            return 1.0
        if part.mean_output or not part.degradation:
            return part.mean_output or 1.0
        rises = [
            self.terms.escalation.get(n, 0) for n, each in self.case.tariffs.items() if each.carrier == part.output
        ]
        worth = self.growth(float(np.mean(rises or [0]))) * self.discount
        return float(np.average(self.ageing(name), weights=worth))

    def incentive(self, name: str) -> np.ndarray:
        """For each kWh of the plan's year. The early years, in which it is mostly paid, yield more."""
        terms, ageing = self.terms.incentives[name], self.ageing(name)
        is_paid = (self.years > 0) & (self.years <= (terms.years or np.inf))
        output = ageing / self.mean_output(name) if (ageing < 1).any() else 1
        return terms.per_kwh * is_paid * output * (1 if terms.indexed else self.deflator)

    def credit(self, name: str) -> np.ndarray:
        """Of a tax credit of 1."""
        return (self.years == self.terms.tax_credits[name].year) * self.deflator

    def life(self, lifetime: float, replacement: Replacement | None = None) -> Life:
        share, later = (replacement.share, replacement.year) if replacement else (0, 0)
        paid = _purchases(0, lifetime, self.terms.years, self.rate)
        paid = paid + share * _purchases(later, lifetime, self.terms.years, self.rate)
        a_year = share_a_year(self.rate, lifetime, replacement)
        # This, and no straight line, agrees with the annuities of the plan.
        return Life(paid, float(paid @ self.discount - a_year / self.annuity) / self.discount[-1], a_year)

    def write_off(self, name: str, life: Life | None = None) -> WriteOff:
        """On all purchases of a life; or without one, on 1 more of the first, with no more residual value."""
        rules, tax = self.terms.depreciation_of(name), self.terms.income_tax
        if not tax or rules.method == "none":
            return WriteOff(np.zeros(len(self.years)), 0.0)
        paid, left = (life.paid, life.left) if life else (1.0 * (self.years == 0), 0.0)
        shares = written_off(rules, self.lifetimes.get(name) or 1, self.terms.years)
        book_value = paid[::-1] @ ((1 - shares.cumsum()) * self.deflator)
        return WriteOff(tax * np.convolve(paid, shares * self.deflator)[: len(paid)], tax * (book_value - left))

    def relief(self, name: str, life: Life | None = None) -> float:
        """The same as an equal yearly sum."""
        by_year, at_end = self.write_off(name, life)
        return self.levelised(by_year + at_end * (self.years == self.terms.years))

    @cached_property
    def members(self) -> dict[str, str]:
        """What has its terms under another name, with that name."""
        return under_their_networks_terms(self.case)

    @cached_property
    def lifetimes(self) -> dict[str, float]:
        """By the name under which each has its terms."""
        return {self.members.get(name, name): years for name, years in self.case.lifetimes.items()}


def share_a_year(rate: float, lifetime: float | None, replacement: Replacement | None) -> float:
    """The share of an investment that falls on each year, with its replacement."""
    again = replacement.share / (1 + rate) ** replacement.year if replacement else 0
    return (1 + again) * annuity(rate, lifetime)


def written_off(rules: Depreciation, lifetime: float, years: int) -> np.ndarray:
    """The share of a purchase for each year of its age, from 0."""
    ages = np.arange(years + 1)
    if listed := rules.shares or (_macrs(rules.years) if rules.method == "macrs" and rules.years else None):
        shares = np.pad(np.divide(listed, sum(listed)), (1, years))[: years + 1]
    else:
        shares = np.diff(np.minimum(ages / (rules.years or lifetime), 1), prepend=0)
    return rules.bonus * (ages == 1) + (1 - rules.bonus) * shares


def _macrs(years: int) -> list[float]:
    """A declining balance at twice the straight rate, or 1.5 times from 15 years on, until a straight line is more."""
    rate = (2 if years < 15 else 1.5) / years
    shares = [rate / 2]
    for age in range(years):
        shares.append((1 - sum(shares)) * min(max(rate, 1 / (years - 0.5 - age)), 1))
    return shares


@lru_cache(256)
def _purchases(first: float, lifetime: float, years: int, rate: float) -> np.ndarray:
    """By year, what it takes to pay 1 at `first` and once a lifetime from then on, before the last year is out.

    A payment within a year is carried to its end at the discount rate.
    """
    most = max(ceil((years - first) / lifetime - ROUNDING), 0)
    counts = [min(max(floor((year - first) / lifetime + ROUNDING) + 1, 0), most) for year in range(years + 1)]
    so_far = {count: annuity(rate, lifetime) / annuity(rate, count * lifetime) if count else 0 for count in set(counts)}
    return np.diff([so_far[count] for count in counts], prepend=0) * (1 + rate) ** (np.arange(years + 1.0) - first)


def present_factors(rate: float, spans: Sequence[tuple[int, int]]) -> np.ndarray:
    """For each period of a pathway, what 1 at the end of each of its years is worth at the start of the first."""
    return np.array([(1 + rate) ** (spans[0][0] - first) / annuity(rate, end - first) for first, end in spans])
