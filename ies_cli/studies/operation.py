"""A fixed design, run as well as it can be on data that it may not have been made for."""

from dataclasses import replace

import numpy as np
import xarray as xr

from ies_cli.errors import InfeasibleError
from ies_cli.results.tables import hours_a_year
from ies_cli.scenarios.prepare import Prepared
from ies_cli.solve.solver import Outcome, Solver
from ies_cli.studies.planner import Options, Planner

# Leaving a kWh unserved weighs this many times the mean cost of an operating variable, so that it is the last resort.
LAST_RESORT = 1e4
OUTAGE_WEIGHT = 0.01


def operate(prepared: Prepared, design: xr.Dataset, options: Options, solver: Solver | None = None) -> xr.Dataset:
    """The audited plan. What the design cannot do gives way: first the carbon cap, then as little demand as can be.

    Demand that had to be dropped is in `unserved`, and costs nothing unless the case gives it a price.
    """
    planner = Planner(prepared, options, solver)
    for cap in dict.fromkeys([float(prepared.inputs.carbon_cap), np.inf]):
        question = planner.operate(design, carbon_cap=cap)
        try:
            return planner.plan(question, _finished(planner.solve(question, explain=False)))
        except InfeasibleError:
            continue

    inputs = prepared.inputs
    price = inputs.get("unserved_cost", xr.full_like(inputs.vent, np.inf, float))
    units = {"units": inputs.carbon_tax.attrs["units"].removesuffix("/t") + "/kWh"}
    free = inputs.assign(unserved_cost=price.where(np.isfinite(price), 0).assign_attrs(units))
    free["outages_may_fail"] = ((), True, {"units": "1"})
    planner = Planner(replace(prepared, inputs=free), options, planner.solver)
    question = planner.operate(design, carbon_cap=np.inf)
    problem = question.problem
    # Serving normal operation comes first, then riding through an outage.
    in_outage = inputs.get("is_outage", 0) * inputs.day_weight * inputs.step_hours * OUTAGE_WEIGHT
    energy = planner.model.by_column({"unserved": hours_a_year(inputs) * ~np.isfinite(price) + in_outage}, 0.0)
    rates = np.abs(problem.cost[(problem.block >= 0) & (problem.cost != 0)])
    penalty = energy * LAST_RESORT * (rates.mean() if len(rates) else 1) / hours_a_year(inputs).values.mean()
    outcome = _finished(planner.solve(replace(question, problem=replace(problem, cost=problem.cost + penalty))))
    assert outcome.x is not None
    # The gap is meant for the money, so it is closed once more with the penalty taken out of the total.
    paid = float(penalty @ outcome.x)
    again = replace(problem, cost=problem.cost + penalty, offset=problem.offset - paid)
    outcome = _finished(planner.solve(replace(question, problem=again), outcome.x, outcome.bound - paid))
    assert outcome.x is not None
    return planner.plan(question, replace(outcome, bound=outcome.bound + paid - float(penalty @ outcome.x)))


def _finished(outcome: Outcome) -> Outcome:
    if outcome.interrupted:
        raise KeyboardInterrupt
    return outcome
