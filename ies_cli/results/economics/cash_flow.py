"""A plan's money year by year, and its returns. Investments fall in year 0, and all else at the end of a year."""

from collections.abc import Sequence
from math import ceil, floor

import numpy as np
import pandas as pd
import xarray as xr

from ies_cli.case.business import BusinessCase
from ies_cli.inputs.table import annuity
from ies_cli.results.economics.investments import Investment, granted

RUNNING = ("tariffs", "operation", "carbon")
ROUNDING = 1e-9


def cash_flow(plan: xr.Dataset, investments: Sequence[Investment], terms: BusinessCase, rate: float) -> pd.DataFrame:
    """A row for each year from 0, and a column for each kind of payment. What is paid out is negative."""
    years = np.arange(terms.years + 1)
    names = ("investment", "grants", "replacements", "residual_value", *RUNNING)
    flows = {name: np.zeros(len(years)) for name in names}
    flows["grants"][0] = granted(investments, terms.grants)
    annuities = 0.0
    for each in investments:
        if each.lifetime is None:
            continue
        share, later = (each.replacement.share, each.replacement.year) if each.replacement else (0, 0)
        paid = each.amount * _purchases(0, each.lifetime, terms.years, rate)
        paid += each.amount * share * _purchases(later, each.lifetime, terms.years, rate)
        a_year = each.amount * (1 + share / (1 + rate) ** later) * annuity(rate, each.lifetime)
        flows["investment"][0] -= each.amount
        flows["replacements"] -= paid - each.amount * (years == 0)
        # What has been paid for and not yet used up. This, and no straight line, agrees with the annuities of the plan.
        unused = paid @ (1 + rate) ** -years.astype(float) - a_year / annuity(rate, terms.years)
        flows["residual_value"][-1] += unused * (1 + rate) ** terms.years
        annuities += a_year

    bills = _bills(plan)
    carbon = float(plan.cost.sel(cost_part="carbon"))
    for tariff, bill in bills.items():
        flows["tariffs"][1:] -= bill * (1 + terms.escalation.get(tariff, 0)) ** years[:-1]
    flows["carbon"][1:] = -carbon
    flows["operation"][1:] = annuities + sum(bills.values()) + carbon - expected_cost(plan)
    return pd.DataFrame(flows, pd.Index(years, name="year"))


def risk_premium(plan: xr.Dataset) -> float:
    return float(plan.cost.sel(cost_part="risk")) if "risk" in plan.indexes["cost_part"] else 0.0


def expected_cost(plan: xr.Dataset) -> float:
    """The total cost without the premium for risk, which steers the design but which nobody pays."""
    return float(plan.total_cost) - risk_premium(plan)


def _purchases(first: float, lifetime: float, years: int, rate: float) -> np.ndarray:
    """By year, what it takes to pay 1 at `first` and once a lifetime from then on, before the last year is out.

    A payment within a year is carried to its end at the discount rate.
    """
    most = max(ceil((years - first) / lifetime - ROUNDING), 0)
    counts = [min(max(floor((year - first) / lifetime + ROUNDING) + 1, 0), most) for year in range(years + 1)]
    so_far = [annuity(rate, lifetime) / annuity(rate, count * lifetime) if count else 0 for count in counts]
    return np.diff(so_far, prepend=0) * (1 + rate) ** (np.arange(years + 1.0) - first)


def _bills(plan: xr.Dataset) -> dict[str, float]:
    billed = np.isin(plan.item_part.values, plan.indexes.get("bill_part", ()))
    costs, owners = plan.item_cost.values[billed], plan.item_name.values[billed]
    return {tariff: float(costs[owners == tariff].sum()) for tariff in plan.indexes.get("tariff", ())}


def discounted(flow: np.ndarray, rate: float) -> np.ndarray:
    return flow / (1 + rate) ** np.arange(len(flow))


def rates_of_return(flow: np.ndarray) -> list[float]:
    """Every rate above -100% at which the present value is zero."""
    # Times (1 + rate)^years, the present value is a polynomial in 1 + rate.
    roots = np.roots(np.trim_zeros(flow))
    real = roots.real[(np.abs(roots.imag) < 1e-6) & (roots.real > 0)]
    real.sort()
    return (real[np.diff(real, prepend=-1) > 1e-6] - 1).tolist()


def internal_rate(flow: np.ndarray, without_residual: np.ndarray | None = None) -> tuple[float | None, str | None]:
    """The rate that an outlay earns, or why there is no such rate."""
    rates = rates_of_return(flow)
    if without_residual is not None and len(rates_of_return(without_residual)) < min(len(rates), 2):
        # The last year outweighs all others only at a rate far below zero, and that root means nothing.
        rates = rates[-1:]
    if len(rates) > 1:
        return None, f"the NPV is zero at more than one rate: {', '.join(f'{rate:.1%}' for rate in rates)}"
    if not flow.any() or flow[flow != 0][0] > 0:
        return None, "there is no extra outlay to earn a return on"
    return (rates[0], None) if rates else (None, "the NPV is negative at every rate")


def payback(flow: np.ndarray) -> float | None:
    """The years after which the running sum is never again below zero. Within a year it runs straight.

    None if that is never, or if no money moves at all.
    """
    if not flow.any():
        return None
    total = flow.cumsum()
    behind = np.flatnonzero(total < -1e-9 * np.abs(flow).max())
    if not len(behind):
        return 0.0
    last = int(behind[-1])
    return None if last == len(flow) - 1 else last + float(-total[last] / flow[last + 1])
