"""A fixed design run through the year as an operator would: a stretch at a time, seeing only so far ahead."""

from collections.abc import Callable
from dataclasses import replace
from time import monotonic

import numpy as np
import xarray as xr

from ies_cli.case.source import Source
from ies_cli.errors import Fault, InfeasibleError, InputError
from ies_cli.results.design import design_on
from ies_cli.results.plan import tidied
from ies_cli.solve.direct import solve_direct
from ies_cli.solve.limits import solve_with_derived_bounds
from ies_cli.solve.problem import Infeasible, Problem
from ies_cli.solve.rolling import UNTIMED, roll
from ies_cli.solve.watch import Watch
from ies_cli.studies.operation import Shedding
from ies_cli.studies.planner import Options
from ies_cli.studies.verify import Verification, judged, whole_year


def dispatch(
    design: xr.Dataset,
    source: Source,
    options: Options,
    look_ahead: float = 48,
    every: float | None = None,
    on_step: Callable[[str], None] = lambda text: None,
) -> Verification:
    began = monotonic()
    prepared = whole_year(replace(source, data={key: value for key, value in source.data.items() if key != "outages"}))
    if prepared.sample:
        fault = Fault("has no year to run through; add --set uncertainty.sampled=null", ("uncertainty", "sampled"))
        raise InputError(*source.place([fault]))
    if not prepared.days.in_order:
        raise InputError(*source.place([Fault("has no year to run through; use typical_days", ("time", "days"))]))
    inputs, step_hours = prepared.inputs, float(prepared.inputs.step_hours)
    every = min(look_ahead, 24) if every is None else every
    for option, hours in (("--look-ahead", look_ahead), ("--every", every)):
        if not hours > 0 or hours % step_hours:
            raise InputError(Fault(f"must be a whole number of steps of {step_hours:g} h, not {hours:g}", (), option))
    if every > look_ahead:
        raise InputError(Fault(f"must be at most the look-ahead of {look_ahead:g} h", (), "--every"))
    if "storage" in inputs.dims:
        size = design_on(inputs, design)["asset_capacity"].values[inputs.storage_asset.values]
        empty = (inputs.storage_asset >= 0) * size * inputs.storage_min_soc
        prepared = replace(prepared, inputs=inputs.assign(storage_start=empty.assign_attrs(units="kWh")))

    shedding = Shedding(prepared, design, options)
    planner, days, hours = shedding.planner, inputs.sizes["day"], inputs.sizes["hour"]
    position = xr.DataArray(np.arange(days * hours).reshape(days, hours), dims=("day", "hour"))
    timed = {
        name: position for name, each in planner.model.variables.items() if {"day", "hour"} <= set(each.labels.dims)
    }

    def solve_window(window: Problem, first: int) -> np.ndarray:
        date = inputs.day.values[first // hours]
        on_step(date)
        watch = Watch(planner.gap / 10)
        try:
            solve_with_derived_bounds(
                window, watch, lambda problem, each: solve_direct(problem, each, planner.solver.search)
            )
        except Infeasible:
            raise InfeasibleError(f"operation runs into a dead end on {date}; try a longer --look-ahead") from None
        assert watch.plan is not None
        return watch.plan

    steps = planner.model.by_column(timed, UNTIMED)
    idle = planner.model.by_column({name: True for name in timed if name.startswith("load_")}, False)
    x = roll(shedding.penalised, steps, idle, round(look_ahead / step_hours), round(every / step_hours), solve_window)
    x = tidied(planner.model, shedding.question.problem, x)
    on_step("with perfect foresight")
    best = shedding.solve(x)
    plan = planner.plan(shedding.question, replace(best, x=x, proven=True))
    foreseen = shedding.question.problem.value(x if best.x is None else best.x)
    more = {"look_ahead": look_ahead, "every": every, "perfect_foresight_cost": foreseen}
    return judged(plan, design, prepared, {"solver": options.solver, "seconds": round(monotonic() - began, 2)}, more)
