"""The district in one model, with the same design and limits: to audit the areas' schedule, and to measure it by."""

from dataclasses import replace
from math import inf
from typing import NoReturn

import numpy as np
import xarray as xr
from scipy import sparse

from ies_cli.components.sizing.results import installed
from ies_cli.errors import InfeasibleError
from ies_cli.model.ledger import ABSENT
from ies_cli.solve.bounds.implied import relaxation
from ies_cli.solve.problem import Infeasible, Problem
from ies_cli.solve.solver import Outcome
from ies_cli.studies.coordination.operation import District, Run
from ies_cli.studies.planner import Instance, Planner

OWN_LIMITS, BUDGET, PLANT = "an area's carbon limit", "the carbon budget", "the plant"
EFFORT = 5
ROUNDING = 2e-6


class Central:
    def __init__(self, district: District, inputs: xr.Dataset) -> None:
        self.district = district
        self.planner = Planner(replace(district.prepared, inputs=inputs), district.runner)
        self.within_budget = self.planner.operate(district.design, carbon_cap=district.budget)
        self.unlimited = self.planner.operate(district.design, carbon_cap=inf)
        model, problem = self.planner.model, self.within_budget.problem
        for area, cap in district.caps.items():
            own, here = district.own_inputs[area], inputs.node.isin(district.areas[area]) * 1.0
            meters = model.by_column(dict.fromkeys(model.variables_over("hour", "node"), here), 0.0)
            if "asset" in own.dims:
                new = installed(district.design).sel(asset=own.asset) - own.asset_existing
                cap -= float((own.asset_annual_embodied * new).sum()) / 1000
            problem = problem.with_rows(sparse.csr_array((model.emissions * meters)[None]), -inf, cap)
        self.instance = replace(self.within_budget, problem=problem)

    def obstacle(self) -> str | None:
        """What rules this demand out. The areas would take hundreds of iterations to give up, and could not say why."""
        if self._is_feasible(self.instance.problem):
            return None
        if self._is_feasible(self.within_budget.problem):
            return OWN_LIMITS
        return BUDGET if self._is_feasible(self.unlimited.problem) else PLANT

    def refuse(self, obstacle: str) -> NoReturn:
        start = "with the plant that the areas chose and the users' response to their own cost, "
        if obstacle == OWN_LIMITS:
            caps = ", ".join(f"{area} {cap:,.4g} t" for area, cap in self.district.caps.items())
            advice = "raise coordination.uplift, or change coordination.shares"
            start += f"they can keep to their common budget, but not each to its own limit ({caps})"
            raise InfeasibleError(f"{start}; {advice}")
        try:
            self.planner.solve(self.within_budget if obstacle == BUDGET else self.unlimited)
        except InfeasibleError as error:
            start += str(error).replace("carbon_cap", "carbon budget")
        raise InfeasibleError(start + "; carbon_cap sets the budget" * (obstacle == BUDGET))

    def _is_feasible(self, problem: Problem) -> bool:
        try:
            self.planner.solver.solve(replace(relaxation(problem), cost=problem.cost * 0), 0).whole()
        except Infeasible:
            return False
        return True

    def best(self, instance: Instance, start: np.ndarray) -> Outcome:
        """To a tenth of the usual gap, since it is the measure of a small distance."""
        return self.planner.with_gap(self.planner.gap / 10).solve(replace(instance, effort=EFFORT), start).whole()

    def assembled(self, run: Run) -> np.ndarray:
        """The areas' schedules as one solution. Only what follows from them, such as peaks, is solved for."""
        model, problem = self.planner.model, self.instance.problem
        x = np.where(problem.lower == problem.upper, problem.lower, np.nan)
        for agent in run.agents.values():
            own = agent.model.inputs
            for name, variable in agent.model.variables.items():
                # A label means the same in an area's model as in the district's; a position does not.
                is_labelled = "hour" in variable.labels.dims and set(variable.labels.dims) <= set(own.indexes)
                if variable.units and is_labelled and (variable.labels != ABSENT).any():
                    at = {dim: model.inputs.indexes[dim].get_indexer(own.indexes[dim]) for dim in variable.labels.dims}
                    there = model.variables[name].labels.isel(at).transpose(*at).values
                    mine = (variable.labels != ABSENT) & (own.node_is_own.variable if "node" in at else True)
                    x[there[mine.values]] = agent.x[variable.labels.values[mine.values]]
        x, free = np.nan_to_num(x), np.isnan(x)
        if free.any():
            rest, columns = problem.around(x, free)
            slack = ROUNDING * (rest.row_lower < rest.row_upper)
            rest = replace(rest, row_lower=rest.row_lower - slack, row_upper=rest.row_upper + slack)
            x[columns] = self.planner.solver.solve(rest, 0).whole().x
        return x
