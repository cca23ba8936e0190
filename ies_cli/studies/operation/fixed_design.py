"""A fixed design, run as well as it can be on data that it may not have been made for."""

from dataclasses import replace
from math import inf

import numpy as np
import xarray as xr

from ies_cli.errors import InfeasibleError, TimeLimitError
from ies_cli.inputs.arrays import declared, with_arrays
from ies_cli.inputs.prepare import Prepared
from ies_cli.model.penalty import last_resort
from ies_cli.results.promises import CARBON_CAP, exceeds_cap, promises
from ies_cli.solve.solver import Outcome, Solver
from ies_cli.studies.planner import Instance, Planner
from ies_cli.studies.runner import Runner

# Whether a design holds does not hang on the last part of the gap, which is slow to prove on a whole year.
PATIENCE_ON_THE_YEAR = 0.1
# For a cost of which only a small difference counts, unless a gap is asked for.
CLOSE_GAP = 1e-3


def operate(
    prepared: Prepared, design: xr.Dataset, runner: Runner, solver: Solver | None = None, closely: bool = False
) -> xr.Dataset:
    """The audited plan. What the design cannot do gives way: first the carbon cap, then as little demand as can be."""
    planner = _operator(prepared, design, runner, solver)
    if closely and planner.patience < inf:
        planner.gap = min(planner.gap, CLOSE_GAP)
    for cap in dict.fromkeys([float(prepared.inputs.carbon_cap), inf]):
        instance = planner.operate(design, carbon_cap=cap)
        # What was proven of all designs holds for this one.
        known = float(design.bound) if "bound" in design and was_made_for(design, prepared.inputs, cap) else -inf
        try:
            return planner.plan(instance, planner.solve(instance, known_bound=known, explain=False).whole())
        except InfeasibleError:
            continue
        except TimeLimitError as error:
            if not (error.stalled and cap < inf):
                raise
    return LoadShedding(prepared, design, runner, planner.solver).plan()


def _operator(prepared: Prepared, design: xr.Dataset, runner: Runner, solver: Solver | None) -> Planner:
    """A design that was made on these very days brings its schedule along, as a start."""
    planner = Planner(prepared, runner, solver)
    if prepared.days.in_order:
        planner.patience *= PATIENCE_ON_THE_YEAR
        same = {dim for dim, index in prepared.inputs.indexes.items() if index.equals(design.indexes.get(dim))}
        known = (
            name for name, each in planner.model.variables.items() if name in design and set(each.labels.dims) <= same
        )
        planner.start_from({name: design[name] for name in known})
    return planner


def was_made_for(plan: xr.Dataset, inputs: xr.Dataset, cap: float) -> bool:
    same = (name in plan and plan.variables[name].equals(inputs.variables[name]) for name in inputs.data_vars)
    return (
        "verify" not in plan.attrs
        and float(plan.carbon_cap) == cap
        and all(same)
        and not set(declared()) & set(plan) - set(inputs)
    )


def flag_names() -> list[str]:
    """The promises that a sample reports on. The cap is left to whoever knows the sample's own."""
    return [promise for promise in promises() if promise != CARBON_CAP]


def may_fail(prepared: Prepared) -> Prepared:
    inputs = with_arrays(prepared.inputs, promises_may_fail=True)
    if "unserved_cost" not in inputs:
        inputs = with_arrays(inputs, unserved_cost=np.full(inputs.sizes["carrier"], inf))
    return replace(prepared, inputs=inputs)


class LoadShedding:
    """A design whose promises may all give way, as a last resort. That costs nothing unless the case has a price."""

    def __init__(self, prepared: Prepared, design: xr.Dataset, runner: Runner, solver: Solver | None = None) -> None:
        self.design, self.planner = design, _operator(may_fail(prepared), design, runner, solver)
        self.instance = self.planner.operate(design, carbon_cap=inf)
        self.penalty = last_resort(self.planner.model)
        self.penalised = replace(self.instance.problem, cost=self.instance.problem.cost + self.penalty)

    def solve(self, start: np.ndarray | None = None) -> Outcome:
        """Without the carbon cap. The outcome's cost and bound are on the money alone."""
        instance = replace(self.instance, problem=self.penalised)
        outcome = self.planner.solve(instance, start).whole()
        assert outcome.x is not None
        if paid := float(self.penalty @ outcome.x):
            # The gap is meant for the money, so it is closed once more with the penalty taken out of the total.
            again = replace(instance, problem=replace(self.penalised, offset=self.penalised.offset - paid))
            outcome = self.planner.solve(again, outcome.x, outcome.bound - paid).whole()
        assert outcome.x is not None
        x = self.planner.settled(instance, outcome.x)
        # Until it is proven how much has to give way, a bound says nothing of the money.
        bound = outcome.bound + paid - float(self.penalty @ x) if outcome.proven or not paid else -inf
        return replace(outcome, x=x, cost=self.instance.problem.value(x), bound=bound)

    def best(self, start: np.ndarray | None = None) -> tuple[Instance, Outcome]:
        """Within the carbon cap too, if that breaks no more promises."""
        outcome, cap = self.solve(start), float(self.planner.model.inputs.carbon_cap)
        assert outcome.x is not None
        capped = self.planner.operate(self.design, carbon_cap=cap) if cap < inf else self.instance
        if not exceeds_cap(self.planner.model.tonnes(outcome.x), cap):
            return capped, outcome
        upper = np.where(self.penalty > 0, outcome.x, capped.problem.upper)
        try:
            no_worse = replace(capped, problem=replace(capped.problem, upper=upper))
            return capped, self.planner.solve(no_worse, explain=False).whole()
        except InfeasibleError:
            return self.instance, outcome

    def plan(self) -> xr.Dataset:
        return self.planner.plan(*self.best())
