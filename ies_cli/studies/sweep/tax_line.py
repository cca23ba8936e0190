"""The points of a sweep that differ only in their tax. A plan for one of them is a plan for all."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from math import inf, isfinite
from typing import Any

import numpy as np
import xarray as xr

from ies_cli.errors import Fault, InputError
from ies_cli.inputs.arrays import optional
from ies_cli.model.build import Fixed
from ies_cli.results.points import FAILURES
from ies_cli.results.summary import costs_by_name, figures_of
from ies_cli.solve.solver import Outcome
from ies_cli.studies.business.points import Appraiser, Known
from ies_cli.studies.planner import Instance, Planner
from ies_cli.studies.pool import PlanPool
from ies_cli.studies.sweep.shares import supply_shares


class TaxLine(PlanPool):
    def __init__(self, planner: Planner, carbon_cap: float | None, fixed: Fixed | None = None) -> None:
        super().__init__(planner)
        self.carbon_cap, self.fixed = carbon_cap, fixed
        self.outcomes: dict[float, Outcome] = {}
        self.failures: dict[float, dict[str, Any]] = {}

    def instance(self, tax: float) -> Instance:
        return self.planner.instance(tax, self.carbon_cap, self.fixed)

    def search(self, taxes: Sequence[float], on_point: Callable[[], None]) -> None:
        with self.runner.interruptible():
            self.spread(lambda line, tax: line._solve_at(tax, on_point), taxes)

    def _solve_at(self, tax: float, on_point: Callable[[], None]) -> None:
        on_point()
        # No tax makes an infeasible case feasible.
        if infeasible := [each for each in list(self.failures.values()) if each["status"] == "infeasible"]:
            self.failures[tax] = infeasible[0]
            return
        try:
            self.outcomes[tax] = self.keep(self.planner.solve(self.instance(tax), self._cheapest(tax)))
            self.outcomes[tax].whole()
        except tuple(FAILURES) as error:
            self.failures[tax] = _failure(error)

    def _cheapest(self, tax: float) -> np.ndarray | None:
        return self.best(lambda x: (self.model.total_cost(x, tax), self.model.emissions @ x))

    def best_plans(self) -> Iterator[tuple[float, xr.Dataset]]:
        """Every point picks from the same plans, so emissions cannot rise with the tax."""
        outcomes = dict(self.outcomes)
        for tax, failure in self.failures.items():
            if failure["status"] == "no_plan" and self.outcomes:
                outcomes[tax] = replace(next(iter(self.outcomes.values())), bound=-inf, proven=False)
        for tax, outcome in sorted(outcomes.items()):
            best = replace(outcome, x=self._cheapest(tax), bound=max(outcome.bound, self._bound_between(tax)))
            yield tax, self.planner.plan(self.instance(tax), best)

    def _bound_between(self, tax: float) -> float:
        """The least cost is concave in the tax, so it lies above the line between the bounds on either side."""
        known = {
            other: each.bound for other, each in sorted(self.outcomes.items()) if other != tax and isfinite(each.bound)
        }
        # The cost of the dearest scenarios is not linear in the tax, and that undoes the concavity.
        if not known or self.model.is_risk_averse:
            return -inf
        return float(np.interp(tax, list(known), list(known.values()), left=-inf, right=-inf))


def line_figures(
    planner: Planner,
    taxes: Sequence[float],
    cap: float | None,
    compare_supply_only: bool,
    known: Known | None,
    on_point: Callable[[], None] = lambda: None,
) -> dict[str, Any]:
    """All that a sweep keeps of a line, as plain data. Without `known`, it is not set against business as usual."""
    line = TaxLine(planner, cap)
    line.search(taxes, on_point)
    goes_on = compare_supply_only and not planner.runner.interrupted
    supply_only = _supply_only(line, taxes, on_point) if goes_on else None
    found, shares, gains = dict(line.failures), [], dict[float, dict[str, float]]()
    appraiser = Appraiser(planner.prepared, planner.runner, known)
    for tax, plan in line.best_plans():
        found[tax] = figures_of(plan) | {"costs_by_name": costs_by_name(plan)}
        gains |= {} if known is None else {tax: appraiser.of(plan)}
        shares += [(tax, "both_sides", supply_shares(plan).to_dict("list"))] if compare_supply_only else []
    for tax, plan in supply_only.best_plans() if supply_only else ():
        if "total_cost" in (both := found[tax]):
            gain = float(plan.total_cost) - both["total_cost"]
            both["comparison"] = {
                "supply_only_cost": float(plan.total_cost),
                "supply_only_emissions": float(plan.emissions),
                "gain": gain,
                "gain_share": gain / (abs(float(plan.total_cost)) or 1),
                "gain_error": max(float(plan.total_cost - plan.bound), both["total_cost"] - both["bound"]),
            }
        shares.append((tax, "supply_only", supply_shares(plan).to_dict("list")))
    for tax, gain_on_as_usual in gains.items():
        found[tax]["comparison"] = found[tax].get("comparison", {}) | gain_on_as_usual
    ending = {"gap": planner.gap, "interrupted": planner.runner.interrupted, "warnings": list(appraiser.warnings)}
    return {"points": list(found.items()), "shares": shares, **ending}


def point_figures(planner: Planner, tax: float, economics: bool) -> dict[str, Any]:
    """The same for the case as it stands, as a line of one point that goes by this tax."""
    runner, points, appraiser = planner.runner, [], Appraiser(planner.prepared, planner.runner)
    with runner.interruptible():
        try:
            plan = planner.plan(instance := planner.instance(), planner.solve(instance).whole())
            points.append((tax, figures_of(plan) | ({"comparison": appraiser.of(plan)} if economics else {})))
        except tuple(FAILURES) as error:
            points.append((tax, _failure(error)))
    ending = {"gap": planner.gap, "interrupted": runner.interrupted, "warnings": list(appraiser.warnings)}
    return {"points": points, "shares": [], **ending}


def _failure(error: Any) -> dict[str, Any]:
    return {"status": FAILURES[type(error)], "note": re.sub(r"\n\s*", "; ", str(error))}


def _supply_only(line: TaxLine, taxes: Sequence[float], on_point: Callable[[], None]) -> TaxLine:
    """The same taxes with no retrofit, but for those that the case insists on."""
    inputs = line.model.inputs
    if "option" not in inputs.dims:
        message = "the case offers no retrofit, so there is nothing to compare"
        raise InputError(Fault(message, (), "--compare-supply-only"))
    none = xr.zeros_like(inputs.option_annual_cost).where(~optional(inputs, "option_required", xr.DataArray(False)))
    supply_only = TaxLine(line.planner, line.carbon_cap, {"option_taken": none})
    taken = line.model.by_column({"option_taken": none == 0}, False)
    supply_only.plans = [x for x in line.plans if not x[taken].any()]
    supply_only.search(taxes, on_point)
    # Each side may pick from the other's plans where they are open to it, so the gain is never noise below zero.
    line.plans += supply_only.plans
    return supply_only
