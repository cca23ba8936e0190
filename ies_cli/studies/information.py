"""What it is worth to plan for the scenarios, and what it would be worth to know which comes."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from ies_cli.errors import Fault, InfeasibleError, InputError
from ies_cli.results.summary import as_json, run_record
from ies_cli.results.tables import unserved_energy
from ies_cli.scenarios.inputs import build_inputs
from ies_cli.scenarios.outages import with_outages
from ies_cli.scenarios.prepare import Prepared
from ies_cli.studies.operation import operate
from ies_cli.studies.planner import Options, Planner

OPTION = "--stochastic-value"


def check_has_scenarios(prepared: Prepared) -> None:
    if len(prepared.year.scenarios) < 2:
        raise InputError(Fault("needs scenarios, and the case has none under `uncertainty`", (), OPTION))


def with_stochastic_value(planner: Planner, plan: xr.Dataset, on_step: Callable[[str], None]) -> xr.Dataset:
    """After Ctrl-C the plan is kept without it."""
    record = run_record(plan)
    try:
        if not record["solve"]["interrupted"]:
            record["stochastic_value"] = _figures(planner.prepared, plan, planner.options, on_step)
    except KeyboardInterrupt:
        record["solve"]["interrupted"] = True
    return plan.assign_attrs(run=as_json(record))


def _figures(prepared: Prepared, plan: xr.Dataset, options: Options, on_step: Callable[[str], None]) -> dict[str, Any]:
    """Each figure is a difference of two costs, and comes with the most by which their gaps leave it open."""
    case = prepared.checked.case
    inputs = build_inputs(case.model_copy(update={"outages": {}}), prepared.year, prepared.days)
    inputs = inputs.isel(scenario=(inputs.probability > 0).values)
    cost, bound, solver = float(plan.total_cost), float(plan.bound), options.new_solver()

    def alone(certain: xr.Dataset) -> xr.Dataset:
        certain = certain.assign(probability=certain.probability.copy(data=[1.0]))
        planner = Planner(replace(prepared, inputs=with_outages(certain, case)), options, solver)
        question = planner.question()
        outcome = planner.solve(question, explain=False).whole()
        return planner.plan(question, outcome)

    on_step("the mean scenario")
    means = {
        name: (array * inputs.probability).sum("scenario").expand_dims("scenario").assign_attrs(array.attrs)
        for name, array in inputs.data_vars.items()
        if "scenario" in array.dims
    }
    figures: dict[str, Any] = {"value_of_stochastic_solution": None}
    try:
        naive = operate(prepared, alone(inputs.isel(scenario=[0]).assign(means)), options)
        short = unserved_energy(naive) if "outages_may_fail" in naive else 0
        figures |= {"mean_design_cost": float(naive.total_cost), "mean_design_unserved_energy": short}
        if "outages_may_fail" not in naive and naive.carbon_cap == plan.carbon_cap:
            figures["value_of_stochastic_solution"] = max(float(naive.total_cost) - cost, 0)
            figures["value_of_stochastic_solution_error"] = max(cost - bound, float(naive.total_cost - naive.bound))
    except InfeasibleError:
        pass

    known = np.zeros(2)
    spare = float(plan.carbon_cap - plan.emissions)
    for index, name in enumerate(inputs.scenario.values):
        on_step(f"scenario {index + 1} of {inputs.sizes['scenario']} alone")
        own_cap = inputs.carbon_cap.copy(data=float(plan.scenario_emissions.sel(scenario=name)) + spare + 1e-6)
        best = alone(inputs.isel(scenario=[index]).assign(carbon_cap=own_cap))
        least = min(float(best.total_cost), float(plan.scenario_cost.sel(scenario=name)))
        known += float(inputs.probability[index]) * np.array([least, min(float(best.bound), least)])
    return figures | {
        "perfect_information_cost": float(known[0]),
        "value_of_perfect_information": max(cost - float(known[0]), 0),
        "value_of_perfect_information_error": max(cost - bound, float(known[0] - known[1])),
    }
