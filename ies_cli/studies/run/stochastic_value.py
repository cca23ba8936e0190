"""The value of the stochastic solution (VSS), and the expected value of perfect information (EVPI)."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from ies_cli.components.unserved.results import demand_dropped
from ies_cli.errors import InfeasibleError, reason_for
from ies_cli.inputs.alone import as_certain, own_caps, with_own_limits, without_outages
from ies_cli.inputs.arrays import Role, hours_a_year, with_arrays, with_role
from ies_cli.inputs.prepare import Prepared
from ies_cli.model.risk import premium
from ies_cli.results.promises import broken_promises, chance_constraints, failure_rates, shortfalls
from ies_cli.results.summary import with_run, with_warning
from ies_cli.studies.operation.fixed_design import operate
from ies_cli.studies.planner import Planner
from ies_cli.studies.runner import Runner


def with_stochastic_value(planner: Planner, plan: xr.Dataset) -> xr.Dataset:
    """After Ctrl-C or a failure the plan is kept without it."""
    try:
        with planner.runner.interruptible():
            return with_run(plan, stochastic_value=_figures(planner.prepared, plan, planner.runner))
    except Exception as error:
        return with_warning(plan, f"there is no stochastic value: {reason_for(error)}")
    return plan


def _figures(prepared: Prepared, plan: xr.Dataset, runner: Runner) -> dict[str, Any]:
    """Each figure is a difference of two costs, and comes with the most by which their gaps leave it open."""
    inputs = without_outages(prepared, prepared.days)
    inputs = inputs.isel(scenario=(inputs.probability > 0).values)
    cost, bound, solver = float(plan.total_cost), float(plan.bound), runner.new_solver()

    def alone(one: xr.Dataset, carbon_cap: float) -> xr.Dataset:
        planner = Planner(replace(prepared, inputs=as_certain(one, prepared, carbon_cap)), runner, solver)
        instance = planner.instance()
        outcome = planner.solve(instance, explain=False).whole()
        return planner.plan(instance, outcome)

    runner.progress.step("the mean scenario")
    figures: dict[str, Any] = {"value_of_stochastic_solution": None}
    with suppress(InfeasibleError):
        naive = operate(prepared, alone(_mean_scenario(inputs), float(inputs.carbon_cap)), runner)
        broken = broken_promises(shortfalls(naive), float(naive.emissions), float(plan.carbon_cap))
        short = float((demand_dropped(naive) * hours_a_year(naive)).sum())
        figures |= {"mean_design_cost": float(naive.total_cost), "mean_design_unserved_energy": short}
        if not broken:
            figures["value_of_stochastic_solution"] = max(float(naive.total_cost) - cost, 0)
            figures["value_of_stochastic_solution_error"] = max(cost - bound, float(naive.total_cost - naive.bound))

    # For each scenario, the cost of the best plan that knows it and a bound on that.
    known = np.empty((2, inputs.sizes["scenario"]))
    for index, (name, own_cap) in enumerate(zip(inputs.scenario.values, own_caps(plan, inputs), strict=True)):
        runner.progress.step(f"scenario {index + 1} of {inputs.sizes['scenario']} alone")
        best = alone(_with_its_chances(with_own_limits(inputs.isel(scenario=[index]), plan), plan), own_cap)
        least = min(float(best.total_cost), float(plan.scenario_cost.sel(scenario=name)))
        known[:, index] = least, min(float(best.bound), least)
    # The plan's cost holds the premium for risk, so the one that it is measured against has to as well.
    informed, at_least = (
        float(inputs.probability.values @ costs) + (premium(costs, inputs) if "risk_weight" in inputs else 0)
        for costs in known
    )
    return figures | {
        "perfect_information_cost": informed,
        "value_of_perfect_information": max(cost - informed, 0),
        "value_of_perfect_information_error": max(cost - bound, informed - at_least),
    }


def _mean_scenario(inputs: xr.Dataset) -> xr.Dataset:
    """Events, such as vehicles' stays, are those of the likeliest scenario."""
    events = with_role(inputs, Role.EVENT)
    means = {
        name: (array * inputs.probability).sum("scenario").expand_dims("scenario").assign_attrs(array.attrs)
        for name, array in inputs.data_vars.items()
        if "scenario" in array.dims and name not in events
    }
    return inputs.isel(scenario=[int(inputs.probability.values.argmax())]).assign(means)


def _with_its_chances(one: xr.Dataset, plan: xr.Dataset) -> xr.Dataset:
    """A chance is shared by all scenarios, so one that is planned alone may fail as often as it does in the plan."""
    alone = plan.sel(scenario=one.scenario.values).assign(probability=("scenario", [1.0]))
    for each in chance_constraints(alone):
        # A risk of 1 would be no promise at all.
        used = min(failure_rates(alone, among=[each])[each.name]["violation_rate"], 1 - 1e-12)
        risk = one[each.array].values.copy()
        risk[each.members] = risk[each.members].clip(min=used)
        one = with_arrays(one, **{each.array: risk})
    return one
