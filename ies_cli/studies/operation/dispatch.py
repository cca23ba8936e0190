"""A fixed design run through the year on a rolling horizon: a window at a time, seeing only so far ahead."""

from contextlib import suppress
from dataclasses import replace
from math import inf
from typing import Any

import numpy as np

from ies_cli.errors import Fault, InputError, TimeLimitError
from ies_cli.inputs.arrays import hours_a_year
from ies_cli.inputs.prepare import Prepared
from ies_cli.results.promises import exceeds_cap
from ies_cli.results.tables import dispatch_table
from ies_cli.solve.solver import Outcome
from ies_cli.studies.operation.fixed_design import LoadShedding
from ies_cli.studies.operation.operator import Operator
from ies_cli.studies.operation.rolling_horizon import RollingHorizon
from ies_cli.studies.operation.study import FixedDesign
from ies_cli.studies.operation.verify import judged, unseen_days
from ies_cli.studies.planner import GAP_NOISE
from ies_cli.studies.result import StudyResult
from ies_cli.studies.runner import Runner, refuse_pathway

FILES = ("operation.nc", "operation.csv", "operation.json")


def dispatch_study(runner: Runner, fixed: FixedDesign, look_ahead: float, every: float | None) -> StudyResult:
    design, source = fixed.opened(runner, FILES)
    prepared, on_step = unseen_days(source), runner.progress.step
    refuse_pathway(prepared.checked, "`ies dispatch`")
    every = min(look_ahead, 24) if every is None else every
    _check(prepared, look_ahead, every)
    shedding = LoadShedding(prepared, design, runner)
    planner, step_hours = shedding.planner, float(prepared.inputs.step_hours)
    horizon = RollingHorizon(planner, shedding.instance.problem)

    instance, foreseen = shedding.instance, None
    if horizon.needs_a_guide or np.isfinite(prepared.inputs.carbon_cap):
        on_step("with perfect foresight")
        with suppress(TimeLimitError):
            instance, foreseen = shedding.best()
    operator = Operator(shedding, instance, horizon, None if foreseen is None else foreseen.x)
    x = operator.run(round(look_ahead / step_hours), round(every / step_hours))
    if foreseen is None:
        on_step("with perfect foresight")
        with suppress(TimeLimitError):
            instance, foreseen = shedding.best(x)

    cost = shedding.instance.problem.value(x)
    foreseen = foreseen or Outcome(x, cost, -inf)
    keeps_the_cap = not exceeds_cap(planner.model.tonnes(x), instance.carbon_cap)
    assert foreseen.x is not None
    if keeps_the_cap and shedding.penalised.value(x) < shedding.penalised.value(foreseen.x):
        foreseen = replace(foreseen, x=x, cost=cost)
    plan = planner.plan(instance if keeps_the_cap else shedding.instance, replace(foreseen, x=x, proven=True))
    for state in (state for state in planner.model.states if state.start):
        plan[state.start] = plan[state.variable].isel(scenario=0, day=-1, hour=-1, drop=True)
    # What it loses against perfect foresight is the finding, and no failure of a search.
    plan = runner.described(plan, prepared, None, status="optimal")
    more = {"look_ahead": look_ahead, "every": every, **_foresight(shedding, foreseen)}
    year = judged(plan, design, prepared, more)
    return fixed.result(year._replace(days=dispatch_table(year.plan)), FILES)


def _check(prepared: Prepared, look_ahead: float, every: float) -> None:
    source, step_hours = prepared.checked.source, float(prepared.inputs.step_hours)
    if prepared.sample:
        fault = Fault("has no year to run through; add --set uncertainty.sampled=null", ("uncertainty", "sampled"))
        raise InputError(*source.place([fault]))
    if not prepared.days.in_order:
        raise InputError(*source.place([Fault("has no year to run through; use typical_days", ("time", "days"))]))
    for option, hours in (("--look-ahead", look_ahead), ("--every", every)):
        if not 0 < hours < inf or hours % step_hours:
            raise InputError(Fault(f"must be a whole number of steps of {step_hours:g} h, not {hours:g}", (), option))
    if every > look_ahead:
        raise InputError(Fault(f"must be at most the look-ahead of {look_ahead:g} h", (), "--every"))


def _foresight(shedding: LoadShedding, foreseen: Outcome) -> dict[str, Any]:
    """A cost that is not proven to be the least says nothing of what foresight is worth."""
    model = shedding.planner.model
    assert foreseen.x is not None
    promised = hours_a_year(model.inputs) * np.isinf(model.inputs.unserved_cost)
    kwh = model.by_column({"unserved": promised}, 0.0) @ foreseen.x
    proven = foreseen.gap <= shedding.planner.gap + GAP_NOISE or foreseen.proven
    return {
        "perfect_foresight_cost": foreseen.cost if proven else None,
        "perfect_foresight_bound": min(foreseen.bound, foreseen.cost),
        "perfect_foresight_unserved_energy": round(float(kwh), 3) if proven else None,
    }
