"""Whether a plan keeps the case's promises, and on how many days it does not. Every study judges it here."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from math import inf
from typing import Any

import numpy as np
import xarray as xr

from ies_cli.components import registry
from ies_cli.inputs.arrays import DAYS, days_a_year

# Less than so many kWh short is the solver's tolerance.
NEGLIGIBLE = 1e-3
CONFIDENCE = 0.95
CARBON_CAP, CONSTRAINTS = "carbon_cap", "constraints"
OF_THE_YEAR = {CARBON_CAP, CONSTRAINTS}
"""The promises that no single day breaks."""


@dataclass(frozen=True)
class ChanceConstraint:
    """The share of days on which a fleet or a carrier may fall short, and the days on which it does."""

    name: str
    array: str
    """That of the inputs which holds the share."""
    members: np.ndarray
    """Its entries there."""
    joint: bool
    failing: xr.DataArray
    """By scenario, day and member."""


def promises() -> dict[str, str]:
    """Each by its name, with what is said when it is broken."""
    return registry.merged("results.PROMISES") | {CARBON_CAP: "the carbon cap is exceeded"}


def chance_constraints(plan: xr.Dataset) -> list[ChanceConstraint]:
    return [each for found in registry.hooks("results.chance_constraints", plan)[::-1] for each in found(plan)]


def shortfalls(plan: xr.Dataset) -> dict[str, xr.DataArray]:
    """By promise, what falls short though the case does not allow that."""
    return {name: each for found in registry.hooks("results.shortfalls", plan) for name, each in found(plan).items()}


def broken_promises(short: Mapping[str, xr.DataArray], tonnes: float = 0, carbon_cap: float = inf) -> list[str]:
    """The cap is the case's, since the plan's own may have been lifted."""
    return [name for name, each in short.items() if each.any()] + [CARBON_CAP] * exceeds_cap(tonnes, carbon_cap)


def failing_too_often(plan: xr.Dataset, among: Iterable[ChanceConstraint]) -> list[str]:
    rates = failure_rates(plan, among=among)
    return [name for name, each in rates.items() if each["violation_rate"] > each["allowed"] + 1e-9]


def failure_rates(
    plan: xr.Dataset, with_interval: bool = False, among: Iterable[ChanceConstraint] | None = None
) -> dict[str, dict[str, Any]]:
    """By fleet and carrier. Where each member has a promise of its own, that of the worst."""
    days = days_a_year(plan).values.ravel()
    days = days / days.sum()
    rates: dict[str, dict[str, Any]] = {}
    for each in chance_constraints(plan) if among is None else among:
        failed = each.failing.transpose(*DAYS, ...).values.reshape(len(days), -1)
        failed = np.asarray(failed.any(axis=1, keepdims=True)) if each.joint else failed
        name, rate = each.name, float((failed * days[:, None]).sum(axis=0).max())
        allowed = float(plan[each.array].values[each.members][0])
        rates[name] = {"violation_rate": rate, "allowed": allowed, "days_short": int(failed.any(axis=1).sum())}
        if with_interval:
            rates[name] |= {"days_tried": int((days > 0).sum()), "interval": _interval(rate, 1 / (days**2).sum())}
    return rates


def _interval(rate: float, count: float) -> list[float]:
    """Clopper and Pearson's, for so many independent days."""
    from scipy.special import betaincinv

    failed, outside = rate * count, (1 - CONFIDENCE) / 2
    low = betaincinv(failed, count - failed + 1, outside) if rate > 0 else 0
    return [float(low), float(betaincinv(failed + 1, count - failed, 1 - outside) if rate < 1 - 1e-12 else 1)]


def exceeds_cap(tonnes: float, cap: float) -> bool:
    return bool(tonnes > cap + 1e-4 + 1e-6 * abs(cap))


def status_of(broken: Collection[str], of_the_search: str) -> str:
    if set(broken) - {*OF_THE_YEAR, "must_take"}:
        return "unserved"
    return "over_cap" if CARBON_CAP in broken else "over_limit" if broken else of_the_search


def other_failures(figures: Mapping[str, Any]) -> dict[str, list[str]]:
    """From a verification's figures, the days on which each promise but demand and outages is broken, by its words."""
    return {words: days for name, words in promises().items() if (days := figures.get(f"days_with_{name}_short"))}
