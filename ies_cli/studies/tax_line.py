"""The points of a sweep that differ only in their tax. A plan for one of them is a plan for all."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from math import inf, isfinite
from typing import Any

import numpy as np
import xarray as xr

from ies_cli.errors import InfeasibleError, TimeLimitError, UnboundedError
from ies_cli.results.points import FAILURES
from ies_cli.solve.solver import Outcome
from ies_cli.studies.planner import Planner, Question


class TaxLine:
    def __init__(
        self, planner: Planner, carbon_cap: float | None, fixed: Mapping[str, xr.DataArray] | None = None
    ) -> None:
        self.planner, self.carbon_cap, self.fixed = planner, carbon_cap, fixed
        self.outcomes: dict[float, Outcome] = {}
        self.failures: dict[float, dict[str, Any]] = {}
        self.plans: list[np.ndarray] = []
        self.interrupted = False

    def question(self, tax: float) -> Question:
        return self.planner.question(tax, self.carbon_cap, self.fixed)

    def solve(self, taxes: Sequence[float], on_point: Callable[[], None]) -> None:
        for tax in taxes:
            on_point()
            # No tax makes an infeasible case feasible.
            if infeasible := [each for each in self.failures.values() if each["status"] == "infeasible"]:
                self.failures[tax] = infeasible[0]
                continue
            try:
                outcome = self.outcomes[tax] = self.planner.solve(self.question(tax), self._cheapest(tax))
                self.plans += [] if outcome.x is None else [outcome.x]
                self.interrupted = outcome.interrupted
            except (InfeasibleError, UnboundedError, TimeLimitError) as error:
                self.failures[tax] = {"status": FAILURES[type(error)], "note": re.sub(r"\n\s*", "; ", str(error))}
            except KeyboardInterrupt:
                self.interrupted = True
            if self.interrupted:
                return

    def _cheapest(self, tax: float) -> np.ndarray | None:
        """Every point picks from the same plans, so emissions cannot rise with the tax."""
        model = self.planner.model
        return min(self.plans, key=lambda x: (model.total_cost(x, tax), model.emissions @ x), default=None)

    def best_plans(self) -> Iterator[tuple[float, xr.Dataset]]:
        outcomes = dict(self.outcomes)
        for tax, failure in self.failures.items():
            if failure["status"] == "no_plan" and self.outcomes:
                outcomes[tax] = replace(next(iter(self.outcomes.values())), bound=-inf, proven=False)
        for tax, outcome in sorted(outcomes.items()):
            best = replace(outcome, x=self._cheapest(tax), bound=max(outcome.bound, self._bound_between(tax)))
            yield tax, self.planner.plan(self.question(tax), best)

    def _bound_between(self, tax: float) -> float:
        """The least cost is concave in the tax, so it lies above the line between the bounds on either side."""
        known = {
            other: each.bound for other, each in sorted(self.outcomes.items()) if other != tax and isfinite(each.bound)
        }
        # The cost of the dearest scenarios is not linear in the tax, and that undoes the concavity.
        if not known or "risk_weight" in self.planner.model.inputs:
            return -inf
        return float(np.interp(tax, list(known), list(known.values()), left=-inf, right=-inf))
