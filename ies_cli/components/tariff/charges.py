"""The keys of what a tariff bills by the month: tiers, windows, ratchets and fixed amounts."""

from itertools import pairwise
from math import inf
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from ies_cli.case.base import NonNegative, Positive, Schema, Share, one_or_twelve
from ies_cli.case.series.forms import Months, Window


class Amount(Schema):
    """Money for each meter."""

    per_day: NonNegative = 0
    """For each day of the month."""
    per_month: NonNegative = 0
    """For each calendar month."""
    per_year: NonNegative = 0
    """For the year."""


class Tier(Schema):
    """A band of a month's kWh or kW."""

    up_to: Positive | None = None
    """Where it ends, counted from 0. The last tier has no end."""
    up_to_per_kw: Positive | None = None
    """For energy: it ends at so many kWh for each kW of the month's highest import, or at `up_to` if that is less."""
    rate: float
    """Per kWh or kW within the band."""


class Ratchet(Schema):
    """A month is billed for at least a share of the highest peak of earlier months. The year repeats."""

    share: Annotated[list[Share], BeforeValidator(one_or_twelve, json_schema_input_type=Share | list[Share])]
    """Of that peak. One share, or one for each month that is billed."""
    lookback: Annotated[int, Field(ge=1)] = 11
    """How many earlier months count."""
    months: Months | None = None
    """Only the peaks of these months count. Default: all, even those in which the charge is not billed."""


class Charge(Window):
    windows: Annotated[list[Window], Field(min_length=1)] | None = None
    """Several windows that count as one, in place of `hours`, `months`, `weekdays`, `dates` and `holidays`."""
    rate: float | None = None
    """Per kWh or kW."""
    tiers: Annotated[list[Tier], Field(min_length=1)] | None = None
    """In place of `rate`: bands from the lowest up, with rising or falling rates."""
    ratchet: Ratchet | None = None
    """Carries a peak into later months. For an energy charge, it is the peak that `up_to_per_kw` goes by."""

    @property
    def all_windows(self) -> list[Window]:
        return self.windows or [self]

    @property
    def all_tiers(self) -> list[Tier]:
        return self.tiers or [Tier(rate=self.rate or 0)]

    @property
    def goes_by_peak(self) -> bool:
        return any(tier.up_to_per_kw for tier in self.all_tiers)

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if (self.rate is None) == (self.tiers is None):
            raise ValueError("give either a rate or tiers, as in tiers: [{up_to: 100, rate: 12}, {rate: 9}]")
        if self.windows and (both := sorted(self.model_fields_set & set(Window.model_fields))):
            raise ValueError(f"windows stands in place of {' and '.join(both)}; move that into each window")
        *ends, last = [(tier.up_to or inf, tier.up_to_per_kw or inf) for tier in self.all_tiers]
        if last != (inf, inf) or last in ends:
            raise ValueError("every tier needs an up_to but the last, which takes all the rest")
        if any(first == second or first[0] > second[0] or first[1] > second[1] for first, second in pairwise(ends)):
            too = "; so must up_to_per_kw, and once either is left out it stays out" * self.goes_by_peak
            raise ValueError(f"up_to counts from 0, so it must rise from tier to tier{too}")
        return self


class EnergyCharge(Charge):
    """A charge on the kWh imported in a window each month, on top of `price`."""

    daily_tiers: bool = False
    """Each `up_to` is in kWh a day, and is multiplied by the days of the month."""

    @model_validator(mode="after")
    def _rewards_no_peak(self) -> Self:
        if self.goes_by_peak and any(lower.rate < upper.rate for lower, upper in pairwise(self.all_tiers)):
            raise ValueError(
                "with up_to_per_kw the rate must not rise from tier to tier, as a higher peak would then pay"
            )
        if self.ratchet and not self.goes_by_peak:
            raise ValueError("a ratchet has no effect on an energy charge without up_to_per_kw; remove it")
        return self


class DemandCharge(Charge):
    """A charge on the highest import in a window each month, or once a year."""

    period: Literal["month", "year"] = "month"
    """With `year`, the rate is per kW of the year's highest import in the window, and is billed in December."""

    @model_validator(mode="after")
    def _earns_nothing(self) -> Self:
        if self.period == "year" and self.ratchet:
            raise ValueError("a ratchet has no effect on the peak of a whole year; remove it")
        if any(tier.rate < 0 for tier in self.all_tiers):
            raise ValueError("a rate per kW must be at least 0")
        if self.goes_by_peak:
            raise ValueError("up_to_per_kw is for energy_charges; use up_to")
        return self
