"""A pathway that is planned period by period, each as if its values held for good."""

import json
from dataclasses import replace
from math import inf
from time import monotonic

import numpy as np
import xarray as xr
from scipy import sparse

from ies_cli.errors import InfeasibleError, reason_for
from ies_cli.inputs.prepare import Prepared
from ies_cli.model.pathway.stacked import BUDGET, value
from ies_cli.results.summary import as_json, with_warning
from ies_cli.solve.solver import Outcome, Solver
from ies_cli.studies.pathway.diagnosis import at_odds
from ies_cli.studies.pathway.planner import PathwayInstance, PathwayPlanner
from ies_cli.studies.planner import Instance, Planner
from ies_cli.studies.runner import Runner


class MyopicPlanner(PathwayPlanner):
    def solve(
        self, instance: Instance, start: np.ndarray | None = None, known_bound: float = -inf, explain: bool = True
    ) -> Outcome:
        """The bound leaves as much open as those of the periods do. The periods share the time limit."""
        assert isinstance(instance, PathwayInstance)
        began, model, x, open_cost = monotonic(), self.model, np.zeros(self.model.base.size), 0.0
        outcomes = []
        for number, (stage, own) in enumerate(zip(model.stages, self.periods, strict=True)):
            self.runner.progress.step(f"the period from {stage.period.year}")
            own.solver, own.gap, own.patience = self.solver, self.gap, self.patience
            own.time_limit = self.time_limit and max(began + self.time_limit - monotonic(), 1e-3) / (
                len(self.periods) - number
            )
            alone, limits = self._step(number, instance, x)
            try:
                outcome = own.solve(alone, explain=False).whole()
            except InfeasibleError:
                raise InfeasibleError(*([self._why_not(number, instance, alone, limits)] if explain else [])) from None
            x[stage.columns] = outcome.x
            open_cost += model.weights[number] * (outcome.cost - outcome.bound)
            outcomes.append(outcome)
        cost, proven = instance.problem.value(x), all(each.proven for each in outcomes)
        return Outcome(x, cost, cost - open_cost, proven, method=outcomes[-1].method, seconds=monotonic() - began)

    def _step(self, number: int, whole: PathwayInstance, x: np.ndarray) -> tuple[Instance, dict[str, np.ndarray]]:
        """One period, after those that x has. It gets its years' share of what is left of a carbon budget."""
        model, stage, size = self.model, self.model.stages[number], len(x)
        tax, columns, limits = model.taxes(whole.carbon_tax)[number], stage.columns, dict(stage.model.limits)
        problem = replace(stage.model.problem(tax), upper=model.base.upper[columns])
        for rows in (each for each in (model.ties[number].definitions, model.ties[number].limits) if each.terms):
            matrix = rows.matrix(size)
            problem = problem.with_rows(matrix[:, columns], rows.lower - matrix @ x, rows.upper - matrix @ x)
        spent = sum(
            share * value(each, x) for share, each in zip(model.shares[:number], model.period_tonnes, strict=False)
        )
        caps = {"carbon_cap": whole.caps[number], BUDGET: (whole.caps[-1] - spent) / model.shares[number:].sum()}
        for key, cap in caps.items():
            if cap < inf:
                tonnes, limits[key] = model.period_tonnes[number], np.array([len(problem.row_lower)])
                problem = problem.with_rows(sparse.csr_array(tonnes[0][None, columns]), -inf, cap - value(tonnes, x))
        placed = np.pad(problem.cost, (stage.first, size - columns.stop)), problem.offset
        cost = model.on_capacities(placed, number)
        problem = replace(problem, cost=cost[0][columns], offset=value(cost, x))
        return Instance(tax, inf, problem, problem.cost, effort=whole.effort), limits

    def _why_not(self, number: int, whole: PathwayInstance, alone: Instance, limits: dict[str, np.ndarray]) -> str:
        """If no pathway has a plan, that is the reason, and it is raised."""
        PathwayPlanner.solve(self, replace(whole, effort=1))
        period = self.model.stages[number].period
        keys = at_odds(alone.problem, limits, period.end - period.year) if limits else ""
        why = (
            f" that keeps to {keys}"
            if keys
            else " beside what the periods before have built, such as too narrow a pipe"
        )
        return (
            f"planned period by period, {period.year} has no plan{why}. "
            "With perfect foresight there is a pathway; remove pathway.foresight"
        )

    def with_regret(self, plan: xr.Dataset) -> xr.Dataset:
        """The planner's last run, with what the best pathway would save on it."""
        self.runner.progress.step("with perfect foresight")
        self.solver.forget()
        try:
            self.start_from(self.design_of(self.last_run))
            best = PathwayPlanner.solve(self, self.instance(), self.last_run).whole()
        except Exception as error:
            return with_warning(plan, f"what foresight would save is not known: {reason_for(error)}")
        assert best.x is not None
        factor, own = float(plan.period_present_factor.sum()), float(plan.total_cost)
        cost = min(best.cost, own)
        figures = {
            "perfect_foresight_present_value": cost * factor,
            "perfect_foresight_emissions": self.model.tonnes(best.x),
            "extra_present_value": (own - cost) * factor,
            "extra_share": (own - cost) / (abs(cost) or 1),
            "error": max(cost - best.bound, 0) * factor,
        }
        return plan.assign_attrs(pathway=as_json(json.loads(plan.attrs["pathway"]) | {"myopic": figures}))


def planner_for(prepared: Prepared, runner: Runner, solver: Solver | None = None) -> Planner:
    """Of the kind that the case asks for."""
    if not (prepared.periods and (pathway := prepared.checked.case.pathway)):
        return Planner(prepared, runner, solver)
    return (MyopicPlanner if pathway.foresight == "myopic" else PathwayPlanner)(prepared, runner, solver)
