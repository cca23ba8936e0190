"""A profile, scaled to the bills: to the year's kWh, or to those of each month."""

from calendar import month_name
from collections.abc import Sequence
from typing import Protocol

import numpy as np

from ies_cli.case.calendar import Calendar
from ies_cli.case.units.parsing import Quantity
from ies_cli.errors import InputError


class Totals(Protocol):
    @property
    def annual_total(self) -> float | None: ...

    @property
    def monthly_totals(self) -> list[float] | None: ...


def with_totals(
    values: np.ndarray, spec: Totals, quantity: Quantity, calendar: Calendar, notes: list[str]
) -> np.ndarray:
    total, key = spec.annual_total, "monthly_totals" if spec.monthly_totals else "annual_total"
    if total is None and not spec.monthly_totals:
        return values
    if quantity in ("price", "emission_factor"):
        raise InputError(f"{key} is for demands and yields; use scale for a price or a factor")
    if spec.monthly_totals:
        factors, even = monthly_scaling(values, spec.monthly_totals, calendar, notes)
        return np.broadcast_to(values, calendar.shape) * factors + even
    if (found := calendar.annual_total(values)) <= 0 and total:
        raise InputError(f"adds up to {found:g}, so it cannot be rescaled to annual_total; check the column")
    return values * (total / found if total else 0)


def monthly_scaling(
    values: np.ndarray, totals: Sequence[float], calendar: Calendar, notes: list[str]
) -> tuple[np.ndarray, np.ndarray]:
    """For each day, a factor; and kW to add, in a month that has a bill and no profile to scale."""
    if calendar.given_days:
        raise InputError("monthly_totals needs a calendar, and time.days has none; use annual_total")
    month, bills, found = calendar.months, np.array(totals), calendar.monthly_totals(values)
    # A few hours of heating in July would else take the whole month's bill, and set the year's peak.
    is_bare = (found <= 0) | (found * bills.sum() < 0.1 * bills * found.sum())
    if names := [month_name[number + 1] for number in np.flatnonzero(is_bare & (bills > 0)).tolist()]:
        notes.append(f"has next to nothing in {', '.join(names)}, so monthly_totals is spread evenly there")
    factors = np.divide(bills, found, out=np.zeros(12), where=~is_bare)
    return factors[month, None], (bills * is_bare / np.bincount(month) / 24)[month, None]
