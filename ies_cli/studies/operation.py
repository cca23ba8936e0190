"""A fixed design, run as well as it can be on data that it may not have been made for."""

from dataclasses import replace
from math import inf
from typing import Any

import numpy as np
import xarray as xr

from ies_cli.errors import InfeasibleError, TimeLimitError, UnboundedError
from ies_cli.execution.executor import Executor
from ies_cli.results.points import FAILURES
from ies_cli.results.tables import hours_a_year, unserved_energy
from ies_cli.scenarios.prepare import Prepared
from ies_cli.solve.solver import Outcome, Solver
from ies_cli.studies.planner import Options, Planner

# Leaving a kWh unserved weighs this many times the mean cost of an operating variable, so that it is the last resort.
LAST_RESORT = 1e4
OUTAGE_WEIGHT = 0.01


def operate(prepared: Prepared, design: xr.Dataset, options: Options, solver: Solver | None = None) -> xr.Dataset:
    """The audited plan. What the design cannot do gives way: first the carbon cap, then as little demand as can be."""
    planner = Planner(prepared, options, solver)
    for cap in dict.fromkeys([float(prepared.inputs.carbon_cap), inf]):
        question = planner.operate(design, carbon_cap=cap)
        try:
            return planner.plan(question, planner.solve(question, explain=False).whole())
        except InfeasibleError:
            continue
    shedding = Shedding(prepared, design, options, planner.solver)
    return shedding.planner.plan(shedding.question, shedding.solve())


def operated(prepared: Prepared, design: xr.Dataset, options: Options) -> dict[str, Any]:
    """The headline figures of that plan, or why there is none."""
    try:
        # The figures are stored whole, so the solves need not be.
        plan = operate(prepared, design, replace(options, executor=Executor(jobs=1)))
    except (InfeasibleError, UnboundedError, TimeLimitError) as error:
        return {"failure": FAILURES[type(error)]}
    figures = {name: float(plan[name]) for name in ("total_cost", "emissions", "bound")}
    return figures | {"unserved_energy": unserved_energy(plan)}


class Shedding:
    """A design without its carbon cap, and free to drop demand. That costs nothing unless the case gives it a price."""

    def __init__(self, prepared: Prepared, design: xr.Dataset, options: Options, solver: Solver | None = None) -> None:
        inputs = prepared.inputs
        price = inputs.get("unserved_cost", xr.full_like(inputs.vent, inf, float))
        units = {"units": inputs.carbon_tax.attrs["units"].removesuffix("/t") + "/kWh"}
        free = inputs.assign(unserved_cost=price.where(np.isfinite(price), 0).assign_attrs(units))
        free["outages_may_fail"] = ((), True, {"units": "1"})
        # Every promise gives way too, and breaking it is as much a last resort.
        promised = {name: inputs[name] < 1 for name in ("vehicle_risk", "unserved_risk") if name in inputs}
        free = free.assign({name: xr.ones_like(inputs[name]) for name in promised})
        price = price.where(~promised.get("unserved_risk", xr.DataArray(False)), inf)
        self.planner = Planner(replace(prepared, inputs=free), options, solver)
        self.question = self.planner.operate(design, carbon_cap=inf)
        problem = self.question.problem
        # Serving normal operation comes first, then riding through an outage.
        in_outage = inputs.get("is_outage", 0) * inputs.day_weight * inputs.step_hours * OUTAGE_WEIGHT
        energy = self.planner.model.by_column({"unserved": hours_a_year(inputs) * ~np.isfinite(price) + in_outage}, 0.0)
        if "vehicle_risk" in promised:
            days = inputs.probability * inputs.day_weight * promised["vehicle_risk"]
            energy += self.planner.model.by_column({"vehicle_shortfall": days}, 0.0)
        rates = np.abs(problem.cost[(problem.block >= 0) & (problem.cost != 0)])
        self.penalty = energy * LAST_RESORT * (rates.mean() if len(rates) else 1) / hours_a_year(inputs).values.mean()
        self.penalised = replace(problem, cost=problem.cost + self.penalty)

    def solve(self, start: np.ndarray | None = None) -> Outcome:
        """The outcome's bound is on the money alone."""
        try:
            outcome = self.planner.solve(replace(self.question, problem=self.penalised), start).whole()
        except TimeLimitError:
            # The bound that it names is mostly penalty.
            raise TimeLimitError(f"no plan was found in {self.planner.time_limit:g} s; raise --time-limit") from None
        assert outcome.x is not None
        # The gap is meant for the money, so it is closed once more with the penalty taken out of the total.
        paid = float(self.penalty @ outcome.x)
        again = replace(self.question, problem=replace(self.penalised, offset=self.penalised.offset - paid))
        outcome = self.planner.solve(again, outcome.x, outcome.bound - paid).whole()
        assert outcome.x is not None
        return replace(outcome, bound=outcome.bound + paid - float(self.penalty @ outcome.x))
